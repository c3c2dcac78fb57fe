"""Regulations fitted to a folder of HRJ files, fishery by fishery."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import default_fishery, model_name
from chinook_engine.data.regulations import CNR_FIELDS
from chinook_engine.loading.hrj_habits import cohorts_of, nets_terminal_from_row
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.methods.cohort import terminal_cells
from chinook_engine.methods.regulation_fit import Pools, Problem, fit_regulations
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.running.reuse import reusing
from chinook_engine.tools.era.gathering import usual_net_row
from chinook_engine.tools.era.hrj_kinds import stocks_with
from chinook_engine.tools.era.recipe import RegulationsRecipe
from chinook_engine.tools.era.rules import EraSchedule
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import PNV_FIELDS, name_key
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.regulations import EraRules, Regulations

FIRST_CLOSURE = 1990
FEW_DEATHS = 100
"""A fishery with fewer incidental deaths gets one PNV for all years, as do most nets."""
YEARLY_NETS = ("ALASKA N", "TAK TERM N", "TBR TERM N")
REPORTING = ("ALASKA T", "ALASKA N")
"""The model fisheries whose sublegal non-retention comes from reported encounters."""


class _OnePnv(EraSchedule):
    """The ERA's mortality rates alone: the model's PNV in every year, no non-retention and no closure."""

    def _start_from_the_era(self) -> None:
        super()._start_from_the_era()
        for f, fishery in enumerate(map(default_fishery, self.fisheries)):
            for name in PNV_FIELDS:
                self.field(name)[:, f] = np.nan if (pnv := getattr(fishery, name)) is None else pnv
        for name in ("non_retention", "closed", *CNR_FIELDS):
            self.field(name)[:] = 0
        self.origin.recoveries[:] = np.nan


@dataclass(frozen=True, eq=False)
class Fit:
    problem: Problem
    values: Array

    @staticmethod
    def of(problem: Problem) -> "Fit":
        return Fit(problem, fit_regulations(problem))

    @cached_property
    def rules(self) -> EraRules:
        return self.problem.rules(self.values)

    @cached_property
    def errors(self) -> tuple[float, float, float]:
        """In fish: the files' incidental deaths, and Σ|error| at the start and as fitted."""
        problem = self.problem
        if not len(problem.pools.catch):
            return 0, 0, 0
        return float(problem.pools.deaths.sum()), problem.error(problem.first), problem.error(self.values)


