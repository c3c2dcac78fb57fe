"""Collapse 56 to 48, and the NBC and WCVI sport adjustment (TCCHINOOK (23)-03 V3, sections 2.3 and 3.5.1)."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import COLLAPSE
from chinook_engine.running.breadcrumb import edit_lines
from chinook_engine.tools.calibration.recipe import Catches, SportAdjustment
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import FISH, added_and_removed
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import overlay
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.views import Table, View, bars

# The CTC rounded NBC sport's mean of 175 up to 200, so that figure stands for each year.
CATCHES = (
    Catches(1979, 147_576, 200, 477_222, 4_100),
    Catches(1980, 157_198, 200, 486_303, 6_100),
    Catches(1981, 153_065, 200, 423_266, 8_800),
    Catches(1982, 173_472, 200, 538_510, 10_000),
)
PAIRS = {"NBC AABM S": ("NORTH T", "nbc"), "WCVI AABM S": ("WCVI T", "wcvi")}
"""Each sport fishery's troll fishery, and its columns in `Catches`."""


def catches(choice: SportAdjustment) -> list[Catches]:
    rows = {row.year: row for row in CATCHES}
    for edit in choice.edits:
        rows[edit.year] = overlay(rows.get(edit.year, edit), edit)
    return list(rows.values())


def catch_table(choice: SportAdjustment) -> Table:
    return Table.of_records("Base-period catch", Catches, catches(choice))


def sport_factors(choice: SportAdjustment) -> dict[str, float]:
    """Mean sport catch over mean troll catch, to six decimals."""
    factors = {}
    for name, (_, area) in PAIRS.items():
        sport, troll = (
            np.mean([c for row in catches(choice) if (c := getattr(row, f"{area}_{gear}")) is not None])
            for gear in ("sport", "troll")
        )
        if not troll:
            raise InputError(
                f"The {area.upper()} troll catch is zero in every year, so it gives no sport factor. Correct it.",
                setting="sport.edits",
                rows=[(row.year,) for row in catches(choice)],
            )
        factors[name] = round(float(sport / troll), 6)
    return factors


def _equations(choice: SportAdjustment) -> list[str]:
    return [f"{name} = {PAIRS[name][0]} x {factor:g}" for name, factor in sport_factors(choice).items()]


def sport_in_words(choice: SportAdjustment) -> str:
    if not choice.apply:
        return "Sport recoveries stay as they are in the files."
    try:
        return f"{' and '.join(_equations(choice))}."
    except InputError:
        return "These catches give no factor."


def sport_trail(choice: SportAdjustment) -> Iterator[str]:
    yield f"sport adjustment: {'applied' if choice.apply else 'none'}"
    if choice.apply:
        for edit in choice.edits:
            old = next((row for row in CATCHES if row.year == edit.year), None)
            yield from edit_lines(f"{edit.year} catch in", old, edit, ("year",))
        yield from (f"  {equation}" for equation in _equations(choice))
        if choice.except_stocks:
            yield f"  not applied to: {', '.join(choice.except_stocks)}"


class Reshaping:
    """Both steps, for counts with any leading axes and escapement in the last column."""

    def __init__(self, fisheries: Sequence[str], sport: SportAdjustment, *, collapse: bool = True) -> None:
        self._sources, self._sport = [*map(name_key, fisheries), ESCAPEMENT], sport
        self._parents = [COLLAPSE.get(name, name) for name in self._sources]
        self._targets = self._parents if collapse else self._sources
        self.fisheries = tuple(dict.fromkeys(self._targets))[:-1]

    @cached_property
    def matrix(self) -> Array:
        return np.equal.outer(self._targets, [*self.fisheries, ESCAPEMENT]).astype(float)

    def adjust(self, counts: Array, stock: str) -> Array:
        if not self._sport.apply or self._sport.spares(stock):
            return counts
        adjusted = counts.copy()
        for name, factor in sport_factors(self._sport).items():
            troll = np.array(self._parents) == PAIRS[name][0]
            if name not in self._sources or not troll.any():
                raise InputError(
                    f"The sport adjustment needs the fisheries {name} and {PAIRS[name][0]}, which these files "
                    "lack. Turn it off.",
                    setting="sport.apply",
                )
            adjusted[..., self._sources.index(name)] = counts[..., troll].sum(axis=-1) * factor
        return adjusted

    def __call__(self, counts: Array, stock: str = "") -> Array:
        return self.adjust(counts, stock) @ self.matrix

    def of_stocks(self, counts: Array, stocks: Sequence[str]) -> Array:
        """The first axis is these stocks."""
        spared = np.array([self._sport.spares(stock) for stock in stocks])[:, None, None]
        return np.where(spared, counts, self.adjust(counts, "")) @ self.matrix

    def ledger_row(self, stock: str, counts: Array) -> tuple[str | float, ...]:
        return stock, counts.sum(), *added_and_removed(self.adjust(counts, stock) - counts), self(counts, stock).sum()

    def sport_and_troll(self, counts: Array) -> dict[str, tuple[Array, Array]]:
        """Each adjustable sport fishery's recoveries by age row, with its troll fishery's."""
        return {
            name: (counts[..., self._sources.index(name)], counts[..., np.array(self._parents) == troll].sum(axis=-1))
            for name, (troll, _) in PAIRS.items()
            if name in self._sources
        }


def ledger_views(rows: list[tuple[str | float, ...]]) -> list[View]:
    table = Table.of("Fish ledger", ["Stock", "Fish in", "Sport added", "Sport removed", "Fish out"], rows)
    heights = {"Before": np.array(table.column("Fish in")), "After": np.array(table.column("Fish out"))}
    return [table, bars("Recoveries", "", FISH, table.column("Stock"), heights)]
