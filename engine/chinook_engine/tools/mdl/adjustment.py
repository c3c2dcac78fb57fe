"""Step 7: look up the out-of-base indices, and explain a projection that cannot be."""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import ERA_TO_MDL, model_name
from chinook_engine.formats.tables import Records, keyed
from chinook_engine.formats.wg4 import IndexRow, read_wg4
from chinook_engine.methods.out_of_base import TERMINAL, Projection
from chinook_engine.running.checks import stage, unmatched
from chinook_engine.running.job import Job
from chinook_engine.running.reuse import reusing
from chinook_engine.tools.mdl.broods import Broods
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, NotChosen, Offer, listing
from chinook_engine.values.fisheries import kind_of, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.views import Table, show_cell
from chinook_engine.values.years import format_years

STAGES = ("ocean cohort", "terminal run")


def _by_year(
    series: dict[str, dict[int, float]], fisheries: tuple[str, ...], years: Array
) -> tuple[Array, dict[str, str]]:
    """The indices by year and fishery, and whose index each fishery took that has none of its own."""
    grid, lenders = np.full((len(years), len(fisheries)), np.nan), {}
    for f, name in enumerate(fisheries):
        relatives = (name, ERA_TO_MDL.get(name), model_name(name))
        if found := next((each for each in relatives if each in series), None):
            grid[:, f] = [series[found].get(year, np.nan) for year in years.tolist()]
            if found != name:
                lenders[name] = found
    return grid, lenders


