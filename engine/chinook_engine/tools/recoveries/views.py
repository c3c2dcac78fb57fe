"""What the import shows of its files, tag codes, estimates and result."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from chinook_engine.formats.downloads import ReleaseTable
from chinook_engine.tools.recoveries.choosing import Choosing
from chinook_engine.tools.recoveries.pool import Pool
from chinook_engine.tools.recoveries.result import FISHERIES, Result
from chinook_engine.tools.recoveries.sorting import NO_ESTIMATE, USED, Sorting
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import FISH, by_fishery
from chinook_engine.values.coded import Coded
from chinook_engine.values.fisheries import ESCAPEMENT, kind_of
from chinook_engine.values.views import Chart, Table, View, bars
from chinook_engine.values.years import format_years

TALLY = ("Rows", "Fish", "No estimate")
NOWHERE = "UNMAPPED"


def files(pool: Pool, releases: Iterable[ReleaseTable]) -> list[View]:
    by = pool.table
    sums = zip(by.sums(), by.sums(pool.fish), by.sums(pool.unestimated_tags).astype(int), strict=True)
    rows: list[tuple[object, ...]] = [
        (t.path.name, t.sheet, t.kind, *tally, format_years(set(pool.run_year[by.codes == i].tolist()) - {0}))
        for i, (t, tally) in enumerate(zip(pool.tables, sums, strict=True))
    ]
    rows += [(t.path.name, t.sheet, "Releases", t.rows, None, None, None) for t in releases]
    table = Table.of("Tables read", ["File", "Sheet", "Holds", *TALLY, "Run years"], rows)
    if not (dated := pool.run_year > 0).any():
        return [table]
    first = int(pool.run_year[dated].min())
    fish = np.bincount(pool.run_year[dated] - first, pool.fish[dated])
    return [table, bars("Fish in the files", "Run year", FISH, range(first, first + len(fish)), {"All rows": fish})]


def tag_codes(choosing: Choosing, *, every: bool = True) -> Table:
    """Those with recoveries first. Without `every`, a release is left out if it is neither used nor recovered."""
    pool, of_row = choosing.groups.pool, choosing.groups.of_row.codes
    once = ~(pool.duplicate | pool.superseded)
    sums = (np.bincount(of_row, w * once, len(choosing.choices)) for w in (1, pool.fish, pool.unestimated_tags))
    rows = [
        (
            not why_not,
            g.code,
            stock,
            brood,
            int(rows),
            round(fish, 6),
            int(unknown),
            why_not,
            g.hatchery or g.hatchery_code,
            g.stock_location or g.stock_location_code,
            g.stage,
            g.tagged,
            g.clipped,
            g.released,
        )
        for (g, stock, brood, why_not), rows, fish, unknown in zip(
            choosing.choices, *(s.tolist() for s in sums), strict=True
        )
        if g.code and (every or rows or not why_not)
    ]
    rows.sort(key=lambda row: (not row[4], row[3] or 0, row[1]))
    columns = ("Use", "Tag code", "Stock", "Brood", *TALLY, "Why not", "Hatchery", "Stock location", "Stage")
    return Table("Tag codes", (*columns, "Tagged", "Clipped", "Released"), tuple(rows))


def broods(choosing: Choosing) -> list[View]:
    """The codes in use, by stock and brood."""
    pool = choosing.groups.pool
    fish = np.bincount(
        choosing.groups.of_row.codes, pool.fish * ~(pool.duplicate | pool.superseded), len(choosing.choices)
    )
    sums: dict[tuple[str, int], list[float]] = defaultdict(lambda: [0, 0, 0])
    choosing.used  # noqa: B018 (it refuses a choice that is not whole)
    for choice, found in zip(choosing.choices, fish.tolist(), strict=True):
        if not choice.why_not:
            total = sums[choice.stock or "", choice.brood or 0]
            total[:] = total[0] + 1, total[1] + (choice.group.tagged or 0), total[2] + found
    rows = [(*key, codes, tagged or None, found) for key, (codes, tagged, found) in sorted(sums.items())]
    chart = _by_brood("Fish of the codes in use", ((brood, stock, found) for stock, brood, _, _, found in rows))
    return [chart, Table.of("Broods", ["Stock", "Brood", "Codes", "Tagged", "Fish"], rows)]


def _by_brood(title: str, cells: Iterable[tuple[int, str, float]], most: int = 8) -> Chart:
    """Stacked by name, or added up where the names would outnumber the colours."""
    listed = list(cells)
    years = range(min(cell[0] for cell in listed), max(cell[0] for cell in listed) + 1)
    too_many = len({cell[1] for cell in listed}) > most
    heights: dict[str, Array] = defaultdict(lambda: np.zeros(len(years)))
    for brood, name, fish in listed:
        heights["All" if too_many else name][brood - years[0]] += fish
    return bars(title, "Brood", FISH, years, dict(sorted(heights.items())), stacked=True)


def no_estimate(sorting: Sorting) -> Table:
    """Tags of the codes in use that add nothing, beside the fish of those that do."""
    broods, ages = (Coded(range(int(v.max()) + 1), np.maximum(v, 0)) for v in (sorting.brood, sorting.age))
    rows = sorting.met(NO_ESTIMATE, USED) if sorting.met(NO_ESTIMATE).any() else np.zeros(0, dtype=int)
    cells = Coded.zipped(*(each.only(rows) for each in (sorting.stock, broods, ages, sorting.target)))
    sums = (cells.sums(weights[rows]).tolist() for weights in (sorting.pool.unestimated_tags, sorting.pool.fish))
    found = [
        (stock, brood, age, target or NOWHERE, int(tags), round(fish, 6))
        for (stock, brood, age, target), tags, fish in zip(cells.values, *sums, strict=True)
        if tags
    ]
    columns = ("Stock", "Brood", "Age", "Fishery", "Tags with no estimate", "Fish of the other tags")
    return Table("No estimate", columns, tuple(sorted(found)))


def added(result: Result) -> Table:
    rows = (
        (*each.owner[:2], each.age, each.fishery, each.recoveries, each.owner.code, each.already)
        for each in result.added
    )
    return Table.of(
        "Your estimates", ["Stock", "Brood", "Age", "Fishery", "Recoveries", "Tag code", "In the files"], rows
    )


def row_ledger(sorting: Sorting) -> Table:
    """Every row read has one line here."""
    pool = sorting.pool
    tally = sorting.tally(sorting.fate, np.ones(pool.size, dtype=bool))
    rows = [("Read", pool.size, round(float(pool.fish.sum()), 6), int(pool.unestimated_tags.sum()))]
    for fate, count, fish, unknown in tally:
        rows.append((fate if fate == USED else f"Left out: {fate[0].lower()}{fate[1:]}", count, fish, unknown))
    return Table.of("Ledger", ["Fate", *TALLY], rows)


def ledger(result: Result) -> Table:
    """The rows' ledger, carried on to what is written."""
    table = row_ledger(result.sorting)
    used = float(result.sorting.pool.fish[result.sorting.met(USED)].sum())
    replaced, added = sum(result.replaced.values()), sum(each.recoveries for each in result.added)
    written = float(result.columns.fish.sum())
    if not math.isclose(used - replaced + added, written, rel_tol=1e-9, abs_tol=1e-6 * len(result.columns.fish)):
        raise RuntimeError(f"The ledger does not balance: {used} - {replaced} + {added} is not {written}.")
    more = [
        *[("Replaced by your estimates", None, round(replaced, 6), None)] * bool(result.replaced),
        *[("Added: your estimates", None, round(added, 6), None)] * bool(result.added),
        ("Written", None, round(written, 6), None),
    ]
    return Table(table.title, table.columns, (*table.rows, *more))


