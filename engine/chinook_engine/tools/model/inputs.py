"""From a recipe to the problem that the mathematics solves."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from chinook_engine.running.checks import stage
from chinook_engine.tools.model.biology import Biology
from chinook_engine.tools.model.grid import Grid
from chinook_engine.tools.model.regime import Regime
from chinook_engine.tools.model.returns import Returns
from chinook_engine.tools.model.scalars import Scalars
from chinook_engine.tools.model.source import Source
from chinook_engine.values.arrays import any_along, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.model import Fitting, Problem, SecondStage, Setup
from chinook_engine.values.model_rows import BY_AGE, AveragedYears
from chinook_engine.values.views import Table


class Inputs:
    def __init__(self, source: Source) -> None:
        self.source, self.recipe, self.base = source, source.recipe, source.base
        self.biology, self.regime, self.returns = Biology(source), Regime(source), Returns(source)

    @stage("calibration.last_catch_year")
    def last_catch_year(self) -> int | None:
        """None unless there is a second stage."""
        choice, years = self.recipe.calibration, self.source.years
        if not (choice.two_stages and self.returns.calibrates) or (last := self.regime.last_catch_year) is None:
            return None
        if last < years[0]:
            raise InputError(f"The last year with catches is {last}, before the model starts. Correct it.")
        return last if last < years[-1] else None

    @cached_property
    def scalars(self) -> Scalars:
        keeps_some = any(row.keep for row in self.recipe.calibration.averages)
        return Scalars(self.source, (not keeps_some and self.last_catch_year) or self.source.years[-1])

    @stage("calibration.averages")
    def average_grid(self) -> Grid | None:
        if (last := self.last_catch_year) is None:
            return None
        choice = self.recipe.calibration
        first = max(last - choice.averaged_years + 1, self.source.years[0])
        axes = {"fishery": self.base.fisheries}
        grid = Grid("Years averaged", AveragedYears, axes, first_year=first, last_year=last, keep=False)
        grid.edit(choice.averages, "calibration.averages")
        return grid

    @stage("calibration.averages")
    def second_stage(self) -> SecondStage | None:
        if not (grid := self.average_grid) or (catch_year := self.last_catch_year) is None:
            return None
        first, last, years = grid["first_year"], grid["last_year"], np.array(self.source.years)[:, None]
        for f in np.flatnonzero((first > last) | (first < years[0]) | (last > catch_year)):
            raise InputError(
                f"{self.base.fisheries[f]} is to be averaged over {first[f]:.0f} to {last[f]:.0f}. "
                f"Give a range within {years[0, 0]} to {catch_year}.",
                rows=[(self.base.fisheries[f],)],
            )
        used = (years >= first) & (years <= last) & ~grid["keep"].astype(bool)
        return SecondStage(catch_year, ratio(used, used.sum(axis=0)))

    @cached_property
    def setup(self) -> Setup:
        base, biology, regime = self.base, self.biology, self.regime
        return Setup(
            years=np.array(self.source.years),
            stocks=base.stocks.labels,
            fisheries=base.fisheries.labels,
            survival=1 - np.array(base.bse.natural_mortality),
            initial=base.initial(),
            rates=base.rates,
            flagged=base.rate_grid["terminal"].astype(bool),
            mature_in_nets=base.mature_in_nets,
            base_pnv=base.pnv,
            maturation=biology.maturation(),
            aeq=biology.aeq,
            dam_survival=biology.dam_grid["survival"].T.copy(),
            production=biology.production,
            fp=self.scalars.fp,
            pnv=regime.size_limit_grid.stacked(BY_AGE).transpose(1, 2, 0).copy(),
            death_rates=regime.death_rates,
            non_retention=regime.non_retention,
            ceilings=regime.ceilings,
            shakers_by_share=self.recipe.rules.shakers == "1995",
        )

    @cached_property
    def problem(self) -> Problem:
        choice, returns = self.recipe.calibration, self.returns
        fitting = Fitting(
            choice.tolerance,
            choice.damping,
            choice.most_iterations,
            choice.recent_broods,
            self.recipe.rules.first_cohorts == "fitted",
        )
        seen = returns.observations if returns.calibrates else None
        return Problem(self.setup, returns.start, seen, fitting, self.second_stage, self.scalars.terminal_catches)

    def grids(self) -> Iterator[Grid]:
        """In the order of the steps."""
        yield self.base.stock_grid
        yield self.base.fishery_grid
        yield self.base.rate_grid
        yield self.biology.maturation_grid
        yield self.biology.dam_grid
        yield self.biology.enhancement_grid
        yield self.scalars.grid
        yield from filter(None, [self.scalars.terminal_grid])
        yield self.regime.size_limit_grid
        yield self.regime.incidental_grid
        yield self.regime.non_retention_grid
        yield self.regime.ceiling_grid
        yield self.returns.kind_grid
        yield self.returns.run_grid
        yield self.returns.ev_grid
        yield from filter(None, [self.average_grid])

    def table(self, section: str) -> Table:
        """An input as the model has it, by its section of the recipe. What differs from the usual comes first."""
        base, biology, regime, returns = self.base, self.biology, self.regime, self.returns

        def varying(grid: Grid, *names: str) -> Table:
            values = grid.stacked(names)
            return grid.table(first=(values != values[:, :1]).any(axis=(1, 2)))

        def filled(grid: Grid, name: str) -> Table:
            return grid.table(first=any_along(np.nan_to_num(grid[name]).astype(bool), 1))

        tables: dict[str, Callable[[], Table]] = {
            "stocks": lambda: base.stock_grid.table(),
            "fisheries": lambda: base.fishery_grid.table(),
            "base_rates": lambda: base.rate_grid.table(),
            "maturation": biology.maturation_table,
            "dams": lambda: varying(biology.dam_grid, "survival"),
            "enhancement": lambda: filled(biology.enhancement_grid, "smolts"),
            "policy": lambda: self.scalars.table(),
            "size_limits": lambda: varying(regime.size_limit_grid, *BY_AGE),
            "incidental": lambda: varying(regime.incidental_grid, "sublegal", "legal", "dropoff"),
            "non_retention": lambda: filled(regime.non_retention_grid, "method"),
            "ceilings": lambda: filled(regime.ceiling_grid, "catch"),
            "runs": lambda: returns.run_grid.table(first=returns.has_runs),
            "run_kinds": lambda: returns.kind_grid.table(),
            "evs": lambda: returns.ev_grid.table(),
        }
        return tables[section]()


SECTIONS = (
    "stocks",
    "fisheries",
    "base_rates",
    "maturation",
    "dams",
    "enhancement",
    "policy",
    "size_limits",
    "incidental",
    "non_retention",
    "ceilings",
    "runs",
    "run_kinds",
    "evs",
)
