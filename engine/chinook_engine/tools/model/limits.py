"""Catch limits from the user's table, or from the shipped reconstruction of the treaty's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from chinook_engine.data.model import LIMIT_ROWS
from chinook_engine.methods import catch_limits as method
from chinook_engine.running.job import Job
from chinook_engine.tools.model.recipe import Limits
from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model_rows import LimitRow
from chinook_engine.values.views import Table
from chinook_engine.values.years import format_years

OWN = "your table"
SHIPPED_YEARS = range(1999, 2019)
RECONSTRUCTION = (
    "The shipped catch limits are a reconstruction from published limits, not the treaty's own text, and end in 2018."
)


@dataclass(frozen=True)
class Limit:
    fishery: str
    year: int
    index: float
    """To two decimals."""
    fish: float | None = None
    rounded: float | None = None
    """To the nearest 100, as reports print it."""
    source: str = ""
    """The table that gave it, or else why there is none."""
    doubt: str = ""


@cache
def shipped_rows() -> dict[str, list[LimitRow]]:
    found: dict[str, list[LimitRow]] = {}
    for row in LIMIT_ROWS:
        numbers = (float(row[name]) if row[name] else None for name in ("ai_from", "ai_to", "intercept", "slope"))
        years = int(row["first_year"]), int(row["last_year"])
        found.setdefault(row["agreement"], []).append(LimitRow(row["fishery"], *years, *numbers))  # type: ignore[arg-type]
    return found


def shipped_table() -> Table:
    rows = [row for rows in shipped_rows().values() for row in rows]
    table = Table.of_records("Shipped rows", LimitRow, rows)
    return Table(table.title, table.columns[:-2], tuple(row[:-2] for row in table.rows))


def _covers(row: LimitRow, year: int) -> bool:
    return (row.first_year or year) <= year <= (row.last_year or year)


def _span(row: LimitRow) -> tuple[float, float]:
    if row.index is not None:
        return row.index, row.index
    return row.ai_from or 0, float("inf") if row.ai_to is None else row.ai_to


def _fault(row: LimitRow, earlier: Sequence[LimitRow]) -> str:
    line, pair = (row.intercept, row.slope), (row.index, row.limit)
    is_line = None not in line and pair == (None, None)
    if not is_line and (None in pair or {*line, row.ai_from, row.ai_to} != {None}):
        return "A row needs an intercept and a slope for its range, or else an index and its limit. Complete it."
    if _span(row)[0] > _span(row)[1] or (row.first_year or 0) > (row.last_year or 9999):
        return "The row's years or indices run backwards. Correct them."
    for other in earlier:
        first = max(row.first_year or 0, other.first_year or 0)
        if other.fishery != row.fishery or not (_covers(row, first) and _covers(other, first)):
            continue
        if (other.index is None) != is_line:
            return f"{row.fishery} has both lines and pairs for the same years. Keep one kind."
        if max(_span(row)[0], _span(other)[0]) <= min(_span(row)[1], _span(other)[1]):
            return f"An earlier row of {row.fishery} covers the same index and years. Make them differ."
    return ""


def _look_up(rows: Sequence[LimitRow], index: Fraction) -> Fraction | None:
    if rows[0].index is not None:
        return method.between_pairs(index, [(row.index or 0, row.limit or 0) for row in rows])
    for row in rows:
        if _span(row)[0] <= float(index) <= _span(row)[1]:
            return max(method.on_line(index, row.intercept or 0, row.slope or 0), Fraction(0))
    return None


class LimitTable:
    def __init__(self, choice: Limits, job: Job, *, is_phase_2: bool = False) -> None:
        self.choice, self.is_phase_2 = choice, is_phase_2
        records = job.records(choice.table, LimitRow)
        self._check(records.rows, choice.table.path if choice.table else None, records.places)
        self._check(choice.edits, None, [f"Row {n} of the catch limits" for n in range(1, len(choice.edits) + 1)])
        self._own = (choice.edits, records.rows)

    @staticmethod
    def _check(rows: Sequence[LimitRow], path: Path | None, places: Sequence[str]) -> None:
        for number, (row, place) in enumerate(zip(rows, places, strict=True)):
            if fault := _fault(row, rows[:number]):
                raise InputError(fault, path, place, setting="limits.table" if path else "limits.edits")

    def _rows(self, fishery: str, year: int) -> tuple[list[LimitRow], str]:
        """The typed rows, or else the table's, or else the shipped ones; and their source, or why there are none."""
        for own in self._own:
            if rows := [row for row in own if row.fishery == fishery and _covers(row, year)]:
                return rows, OWN
        asked = self.choice.agreement
        for agreement, shipped in shipped_rows().items():
            is_its_year = asked == "by year" and _covers(shipped[0], year)
            if agreement == asked or (is_its_year and not self.is_phase_2):
                return [row for row in shipped if row.fishery == fishery], f"{agreement} agreement (reconstructed)"
        is_shipped = asked == "by year" and year in SHIPPED_YEARS
        return [], "the shipped rows do not fit a phase II index" if is_shipped else "no table for this year"

    def limit(self, fishery: str, year: int, index: float) -> Limit:
        rounded, (rows, source) = method.rounded_index(index), self._rows(fishery, year)
        if (fish := _look_up(rows, rounded) if rows else None) is None:
            return Limit(fishery, year, float(rounded), source="the index is outside your table" if rows else source)
        doubt = ""
        if source != OWN and fishery == "SEAK" and rounded <= 1:
            doubt = "no published limit tests the shipped row for SEAK at an index of 1.00 and below"
        elif source != OWN and fishery == "WCVI" and Fraction(98, 100) < rounded < Fraction(103, 100):
            doubt = "WCVI's limit jumps somewhere between indices of 0.98 and 1.03, and the shipped rows guess where"
        whole, hundreds = (float(method.half_up(fish, step)) for step in (1, 100))
        return Limit(fishery, year, float(rounded), whole, hundreds, source, doubt)

    def checks(self, limits: Sequence[Limit]) -> Iterator[Message]:
        def years(chosen: Sequence[Limit]) -> str:
            return format_years(limit.year for limit in chosen)

        asked, setting = self.choice.agreement, "limits.agreement"
        shipped = [limit for limit in limits if limit.fish is not None and limit.source != OWN]
        if shipped:
            yield note(RECONSTRUCTION, setting)
        if asked in shipped_rows():
            beyond = [
                limit for limit in shipped if self.is_phase_2 or not _covers(shipped_rows()[asked][0], limit.year)
            ]
            if not shipped:
                yield note(f"The {asked} agreement is not used, because your rows cover every year.", setting)
            if beyond:
                what = "a phase II index" if self.is_phase_2 else "years that it does not cover"
                yield warning(f"As you asked, the {asked} agreement is applied to {what}: {years(beyond)}.", setting)
        for doubt in dict.fromkeys(limit.doubt for limit in limits if limit.doubt):
            yield warning(f"In {years([limit for limit in limits if limit.doubt == doubt])}, {doubt}.", setting)
        lacking = [limit for limit in limits if limit.fish is None]
        for fishery in dict.fromkeys(limit.fishery for limit in lacking):
            if outside := [limit for limit in lacking if limit.fishery == fishery and OWN in limit.source]:
                yield warning(
                    f"{fishery} has no limit in {years(outside)}: its index is outside your table.", "limits.table"
                )
        untabled = [limit for limit in lacking if OWN not in limit.source]
        if asked == "by year" and (due := [limit for limit in untabled if limit.year >= SHIPPED_YEARS[0]]):
            why = "do not fit a phase II index" if self.is_phase_2 else f"end in {SHIPPED_YEARS[-1]}"
            yield warning(
                f"There is no catch limit for {years(due)}: the shipped rows are a reconstruction, and {why}. "
                "Enter the table in force, or choose one agreement for the shipped rows (--agreement).",
                "limits.table",
            )
        elif untabled and len(untabled) == len(limits):
            yield note(f"There are no catch limits: no table covers {years(untabled)}.", setting)
        own = [row for rows in self._own for row in rows]
        if own and not any(OWN in limit.source for limit in limits):
            yield warning("Your catch-limit rows are not used: none is for these years and indices.", "limits.table")
