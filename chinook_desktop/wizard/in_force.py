"""The table of regulations in force, as every tool that has one edits it."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from chinook_desktop.wizard.editors import Overrides
from chinook_engine.data.fisheries import COLLAPSE
from chinook_engine.running.workflow import W
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.recipe import R
from chinook_engine.values.regulations import Regulation


@dataclass(frozen=True)
class InForce(Overrides[R, W]):
    def reach(self, kept: Sequence[Regulation], keys: Sequence[tuple[Any, ...]]) -> Iterator[tuple[Regulation, int]]:
        """A rule shows in every span of years that it touches, and in each stratum of its fishery."""
        for rule, (r, (name, first, last)) in itertools.product(kept, enumerate(keys)):
            starts, ends = rule.only_year or rule.first_year or first, rule.only_year or rule.last_year or last
            if starts <= last and ends >= first and name_key(rule.fishery) in (name, COLLAPSE.get(name)):
                yield rule, r
