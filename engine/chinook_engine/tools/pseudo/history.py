"""The real recoveries that pseudo-recoveries are made from. Earlier pseudo-recoveries never count among them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.long_table import OLDEST, read_stock_tables
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.releases import tagged_releases
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.tools.pseudo.tag_groups import Group, Stock, group_of, stock_of
from chinook_engine.values import limits
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, UnknownColumns, chosen, listing
from chinook_engine.values.fisheries import ESCAPEMENT, kind_of, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years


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
                if stock.first_year <= brood + age <= stock.last_year:
                    y = brood + age - self.years[0]
                    counts[s, y], known[s, y], tagged[s, y] = own[age], True, stock.tagged.get(brood, np.nan)
        return counts, known, tagged


def _wanted(recipe: PseudoRecipe, at_hand: list[str]) -> list[str]:
    """The stocks to read. One that is to be estimated is always among them."""
    for names, setting in ((recipe.stocks, "stocks"), ([row.stock for row in recipe.untagged], "untagged")):
        if absent := sorted(set(map(name_key, names)) - set(at_hand)):
            problem = f"There are no recoveries of {listing(absent)}. The stocks at hand are {listing(at_hand, 60)}."
            raise InputError(problem, setting=setting)
    named = {*map(name_key, recipe.stocks), *(name_key(row.stock) for row in recipe.untagged)}
    return [stock for stock in at_hand if stock in named or not recipe.stocks]


def _made_up(what: list[str], setting: str) -> Iterator[Message]:
    if what:
        yield note(f"Left out, because nothing is trained or scored on pseudo-recoveries: {listing(what)}.", setting)


def _of_hrj(recipe: PseudoRecipe, job: Job) -> History:
    files, stocks = HrjSet(recipe.hrj, job), {}
    for code, hrj in files.load(_wanted(recipe, files.stocks)).items():
        counts = np.zeros((len(hrj.broods), OLDEST + 2, hrj.fishery_count + 1))
        counts[:, hrj.ages] = np.concatenate([hrj.quantity("catch"), hrj.escapement[..., None]], axis=-1)
        is_real = (hrj.rows_seen > 0) & ~np.isin(hrj.broods, files.pseudo[code].broods if code in files.pseudo else ())
        if not (broods := dict(zip(hrj.broods[is_real].tolist(), counts[is_real], strict=True))):
            problem = f"The HRJ file of {code} has no brood with real recoveries. Leave the stock out."
            raise InputError(problem, setting="stocks")
        stocks[code] = Stock(broods, hrj.first_age, hrj.ages[-1], min(broods) + hrj.first_age, hrj.last_year, {})
    made_up = [f"{code} {format_years(mark.broods)}" for code, mark in files.pseudo.items()]
    return History(stocks, (*files.names, ESCAPEMENT), (*files.checks(), *_made_up(made_up, "hrj.folder")))


def _of_tables(recipe: PseudoRecipe, job: Job) -> History:
    by_stock: dict[str, list[Group]] = {}
    made_up = []
    for source in chosen(recipe.tables, "the tables of recoveries, such as recoveries.csv", "tables"):
        for stock, recoveries in job.read(source.path, read_stock_tables, source).items():
            if not stock:
                raise UnknownColumns("The table names no stock. Add a stock column, or say which it is.", source)
            for group in recoveries.groups:
                if group.pseudo:
                    made_up.append(group.code)
                else:
                    by_stock.setdefault(stock, []).append(group_of(source, recoveries.fisheries, group))
    if not by_stock:
        raise InputError("The tables hold only pseudo-recoveries. Add the real ones.", setting="tables")
    named = {fishery for groups in by_stock.values() for group in groups for _, fishery in group.fish}
    if len(others := sorted(named - {*ERA_NAMES, ESCAPEMENT})) > limits.FISHERIES:
        raise InputError(f"The tables have {len(others):,} fisheries, which is past the limit.", setting="tables")
    column = {name: i for i, name in enumerate([*ERA_NAMES, *others, ESCAPEMENT])}
    stocks = {code: stock_of(by_stock[code], column) for code in _wanted(recipe, sorted(by_stock))}
    return History(stocks, tuple(column), tuple(_made_up(made_up, "tables")))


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
    yield from unmatched("the releases of", idle, "those broods have no real recoveries", "releases")
    if changed:
        yield warning(
            f"The releases differ from the tables' numbers tagged, and were used: {listing(changed)}.", "releases"
        )


def read_history(recipe: PseudoRecipe, job: Job) -> History:
    history = (_of_hrj if recipe.source == "hrj" else _of_tables)(recipe, job)
    return History(history.stocks, history.fisheries, (*history.messages, *_with_releases(history, recipe, job)))
