"""A finished calibration as a value: its indices, its deaths, and how it fits the runs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.methods.model import fitting
from chinook_engine.methods.model.index import index_terms, vulnerable_catch
from chinook_engine.methods.model.stages import Solution
from chinook_engine.methods.model.yearly import Run, Yearly
from chinook_engine.values.arrays import Array
from chinook_engine.values.model import Observations, Setup


@dataclass(frozen=True, eq=False)
class Outcome:
    solution: Solution
    index_fisheries: dict[str, int]
    """The fishery behind each index, from 0."""

    @property
    def setup(self) -> Setup:
        return self.solution.setup

    @property
    def run(self) -> Run:
        return self.solution.run

    @cached_property
    def vulnerable(self) -> Array:
        """[y, s, index]: the indices' numerators."""
        return vulnerable_catch(self.setup, self.run.ocean, list(self.index_fisheries.values()))

    @cached_property
    def terms(self) -> Array:
        """[y, s, index]"""
        return index_terms(self.vulnerable)

    @cached_property
    def index(self) -> Array:
        """[y, index]"""
        return self.terms.sum(axis=-2)

    @cached_property
    def deaths(self) -> Array:
        """[kind, y, s, a, f], with the kinds of `DEATHS`."""
        return Yearly(self.setup).deaths(self.run)

    @cached_property
    def by_fishery(self) -> Array:
        """[kind, y, f]"""
        return self.deaths.sum(axis=(2, 3))

    @cached_property
    def mortality(self) -> Array:
        """[y, s, a, f]"""
        return self.deaths.sum(axis=0)

    @cached_property
    def in_adults(self) -> Array:
        """[y, s, a, f]: what a death is worth. One in the terminal run is 1."""
        return np.where(self.setup.terminal, 1.0, self.setup.aeq[..., None])

    @cached_property
    def by_phase(self) -> tuple[Array, Array]:
        """Deaths at sea and in the terminal run, by [y, s, a]."""
        terminal = self.setup.terminal
        return (self.mortality * ~terminal).sum(axis=-1), (self.mortality * terminal).sum(axis=-1)

    @cached_property
    def from_nothing(self) -> tuple[Array, Array]:
        """Deaths beyond the fish that there were, at sea and in the terminal run."""
        at_sea, in_run = self.by_phase
        return np.maximum(at_sea - self.run.ocean, 0), np.maximum(in_run - self.run.mature, 0)

    @cached_property
    def before_dams(self) -> Array:
        return np.maximum(self.run.mature - self.by_phase[1], 0)

    def against(self, seen: Observations) -> tuple[Array, Array]:
        """Observed and modelled runs by [y, s, a], in the ages that count. NaN is no observation."""
        modelled, cells = fitting.as_observed(self.run, seen), fitting.observed_cells(seen)
        return np.where(cells, fitting.with_totals_split(seen, modelled * cells), np.nan), modelled