class Fitting:
    def __init__(self, recipe: RegulationsRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job
        self.by_brood = HrjSet(replace(recipe.hrj, files="B1"), job)
        self.by_year = HrjSet(replace(recipe.hrj, files="C1"), job)
        self._fits: dict[int, Fit] = {}

    @cached_property
    def files(self) -> dict[str, Hrj]:
        files = self.by_brood.load(self.by_brood.among(self.recipe.stocks))
        if not any(hrj.quantity("catch").any() for hrj in files.values()):
            raise InputError("The files have no landed catch to fit. Choose others.", self.recipe.hrj.folder)
        return files

    @cached_property
    def _last_seen(self) -> int:
        return max(hrj.last_year for hrj in self.files.values())

    @cached_property
    def calendar_files(self) -> dict[str, Hrj]:
        """Of the stocks that have one. Only they show the closed years."""
        source = self.recipe.hrj
        at_hand = stocks_with(source, "C")
        files = self.by_year.load([stock for stock in self.files if stock in at_hand])
        if any(hrj.fishery_count != len(self.fisheries) for hrj in files.values()):
            raise InputError("The B1 and C1 files have different fisheries. Use one year's files.", source.folder)
        return files

    @cached_property
    def fisheries(self) -> tuple[str, ...]:
        self.files  # noqa: B018
        return tuple(map(name_key, self.by_brood.names))

    @stage("last_year")
    def years(self) -> Array:
        """Those of the table."""
        first = min(int(hrj.broods[0]) + hrj.first_age for hrj in self.files.values())
        last = self._last_seen
        if (self.recipe.last_year or last) < last:
            raise InputError(
                f"The files have recoveries up to {last}, so their regulations ran as far. Correct the last year."
            )
        return np.arange(first, (self.recipe.last_year or last) + 1)

    @stage("table")
    def start(self) -> EraSchedule:
        recipe = self.recipe
        choice = Regulations(recipe.table, start="constant" if recipe.start == "constant" else "era")
        years = np.array([self.years[0], self.years[-1] + ROWS])
        start = (_OnePnv if recipe.start == "era-rates" else EraSchedule)(self.fisheries, years, choice, self.job)
        unknown = start.yearly.unknown.any(axis=(0, 1))
        start.check_known(
            unknown & np.any([hrj.quantity("catch").any(axis=(0, 1)) for hrj in self.files.values()], axis=0)
        )
        return start

    @stage("first_year")
    def free(self) -> Array:
        """By year of the start: whether it is fitted."""
        years, first = self.start.years, self.recipe.first_year or 0
        if first > self._last_seen:
            raise InputError(f"The files end in {self._last_seen}, before the first year to fit. Give an earlier year.")
        return np.isin(years, self.years) & (years >= first)

    @cached_property
    def landed(self) -> Array:
        """By year of the start, and fishery."""
        return np.sum(
            [hrj.by_year(hrj.quantity("catch"), self.start.years).sum(axis=1) for hrj in self.files.values()], axis=0
        )

    @cached_property
    def newly_closed(self) -> Array:
        """By year and fishery. By calendar year, deaths without catch can only be those of a closed season."""
        years, closed = self.start.years, np.zeros(self.landed.shape, dtype=bool)
        for hrj in self.calendar_files.values():
            catch, total = (hrj.by_year(hrj.quantity(name), years).sum(axis=1) for name in ("catch", "total"))
            closed |= (total > 0) & (catch == 0)
        return closed & (self.free & (years >= FIRST_CLOSURE))[:, None] & (self.start.field("closed") != 1)

    @cached_property
    def closed(self) -> Array:
        return self.newly_closed | (self.start.field("closed") == 1)

    @cached_property
    def _broods(self) -> Pools:
        """Of every stock, with a last axis of fisheries."""
        parts, kinds = [], self.start.kinds
        for number, (code, hrj) in enumerate(self.files.items()):
            terminal = terminal_cells(kinds, nets_terminal_from_row(hrj, kinds, usual_net_row(code)) - 1)
            cohorts = cohorts_of(hrj, terminal, kinds == "stray")
            stock = cohorts.stock
            abundance = cohorts.abundance(stock.years <= self.years[-1])
            catch, year = stock.fish.catch, stock.years - self.start.years[0]
            parts.append((np.full(len(year), number), year, stock.seen, catch, abundance, cohorts.mortality - catch))
        return Pools(*map(np.concatenate, zip(*parts, strict=True)))

    def _problem(self, f: int) -> Problem:
        name, every, closed = self.fisheries[f], self._broods, self.closed[:, f]
        own = every.catch[..., f].any(axis=1)
        by_cell = (values[own, :, f] for values in (every.catch, every.abundance, every.deaths))
        pools = Pools(every.stock[own], every.year[own], every.seen[own], *by_cell)
        start = EraRules(**{key: values[..., [f]] for key, values in vars(self.start.yearly).items()})
        is_open = ~closed[:, None, None]
        start = replace(start, release_mortality=start.release_mortality * is_open, dropoff=start.dropoff * is_open)
        steady = (default_fishery(name).gear == "net" and name not in YEARLY_NETS) or pools.deaths.sum() < FEW_DEATHS
        starts_steady = np.ptp(start.pnv[self.free], axis=0).max() < 1e-9
        reported = model_name(name) in REPORTING
        return Problem(pools, start, closed, self.free, reported, constant_pnv=bool(steady and starts_steady))

    def fit(self, f: int) -> Fit:
        """Kept between previews, for as long as the fishery's fish and start stay the same."""
        if f not in self._fits:
            self._fits[f] = reusing(self.job, f"fit of fishery {f}", Fit.of)(self._problem(f))
        return self._fits[f]

    @cached_property
    def fits(self) -> dict[int, Fit]:
        """By position. Strays have no regulations, nor has a fishery with neither a start nor recoveries."""
        known = ~self.start.yearly.unknown.any(axis=(0, 1))
        wanted, fits = np.flatnonzero(known & (self.start.kinds != "stray")).tolist(), {}
        for done, f in enumerate(wanted):
            self.job.progress(done, len(wanted), f"Fitting {self.fisheries[f]}")
            fits[f] = self.fit(f)
        return fits
