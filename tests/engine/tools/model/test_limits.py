import pytest

from chinook_engine.running.job import Job
from chinook_engine.tools.model.front import Limits, LimitTable
from chinook_engine.values.errors import InputError
from chinook_engine.values.model_rows import LimitRow
from tests.engine.tools.model.worlds import rows_of
from tests.support import ROOT


def test_all_87_published_limits():
    table, found = LimitTable(Limits(), Job()), []
    for row in rows_of(ROOT / "tests/published/tcchinook-14-1-tables-3-4-and-3-5.csv"):
        for season in filter(lambda name: row[f"{name}_limit"], ("preseason", "postseason")):
            limit = table.limit(row["fishery"], int(row["year"]), float(row[f"{season}_ai"]))
            found.append(limit.rounded == int(row[f"{season}_limit"]))
    assert found == [True] * 87


@pytest.mark.parametrize(
    ("arguments", "limit", "said"),
    [
        ((2012, "seak", 1.52), 266800, "a reconstruction"),
        ((2012, "SEAK", 1.195), 176000, "175,950 fish before rounding"),  # both halves round up
        ((2012, "seak", 0.9), 116500, "no published limit tests"),
        ((2012, "wcvi", 1.01), 172800, "jumps somewhere"),
        ((2021, "nbc", 1.0, "--agreement", 2009), 130000, "applied to years that it does not cover"),
    ],
)
def test_the_command_prints_the_limit_first(chinook, arguments, limit, said):
    year, fishery, index, *more = arguments
    printed = chinook("limit", "--year", year, "--fishery", fishery, "--index", index, *more)
    assert printed.split("\n")[0] == str(limit)
    assert said in printed


@pytest.mark.parametrize(
    ("year", "index", "said"), [(2019, 1, "end in 2018"), (1998, 1, "starts in 1999"), (2012, "nan", "from 0")]
)
def test_the_shipped_rows_are_not_stretched(chinook, year, index, said):
    assert said in chinook("limit", "--year", year, "--fishery", "seak", "--index", index, status=2)


def test_a_phase_2_index_takes_the_shipped_rows_only_if_asked():
    unasked, asked = (LimitTable(Limits(agreement), Job(), is_phase_2=True) for agreement in ("by year", "2009"))
    assert (none := unasked.limit("NBC", 2012, 1)).fish is None
    assert "do not fit a phase II index" in next(unasked.checks([none])).text
    assert (given := asked.limit("NBC", 2012, 1)).fish == 130_000
    assert any(each.is_warning and "phase II" in each.text for each in asked.checks([given]))


def test_a_table_of_pairs(chinook, tmp_path):
    (tmp_path / "t.csv").write_text("Fishery,AI,Catch limit\nSEAK,1.0,100000\nSEAK,1.2,150000\n")
    command = ("limit", "--year", 2012, "--table", tmp_path / "t.csv", "--fishery")
    assert [chinook(*command, "seak", "--index", index).split()[0] for index in (1, 1.05, 1.204)] == [
        "100000",
        "112500",
        "150000",
    ]
    assert "No row covers an index of 1.21" in chinook(*command, "seak", "--index", 1.21, status=2)
    assert "No row is for NBC" in chinook(*command, "nbc", "--index", 1, status=2)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (LimitRow("NBC", slope=5), "needs an intercept and a slope"),
        (LimitRow("NBC", 2025, ai_from=1, intercept=0, slope=5), "covers the same index"),
        (LimitRow("NBC", index=2, limit=5), "both lines and pairs"),
        (LimitRow("NBC", ai_from=3, ai_to=2, intercept=0, slope=5), "backwards"),
    ],
)
def test_an_ambiguous_table_is_refused(row, message):
    with pytest.raises(InputError, match=f"Row 2 of the catch limits: .*{message}"):
        LimitTable(Limits(edits=(LimitRow("NBC", 2019, 2028, 0, 1, 0, 5), row)), Job())
