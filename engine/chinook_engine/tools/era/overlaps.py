"""Sources are added together, so no fish may be in two of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chinook_engine.running.breadcrumb import file_name
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import TagGroup
from chinook_engine.values.sources import TableSource


class Mapped(NamedTuple):
    """A tag group in the analysis's fisheries, by age from 0, with escapement last."""

    source: TableSource | Path
    group: TagGroup
    counts: Array
    dropped: float


def _check_agree(one: Mapped, other: Mapped) -> None:
    """Of one tag code. A number released of 0 is one that is not known."""
    for name, words in (
        ("brood", "is brood {:.0f}"),
        ("tagged", "has {:,.0f} tagged"),
        ("released", "has {:,.0f} released"),
    ):
        if (own := getattr(one.group, name)) and (theirs := getattr(other.group, name)) and own != theirs:
            there = theirs if name == "brood" else f"{theirs:,.0f}"
            problem = f"Tag code {one.group.code} {words.format(own)} here but {there} in {file_name(other.source)}."
            raise InputError(f"{problem} Make them agree.", one.source)


def _may_be_the_same_fish(one: Mapped, other: Mapped) -> bool:
    """Different tag codes are different fish. Recoveries with no code go by their brood, and may be of any."""
    first, second = one.group, other.group
    if one.source == other.source or (first.brood, first.pseudo) != (second.brood, second.pseudo):
        return False
    return first.code == second.code or str(first.brood) in (first.code, second.code)


def check_once_only(stock: str, groups: Sequence[Mapped], in_hrj: Mapping[int, Array], columns: Sequence[str]) -> None:
    """`in_hrj` is by brood. Pseudo-recoveries may be added to real ones, but not to a copy of themselves."""
    for number, one in enumerate(groups):
        group, brood = one.group, one.group.brood or 0
        others = [] if group.pseudo else [("the HRJ file", in_hrj[brood])]
        for other in groups[:number]:
            if other.group.code == group.code and not (group.pseudo or other.group.pseudo):
                _check_agree(one, other)
            if _may_be_the_same_fish(one, other):
                others.append((file_name(other.source), other.counts))
        for name, counts in others:
            for age, f in np.argwhere((one.counts > 0) & (counts > 0)):
                raise InputError(
                    f"{stock} brood {brood} has {'pseudo-' * group.pseudo}recoveries at age {age} in {columns[f]} "
                    f"both here and in {name}. They would be counted twice: take them from one source.",
                    one.source,
                )
