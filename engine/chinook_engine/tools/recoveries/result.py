"""Step 5 and the result: the used rows summed, with the user's estimates."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.cds import code_key
from chinook_engine.formats.long_table import OLDEST
from chinook_engine.formats.stock_table import Recovered
from chinook_engine.running.job import Job
from chinook_engine.tools.recoveries.choosing import Choice
from chinook_engine.tools.recoveries.recipe import Estimate
from chinook_engine.tools.recoveries.rules import target_named
from chinook_engine.tools.recoveries.sorting import USED, Sorting
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded, distinct_rows
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fisheries import DROP, ESCAPEMENT, name_key
from chinook_engine.values.views import Cell

FISHERIES = (*ERA_NAMES, ESCAPEMENT)
_AGES = OLDEST + 1
_ORDER = {name: i for i, name in enumerate(FISHERIES)}


class Owner(NamedTuple):
    """Whose recoveries they are. With no code they are the whole brood's."""

    stock: str
    brood: int
    code: str = ""


class Added(NamedTuple):
    owner: Owner
    age: int
    fishery: str
    recoveries: float
    already: float
    """What the downloads have for the same fish."""


class Summed(NamedTuple):
    """The result as columns, in order. `fishery` counts along `FISHERIES`."""

    owner: Coded[Owner]
    age: Array
    fishery: Array
    fish: Array


