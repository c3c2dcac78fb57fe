"""The table of regulations in force, as every tool that has one edits it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from chinook_desktop.wizard.editors import Overrides
from chinook_engine.data.fisheries import COLLAPSE
from chinook_engine.running.workflow import W
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.limits import LAST_YEAR
from chinook_engine.values.recipe import R
from chinook_engine.values.regulations import Regulation


@dataclass(frozen=True)
class InForce(Overrides[R, W]):
    def reach(self, kept: Sequence[Regulation], keys: Sequence[tuple[Any, ...]]) -> Iterator[tuple[Regulation, int]]:
        """A rule shows in every span of years that it touches, and in each stratum of its fishery."""
        for rule in kept:
            fishery = name_key(rule.fishery)
            names = {fishery, *(stratum for stratum, whole in COLLAPSE.items() if whole == fishery)}
            starts, ends = rule.only_year or rule.first_year or 0, rule.only_year or rule.last_year or LAST_YEAR
            reached = [
                r for r, (name, first, last) in enumerate(keys) if name in names and starts <= last and ends >= first
            ]
            yield from ((rule, r) for r in reached)
