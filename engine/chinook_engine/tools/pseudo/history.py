"""The real recoveries that pseudo-recoveries are made from. Earlier pseudo-recoveries never count among them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.data.cas import NEXT_YEAR_FISHERIES
from chinook_engine.data.fisheries import CFILE_TO_ERA, ERA_NAMES
from chinook_engine.formats.cds import code_key
from chinook_engine.formats.long_table import OLDEST
from chinook_engine.formats.stock_table import StockRow
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.releases import tagged_releases
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.values import limits
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, chosen, counted, listing
from chinook_engine.values.fisheries import ESCAPEMENT, is_escapement, kind_of, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.sources import TableSource
from chinook_engine.values.years import format_years


@dataclass(frozen=True, eq=False)
class Stock:
    counts: dict[int, Array]
    """By tagged brood: a row for each age from 0, a column a fishery, escapement last."""
    first_age: int
    last_age: int
    last_year: int
    tagged: dict[int, float]
    agency: int | None = None


@dataclass(frozen=True, eq=False)
class History:
    stocks: dict[str, Stock]
    fisheries: tuple[str, ...]
    """With escapement last."""
    messages: tuple[Message, ...] = ()

    @cached_property
    def years(self) -> range:
        first = min(min(stock.counts) for stock in self.stocks.values())
        return range(first, max(stock.last_year for stock in self.stocks.values()) + 1)

    @cached_property
    def kinds(self) -> Array:
        return np.array([*map(kind_of, self.fisheries[:-1]), "escapement"])

    def at_age(self, age: int) -> tuple[Array, Array, Array]:
        """By stock and year: the recoveries in each fishery, whether they are known, and their brood's release."""
        shape = len(self.stocks), len(self.years)
        counts, known, tagged = np.zeros((*shape, len(self.fisheries))), np.zeros(shape, bool), np.full(shape, np.nan)
        for s, stock in enumerate(self.stocks.values()):
            for brood, own in stock.counts.items() if stock.first_age <= age <= stock.last_age else ():
                if brood + age <= stock.last_year:
                    y = brood + age - self.years[0]
                    counts[s, y], known[s, y], tagged[s, y] = own[age], True, stock.tagged.get(brood, np.nan)
        return counts, known, tagged


def _wanted(recipe: PseudoRecipe, at_hand: list[str]) -> list[str]:
    """A stock that is to be estimated is always among them."""
    for names, setting in ((recipe.stocks, "stocks"), ([row.stock for row in recipe.untagged], "untagged")):
        if absent := sorted(set(map(name_key, names)) - set(at_hand)):
            problem = f"There are no recoveries of {listing(absent)}. The stocks at hand are {listing(at_hand, 60)}."
            raise InputError(problem, setting=setting)
    named = {*map(name_key, recipe.stocks), *(name_key(row.stock) for row in recipe.untagged)}
    return [stock for stock in at_hand if stock in named or not recipe.stocks]


def _of_hrj(recipe: PseudoRecipe, job: Job) -> History:
    files, stocks = HrjSet(recipe.hrj, job), {}
    for code, hrj in files.load(_wanted(recipe, files.stocks)).items():
        counts = np.zeros((len(hrj.broods), OLDEST + 2, hrj.fishery_count + 1))
        counts[:, hrj.ages] = np.concatenate([hrj.quantity("catch"), hrj.escapement[..., None]], axis=-1)
        broods = {int(brood): own for brood, own, seen in zip(hrj.broods, counts, hrj.rows_seen, strict=True) if seen}
        stocks[code] = Stock(broods, hrj.first_age, hrj.ages[-1], hrj.last_year, {})
    return History(stocks, (*files.names, ESCAPEMENT), tuple(files.checks()))


def _real_rows(sources: tuple[TableSource, ...], job: Job) -> tuple[list[StockRow], list[Message]]:
    rows: list[StockRow] = []
    holder: dict[tuple[str, int, str, int, str], int] = {}
    messages = []
    for number, source in enumerate(sources):
        records = job.records(source, StockRow, ("brood",))
        for row, place in records:
            if row.brood is None:
                raise InputError("Brood is blank. Fill it in.", source, place)
            cell = name_key(row.stock), row.brood, code_key(row.tag_code or ""), row.age, name_key(row.fishery)
            if not row.pseudo and (other := holder.setdefault(cell, number)) != number:
                problem = f"{sources[other].path.name} has the same tag code or brood, age and fishery."
                raise InputError(f"{problem} Remove one, or the fish would count twice.", source, place)
        rows += [row for row in records.rows if not row.pseudo]
        if made_up := sum(bool(row.pseudo) for row in records.rows):
            text = f"{counted(made_up, 'row')} of {source.path.name} are pseudo-recoveries"
            messages.append(note(f"Nothing is trained or scored on made-up fish, and {text}.", "tables"))
    return rows, messages


