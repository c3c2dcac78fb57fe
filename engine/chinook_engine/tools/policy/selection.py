"""Which stock-ages go into an index, and in which years."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data import shipped
from chinook_engine.data.stocks import CHRISTMAS_TREE
from chinook_engine.formats.stf import read_stf
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.panel import Panel
from chinook_engine.methods.indices import base_rate
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.tools.policy.recipe import Selection
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError, chosen, counted, listing

CTC_2018 = "ctc 2018 seak"
_CTC_ROWS = shipped("seak-2018-stock-ages")
CTC_2018_AGES = {
    row["stock"]: tuple(int(each["age"]) for each in _CTC_ROWS if each["stock"] == row["stock"]) for row in _CTC_ROWS
}
"""The stock-ages at the foot of the SPFI file that the CTC made for Southeast Alaska troll in 2018."""


def list_in_use(choice: Selection) -> str:
    """The stock-ages, in words."""
    enough = f"with a mean of at least {choice.least_mean:g} recoveries"
    start = {
        "criteria": f"every stock-age {enough}",
        "christmas tree": f"the Christmas tree stocks' ages {enough}",
        "stf": f"the stock-ages in {file_name(choice.stf, 'an STF file')}",
        CTC_2018: f"the CTC's 2018 SEAK list ({len(_CTC_ROWS)} ages of {len(CTC_2018_AGES)} stocks)",
    }[choice.start]
    changes = sum(each.use is not None for each in choice.overrides)
    return start + f", and {counted(changes, 'change')} of your own" * bool(changes)


class Selector:
    def __init__(self, choice: Selection, hrj: HrjSet) -> None:
        self.choice, self.hrj = choice, hrj
        self.overrides = {(each.stock.upper(), each.age): each.use for each in choice.overrides if each.use is not None}

    @property
    def has_list(self) -> bool:
        """Whether a list names the stock-ages, so that the criteria do not apply."""
        return self.choice.start in ("stf", CTC_2018)

    @property
    def listed(self) -> dict[str, tuple[int, ...]]:
        if self.choice.start == CTC_2018:
            return CTC_2018_AGES
        return (
            self.hrj.job.read(chosen(self.choice.stf, "an STF file", "selection.stf"), read_stf)
            if self.choice.start == "stf"
            else {}
        )

    def stocks(self) -> list[str]:
        """The only stocks whose files the index needs."""
        stocks = [stock for stock in self.hrj.stocks if self.choice.start == "criteria" or stock in CHRISTMAS_TREE]
        if self.has_list:
            stocks = [stock for stock, ages in self.listed.items() if ages]
            absent = listing((stock for stock in stocks if stock not in self.hrj.stocks), 13)
            if absent and self.choice.start == CTC_2018:
                raise InputError(
                    f"The CTC's 2018 SEAK list has {absent}, for which there is no HRJ file. "
                    "Add what is missing, or start from another list.",
                    setting="selection.start",
                )
            if absent:
                raise InputError(
                    f"This lists {absent}, for which there is no HRJ file. Add what is missing, or shorten the list.",
                    self.choice.stf,
                )
        if absent := listing(s for (s, _), use in self.overrides.items() if use and s not in self.hrj.stocks):
            raise InputError(
                f"You ticked {absent}, for which there is no HRJ file. Add what is missing, or clear your ticks.",
                setting="selection.overrides",
            )
        needed = sorted({*stocks, *(stock for (stock, _), use in self.overrides.items() if use)})
        if not needed:
            raise InputError(
                "None of the listed stocks is in the folder. Start from the criteria instead.",
                setting="selection.start",
            )
        return needed

    def default(self, panel: Panel) -> Array:
        if self.has_list:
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
                self.choice.stf if self.choice.start == "stf" else None,
                setting="selection.overrides",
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
        named = {"stf": file_name(choice.stf, "an STF file"), CTC_2018: "the CTC's 2018 SEAK list"}
        yield f"stock-ages start from: {named.get(choice.start, choice.start)}"
        if not self.has_list:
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