class Indices:
    """The WG4 index of each analysis fishery in each year that an out-of-base brood was fished."""

    def __init__(self, recipe: MdlRecipe, broods: Broods, fisheries: tuple[str, ...], catch: Array, job: Job) -> None:
        choice, self._subject = recipe.out_of_base, recipe.subject
        self.choice, self.broods, self.fisheries, self.job = choice, broods, fisheries, job
        if choice.broods and not broods.dated:
            raise InputError("MDL files have no years, so they cannot be adjusted out of base. Clear the broods.")
        self.marked = np.zeros(len(broods.numbers), dtype=bool)
        self.marked[[broods.position(brood, "The out-of-base list") for brood in choice.broods]] = True
        self.years = np.unique(broods.years[self.marked])
        self.catch = catch * self.marked[:, None, None] * np.array([kind_of(name) != "stray" for name in fisheries])
        self.borrowed: dict[str, str] = {}

    @cached_property
    def from_table(self) -> Array:
        """By year and fishery, NaN where missing. A fishery that the table lacks takes its MDL or model fishery's."""
        wg4 = self.choice.wg4
        if not wg4:
            return _by_year({}, self.fisheries, self.years)[0]
        records = self.job.read(wg4.path, read_wg4, wg4, self._subject)
        series = self.job.memory.recall(("wg4", records, self.fisheries), lambda: self._series(records))
        grid, lenders = reusing(self.job, "indices", _by_year)(series, self.fisheries, self.years)
        fished = set(itertools.compress(self.fisheries, self.catch.any(axis=(0, 1))))
        self.borrowed = {name: lender for name, lender in lenders.items() if name in fished}
        return grid

    def _series(self, records: Records[IndexRow]) -> dict[str, dict[int, float]]:
        numbered = {str(number): name for number, name in enumerate(self.fisheries, 1)}
        rows = keyed(records, self.choice.wg4, lambda row: (numbered.get(row.fishery, name_key(row.fishery)), row.year))
        series: dict[str, dict[int, float]] = {}
        for (name, year), row in rows.items():
            series.setdefault(name, {})[year] = np.nan if row.index is None else row.index
        return series

    def _column(self, name: str) -> int:
        if name_key(name) not in self.fisheries:
            edits = tuple(edit for edit in self.choice.edits if edit.fishery != name)
            raise InputError(
                f"The out-of-base step names {name}, which is not an analysis fishery. Remove that edit.",
                rows=[(name,)],
                offer=Offer("Remove it", "out_of_base.edits", edits) if edits != self.choice.edits else None,
            )
        return self.fisheries.index(name_key(name))

    @stage("out_of_base.edits")
    def by_year(self) -> Array:
        grid = self.from_table.copy()
        for edit in self.choice.edits:
            if edit.index is not None:
                grid[self.years == edit.year, self._column(edit.fishery)] = edit.index
        return grid

    @cached_property
    def by_brood(self) -> Array:
        index = np.ones(self.catch.shape)
        index[self.marked] = self.by_year[np.searchsorted(self.years, self.broods.years[self.marked])]
        return index

    @stage("out_of_base.sampling")
    def divisor(self) -> Array:
        """What each rate is divided by: the index, over any sampling ratio."""
        if not self.choice.wg4 and not self.choice.edits:
            raise NotChosen(
                "Choose a WG4 table for the out-of-base broods. The WG4 Builder makes one from HRJ files.",
                setting="out_of_base.wg4",
            )
        gaps: dict[str, set[int]] = {}
        for b, row, f in np.argwhere((self.catch > 0) & ~(self.by_brood > 0)):
            gaps.setdefault(self.fisheries[f], set()).add(int(self.broods.years[b, row]))
        if gaps:
            where = listing(f"{name} ({format_years(years)})" for name, years in gaps.items())
            problem = f"There are recoveries, but the index is missing or zero, in {where}. Give each an index above 0."
            rows = ((name, year) for name, years in gaps.items() for year in sorted(years))
            raise InputError(problem, self.choice.wg4, setting="out_of_base.edits", rows=rows)
        sampling = np.ones(len(self.fisheries))
        for each in self.choice.sampling:
            sampling[self._column(each.fishery)] = each.ratio
        return np.where(self.catch > 0, self.by_brood / sampling, 1.0)

    def table(self) -> Table:
        at_stake = np.zeros((len(self.years), len(self.fisheries)))
        np.add.at(at_stake, np.searchsorted(self.years, self.broods.years[self.marked]), self.catch[self.marked])
        f, y = np.nonzero(at_stake.T)
        index = self.by_year[y, f]
        columns = [
            np.array(self.fisheries)[f],
            self.years[y],
            at_stake[y, f],
            index,
            np.where(index > 0, "", "MISSING"),
        ]
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return Table.of("Indices", ["Fishery", "Year", "Recoveries", "Index", "Problem"], rows)

    def trail(self) -> Iterator[str]:
        for edit in self.choice.edits:
            for before in self.from_table[self.years == edit.year, self._column(edit.fishery)].tolist():
                yield (
                    f"  edited: index of {edit.fishery} in {edit.year} is {edit.index}, was "
                    f"{'missing' if np.isnan(before) else before}"
                )
        for each in self.choice.sampling:
            yield f"  sampling-rate ratio of {each.fishery} is {each.ratio:g}, was 1"

    def checks(self) -> Iterator[Message]:
        fished = self.catch.any(axis=(0, 1))
        needed = set(itertools.compress(self.fisheries, fished))
        idle = (f"{edit.fishery} in {edit.year}" for edit in self.choice.edits if edit.year not in self.years)
        yield from unmatched("the index of", idle, "no adjusted brood was fished then", "out_of_base.edits")
        idle = (each.fishery for each in self.choice.sampling if name_key(each.fishery) not in needed)
        yield from unmatched(
            "the sampling ratio of", idle, "the adjusted broods have no recoveries there", "out_of_base.sampling"
        )
        closed = (self.by_year == 0) & fished
        order = [
            *np.flatnonzero(closed.any(axis=0)),
            *np.flatnonzero((self.by_year == 0).any(axis=0) & ~closed.any(axis=0)),
        ]
        if order:
            where = listing(
                (f"{self.fisheries[f]} ({format_years(self.years[self.by_year[:, f] == 0])})" for f in order), 12
            )
            yield warning(
                f"Closed (index 0) in a recovery year: {where}. "
                "No recoveries means nothing to scale up, so base-period catch there is understated.",
                "out_of_base.edits",
            )
        if self.borrowed:
            yield note(
                "The WG4 table lacks some fisheries, which use their parent's index: "
                f"{listing(f'{a} as {b}' for a, b in self.borrowed.items())}.",
                "out_of_base.wg4",
            )

    def describe(self, projection: Projection, terminal: Array, b: int, row: int, stage: int) -> str:
        """One brood, age and stage, with the fisheries and indices behind its rate."""
        involved = np.flatnonzero((self.catch[b, row] > 0) & (terminal[row] == (stage == TERMINAL)))
        involved = involved[np.argsort(-self.catch[b, row, involved] / self.divisor[b, row, involved], kind="stable")]
        fisheries = listing(
            f"{self.fisheries[f]} (index {show_cell(float(self.by_brood[b, row, f]))})" for f in involved
        )
        return (
            f"brood {self.broods.numbers[b]}, age {self.broods.ages[row]} ({self.broods.years[b, row]}): "
            f"{fisheries or 'shakers'} would kill {projection.asked[b, row, stage]:.3g} times the {STAGES[stage]}"
        )

    def check(self, projection: Projection, terminal: Array) -> None:
        cases = [self.describe(projection, terminal, *cell) for cell in np.argwhere(projection.impossible)]
        if cases:
            advice = "Choose a remedy: scale on the instantaneous rate, or cap the age's total rate."
            if self.choice.remedy != "stop":
                advice = "Undersized fish killed while fishing for other ages exceed it even so. Raise the indices."
            more = f"; and {len(cases) - 3} more" if len(cases) > 3 else ""
            raise InputError(
                "Out of base, a rate passes 1, which would leave a negative number of fish. "
                f"In {'; '.join(cases[:3])}{more}. {advice}",
                rows=[
                    (self.fisheries[f], int(self.broods.years[b, row]))
                    for b, row, stage in np.argwhere(projection.impossible)
                    for f in np.flatnonzero((self.catch[b, row] > 0) & (terminal[row] == (stage == TERMINAL)))
                ],
            )
