"""What the pages of homes and rules show: where the fish go, and what has nowhere to go."""

from collections import defaultdict
from typing import TypeAlias

import numpy as np

from chinook_engine.data.cas import cas_fishery
from chinook_engine.tools.recoveries.pool import Pool
from chinook_engine.tools.recoveries.recipe import Rule
from chinook_engine.tools.recoveries.result import FISHERIES
from chinook_engine.tools.recoveries.rules import (
    STRAY,
    YOURS,
    RuleBook,
    alone,
    gear_of_code,
    months_of,
    numbers_in,
    spans,
)
from chinook_engine.tools.recoveries.sorting import Sorting
from chinook_engine.tools.recoveries.views import NOWHERE, TALLY
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import FISH
from chinook_engine.values.coded import Coded
from chinook_engine.values.fields import specs
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.views import Chart, Table, bars

_RULE = [spec.label for spec in specs(Rule).values()]
_Unmapped: TypeAlias = tuple[int, str | None, str | None]
"""A fishery code, location and stock."""


def _place_names(pool: Pool) -> dict[str | None, str]:
    return {code: name for code, name in Coded.zipped(pool["location"], pool["location_name"]).values if name}


def escapement_places(sorting: Sorting) -> Table:
    """Where RMIS has each stock's escapement, largest first, and what it counts as."""
    pool, names = sorting.pool, _place_names(sorting.pool)
    tally = sorting.tally(Coded.zipped(sorting.stock, pool["location"], sorting.target), sorting.spawners)
    found = [
        (target == ESCAPEMENT, place, stock, names.get(place), target or NOWHERE, *sums)
        for (stock, place, target), *sums in sorted(tally, key=lambda row: (-row[2], -row[1]))
    ]
    return Table.of("Escapement places", ["Home", "Location", "Stock", "Place", "Counts as", *TALLY], found)


def rules(sorting: Sorting) -> Table:
    """Each rule with the fish that it takes, largest first."""
    taken = {rule: sums for rule, *sums in sorting.tally(sorting.route.map(lambda r: r.rule), sorting.at_stake)}
    rows = [
        (*vars(rule).values(), *taken.get(number, (0, 0.0, 0)))
        for number, rule in enumerate(sorting.book.rules)
        if rule.basis != STRAY or number in taken
    ]
    return Table.of("Rules", [*_RULE, *TALLY], sorted(rows, key=lambda row: (-row[-2], -row[-3])))


def rules_to_share(book: RuleBook) -> Table:
    """Ranges are written 8 to 9, because Excel makes a date of 8-9."""
    rows = (
        (
            spans(numbers_in(rule.fishery_codes), " to "),
            rule.location_prefix,
            spans(months_of(rule), " to "),
            rule.stock,
            rule.target,
            rule.basis,
        )
        for rule in book.rules
    )
    return Table.of("Rules", _RULE, rows)


def unmapped(sorting: Sorting) -> Table:
    """RMIS recoveries that no rule takes, largest first. Each row is the rule that would take just those."""
    pool, book, names = sorting.pool, sorting.book, _place_names(sorting.pool)
    is_mapped, rows = sorting.target.array(bool), sorting.at_stake & pool.is_rmis
    places = {(site.code, site.location or "") for site in sorting.site.only(rows).values}
    beginnings = {(code, place[:length]) for code, place in places for length in range(len(place))}
    months: dict[_Unmapped, set[int]] = defaultdict(set)
    totals: dict[_Unmapped, Array] = defaultdict(lambda: np.zeros(3))
    for site, *sums in sorting.tally(sorting.site, rows & ~is_mapped):
        assert isinstance(site.code, int)
        is_seasonal = book.candidates(site.stock or "", site.code, site.location or "")
        months[site.code, site.location, site.stock] |= {site.month} if is_seasonal else set()
        totals[site.code, site.location, site.stock] += sums
    found = [
        (
            str(code),
            alone(place) if not place or (code, place) in beginnings else place,
            spans(months[code, place, stock]) or None,
            stock,
            None,
            int(count),
            fish,
            int(unknown),
            names.get(place),
            gear_of_code(code),
        )
        for (code, place, stock), (count, fish, unknown) in totals.items()
    ]
    found.sort(key=lambda row: (-row[6], -row[5]))
    return Table.of("Unmapped", [*_RULE[:-1], *TALLY, "Place", "Gear"], found)


def cas_fisheries(sorting: Sorting) -> Table:
    """Those with no target first, and then the largest."""
    named = sorting.pool["fishery"].map(lambda code: cas_fishery(*code).name if isinstance(code, tuple) else "")
    tally = sorting.tally(Coded.zipped(named, sorting.target), sorting.at_stake & ~sorting.pool.is_rmis)
    rows = [
        (name, target, *sums, YOURS if name_key(name) in sorting.cas_edits else "shipped" if target else NOWHERE)
        for (name, target), *sums in sorted(tally, key=lambda row: (bool(row[0][1]), -row[2]))
    ]
    return Table.of("CAS fisheries", ["From fishery", "To fishery", *TALLY, "Basis"], rows)


def by_basis(sorting: Sorting, stock: str = "") -> Chart:
    """Where a stock's fish go, or every stock's, by how far the rule that sends them there can be trusted."""
    rules = sorting.book.rules

    def label(target: str | None, rule: int | None) -> tuple[str, str]:
        basis = ("CAS" if target else "no rule") if rule is None else rules[rule].basis or "no basis given"
        return target or NOWHERE, basis

    rows = sorting.at_stake & sorting.stock.array(lambda own: stock in ("", own))
    tally = sorting.tally(sorting.route.map(lambda route: label(route.target, route.rule)), rows)
    order = {name: i for i, name in enumerate(FISHERIES)}
    names = sorted({target for (target, _), *_ in tally}, key=lambda name: (order.get(name, len(order)), name))
    heights = {basis: np.zeros(len(names)) for basis in sorted({key[1] for key, *_ in tally})}
    for (target, basis), _, fish, _ in tally:
        heights[basis][names.index(target)] = fish
    return bars(f"{stock or 'Fish'} by fishery and basis of the rule", "", FISH, names, heights, stacked=True)
