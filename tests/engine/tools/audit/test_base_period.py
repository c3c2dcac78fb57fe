"""SPFI to FP and the audit both take the base period from the SPFI."""

import numpy as np
import pytest

from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.formats.text import load
from chinook_engine.tools.policy.base_period import base_period
from tests.engine.tools.audit.reading import BASE_79_81, BASE_79_82, about, write_spfi
from tests.support import DATA, real_data


def first_years(work):
    return read_fpa(load(work / "out/nbc_fp.fpa")).blocks[0][0, :5].tolist()


def without_reports(work):
    for path in (work / "out").glob("*.OUT"):
        path.unlink()
    return work


def test_a_1979_81_base_is_used_and_reproduced(fp, audit, work):
    write_spfi(work / "nbc.csv", BASE_79_81)
    printed = fp()
    assert first_years(work) == [1, 1, 1, 0.8, 0.7]
    assert "Note: The base period is 1979-1981" in printed
    assert "base period" not in printed.partition("Wrote")[0]
    ((level, title),) = about(audit(without_reports(work)), ".fpa")
    assert (level, title.endswith("with a 1979-1981 base")) == ("reproduced", True)


def test_stated_base_years_are_kept_with_a_warning(chinook, fp, audit, work):
    write_spfi(work / "nbc.csv", BASE_79_81)
    warning = "Warning: The scalars of 1979-1982 are set to 1, but nbc.csv has the base period 1979-1981"
    assert fp("--base-years", "79-82").startswith(warning)
    assert first_years(work) == [1, 1, 1, 1, 0.7]
    assert chinook("run", work / "out/nbc_fp.recipe.toml", "--out", work.parent / "again").startswith(warning)
    (recorded,) = (f for f in audit(work) if f["kind"] == "fpa")
    assert "has the base period 1979-1981" in recorded["detail"]
    (alone,) = (f for f in audit(without_reports(work), status=1) if f["kind"] == "fpa")
    assert "as in a base year, but the SPFI's base period is 1979-1981" in alone["detail"]


@pytest.mark.parametrize(
    ("index", "footer", "flags", "years", "warning"),
    [
        (BASE_79_82, "", (), [1, 1, 1, 1, 0.7], ""),
        ((0.9, 0.5, 1.1, 0.8, 0.7), 'Base Period,"1979, 1981"', (), [1, 0.5, 1, 0.8, 0.7], ""),
        ((0.9, 0.5, 0.6, 0.8, 0.7), "", (), [1, 1, 1, 1, 0.7], "averages 0.7 over those years"),
        ((0.9, 0.5, 0.6, 0.8, 0.7), "", ("--base-years", "1977-79"), [1, 0.5, 0.6, 0.8, 0.7], "has no 1977-1978"),
    ],
)
def test_the_footer_the_usual_base_and_no_base(fp, work, index, footer, flags, years, warning):
    write_spfi(work / "nbc.csv", index, footer)
    before = fp(*flags).partition("Wrote")[0]
    assert first_years(work) == years
    assert warning in before if warning else not before


def test_bad_base_years_are_refused(fp):
    assert "not a year" in fp("--base-years", "early", status=2)


def test_any_base_period_is_found_from_six_decimals(tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(100):
        index, first, count = rng.uniform(0.2, 1.5, 35), rng.integers(0, 25), rng.integers(1, 8)
        index = (index / index[first : first + count].mean()).round(6)
        found = base_period(read_spfi(load(write_spfi(tmp_path / "a.csv", index))))
        assert found.years == tuple(range(1979 + first, 1979 + first + count))


@real_data
def test_the_real_spfi_files_have_the_usual_base():
    found = [base_period(read_spfi(load(path))).years for path in DATA.glob("bpc-v*/*.CSV")]
    assert found == [(1979, 1980, 1981, 1982)] * 3
