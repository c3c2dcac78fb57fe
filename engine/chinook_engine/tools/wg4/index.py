"""Every fishery's index by year: a Grand SPFI where there are enough tags, and catch ratios elsewhere."""

from functools import cached_property

import numpy as np

from chinook_engine.formats.tables import keyed
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.panel import Panel, panel_of
from chinook_engine.loading.schedule import Schedule
from chinook_engine.methods import indices
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.tools.wg4.recipe import FisheryCatch, Wg4Recipe
from chinook_engine.values.arrays import ROWS, Array, mean_where, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import kind_of, name_key
from chinook_engine.values.regulations import Regulations
from chinook_engine.values.years import format_years

SOURCES = ("Grand SPFI", "catch ratio", "assumed 1", "no index")
SPFI, CATCH_RATIO, ASSUMED, NONE = range(len(SOURCES))


class Wg4Index:
    def __init__(self, recipe: Wg4Recipe, job: Job) -> None:
        self.recipe, self.job = recipe, job
        self.hrj = HrjSet(recipe.hrj, job)

    @cached_property
    def fisheries(self) -> dict[str, int]:
        self.hrj.load(self.hrj.among(self.recipe.stocks))
        return {name_key(name): f for f, name in enumerate(self.hrj.names) if kind_of(name) != "stray"}

    @stage("base_years")
    def panel(self) -> Panel:
        recipe, files = self.recipe, self.hrj.load(self.hrj.among(self.recipe.stocks))
        if not recipe.base_years:
            raise InputError("The base period is empty. Give its years.")
        first = min(*recipe.base_years, *(int(hrj.broods[0]) + hrj.first_age for hrj in files.values()))
        years = np.arange(first, (recipe.last_year or max(hrj.last_year for hrj in files.values())) + 1)
        if max(recipe.base_years) not in years:
            raise InputError("The years end before the base period does. Change the base period or the last year.")
        panel = panel_of(files, [[f] for f in self.fisheries.values()], recipe.unit, years)
        panel = panel.only(panel.mean_recoveries >= recipe.least_mean)
        if not panel.cells:
            raise InputError(
                f"No stock-age has a mean of {recipe.least_mean:g} recoveries. Lower that, or add stocks.",
                setting="least_mean",
            )
        if not panel.landed[:, np.isin(years, recipe.base_years)].any():
            raise InputError(
                f"The base period is empty: there are no recoveries in {format_years(recipe.base_years)}. "
                "Change it, or the stocks."
            )
        return panel

    @cached_property
    def is_base(self) -> Array:
        return np.isin(self.panel.years, self.recipe.base_years)

    @cached_property
    def schedule(self) -> Schedule:
        choice = Regulations(self.recipe.regulations, start=self.recipe.start)
        return Schedule(tuple(self.fisheries), self.panel.years, choice, ROWS, self.job)

    @cached_property
    def pnv(self) -> Array:
        """By year, age row and fishery. NaN in a fishery with no regulations."""
        return self.schedule.pnv[np.isin(self.schedule.years, self.panel.years)]

    @cached_property
    def vulnerable(self) -> Panel:
        """Only the fish of legal size. The out-of-base step adjusts for size limits itself, so the index must not."""
        panel = self.panel
        rows = [age - self.hrj[stock].first_age for stock, age in panel.cells]
        legal = 1 - np.nan_to_num(self.pnv[:, rows].swapaxes(0, 1))
        return Panel(
            panel.cells, panel.years, panel.landed * (legal > 0), panel.deaths * (legal > 0), panel.cohort * legal
        )

    @cached_property
    def grand_spfi(self) -> Array:
        """By fishery and year. NaN where the tags cannot give an index; such a year is not in the base mean."""
        panel = self.vulnerable
        tags = panel.landed.sum(axis=0)
        enough = np.minimum(tags.mean(axis=0), tags[self.is_base].mean(axis=0)) >= max(self.recipe.least_mean, 1e-9)
        landed, cohort = panel.landed[..., enough], panel.cohort[..., enough]
        h, settled = indices.stratum_harvest_rates(landed, cohort, np.ones(len(panel.cells)), 1000)
        rate = h * ratio(panel.deaths[..., enough].sum(axis=0), tags[:, enough])
        exposed = ((cohort > 0) & landed.any(axis=1, keepdims=True)).any(axis=0)
        known = np.where(h > 0, indices.linked_to_base(landed, cohort, self.is_base), exposed) & settled
        grand = np.full(tags.T.shape, np.nan)
        base = mean_where(rate, known & self.is_base[:, None], axis=0, otherwise=0)
        grand[enough] = np.where(known, ratio(rate, base, np.nan), np.nan).T
        return grand

    @cached_property
    def catch_ratios(self) -> Array:
        source, years = self.recipe.catches, self.panel.years
        rows = {name: row for row, name in enumerate(self.fisheries)} | {
            str(f + 1): row for row, f in enumerate(self.fisheries.values())
        }
        records = self.job.records(source, FisheryCatch)
        for record, place in records:
            if name_key(record.fishery) not in rows:
                raise InputError(
                    f"{record.fishery} is not among the HRJ files' fisheries that get an index. Correct it.",
                    source,
                    place,
                )
        catch = np.full((len(self.fisheries), len(years)), np.nan)
        for (name, when), record in keyed(
            records, source, lambda r: (list(self.fisheries)[rows[name_key(r.fishery)]], r.year)
        ).items():
            catch[rows[name], years == when] = record.catch
        ratios = indices.over_base_mean(catch, self.is_base)
        for row in np.flatnonzero(np.isfinite(catch).any(axis=1) & np.isnan(ratios).all(axis=1)):
            raise InputError(
                f"{list(self.fisheries)[row]} needs a catch for every base year, and some above 0. "
                "Add them, or remove the fishery.",
                source,
            )
        return ratios

    @cached_property
    def table(self) -> tuple[Array, Array]:
        """The index, and which of the `SOURCES` gave it. A year with catch but no tags takes the catch ratio."""
        grand, ratios = self.grand_spfi, self.catch_ratios
        from_tags = (grand > 0) | ((grand == 0) & ~(ratios > 0))
        source = np.where(
            from_tags, SPFI, np.where(np.isnan(ratios), ASSUMED if self.recipe.assume_one else NONE, CATCH_RATIO)
        )
        return np.choose(source, [grand, ratios, 1.0, np.nan]), source
