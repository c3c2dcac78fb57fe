"""Which files a file is checked against, and which are copies."""

import shutil
from dataclasses import replace

import pytest

from chinook_engine.data.stock_names import INDICATOR_NAMES, match_stock
from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.formats.text import load
from tests.engine.tools.audit.reading import BASE_79_82, about, kinds, write_spfi
from tests.support import DATA, V122, real_data


@pytest.mark.parametrize("place", ["1998", "out"])
def test_an_stk_without_mdl_files_does_not_stop_the_check(fp, audit, work, place):
    write_spfi(work / "nbc.csv", BASE_79_82)
    fp()
    (work / "out/nbc_fp.OUT").unlink()
    stk = read_stk(load(work / "mdl/example.STK"))
    (work / place).mkdir(exist_ok=True)
    (work / place / "old.STK").write_bytes(stk_bytes(replace(stk, stocks=tuple(f"X{s}" for s in stk.stocks))))
    ((level, title),) = about(audit(work), ".fpa")
    assert (level, "example.STK" in title) == ("reproduced", True)


def test_two_equally_near_sets_of_mdl_files_do_not_stop_the_check(fp, audit, work):
    write_spfi(work / "nbc.csv", BASE_79_82)
    fp()
    (work / "out/nbc_fp.OUT").unlink()
    shutil.move(work / "mdl/example.STK", work)
    shutil.copytree(work / "mdl", work / "mdl again")
    findings = audit(work)
    assert about(findings, ".fpa")[0][0] == "reproduced"
    assert kinds(findings).count("identical") == 1


@pytest.mark.parametrize(
    "pattern",
    [
        "mdl/*.STK",
        "mdl/*.MDL",
        "hrj/*.HRJ",
        "truth/seak-spfi.csv",
        "*/*.CAT",
        "*/*.STF",
        "*/*.fpa",
        "*/*.FCS",
        "wg4.toml",
    ],
)
def test_a_copy_of_any_kind_of_file_is_noticed(audit, example, tmp_path, pattern):
    source = min(example.glob(pattern))
    (tmp_path / "deeper").mkdir()
    names = [f"a{source.suffix}", f"deeper/b{source.suffix}"]
    for name in names:
        shutil.copy(source, tmp_path / name)
    assert f"{names[0]} and {names[1]} hold identical data" in [f["title"] for f in audit(tmp_path)]


def test_a_copied_fpa_is_noticed_under_another_title(audit, tmp_path):
    for name, value in (("a", 0.5), ("b", 0.5), ("c", 0.6)):
        (tmp_path / f"{name}.fpa").write_text(f"1, 1, list {name}\n1979\n1980\n0,\t79\t80\n0" + f"\t1\t{value}\n" * 4)
    assert about(audit(tmp_path), ".fpa") == [("hint", "a.fpa and b.fpa hold identical data")]


@pytest.mark.parametrize(
    ("name", "match"),
    [
        ("Columbia Upriver Brights", ("URB", False)),
        ("Alaska Southeast", ("AKS", False)),
        ("QUINSAM  ", ("QUI", False)),
        ("Salmon River Hatchery", ("SRH", False)),
        ("Willamette Spring Hatchery", ("WSH", False)),
        ("S. Puget Sound Fall Fingerling", ("SPS", False)),
        ("Priest Rapids (URB)", ("URB", False)),
        ("Nooksack Spring Fingerling", ("NSF", False)),
        ("Robertson Creek Hatchery", ("RBT", True)),
        ("Kitsumkallum", ("KLM", True)),
        ("Northern SE Alaska Spring", None),
        ("Skagit Spring", None),
        ("Middle Shuswap", ("MSH", False)),
        ("Upper Shuswap", None),
        ("Hatchery", None),
    ],
)
def test_footer_names(name, match):
    assert match_stock(name, {"NSF"}) == match


def test_every_shipped_name_finds_its_own_code():
    assert all(match_stock(name, {code}) == (code, False) for code, name in INDICATOR_NAMES.items())


@real_data
@pytest.mark.parametrize(
    ("quinsam", "level", "words"),
    [
        ("Quinsam", "reproduced", "every stratum agree."),
        ("Quinsam River Hatchery", "reproduced", "a guess, which takes Quinsam River Hatchery as QUI."),
        ("Campbell", "note", "its footer means by Campbell."),
    ],
)
def test_the_real_seak_spfi_under_older_names(audit, tmp_path, quinsam, level, words):
    text = (V122 / "seak_spfi_lc_bpc.CSV").read_text().replace("Quinsam Fall", quinsam)
    text = text.replace("Upriver", "Columbia Upriver").replace("Salmon River", "Salmon River Hatchery")
    (tmp_path / "seak.csv").write_text(text.replace("Willamette Spring", "Willamette Spring Hatchery"))
    era = DATA / "era-2018"
    stocks = [line.split()[0] for line in (era / "seak-as-run.STF").read_text().splitlines()[1:] if line.strip()]
    files = [era / "seakTroll7916.CAT", *(era / f"hrj/{stock}B1.HRJ" for stock in stocks)]
    (finding,) = audit(tmp_path, "--with", *files)
    assert (finding["level"], finding["detail"].endswith(words)) == (level, True)