def totals(result: Result) -> Table:
    owner, _, fishery, fish = result.columns
    stock, owners = owner.map(lambda each: each.stock), defaultdict(list)
    for each in owner.only(np.arange(len(fish))).values:
        owners[each.stock].append(each)
    fate = np.array([2 if name == ESCAPEMENT else int(kind_of(name) == "stray") for name in FISHERIES])[fishery]
    sums = dict(zip(stock.values, np.column_stack([stock.sums(fish * (fate == n)) for n in range(3)]), strict=True))
    rows = (
        (name, format_years(o.brood for o in own), sum(bool(o.code) for o in own), *sums[name], sums[name].sum())
        for name, own in owners.items()
    )
    return Table.of("Stocks", ["Stock", "Broods", "Tag codes", "Catch", "Strays", "Escapement", "Total"], rows)


def of_stock(result: Result, stock: str) -> list[View]:
    rows = [row for row in result.rows if row.stock == stock]
    ages = sorted({row.age for row in rows})
    counts = np.zeros((len(ages), len(FISHERIES)))
    for row in rows:
        counts[ages.index(row.age), FISHERIES.index(row.fishery)] += row.recoveries
    return [
        by_fishery(f"{stock} by fishery", FISHERIES, [f"Age {age}" for age in ages], counts),
        _by_brood(f"{stock} by brood", ((row.brood, f"Age {row.age}", row.recoveries) for row in rows)),
    ]
