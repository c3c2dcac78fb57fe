"""Give every row one fate: used, or left out for a reason."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from chinook_engine.data.cas import FIRST_MONTH_OF_NEXT_YEAR, NEXT_YEAR_FISHERIES, cas_fishery
from chinook_engine.formats.long_table import OLDEST
from chinook_engine.tools.recoveries.choosing import OTHER_SPECIES, REASONS, Choosing
from chinook_engine.tools.recoveries.recipe import YOUNGEST, RecoveriesRecipe
from chinook_engine.tools.recoveries.rules import ESCAPEMENT_CODES, RuleBook, in_words, numbers_in, target_named
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import DROP, name_key

T = TypeVar("T")

SUPERSEDED = "Resubmitted in a later file"
DUPLICATE = "Duplicate"
NOT_READ = "No tag read (status not 1)"
COUNTED_TWICE = "Sample type 5 (counted twice)"
TOO_YOUNG, TOO_OLD = f"Younger than age {YOUNGEST}", f"Older than age {OLDEST}"
DROPPED = "Dropped by a rule"
NO_ESTIMATE = "No estimate"
UNMAPPED = "Unmapped"
USED = "Used"


class Site(NamedTuple):
    """What decides a row's fishery. In CAS `code` is a numbering and a number, and nothing else counts."""

    stock: str | None
    code: int | tuple[str, str]
    location: str | None
    month: int


class Route(NamedTuple):
    target: str | None = None
    rule: int | None = None
    rival: int | None = None
    """A rule with as good a claim and another target."""


class Sorting:
    """Arrays run along the pool's rows."""

    def __init__(self, recipe: RecoveriesRecipe, choosing: Choosing, book: RuleBook) -> None:
        self.recipe, self.choosing, self.book = recipe, choosing, book
        self.pool = choosing.groups.pool
        self.choice = Coded(choosing.choices, choosing.groups.of_row.codes)
        self.stock = self.choice.map(lambda choice: None if choice.why_not else choice.stock)
        self.brood = self.choice.array(lambda choice: choice.brood or 0, np.int16)

    @cached_property
    def cas_edits(self) -> dict[str, str]:
        try:
            return {name_key(e.source): target_named(e.target) for e in self.recipe.rules.cas_edits if e.target}
        except InputError as error:
            raise InputError(error.problem, setting="rules.cas_edits") from None

    @cached_property
    def site(self) -> Coded[Site]:
        pool = self.pool
        return Coded.zipped(self.stock, pool["fishery"], pool["location"], pool.month).map(Site._make)

    @cached_property
    def route(self) -> Coded[Route]:
        book = self.book
        candidates = cache(book.candidates)

        def route(site: Site) -> Route:
            if not site.stock:
                return Route()
            if isinstance(site.code, tuple):
                fishery = cas_fishery(*site.code)
                return Route(self.cas_edits.get(name_key(fishery.name), fishery.era_name))
            if not (best := book.winners(candidates(site.stock, site.code, site.location or ""), site.month)):
                return Route()
            target = book.rules[best[0]].target
            return Route(target, best[0], next((i for i in best if book.rules[i].target != target), None))

        return self.site.map(route)

    @cached_property
    def target(self) -> Coded[str | None]:
        return self.route.map(lambda route: route.target)

    @cached_property
    def in_next_year_fishery(self) -> Array:
        return self.pool.is_rmis & self.target.array(lambda target: target in NEXT_YEAR_FISHERIES)

    @cached_property
    def counts_next_year(self) -> Array:
        return self.in_next_year_fishery & (self.pool.month.codes >= FIRST_MONTH_OF_NEXT_YEAR)

    @cached_property
    def age(self) -> Array:
        pool = self.pool
        year = np.where(self.counts_next_year, pool.date_year + 1, pool.run_year)
        return np.where(pool.is_rmis, year - self.brood, pool["age"].array(lambda age: age or 0, np.int16))

    def _reasons(self) -> Iterator[tuple[str, Array]]:
        """A row is left out for the first of these that it meets."""
        pool, why_not = self.pool, self.choice.map(lambda choice: choice.why_not)
        yield SUPERSEDED, pool.superseded
        yield DUPLICATE, pool.duplicate
        yield OTHER_SPECIES, ~pool.is_chinook | why_not.array(OTHER_SPECIES.__eq__)
        yield NOT_READ, ~pool.is_read
        yield from ((reason, why_not.array(reason.__eq__)) for reason in REASONS)
        yield COUNTED_TWICE, pool["sample_type"].array(lambda kind: kind == 5)
        yield TOO_YOUNG, self.age < YOUNGEST
        yield TOO_OLD, self.age > OLDEST
        yield DROPPED, self.target.array(lambda target: target == DROP)
        yield NO_ESTIMATE, pool.no_estimate
        yield UNMAPPED, self.target.array(lambda target: target is None)

    @cached_property
    def fate(self) -> Coded[str]:
        reasons = dict(self._reasons())
        numbers = np.arange(len(reasons) + 1, dtype=np.uint8)
        return Coded([*reasons, USED], np.select(list(reasons.values()), list(numbers[:-1]), numbers[-1]))

    def met(self, *fates: str) -> Array:
        return self.fate.array(lambda fate: fate in fates)

    @cached_property
    def at_stake(self) -> Array:
        """The rows whose fate rests on the rules."""
        return self.met(DROPPED, NO_ESTIMATE, UNMAPPED, USED)

    @cached_property
    def spawners(self) -> Array:
        """Those of them that RMIS has at hatcheries and on spawning grounds."""
        return self.at_stake & self.pool["fishery"].array(lambda code: code in numbers_in(ESCAPEMENT_CODES))

    def tally(self, by: Coded[T], rows: Array) -> list[tuple[T, int, float, int]]:
        """Each value of `by` in these rows, with their number, their fish, and their tags with no estimate."""
        by, pool = by.only(rows), self.pool
        sums = by.sums(), by.sums(pool.fish[rows]).round(6), by.sums(pool.unestimated_tags[rows]).astype(int)
        return list(zip(by.values, *(each.tolist() for each in sums), strict=True))

    def check_rivals(self) -> None:
        for route in self.route.only(self.at_stake).values:
            if route.rule is not None and route.rival is not None:
                one, other = self.book.rules[route.rule], self.book.rules[route.rival]
                raise InputError(
                    f"Two rules take the same recoveries: {in_words(one)} to {one.target}, and {in_words(other)} to "
                    f"{other.target}. Narrow one of them.",
                    setting="rules.edits",
                )
