"""Paths, published expectations and small builders that tests and benchmarks share."""

import os
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.hrj import hrj_bytes
from chinook_engine.formats.mdl import read_mdl
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import Document, load
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("CHINOOK_TEST_DATA", ROOT.parent / "shared" / "data"))
HRJ = DATA / "era-2018" / "hrj"
V118, V122 = DATA / "bpc-v1.18", DATA / "bpc-v1.22"
STK_118 = V118 / "2017BPC_PII_V1.18.STK"
STK_122 = V122 / "2017BPC_PII_V1.22.STK"

real_data = pytest.mark.skipif(not DATA.is_dir(), reason="the CTC's real files are absent (see docs/validation.md)")

LEGACY_MDL = {"URB": ("1975-1977", "escapement", "CURB-adj.MDL"), "CWF": ("1977-1979", "drop", "CWF-adj.MDL")}


def mdl_at(path):
    return read_mdl(load(path))


def distance_from_legacy(mdl, stock, *, with_escapement=False):
    """Σ|difference| / Σ legacy, without the two AABM sport columns, which the legacy files have adjusted."""
    legacy = mdl_at(V122 / "mdl" / LEGACY_MDL[stock][2])
    assert mdl.fisheries == legacy.fisheries
    kept = [name not in ("NBC AABM S", "WCVI AABM S") for name in legacy.fisheries] + [with_escapement]
    return np.abs(mdl.counts - legacy.counts)[:, kept].sum() / legacy.counts[:, kept].sum()


def assert_reproduces_the_real_stk(path, *, like):
    ours, real = read_stk(load(path)), read_stk(load(STK_118))
    order = [list(map(standard_code, ours.stocks)).index(standard_code(code)) for code in real.stocks]
    assert len(ours.stocks) == 40
    np.testing.assert_allclose(ours.maturation[order], real.maturation, rtol=0, atol=1e-5)
    np.testing.assert_allclose(ours.aeq[order], real.aeq, rtol=0, atol=1e-5)
    np.testing.assert_allclose(ours.rates[order], real.rates, rtol=1e-5, atol=0)
    worst = np.abs(ours.rates[order][real.rates > 0] / real.rates[real.rates > 0] - 1).max()
    assert_figure("maturation", np.abs(ours.maturation[order] - real.maturation).max(), "5.2e-6")
    assert_figure("AEQ", np.abs(ours.aeq[order] - real.aeq).max(), "1.0e-6")
    assert_figure("rates", worst, "6.8e-6")
    if like:
        assert ours.stocks == real.stocks
        np.testing.assert_array_equal(ours.initial_cohort, real.initial_cohort)


def document(content, name="file.txt"):
    return Document(Path(name), content.encode() if isinstance(content, str) else content)


def write_cfile(folder, code, brood, counts, *, max_age=5, tagged=1000, released=1000, stock="TST"):
    """A C-file typed out here, not by the product. `counts` gives each fishery's ages, ESCAPEMENT last."""
    folder.mkdir(exist_ok=True)
    rows = ["".join(f"{value:5d}" for value in row) for row in zip(*counts.values(), strict=True)]
    lines = [code, f"{brood % 100:02d}", tagged, released, max_age, len(counts) - 1, *list(counts)[:-1], *rows]
    path = folder / f"C{code}.{stock}"
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def random_brood(rng, broods=(), fisheries=7):
    """Fish and rules with every kind of incidental mortality."""
    shape = (*broods, 4, fisheries)
    terminal = np.zeros((4, fisheries), dtype=bool)
    terminal[:, -2:] = terminal[2:, -3] = True
    fish = Fish(rng.uniform(0, 60, shape) * (rng.random(shape) < 0.7), rng.uniform(20, 500, shape[:-1]))
    rates = (rng.uniform(0, top, shape) for top in (0.6, 0.4, 0.1, 0.1, 0.5, 0.2))
    return fish, Rules(terminal, *rates)


def published(name):
    return np.loadtxt(ROOT / "tests" / "published" / f"tcchinook-{name}.csv", delimiter=",", skiprows=2)


def write_hrj(folder, stock, catches, first_year=1979):
    """Age 4 only, in NORTH T, from a cohort of 1,000."""
    values = np.zeros((5, len(catches), 4, 79))
    values[:4, :, 2, 7] = np.outer([0.9, 1.1, 1, 1.2], catches)
    values[4, :, 2] = 1000
    broods = np.arange(len(catches)) + first_year - 4
    (folder / f"{stock}B1.HRJ").write_bytes(
        hrj_bytes(Hrj(broods, 2, np.full(len(broods), 4), np.zeros((len(broods), 4)), None, values))
    )


SMALL = {"URB": [100] * 4 + [50, 10], "RBT": [300] * 4 + [300, 150], "LOW": [10] * 6}


def assert_figure(name, value, stated):
    """The value rounds to a figure as docs/validation.md states it: "0.55%", "5.2e-6" or "12.1"."""
    exact, shown = Decimal(stated.removesuffix("%")), float(value) * (100 if stated.endswith("%") else 1)
    print(f"{name}: {shown:.4g}{'%' * stated.endswith('%')}")
    assert abs(Decimal(shown) - exact) <= Decimal(5).scaleb(exact.as_tuple().exponent - 1), f"{name} is {shown:.5g}"
    assert stated in (ROOT / "docs/validation.md").read_text(encoding="utf-8")
