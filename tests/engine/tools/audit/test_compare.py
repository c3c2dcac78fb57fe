"""What a comparison must not pass over."""

import shutil
from dataclasses import replace

import pytest

from chinook_engine.formats.mdl import mdl_bytes
from tests.engine.tools.audit.reading import about
from tests.support import DATA, V118, V122, mdl_at, real_data, write_cfile


@pytest.mark.parametrize(
    ("change", "words"),
    [({"tagged": 7}, "Number tagged"), ({"released": 7}, "Number released"), ({"max_age": 7}, "age")],
)
def test_mdl_headers_are_compared(report, example, tmp_path, change, words):
    (tmp_path / "b.MDL").write_bytes(mdl_bytes(replace(mdl_at(example / "mdl/ALD.MDL"), **change)))
    found = report(example / "mdl/ALD.MDL", "--against", tmp_path / "b.MDL", status=1)
    assert found["verdict"] == "Not the same: the two files differ."
    assert words in found["findings"][0]["detail"]
    assert found["findings"][0]["detail"].endswith(", 7 in the second.")


def test_a_c_files_brood_and_an_fpas_fishery_are_compared(audit, tmp_path):
    for side, number in (("a", 1), ("b", 3)):
        write_cfile(tmp_path / side, "011", 1990 + number, {"NORTH T": [1] * 4, "ESCAPEMENT": [3] * 4})
        (tmp_path / f"{side}.fpa").write_text(f"{number}, 1, T\n1979\n1980\n0,\t79\t80\n0" + "\t1\t0.5\n" * 4)
    (brood,) = audit(tmp_path / "a", "--against", tmp_path / "b", status=1)
    assert brood["detail"] == "Brood: 1991 in the first, 1993 in the second."
    (fishery,) = audit(tmp_path / "a.fpa", "--against", tmp_path / "b.fpa", status=1)
    assert fishery["detail"] == "Fishery number: 1 in the first, 3 in the second."


def test_an_edited_header_does_not_follow_from_its_recipe(chinook, audit, example, tmp_path):
    chinook("run", example / "mdl-base-period.toml", "--out", tmp_path)
    (path,) = tmp_path.glob("*.MDL")
    path.write_bytes(mdl_bytes(replace(mdl_at(path), tagged=7)))
    ((level, title),) = about(audit(tmp_path, status=1), ".MDL")
    assert (level, "has been changed" in title) == ("difference", True)


@pytest.mark.parametrize("name", ["example.STK", "ALD.MDL"])
def test_a_second_file_on_one_side_leaves_the_first_paired(audit, example, tmp_path, name):
    for copy in (f"a/{name}", f"b/{name}", f"b/old {name}"):
        (tmp_path / copy).parent.mkdir(exist_ok=True)
        shutil.copy(example / "mdl" / name, tmp_path / copy)
    findings = audit(tmp_path / "a", "--against", tmp_path / "b", status=1)
    assert [(each["kind"], "OLD" in each["title"].upper()) for each in findings] == [
        ("unpaired", True),
        ("same", False),
    ]


@real_data
def test_fisheries_of_different_lists_are_not_lined_up_by_number(chinook, tmp_path):
    first, second = (DATA / f"hrj-older/{year}/URBB1.HRJ" for year in (2011, 2013))
    printed = " ".join(chinook("audit", first, "--against", second, status=1).split())
    assert "Only the first has Fishery 1 of 32" in printed


def test_two_strata_of_one_name_are_both_compared(audit, tmp_path):
    for name, value in (("a", 1), ("b", 5)):
        (tmp_path / f"{name}.csv").write_text(f"YEAR,SPFI, ,A,A\n1979,1, ,{value},1\n1980,1, ,1,1\n")
    (finding,) = audit(tmp_path / "a.csv", "--against", tmp_path / "b.csv", status=1)
    assert finding["title"] == "b.csv: 1 value differs"


@real_data
def test_spfi_files_are_paired_by_their_fishery(audit):
    kinds = {each["file"]: each["kind"] for each in audit(V118, "--against", V122, status=1)}
    assert (kinds["SPFI SEAK"], kinds["SPFI NBC"]) == ("differs", "unpaired")
