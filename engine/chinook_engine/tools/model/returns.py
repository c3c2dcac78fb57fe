"""What a calibration starts from and aims at: the EVs, and the observed and forecast runs."""

from functools import cached_property

import numpy as np

from chinook_engine.formats.model.evo import read_evo
from chinook_engine.running.checks import stage, unused
from chinook_engine.tools.model.grid import Grid
from chinook_engine.tools.model.source import Source, put_counted
from chinook_engine.values.arrays import Array, any_along, ratio
from chinook_engine.values.errors import InputError, NotChosen, Offer, listing
from chinook_engine.values.messages import warning
from chinook_engine.values.model import AGES, EARLY_BROODS, Observations
from chinook_engine.values.model_rows import BY_AGE, Ev, ObservedRun, RunKind

_TUNED_AGES = {"none": (), "age 3": (3,), "age 4": (4,), "both": (3, 4)}


class Returns:
    def __init__(self, source: Source) -> None:
        self.source, self.recipe, self.job, self.base = source, source.recipe, source.job, source.base

    @stage("runs.kind_edits")
    def kind_grid(self) -> Grid:
        choice, fcs = self.recipe.runs, self.source.fcs
        axes = {"stock": self.base.stocks}
        grid = Grid(
            "What the runs count", RunKind, axes, measure="terminal run", first_age=3, least_ages=1, tune="none"
        )
        if fcs and choice.file:
            others = self.source.other_stocks
            try:
                grid.put(fcs.kinds, choice.file, "runs.file")
            except InputError as error:
                if not choice.skip_others and 0 < len(others) < len(fcs.kinds.rows):
                    error.offer = Offer(f"Leave out {listing(others)}", "runs.skip_others", True)
                raise
            if others:
                text = f"{choice.file.name}: not used, because the BSE file lacks them: {listing(others, 41)}."
                grid.messages.append(warning(text, "runs.skip_others"))
                grid.trail.append(f"  left out: {listing(others, 41)}")
        if not self.source.other_stocks:
            why = "no FCS stock is missing from the BSE file"
            grid.messages += unused(self.recipe, why, {"runs.skip_others": "leaving out other stocks"}, minor=True)
        return grid.overlay(self.job, choice.kind_table, choice.kind_edits, "runs.kind_")

    @stage("runs.edits")
    def run_grid(self) -> Grid:
        choice, fcs = self.recipe.runs, self.source.fcs
        self.kind_grid  # noqa: B018 (it names an unknown stock at its own line)
        grid = self.source.by_stock("Runs and forecasts", ObservedRun)
        if fcs and choice.file:
            grid.put(fcs.runs, choice.file, "runs.file")
        grid.overlay(self.job, choice.table, choice.edits, "runs.")
        grid.edit(self.source.changes.runs, "what_if.runs")
        return grid

    @cached_property
    def counted_ages(self) -> Array:
        """[s, a]"""
        return np.array(AGES) >= self.kind_grid["first_age"][:, None]

    @cached_property
    def observed_ages(self) -> Array:
        """[s, a]: those with a run in any year, whether or not they are counted."""
        return any_along(self.run_grid.stacked(BY_AGE) > 0, 1)

    @cached_property
    def has_runs(self) -> Array:
        """By stock."""
        return (self.observed_ages & self.counted_ages).any(axis=1) | any_along(self.run_grid["total"] > 0, 1)

    @stage("runs.kind_edits")
    def leader(self) -> Array:
        stocks = self.base.stocks
        named = self.kind_grid["counted_with"]
        leader = np.array([stocks.find(name) if name else s for s, name in enumerate(named)])
        for s in np.flatnonzero((leader != np.arange(len(leader))) & ((leader[leader] != leader) | self.has_runs)):
            own = "has runs of its own" if self.has_runs[s] else f"{stocks[leader[s]]} is counted with another"
            raise InputError(
                f"{stocks[s]} is counted with {stocks[leader[s]]}, but {own}. Put all the runs under one stock.",
                rows=[(stocks[s],)],
            )
        return leader

    @stage("runs.edits")
    def observations(self) -> Observations | None:
        """A total beside a value for every age scales those values. Beside only some, the other ages share the rest."""
        if not self.has_runs.any():
            return None
        kinds, grid, stocks = self.kind_grid, self.run_grid, self.base.stocks
        counted = self.counted_ages
        given, total = grid.stacked(BY_AGE).swapaxes(0, 1), np.nan_to_num(grid["total"].T)
        aged = np.nan_to_num(given) * counted
        in_ages = aged.sum(axis=-1)
        is_whole = ~(np.isnan(given) & counted).any(axis=-1) & (in_ages > 0)
        for y, s in np.argwhere(~is_whole & (total > 0) & (in_ages > total)):
            row = stocks[s], self.source.years[y]
            raise InputError(f"The ages of {row[0]} in {row[1]} add up to more than its total. Correct it.", rows=[row])
        aged *= np.where(is_whole & (total > 0), ratio(total, in_ages), 1)[..., None]
        tuned = np.array([np.isin(AGES, _TUNED_AGES[how]) for how in kinds["tune"]])
        return Observations(
            aged,
            np.where(is_whole, 0, np.maximum(total - in_ages, 0)),
            counted,
            kinds["measure"] == "escapement",
            kinds["least_ages"],
            self.leader,
            tuned & self.recipe.calibration.tune_maturation,
        )

    @property
    def calibrates(self) -> bool:
        return self.recipe.calibration.apply and self.observations is not None

    @cached_property
    def is_fitted(self) -> Array:
        """By stock."""
        return self.has_runs[self.leader] & self.calibrates

    @stage("evs.edits")
    def ev_grid(self) -> Grid:
        choice, years = self.recipe.evs, self.source.years
        grid = Grid("EVs", Ev, {"stock": self.base.stocks, "brood": range(years[0] - EARLY_BROODS, years[-1] + 1)})
        grid["ev"][:, :EARLY_BROODS] = 1
        if choice.file:
            put_counted(grid, self.job.read(choice.file, read_evo).records, choice.file, choice.count, "evs")
        return grid.overlay(self.job, choice.table, choice.edits, "evs.")

    def _refuse_gap(self, s: int, brood: int, has_none: bool) -> InputError:
        choice, stock = self.recipe.evs, self.base.stocks[s]
        if choice.file:
            evo = self.job.read(choice.file, read_evo)
            if has_none:
                problem = f"The file has no line for stock {s + 1}, {stock}. Use the EVO file of this model."
                return InputError(problem, choice.file, evo.records.places[-1])
            problem = f"The broods are {evo.years[0]} to {evo.years[-1]}, but the model needs {brood}."
            return InputError(f"{problem} Extend the file, or end the model sooner.", choice.file, evo.years_line)
        problem = f"{stock} has no EV for {brood}. Give one, or runs to calibrate it to."
        last_row = self.job.records(choice.table, Ev).places[-1:]
        return InputError(problem, choice.table, next(iter(last_row), None), rows=[(stock, brood)])

    @stage("evs.edits")
    def given_start(self) -> Array:
        """NaN where no EV is given. A stock that is fitted needs none. Nor does one past the count of an OPT file."""
        choice, grid = self.recipe.evs, self.ev_grid
        evs, is_given = grid["ev"].copy(), bool(choice.file or choice.table or choice.edits)
        if not is_given and not self.calibrates and not self.recipe.calibration.flat_start:
            raise NotChosen("Choose the runs to calibrate to, or the EVs to project with.", setting="runs.file")
        if self.recipe.calibration.flat_start:
            evs[self.is_fitted | (not self.calibrates)] = 1
        gaps = np.isnan(evs)
        has_none = ~any_along(~gaps[:, EARLY_BROODS:], 1)
        is_whole_set = bool(choice.file or (choice.table and not self.calibrates))
        must_have = is_whole_set & np.where(has_none, not choice.count, ~self.is_fitted)
        for s, b in np.argwhere(gaps & must_have[:, None]):
            raise self._refuse_gap(s, self.source.years[0] - EARLY_BROODS + b, has_none[s])
        return evs

    @cached_property
    def start(self) -> Array:
        return np.nan_to_num(self.given_start, nan=1.0)
