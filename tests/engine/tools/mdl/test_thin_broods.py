"""Broods that cannot stand for their stock are warned of, in the tool that meets them and in those that follow."""

import pytest

WHOLE = {2: 40, 3: 200, 4: 300, 5: 60}


@pytest.fixture
def table(tmp_path):
    """Each brood is given as its troll catch by age, and the escapement for each fish caught."""

    def write(broods):
        rows = [
            f"ABC,{brood},{age},{fishery},{fish * share}"
            for brood, (catch, escaping) in broods.items()
            for age, fish in catch.items()
            for fishery, share in (("NORTH T", 1), ("ESCAPEMENT", escaping))
        ]
        (tmp_path / "tags.csv").write_text("\n".join(["stock,brood,age,fishery,recoveries", *rows]))
        return tmp_path / "tags.csv"

    return write


def test_whole_broods_of_the_base_period_get_no_warning(chinook, table, tmp_path):
    tags = table({1976: (WHOLE, 1), 1977: (WHOLE, 1)})
    assert "Warning" not in chinook("mdl", "--stock", "ABC", "--table", tags, "--out", tmp_path / "mdl")


def test_a_brood_that_the_recoveries_begin_too_late_for(chinook, table, tmp_path):
    tags = table({1975: ({4: 300, 5: 60}, 1), 1976: ({3: 200, 4: 300, 5: 60}, 1), 1977: (WHOLE, 1)})
    said = chinook("mdl", "--stock", "ABC", "--table", tags, "--out", tmp_path / "mdl")
    assert "Brood 1975 has no fish at the first two ages" in said
    assert "start after the first two ages of ABC (1975)." in chinook("hrj", tags, "--out", tmp_path / "hrj")


def test_a_brood_that_is_still_at_sea(chinook, table, tmp_path):
    tags = table({1976: (WHOLE, 1), 1977: ({2: 40, 3: 200, 4: 300}, 1), 1978: ({2: 40, 3: 200}, 1)})
    said = chinook("mdl", "--stock", "ABC", "--table", tags, "--out", tmp_path / "mdl")
    assert "The recoveries end in 1981, before the last age of broods 1977-1978" in said


def test_a_brood_with_no_old_fish_is_whole_if_later_broods_were_recovered_then(chinook, table, tmp_path):
    tags = table({1976: ({2: 40, 3: 200, 4: 300}, 1), 1977: (WHOLE, 1)})
    said = chinook("mdl", "--stock", "ABC", "--table", tags, "--broods", "1976", "--out", tmp_path / "mdl")
    assert "Warning" not in said


def test_a_brood_of_two_fish_and_no_escapement(chinook, table, tmp_path):
    tags = table({1976: ({3: 2}, 0), 1977: (WHOLE, 1)})
    said = chinook("mdl", "--stock", "ABC", "--table", tags, "--out", tmp_path / "mdl")
    assert "Brood 1976 has catch but no escapement" in said and "1976 (2 fish, weight 600)" in said


def test_broods_not_adjusted_out_of_base_are_warned_of_in_the_calibration(chinook, table, tmp_path):
    chinook("mdl", "--stock", "ABC", "--table", table({1990: (WHOLE, 1)}), "--out", tmp_path / "mdl")
    assert "not adjusted out of base in ABC.MDL" in chinook("calibrate", tmp_path / "mdl", "--out", tmp_path / "stk")
