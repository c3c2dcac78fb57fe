"""The BSE and STK files, checked against each other, with the user's tables and edits."""

from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.data.model import current_name
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.stk import LEADING_ROWS, read_stk
from chinook_engine.formats.text import Document
from chinook_engine.methods.ricker import LARGEST_A
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.tools.model.grid import Grid, Names
from chinook_engine.tools.model.recipe import ModelRecipe
from chinook_engine.values import limits
from chinook_engine.values.arrays import Array, any_along
from chinook_engine.values.calibration import Bse, Stk
from chinook_engine.values.errors import InputError, chosen, counted
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import BY_AGE, BaseRate, ModelFishery, ModelStock

COHORTS = tuple(f"cohort_{age}" for age in AGES)
MATURATION = tuple(f"maturation_{age}" for age in AGES[:-1])
_BSE_HEADER = 5
_PHASE_2_FISHERIES = 48


def _line_numbers(document: Document) -> list[int]:
    return [number for number, _ in document.lines()]


def error_at(job: Job, path: Path | None, place: int, problem: str) -> InputError:
    """An error on a file's line, counted from 0 among those that hold something."""
    path = chosen(path, "the file")
    return InputError(problem, path, job.read(path, _line_numbers)[place])


class BasePeriod:
    def __init__(self, recipe: ModelRecipe, job: Job, files: tuple[Bse, Stk] | None = None) -> None:
        """`files` stand in for the recipe's."""
        self.recipe, self.job, self._files = recipe, job, files

    @stage("bse")
    def bse(self) -> Bse:
        if self._files:
            return self._files[0]
        hint = ". Base Calibration writes one once its step 4 has optimum spawners and pre-base escapements"
        wanted = "the BSE file" + (hint if self.recipe.stk else ", or open an OPT file")
        bse = self.job.read(chosen(self.recipe.bse, wanted), read_bse)
        count, faults = len(bse.fisheries), {}
        if bse.max_age != AGES[-1]:
            faults[1] = f"The oldest age is {bse.max_age}, but the model's is {AGES[-1]}."
        if not limits.FIRST_YEAR <= bse.first_year <= limits.LAST_YEAR:
            faults[3] = f"{bse.first_year} is not a year."
        shares = [*bse.pnv.T.tolist(), bse.natural_mortality, bse.release_mortality or ()]
        for place, row in enumerate(shares, _BSE_HEADER + count):
            if not all(0 <= value <= 1 for value in row):
                faults[place] = "A PNV or mortality is not from 0 to 1."
        codes = [standard_code(stock.code) for stock in bse.stocks]
        for s, stock in enumerate(bse.stocks):
            if (
                not (0 < stock.ricker_a <= 20 and stock.optimum_spawners > 0)
                or min(stock.dam_survival, stock.age_2_to_1) < 0
            ):
                faults[s - len(codes)] = (
                    f"{stock.code} needs an a from 0 to 20, an optimum above 0, and nothing below 0."
                )
            if codes[s] in codes[:s]:
                faults[s - len(codes)] = f"Stock {stock.code} appears twice."
        for place, fault in faults.items():
            raise error_at(self.job, self.recipe.bse, place, f"{fault} Correct it.")
        return bse

    @stage("stk")
    def stk(self) -> Stk:
        if self._files:
            return self._files[1]
        bse, path = self.bse, chosen(self.recipe.stk, "the STK file")
        stk = self.job.read(path, read_stk)
        block, advice = 1 + LEADING_ROWS + stk.rates.shape[-1], "Use the BSE and STK files of one calibration."
        if stk.rates.shape[-1] != len(bse.fisheries):
            problem = (
                f"A stock has {counted(stk.rates.shape[-1], 'row')} of rates, but the BSE file has "
                f"{self.fisheries.how_many}."
            )
            raise error_at(self.job, path, block - 1, f"{problem} {advice}")
        for s, (code, stock) in enumerate(zip(stk.stocks, bse.stocks, strict=False)):
            if standard_code(code) != standard_code(stock.code):
                problem = f"Stock {s + 1} is {code}, but the BSE file's is {stock.code}."
                raise error_at(self.job, path, s * block, f"{problem} {advice}")
        if len(stk.stocks) != len(bse.stocks):
            problem = f"The file has {counted(len(stk.stocks), 'stock')}, but the BSE file has {len(bse.stocks)}."
            place = len(bse.stocks) * block if len(stk.stocks) > len(bse.stocks) else -1
            raise error_at(self.job, path, place, f"{problem} {advice}")
        rows = np.concatenate([np.stack([stk.initial_cohort, stk.maturation, stk.aeq], -1), stk.rates], axis=-1)
        wrong = any_along(rows < 0, 1)
        wrong[:, 1] |= (stk.maturation > 1.001).any(axis=1)
        for s, row in np.argwhere(wrong):
            problem = f"{stk.stocks[s]} has a value below 0, or a maturation rate above 1. Correct it."
            raise error_at(self.job, path, s * block + 1 + row, problem)
        return stk

    @property
    def is_phase_2(self) -> bool:
        return self.bse.release_mortality is None or len(self.bse.fisheries) == _PHASE_2_FISHERIES

    @cached_property
    def stocks(self) -> Names:
        return Names("stock", tuple(stock.code for stock in self.bse.stocks), standard_code)

    @cached_property
    def fisheries(self) -> Names:
        names = self.bse.fisheries
        upper = [name.upper() for name in names]
        labels = (name if upper.count(name.upper()) == 1 else f"{f}. {name}" for f, name in enumerate(names, 1))
        return Names("fishery", tuple(labels), current_name)

    @cached_property
    def fished(self) -> list[str]:
        """The fisheries that catch any stock."""
        return [self.fisheries[f] for f in np.flatnonzero(self.rates.any(axis=(0, 1)))]

    @stage("stocks.edits")
    def stock_grid(self) -> Grid:
        stocks, choice = self.bse.stocks, self.recipe.stocks
        grid = Grid(
            "Stocks",
            ModelStock,
            {"stock": self.stocks},
            hatchery=[stock.hatchery for stock in stocks],
            ricker_a=[stock.ricker_a for stock in stocks],
            optimum=[stock.optimum_spawners for stock in stocks],
            past_optimum=[stock.truncate for stock in stocks],
            dam_survival=[stock.dam_survival for stock in stocks],
            age_2_to_1=[stock.age_2_to_1 for stock in stocks],
            **dict(zip(COHORTS, self.stk.initial_cohort.T, strict=True)),
            **dict(zip(MATURATION, np.minimum(self.stk.maturation.T, 1), strict=False)),
        ).overlay(self.job, choice.table, choice.edits, "stocks.")
        for s in np.flatnonzero((grid["ricker_a"] >= LARGEST_A) & ~grid["hatchery"].astype(bool)).tolist():
            problem = f"{self.stocks[s]} is a natural stock, so its Ricker a must be under {LARGEST_A:.2f}. Correct it."
            if grid["ricker_a"][s] == stocks[s].ricker_a and not stocks[s].hatchery:
                raise error_at(self.job, self.recipe.bse, s - len(stocks), problem)
            raise InputError(problem, rows=[(self.stocks[s],)])
        return grid

    @stage("fisheries.edits")
    def fishery_grid(self) -> Grid:
        choice, pnv = self.recipe.fisheries, dict(zip(BY_AGE, self.bse.pnv, strict=True))
        grid = Grid("Fisheries", ModelFishery, {"fishery": self.fisheries}, ocean_net=self.bse.ocean_net, **pnv)
        return grid.overlay(self.job, choice.table, choice.edits, "fisheries.")

    @stage("base_rates.edits")
    def rate_grid(self) -> Grid:
        choice, axes = self.recipe.base_rates, {"stock": self.stocks, "fishery": self.fisheries}
        rates = dict(zip(BY_AGE, self.stk.rates.swapaxes(0, 1), strict=True))
        grid = Grid("Base exploitation rates", BaseRate, axes, terminal=self.bse.terminal, **rates)
        return grid.overlay(self.job, choice.table, choice.edits, "base_rates.")

    @cached_property
    def rates(self) -> Array:
        return self.rate_grid.stacked(BY_AGE, axis=1)

    @cached_property
    def pnv(self) -> Array:
        return self.fishery_grid.stacked(BY_AGE, axis=0)

    @cached_property
    def maturation(self) -> Array:
        return np.column_stack([self.stock_grid.stacked(MATURATION), np.minimum(self.stk.maturation[:, -1], 1)])

    def initial(self, cohorts: Array | None = None) -> Array:
        """Ages 1-5, from the `cohorts[..., s, a]` or else our own."""
        cohorts = self.stock_grid.stacked(COHORTS) if cohorts is None else cohorts
        return np.concatenate([cohorts[..., :1] * self.stock_grid["age_2_to_1"][:, None], cohorts], axis=-1)

    @property
    def mature_in_nets(self) -> Array:
        return (np.array(AGES) >= self.bse.net_maturity_age)[:, None] & self.fishery_grid["ocean_net"].astype(bool)