class Result:
    def __init__(self, sorting: Sorting, job: Job) -> None:
        self.sorting, self.job, self.settings = sorting, job, sorting.recipe.estimates
        self.unfinished: list[Estimate] = []
        self.idle: list[Estimate] = []
        """Estimates that are for no stock, brood or tag code in use. Both lists are filled by `added`."""

    def owner(self, choice: Choice) -> Owner:
        is_summed = choice.group.code in self.sorting.choosing.groups.summed
        return Owner(choice.stock or "", choice.brood or 0, "" if is_summed else choice.group.code)

    @cached_property
    def owners(self) -> dict[Owner, tuple[float | None, float | None]]:
        """Those in use, with their numbers tagged and released."""
        parts = defaultdict(list)
        for choice in self.sorting.choosing.used:
            parts[self.owner(choice)].append((choice.group.tagged, choice.group.released))
        return {
            owner: (sum(t or 0 for t, _ in counts) or None, sum(r or 0 for _, r in counts) or None)
            for owner, counts in parts.items()
        }

    @cached_property
    def _of_code(self) -> dict[str, Owner]:
        return {owner.code: owner for owner in self.owners}

    @cached_property
    def _of_brood(self) -> dict[Owner, list[Owner]]:
        found = defaultdict(list)
        for owner in self.owners:
            found[owner._replace(code="")].append(owner)
        return found

    @cached_property
    def _number(self) -> dict[Owner, int]:
        """Each owner's place in the result. Every brood has one, for estimates that belong to no one code."""
        broods = {
            Owner(name_key(row.stock or stock), row.brood)
            for row, _ in self._estimates()
            if row.brood
            for stock in self._stocks
        }
        return {owner: i for i, owner in enumerate(sorted({*self.owners, *broods}))}

    @cached_property
    def _stocks(self) -> list[str]:
        return sorted({owner.stock for owner in self.owners})

    def _cell(self, owner: Owner, age: int, fishery: str) -> int:
        """A number that sorts by owner, age and fishery."""
        return (self._number[owner] * _AGES + age) * len(FISHERIES) + _ORDER[fishery]

    @cached_property
    def downloaded(self) -> dict[int, float]:
        """By `_cell`."""
        sorting, rows = self.sorting, self.sorting.met(USED)
        owner = sorting.choice.array(lambda choice: self._number.get(self.owner(choice), 0), np.int64)
        fishery = sorting.target.array(lambda target: _ORDER.get(target or "", 0), np.int16)
        cells = ((owner * _AGES + sorting.age) * len(FISHERIES) + fishery)[rows]
        first, cell = distinct_rows(cells)
        return dict(zip(cells[first].tolist(), np.bincount(cell, sorting.pool.fish[rows]).tolist(), strict=True))

    def _estimate_owner(self, row: Estimate) -> Owner | None:
        """A brood with one tag code gives the estimate to that code."""
        stocks = self._stocks
        if row.tag_code:
            owner = self._of_code.get(code_key(row.tag_code))
            if owner and (name_key(row.stock or owner.stock), row.brood or owner.brood) != owner[:2]:
                raise InputError(f"Tag code {owner.code} is of {owner.stock}, brood {owner.brood}. Correct the row.")
            return owner
        if not row.stock and len(stocks) > 1:
            raise InputError(f"The row names no stock, and could be for {listing(stocks)}. Name one.")
        owner = Owner(name_key(row.stock or stocks[0]), row.brood or 0)
        broods = self.sorting.recipe.codes.broods
        if owner.stock not in stocks or (broods and owner.brood not in broods):
            return None
        codes = self._of_brood.get(owner, [])
        return codes[0] if len(codes) == 1 else owner

    def covered(self, owner: Owner) -> list[Owner]:
        """The owners in use whose fish an estimate is for."""
        return [owner] if owner.code else self._of_brood.get(owner, [])

    def _estimates(self) -> Iterator[tuple[Estimate, str | None]]:
        yield from self.job.records(self.settings.table, Estimate, ("age", "fishery", "recoveries"))
        yield from ((row, None) for row in self.settings.rows)

    @cached_property
    def added(self) -> list[Added]:
        found = []
        for row, place in self._estimates():
            try:
                if not (row.age and row.fishery and row.recoveries is not None and (row.brood or row.tag_code)):
                    if place:
                        raise InputError("The row needs a brood or tag code, an age, a fishery and recoveries.")
                    self.unfinished.append(row)
                elif (fishery := target_named(row.fishery)) == DROP:
                    raise InputError(f"An estimate cannot go to {DROP}. Give it a fishery, or delete it.")
                elif owner := self._estimate_owner(row):
                    already = sum(
                        self.downloaded.get(self._cell(each, row.age, fishery), 0) for each in self.covered(owner)
                    )
                    found.append(Added(owner, row.age, fishery, row.recoveries, already))
                else:
                    self.idle.append(row)
            except InputError as error:
                if place:
                    raise InputError(error.problem, self.settings.table, place) from None
                raise InputError(error.problem, setting="estimates.rows") from None
        return found

    @cached_property
    def replaced(self) -> dict[int, float]:
        """The downloads' cells that estimates stand in for."""
        added = self.added if self.settings.overlap == "replace" else ()
        cells = (self._cell(owner, each.age, each.fishery) for each in added for owner in self.covered(each.owner))
        return {cell: self.downloaded[cell] for cell in cells if cell in self.downloaded}

    def _without_fish(self, cells: Array) -> list[int]:
        """A tag code with no recoveries still counts as tagged, so it gets a row of 0 if its brood has any."""
        numbers, first = np.unique(cells // (_AGES * len(FISHERIES)), return_index=True)
        youngest = dict(zip(numbers.tolist(), (cells[first] // len(FISHERIES) % _AGES).tolist(), strict=True))
        found = []
        for brood, owners in self._of_brood.items():
            ages = [youngest[n] for owner in (brood, *owners) if (n := self._number.get(owner)) in youngest]
            found += [self._cell(o, min(ages), ESCAPEMENT) for o in owners if ages and self._number[o] not in youngest]
        return found

    @cached_property
    def columns(self) -> Summed:
        sums = self.downloaded | dict.fromkeys(self.replaced, 0.0)
        for each in self.added:
            cell = self._cell(each.owner, each.age, each.fishery)
            sums[cell] = sums.get(cell, 0) + each.recoveries
        cells, fish = np.fromiter(sums, np.int64), np.fromiter(sums.values(), float)
        if not fish.any():
            fates = self.sorting.tally(self.sorting.fate, np.ones(self.sorting.pool.size, dtype=bool))
            why = listing((f"{fate[0].lower()}{fate[1:]} ({counted(rows, 'row')})" for fate, rows, *_ in fates), 20)
            problem = f"No fish is left to write. The rows' fates: {why}. Change the choice, or add files."
            raise InputError(problem, setting="codes.stocks")
        cells, fish = cells[fish > 0], fish[fish > 0]
        empty = np.array(self._without_fish(np.sort(cells)), dtype=np.int64)
        order = np.argsort(cells := np.r_[cells, empty])
        owner, age, fishery = np.unravel_index(cells[order], (len(self._number), _AGES, len(FISHERIES)))
        return Summed(Coded(list(self._number), owner), age, fishery, np.r_[fish, np.zeros(len(empty))][order].round(6))

    @cached_property
    def cells(self) -> list[Coded[Cell]]:
        """By field of `Recovered`."""
        owner, age, fishery, fish = self.columns
        facts = [(o.stock, o.brood, o.code or None, *self.owners.get(o, (None, None))) for o in owner.values]
        stock, brood, *others = (Coded(values, owner.codes) for values in zip(*facts, strict=True))
        return [stock, brood, Coded(range(_AGES), age), Coded(FISHERIES, fishery), Coded.of(fish.tolist()), *others]

    @cached_property
    def rows(self) -> list[Recovered]:
        return list(map(Recovered._make, zip(*(column.tolist() for column in self.cells), strict=True)))
