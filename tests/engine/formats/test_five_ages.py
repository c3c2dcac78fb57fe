"""HRJ files with ages 2 to 6."""

import csv

import numpy as np
import pytest

from chinook_engine.data.stocks import CHRISTMAS_TREE, MODEL_STOCKS
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.text import files_in, load
from chinook_engine.values.errors import InputError
from chinook_engine.values.hrj import FIRST_AGES
from tests.support import DATA, HRJ, document, mdl_at, real_data

FALL, YEARLING, NEITHER = (0.7, 0.8, 0.9, 0.9), (0.6, 0.7, 0.8, 0.9), (0.5, 0.5, 0.5, 0.5)
OCEAN, RIVER, SPAWNERS = np.array([[50, 100, 200, 80, 40], [1, 2, 30, 20, 10], [100, 200, 300, 400, 500]])


def five_ages(survival):
    """A whole brood, and then broods of four ages and one. Fishery 1 is at sea and 2 is in the river."""
    cohort = (OCEAN + RIVER + SPAWNERS).astype(float)
    for row in (3, 2, 1, 0):
        cohort[row] += cohort[row + 1] / survival[row]
    lines = []
    for brood, ages in ((1977, 5), (1978, 4), (1981, 1)):
        groups = ([SPAWNERS], [OCEAN // 2] * 2 + [OCEAN] * 2 + [cohort], [RIVER] * 4 + [RIVER + SPAWNERS])
        for fishery, own in enumerate(groups):
            lines.append(" ".join(map(str, [brood, fishery, ages + 1, *np.ravel([each[:ages] for each in own])])))
    return "\n".join(lines) + "\n"


def test_a_fall_stocks_age_6_joins_its_age_5():
    hrj = read_hrj(file := document(five_ages(FALL), "QUIB1.HRJ"))
    assert (hrj.first_age, hrj.rows_seen.tolist(), hrj.complete.tolist()) == (2, [4, 4, 1], [True, False, False])
    assert hrj.escapement[:2].tolist() == [[100, 200, 300, 900], [100, 200, 300, 400]]
    assert hrj.values[:, 0, 3, 0] == pytest.approx([60, 60, 120, 120, 500 + 550 / 0.9])
    assert hrj.values[:, 0, 3, 1].tolist() == [30, 30, 30, 30, 930]
    (message,) = file.messages
    assert message.level == "note"
    assert "50 landed and 500 escaped fish" in message.text
    assert "with no age 6 yet: brood 1978" in message.text


def test_a_yearling_stocks_age_2_is_dropped():
    hrj = read_hrj(file := document(five_ages(FALL), "LYYB1.HRJ"))
    assert (hrj.first_age, hrj.rows_seen.tolist(), hrj.complete.tolist()) == (3, [4, 3, 0], [True, False, False])
    assert hrj.escapement[0].tolist() == [200, 300, 400, 500]
    assert hrj.quantity("catch")[0, :, 0].tolist() == [100, 200, 80, 40]
    assert file.messages[0].is_warning
    assert "Age 2 was dropped: 153 landed and 300 escaped fish" in file.messages[0].text


@pytest.mark.parametrize(
    ("stock", "survival", "first_age"),
    [("QUI", FALL, 2), ("LYY", FALL, 3), ("LYY", YEARLING, 3), ("NEW", FALL, 2), ("NEW", YEARLING, 3)],
)
def test_the_kind_is_named_and_the_audit_finds_no_fault(chinook, tmp_path, stock, survival, first_age):
    (path := tmp_path / f"{stock}B1.HRJ").write_text(five_ages(survival))
    assert read_hrj(file := load(path)).first_age == first_age
    assert f"taken as a {'fall' if first_age == 2 else 'yearling'} stock" in file.messages[0].text
    assert ("survival rates alone" in file.messages[0].text) == (stock == "NEW")
    assert "do not add up" not in chinook("audit", path)
    path.write_text(five_ages(survival).replace("400 500", "400 530"))
    assert "do not add up" in chinook("audit", path, status=1)


@pytest.mark.parametrize(("stock", "survival"), [("NEW", NEITHER), ("QUI", YEARLING)])
def test_a_doubtful_kind_is_refused_until_it_is_chosen(stock, survival):
    file = document(five_ages(survival), f"{stock}B1.HRJ")
    with pytest.raises(InputError, match="choose the life history"):
        read_hrj(file)
    assert [read_hrj(file, age).first_age for age in (2, 3)] == [2, 3]


def test_five_other_ages_are_refused():
    with pytest.raises(InputError, match=r"line 1.*unexpected age"):
        read_hrj(document("1980 0 7" + " 1" * 5 + "\n1980 1 7" + " 1" * 25, "QUIB1.HRJ"))


def test_the_mdl_builder_follows_a_chosen_life_history_and_says_what_is_against_it(chinook, tmp_path):
    (tmp_path / "QUIB1.HRJ").write_text(five_ages(FALL))
    (tmp_path / "list.csv").write_text("Fishery\nNORTH T\nTCOL R N\n")
    command = ("mdl", "--hrj", tmp_path / "QUIB1.HRJ", "--fishery-list", tmp_path / "list.csv", "--stock", "QUI")
    printed = chinook(*command, "--broods", 1977, "--life-history", "yearling", "--out", tmp_path)
    assert "as you chose, although QUI is known as a fall stock" in printed
    assert mdl_at(tmp_path / "QUI.MDL").counts[:, -1].tolist() == [200, 300, 400, 500]
    assert "1978 is incomplete" in chinook(*command, "--broods", 1978, "--out", tmp_path, status=2)


def test_the_known_stocks_agree_with_the_shipped_tables():
    shipped = {row["indicator"]: int(row["first_age"]) for row in MODEL_STOCKS.values() if row["indicator"]}
    assert shipped.items() <= FIRST_AGES.items()
    assert CHRISTMAS_TREE.keys() <= FIRST_AGES.keys()


@real_data
def test_the_known_stocks_agree_with_the_real_files():
    paths = [path for path in files_in(HRJ) if path.stem.endswith("B1")]
    real = {path.stem[:-2]: read_hrj(load(path)).first_age for path in paths}
    assert len(real) == 58
    assert real.items() <= FIRST_AGES.items()


@real_data
def test_quinsam_in_2013(chinook, tmp_path):
    folder = DATA / "hrj-five-ages"
    ours, later = (read_hrj(load(each / "QUIB1.HRJ")) for each in (folder, HRJ))
    np.testing.assert_array_equal(ours.escapement[:3], later.escapement[:3])
    assert "do not add up" not in chinook("audit", folder)
    chinook("era", folder, "--strays", "escapement", "--out", tmp_path)
    with (tmp_path / "byer.csv").open() as file:
        rates = [float(row["byer"]) for row in csv.DictReader(file) if row["byer"]]
    assert (len(rates), round(np.mean(rates), 3)) == (35, 0.564)
