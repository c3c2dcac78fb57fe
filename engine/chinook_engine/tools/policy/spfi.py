"""The stratified proportional fishery index of one fishery."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.formats.cat import CatchRow
from chinook_engine.loading.panel import Panel
from chinook_engine.methods import indices, missing_strata
from chinook_engine.tools.policy.recipe import MissingStrata
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years

_ESTIMATORS = {"proportion": missing_strata.by_average_proportion, "least squares": missing_strata.by_least_squares}


def treaty_catch(rows: Sequence[CatchRow], codes: Sequence[Sequence[int]], years: Array, path: Path | None) -> Array:
    """Catch less hatchery add-on, by year and stratum."""
    catch = {(row.year, row.code): row.catch - row.add_on for row in rows}
    for code in (code for stratum in codes for code in stratum):
        if lacking := [year for year in years.tolist() if (year, code) not in catch]:
            present = listing(sorted({row.code for row in rows}))
            raise InputError(
                f"There is no catch for stratum {code} in {format_years(lacking)}; the file has strata "
                f"{present}. Add the rows, or choose this fishery's file.",
                path,
            )
    return np.array([[sum(catch[year, code] for code in stratum) for stratum in codes] for year in years.tolist()])


class Spfi:
    def __init__(self, panel: Panel, catch: Array, is_base: Array, names: Sequence[str], choice: MissingStrata) -> None:
        self.panel, self.catch, self.is_base, self.names, self.choice = panel, catch, is_base, names, choice
        everything = np.ones(len(panel.cells))
        self.harvest_rates, settled = indices.stratum_harvest_rates(panel.landed, panel.cohort, everything)
        self._check(settled)
        self.abundance, self.usable, self.reference = self._abundance(self.harvest_rates)
        if not self.reference.any() and (self.usable.any(axis=-1) != self.usable.all(axis=-1)).any():
            raise InputError(
                f"No year has recoveries and a catch of {choice.threshold:g} in every stratum, so missing "
                "strata cannot be estimated. Lower the threshold, or pool strata.",
                setting="missing.threshold",
            )
        self.index, self.by_stratum = self._indices(self.harvest_rates, everything)
        if np.isnan(self.index).any():
            raise InputError(
                "The base period has no catch in strata with recoveries, so there is nothing to divide by. "
                "Check the catch file.",
                setting="catch",
            )

    def _check(self, settled: Array) -> None:
        panel = self.panel
        if empty := [name for x, name in enumerate(self.names) if not panel.deaths[:, self.is_base, x].any()]:
            raise InputError(
                f"The base period is empty in {listing(empty)}: "
                "the chosen stock-ages have no recoveries there. Add stock-ages, or pool strata.",
                setting="selection.overrides",
            )
        adrift = panel.landed.any(axis=0) & ~indices.linked_to_base(panel.landed, panel.cohort, self.is_base)
        for x in np.flatnonzero(adrift.any(axis=0)).tolist():
            years = format_years(panel.years[adrift[:, x]])
            raise InputError(
                f"In {self.names[x]}, no stock-age ties {years} to the base period, even through other years. "
                "Add one that spans both.",
                setting="selection.overrides",
            )
        if not settled.all():
            names = listing(np.array(self.names)[~settled])
            raise InputError(
                f"The SPFI iteration does not converge in {names}: its stock-ages have recoveries in too few "
                "of the same years. Add stock-ages, or pool strata.",
                setting="selection.overrides",
            )

    def _abundance(self, h: Array) -> tuple[Array, Array, Array]:
        large = self.catch >= self.choice.threshold
        usable = (h > 0) & (self.catch > 0) & (large | (not self.choice.impute_small))
        return ratio(self.catch, h), usable, np.asarray((usable & large).all(axis=-1))

    def _indices(self, h: Array, weight: Array) -> tuple[Array, Array]:
        per_landed = ratio(np.tensordot(weight, self.panel.deaths, 1), np.tensordot(weight, self.panel.landed, 1))
        total = _ESTIMATORS[self.choice.method](*self._abundance(h))
        overall = ratio((per_landed * self.catch).sum(axis=-1), total)
        by_stratum = indices.over_base_mean((per_landed * h).swapaxes(-1, -2), self.is_base).swapaxes(-1, -2)
        return indices.over_base_mean(overall, self.is_base), by_stratum

    @property
    def imputed(self) -> Array:
        return np.asarray(~self.usable.all(axis=-1))

    def leaving_out_each(self) -> Array:
        """The index `[stock-age left out, year]`, to plotting accuracy."""
        weight = 1 - np.eye(len(self.panel.cells))
        return self._indices(
            indices.stratum_harvest_rates(self.panel.landed, self.panel.cohort, weight, 60)[0], weight
        )[0]

    @cached_property
    def correction_error(self) -> missing_strata.CorrectionError | None:
        arrays = (self.index, self.abundance, self.usable, self.reference, self.is_base)
        rng = np.random.default_rng(self.choice.seed)
        return missing_strata.bootstrap_correction(*arrays, _ESTIMATORS[self.choice.method], self.choice.bootstrap, rng)

    def checks(self) -> Iterator[Message]:
        years = self.panel.years
        if self.imputed.any():
            yield note(
                f"The SPFI is imputed in {format_years(years[self.imputed])}, when a stratum had no usable "
                "recoveries or catch.",
                "missing.method",
            )
        unseen = (self.harvest_rates == 0) & (self.catch >= max(self.choice.threshold, 1))
        if unseen.any():
            yield warning(
                f"In {format_years(years[unseen.any(axis=1)])} a stratum had a large catch but no recoveries. "
                "As in the published method, that catch does not count.",
                "missing.method",
            )
        if self.choice.bootstrap and not self.correction_error:
            yield warning(
                "The bootstrap needs two strata, and complete years outside the base period, so it was not run.",
                "missing.bootstrap",
            )