def _fishery(name: str) -> str:
    key = name_key(name)
    return ESCAPEMENT if is_escapement(key) else key if key in ERA_NAMES else CFILE_TO_ERA.get(key, key)


def _stock(rows: list[StockRow], column: dict[str, int]) -> Stock:
    counts: dict[int, Array] = defaultdict(lambda: np.zeros((OLDEST + 2, len(column))))
    tagged: dict[int, float] = defaultdict(float)
    by_code = {}
    for row in rows:
        counts[row.brood or 0][row.age, column[_fishery(row.fishery)]] += row.recoveries
        if row.tagged:
            by_code[row.brood or 0, code_key(row.tag_code or "")] = row.tagged
    for (brood, _), number in by_code.items():
        tagged[brood] += number
    ages = [row.age for row in rows if row.recoveries] or [2]
    codes = {(row.brood or 0, code_key(row.tag_code)) for row in rows if row.tag_code}
    prefixes = Counter(int(code[:2]) for _, code in sorted(codes)[-20:] if code[:2].isdecimal() and len(code) > 4)
    # Autumn troll counts in the next year, so it alone does not show that a year has been fished.
    fished = [row for row in rows if _fishery(row.fishery) not in NEXT_YEAR_FISHERIES] or rows
    last_year = max((row.brood or 0) + row.age for row in fished)
    agency = prefixes.most_common(1)[0][0] if prefixes else None
    return Stock(dict(counts), min(ages), max(ages), last_year, dict(tagged), agency)


def _of_tables(recipe: PseudoRecipe, job: Job) -> History:
    rows, messages = _real_rows(
        chosen(recipe.tables, "the tables of recoveries, such as recoveries.csv", "tables"), job
    )
    by_stock = defaultdict(list)
    for row in rows:
        by_stock[name_key(row.stock)].append(row)
    if not by_stock:
        raise InputError("The tables hold only pseudo-recoveries. Add the real ones.", setting="tables")
    others = sorted({_fishery(row.fishery) for row in rows} - {*ERA_NAMES, ESCAPEMENT})
    if len(others) > limits.FISHERIES:
        raise InputError(f"The tables have {len(others):,} fisheries, which is past the limit.", setting="tables")
    column = {name: i for i, name in enumerate([*ERA_NAMES, *others, ESCAPEMENT])}
    stocks = {code: _stock(by_stock[code], column) for code in _wanted(recipe, sorted(by_stock))}
    return History(stocks, tuple(column), tuple(messages))


def _with_releases(history: History, recipe: PseudoRecipe, job: Job) -> Iterator[Message]:
    """The table's numbers replace those that came with the recoveries."""
    strangers, idle, changed = [], [], []
    for code, given in tagged_releases(recipe.releases, job).items():
        if not (stock := history.stocks.get(name_key(code))):
            strangers.append(code)
            continue
        used = {brood: tagged for brood, tagged in given.items() if brood in stock.counts}
        idle += [f"{code} {format_years(given.keys() - used.keys())}"] * (len(used) < len(given))
        changed += [f"{code} {brood}" for brood, tagged in used.items() if stock.tagged.get(brood, tagged) != tagged]
        stock.tagged.update(used)
    if strangers:
        yield note(f"The releases also list stocks that are not in use: {listing(strangers)}.", "releases")
    yield from unmatched("the releases of", idle, "that brood has no recoveries", "releases")
    if changed:
        yield warning(
            f"The releases differ from the tables' numbers tagged, and were used: {listing(changed)}.", "releases"
        )


def read_history(recipe: PseudoRecipe, job: Job) -> History:
    history = (_of_hrj if recipe.source == "hrj" else _of_tables)(recipe, job)
    return History(history.stocks, history.fisheries, (*history.messages, *_with_releases(history, recipe, job)))
