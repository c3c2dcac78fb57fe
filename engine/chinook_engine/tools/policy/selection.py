"""Which stock-ages go into an index, and in which years."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.stocks import CHRISTMAS_TREE
from chinook_engine.formats.stf import read_stf
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.panel import Panel
from chinook_engine.methods.indices import base_rate
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.tools.policy.recipe import Selection
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError, chosen, listing


class Selector:
    def __init__(self, choice: Selection, hrj: HrjSet) -> None:
        self.choice, self.hrj = choice, hrj
        self.overrides = {(each.stock.upper(), each.age): each.use for each in choice.overrides if each.use is not None}

    @property
    def listed(self) -> dict[str, tuple[int, ...]]:
        return (
            self.hrj.job.read(chosen(self.choice.stf, "an STF file", "selection.stf"), read_stf)
            if self.choice.start == "stf"
            else {}
        )

    def stocks(self) -> list[str]:
        """The only stocks whose files the index needs."""
        stocks = [stock for stock in self.hrj.stocks if self.choice.start == "criteria" or stock in CHRISTMAS_TREE]
        if self.choice.start == "stf":
            stocks = [stock for stock, ages in self.listed.items() if ages]
            if absent := [stock for stock in stocks if stock not in self.hrj.stocks]:
                raise InputError(
                    f"Stock {listing(absent)} is listed here but has no HRJ file. Add the file, or remove the stock.",
                    self.choice.stf,
                )
        needed = sorted({*stocks, *(stock for (stock, _), use in self.overrides.items() if use)})
        if not needed:
            raise InputError(
                "None of the listed stocks is in the folder. Start from the criteria instead.",
                setting="selection.start",
            )
        return needed

    def default(self, panel: Panel) -> Array:
        if self.choice.start == "stf":
            listed = self.listed
            return np.array([age in listed.get(stock, ()) for stock, age in panel.cells])
        allowed = [self.choice.start == "criteria" or stock in CHRISTMAS_TREE for stock, _ in panel.cells]
        return (panel.mean_recoveries >= self.choice.least_mean) & (panel.mean_recoveries > 0) & allowed

    def used(self, panel: Panel) -> Array:
        asked = {(stock, age) for stock, ages in self.listed.items() for age in ages} | self.overrides.keys()
        if unknown := sorted(cell for cell in asked - set(panel.cells) if self.overrides.get(cell, True)):
            raise InputError(
                f"{listing(f'{stock} has no age {age}' for stock, age in unknown)} in its HRJ file. "
                "Leave that age out.",
                self.choice.stf,
            )
        return np.array(
            [self.overrides.get(cell, usual) for cell, usual in zip(panel.cells, self.default(panel), strict=True)]
        )

    def qualifying(self, panel: Panel, is_base: Array) -> Array:
        """`[stock-age, year]` for the ROM and simple average, which need base-period data and enough recoveries."""
        expected = panel.landed.sum(axis=-1)
        if self.choice.yearly_test == "predicted":
            by_stratum = base_rate(ratio(panel.landed, panel.cohort).swapaxes(1, 2), panel.at_sea[:, None], is_base)
            expected = (by_stratum[:, None] * panel.cohort).sum(axis=-1)
        enough = expected >= self.choice.least_yearly
        for each in self.choice.year_overrides:
            cells = np.array([stock == each.stock.upper() and each.age in (None, age) for stock, age in panel.cells])
            enough[np.ix_(cells, (panel.years == each.year) | (each.year is None))] = each.use
        return enough & panel.at_sea & (base_rate(panel.rate, panel.at_sea, is_base) > 0)[:, None]

    def trail(self) -> Iterator[str]:
        choice = self.choice
        yield f"stock-ages start from: {file_name(choice.stf) if choice.start == 'stf' else choice.start}"
        if choice.start != "stf":
            yield f"  with a mean of at least {choice.least_mean:g} recoveries"
        yield from (
            f"  edited: {stock} age {age} is {'in' if use else 'out'}" for (stock, age), use in self.overrides.items()
        )
        yield f"the ROM needs {choice.least_yearly:g} {choice.yearly_test} recoveries in a year"
        for each in choice.year_overrides:
            yield (
                f"  edited: {each.stock} age {each.age or 'any'} in {each.year or 'every year'} is "
                f"{'in' if each.use else 'out'}"
            )
