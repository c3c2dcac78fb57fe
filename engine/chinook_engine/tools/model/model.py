"""A recipe's inputs, solved: the calibration, its indices and their catch limits."""

import dataclasses
import hashlib
from functools import cached_property
from itertools import combinations

import numpy as np

from chinook_engine.data.model import INDEX_FISHERIES
from chinook_engine.methods.model.fitting import Miss
from chinook_engine.methods.model.stages import Solution, solve
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Memory
from chinook_engine.tools.model.inputs import Inputs
from chinook_engine.tools.model.limits import Limit, LimitTable
from chinook_engine.tools.model.outcome import Outcome
from chinook_engine.tools.model.source import Source
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, Offer, counted

_KEPT = 6


def fingerprint(value: object) -> bytes:
    """The same for values that hold the same numbers."""
    digest = hashlib.sha256()
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            digest.update(fingerprint(getattr(value, field.name)))
    elif isinstance(value, np.ndarray):
        digest.update(repr(value.shape).encode())
        digest.update(np.ascontiguousarray(value).data)
    else:
        digest.update(repr(value).encode())
    return digest.digest()


class Model:
    def __init__(self, source: Source, label: str = "") -> None:
        """`label` starts its progress messages and its error."""
        self.recipe, self.job, self.base, self.label = source.recipe, source.job, source.base, label
        self.inputs = Inputs(source)

    @property
    def years(self) -> range:
        return self.inputs.source.years

    def miss_in_words(self, miss: Miss) -> str:
        return f"{self.base.stocks[miss.stock]} brood {miss.brood}, {miss.size * 100:.3g}% off"

    def _solve(self) -> Solution:
        problem, first = self.inputs.problem, dict[str, float]()

        def watch(name: str, iteration: int, miss: Miss) -> None:
            """The miss shrinks by a steady factor, so its logarithm says how far along the stage is."""
            left = max(float(np.log(max(miss.size / problem.fitting.tolerance, 1))), 0)
            whole = first[name] = max(first.get(name, 1e-9), left)
            text = f"{self.label}{name}, iteration {iteration}: the worst is {self.miss_in_words(miss)}"
            self.job.progress(1 - left / whole, 1, text)

        return solve(problem, watch)

    @stage("ceilings.edits")
    def solution(self) -> Solution:
        """Settled or not. The latest few are kept, so that turning a page does not calibrate again."""
        kept = self.job.memory.recall(Solution, lambda: Memory(_KEPT))
        return kept.recall(fingerprint(self.inputs.problem), self._solve)

    @property
    def unsettled(self) -> str:
        for name, fit in self.solution.fits.items():
            if not fit.settled:
                worst, steps = fit.history[-1], counted(len(fit.history) - 1, "iteration")
                tuning = ", and maturation is still being tuned" * (worst.size < self.recipe.calibration.tolerance)
                return (
                    f"{self.label}{name} did not converge in {steps}. The worst is {self.miss_in_words(worst)}{tuning}."
                )
        return ""

    @cached_property
    def index_fisheries(self) -> dict[str, int]:
        """Those of the three indices that this model has, and then any others."""
        choice, fisheries, found = self.recipe.indices, self.base.fisheries, {}

        def find(name: str, setting: str) -> int:
            try:
                f = fisheries.find(name)
            except InputError as error:
                raise InputError(error.problem, setting=f"indices.{setting}") from None
            if not self.base.rates[..., f].any():
                raise InputError(f"{name} catches no stock, so it has no index.", setting=f"indices.{setting}")
            return f

        for index, usual in INDEX_FISHERIES.items():
            if name := getattr(choice, index.lower()):
                found[index] = find(name, index.lower())
            elif (f := fisheries.get(usual)) is not None and self.base.rates[..., f].any():
                found[index] = f
        for (index, f), (other, g) in combinations(found.items(), 2):
            if f == g:
                setting = f"indices.{(index if getattr(choice, index.lower()) else other).lower()}"
                raise InputError(f"{fisheries[f]} stands for both {index} and {other}. Name another.", setting=setting)
        others = [find(name, "others") for name in choice.others]
        return found | {fisheries[f]: f for f in others if f not in found.values()}

    @stage("reports.stocks")
    def reported_stocks(self) -> list[int]:
        """Those that get a PRN file of their own."""
        choice, stocks = self.recipe.reports, self.base.stocks
        return [] if choice.by_stock == "none" else list(map(stocks.find, choice.stocks or stocks.labels))

    @cached_property
    def outcome(self) -> Outcome:
        if self.unsettled and not self.recipe.calibration.accept_unsettled:
            stock = self.base.stocks[next(f for f in self.solution.fits.values() if not f.settled).history[-1].stock]
            raise InputError(
                f"{self.unsettled} Check that stock's runs, allow more iterations, or lower the damping exponent.",
                setting="calibration.most_iterations",
                rows=[(stock,)],
                offer=Offer("Use it as it is", "calibration.accept_unsettled", True),
            )
        return Outcome(self.solution, self.index_fisheries)

    @cached_property
    def limit_table(self) -> LimitTable:
        return LimitTable(self.recipe.limits, self.job, is_phase_2=self.base.is_phase_2)

    def limits_of(self, index: Array) -> dict[tuple[int, str], Limit]:
        """For `index[y, index]`, by year and index."""
        return {
            (year, name): self.limit_table.limit(name, year, value)
            for year, row in zip(self.years, index.tolist(), strict=True)
            for name, value in zip(self.index_fisheries, row, strict=True)
            if name in INDEX_FISHERIES and np.isfinite(value)
        }

    @cached_property
    def limits(self) -> dict[tuple[int, str], Limit]:
        return self.limits_of(self.outcome.index)
