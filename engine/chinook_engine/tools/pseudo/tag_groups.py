"""A stock's history from the tag codes and broods of its tables."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chinook_engine.data.cas import NEXT_YEAR_FISHERIES
from chinook_engine.data.fisheries import CFILE_TO_ERA, ERA_NAMES
from chinook_engine.formats.long_table import OLDEST
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import ESCAPEMENT, is_escapement, name_key
from chinook_engine.values.recoveries import TagGroup
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True, eq=False)
class Stock:
    counts: dict[int, Array]
    """By tagged brood: a row for each age from 0, a column a fishery, escapement last."""
    first_age: int
    last_age: int
    first_year: int
    """Earlier years are unknown, though they be of a tagged brood: a download starts at some run year."""
    last_year: int
    tagged: dict[int, float]
    agency: int | None = None


class Group(NamedTuple):
    """A tag code's or a brood's real recoveries in one table."""

    source: TableSource
    brood: int
    code: str
    """Empty for a whole brood's."""
    tagged: float
    fish: dict[tuple[int, str], float]
    """By age and fishery, where there are any."""

    @property
    def name(self) -> str:
        return f"tag code {self.code}" if self.code else f"brood {self.brood}"


def _fishery(name: str) -> str:
    key = name_key(name)
    return ESCAPEMENT if is_escapement(key) else key if key in ERA_NAMES else CFILE_TO_ERA.get(key, key)


def group_of(source: TableSource, fisheries: tuple[str, ...], group: TagGroup) -> Group:
    if group.brood is None:
        raise InputError(f"Tag code {group.code} has no brood. Fill it in.", source)
    names, fish = (*fisheries, ESCAPEMENT), defaultdict[tuple[int, str], float](float)
    for row, column in np.argwhere(group.counts).tolist():
        fish[group.first_age + row, _fishery(names[column])] += group.counts[row, column]
    return Group(source, group.brood, "" if group.code == str(group.brood) else group.code, group.tagged, fish)


def _refuse_repeats(groups: list[Group]) -> None:
    """A code or brood may be split between tables, as by run year, but no fish may be in two."""
    seen: dict[tuple[int, str], list[Group]] = defaultdict(list)
    for group in groups:
        for other in seen[group.brood, group.code]:
            file = other.source.path.name
            for age, fishery in sorted(group.fish.keys() & other.fish.keys()):
                problem = f"{file} also has {group.name} at age {age} in {fishery}."
                raise InputError(f"{problem} Remove one, or the fish would count twice.", group.source)
            if group.tagged and other.tagged and group.tagged != other.tagged:
                raise InputError(f"{file} has another number tagged for {group.name}. Make them agree.", group.source)
        seen[group.brood, group.code].append(group)


def _tagged(groups: list[Group]) -> dict[int, float]:
    """By brood. It is unknown if any code's is, since that code's recoveries would raise the rates."""
    known = {(group.brood, group.code): group.tagged for group in groups if group.tagged}
    partial = {group.brood for group in groups if group.code and (group.brood, group.code) not in known}
    tagged: dict[int, float] = defaultdict(float)
    for (brood, _), number in known.items():
        tagged[brood] += number
    return {brood: number for brood, number in tagged.items() if brood not in partial}


def stock_of(groups: list[Group], column: dict[str, int]) -> Stock:
    _refuse_repeats(groups)
    counts = {group.brood: np.zeros((OLDEST + 2, len(column))) for group in groups}
    for group in groups:
        for (age, fishery), fish in group.fish.items():
            counts[group.brood][age, column[fishery]] += fish
    cells = [(group.brood, *cell) for group in groups for cell in group.fish] or [(min(counts), 2, ESCAPEMENT)]
    ages, years = [age for _, age, _ in cells], [brood + age for brood, age, _ in cells]
    # Autumn troll counts in the next year, so it alone does not show that a year has been fished.
    fished = [brood + age for brood, age, fishery in cells if fishery not in NEXT_YEAR_FISHERIES] or years
    recent = sorted({(group.brood, group.code) for group in groups if group.code})[-20:]
    prefixes = Counter(int(code[:2]) for _, code in recent if code[:2].isdecimal() and len(code) > 4)
    agency = prefixes.most_common(1)[0][0] if prefixes else None
    return Stock(counts, min(ages), max(ages), min(years), max(fished), _tagged(groups), agency)
