"""From a recipe to a coast: the defaults, with the user's edits laid over them."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from chinook_engine.data.fisheries import MODEL_NAMES
from chinook_engine.formats.stk import read_stk
from chinook_engine.methods.coast import MOST_FISH, Coast, Gear, Noise, Quotas, quotas_for
from chinook_engine.running.checks import stage, unmatched, unused
from chinook_engine.running.job import Job
from chinook_engine.tools.simulator import defaults
from chinook_engine.tools.simulator.recipe import AgeEdit, FisheryEdit, SeasonEdit, SimulateRecipe, StepEdit, StockEdit
from chinook_engine.values.arrays import ROWS, Array, ratio
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import InputError, NotChosen, listing, named
from chinook_engine.values.fields import overlay, specs_of
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years

T = TypeVar("T")
FISHERIES = len(defaults.SHAPED_ON)
MOST_YEARS = 100


def _edited(rows: Sequence[T], edits: Sequence[T], keys: int) -> list[T]:
    """A row is known by its first `keys` fields."""
    names = list(specs_of(rows[0]))[:keys]

    def key(row: T) -> tuple[str, ...]:
        return tuple(str(getattr(row, name)).upper() for name in names)

    found = {key(row): row for row in rows}
    for edit in edits:
        if key(edit) in found:
            found[key(edit)] = overlay(found[key(edit)], edit, names)
    return list(found.values())


def fisheries_in(flags: ArrayLike) -> str:
    """For a message, from a flag for each fishery."""
    return named("fishery", "fisheries", np.flatnonzero(flags) + 1)


def _numbers(rows: Sequence[object], *names: str) -> Array:
    """`[name, row]`."""
    return np.array([[getattr(row, name) for row in rows] for name in names], dtype=float)


class Setup:
    def __init__(self, recipe: SimulateRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job

    @stage("stocks.stk")
    def stk(self) -> Stk:
        stocks = self.recipe.stocks
        if not stocks.stk and not stocks.example:
            raise NotChosen("Choose an STK file, or tick the example's stocks.")
        return self.job.read(stocks.stk, read_stk) if stocks.stk else defaults.example_stk()

    @cached_property
    def is_the_reports(self) -> bool:
        return set(defaults.REPORT_STOCKS) <= set(self.stk.stocks)

    @cached_property
    def stocks(self) -> list[StockEdit]:
        rows = [
            StockEdit(
                code,
                code in defaults.REPORT_STOCKS or not self.is_the_reports,
                code in defaults.SPRING,
                0.0 if self.is_the_reports and code in defaults.REPORT_UNTAGGED else self.recipe.tags.tagged,
            )
            for code in self.stk.stocks
        ]
        return _edited(rows, self.recipe.stocks.edits, 1)

    @stage("stocks.edits")
    def used(self) -> list[StockEdit]:
        if not (used := [row for row in self.stocks if row.use]):
            raise InputError("No stock is in use. Tick at least one.")
        return used

    @cached_property
    def fisheries(self) -> list[FisheryEdit]:
        columns = defaults.STK_FISHERIES.get(self.stk.rates.shape[-1], defaults.FIRST_FISHERIES)
        rows = [
            FisheryEdit(f + 1, columns[f], rate, defaults.CUTS[f], self.recipe.tags.sampling_rate, *defaults.GEAR[f])
            for f, rate in enumerate(defaults.HARVEST_RATES)
        ]
        return _edited(rows, self.recipe.fishing.edits, 1)

    @property
    def fishery_names(self) -> list[str]:
        """Of the STK fisheries whose rates the four take, as far as they are known."""
        count = self.stk.rates.shape[-1]
        usual = defaults.STK_FISHERIES.get(count, () if self.recipe.stocks.stk else defaults.FIRST_FISHERIES)
        known = dict(
            enumerate(MODEL_NAMES, 1) if count == len(MODEL_NAMES) else zip(usual, defaults.SHAPED_ON, strict=False)
        )
        return [known.get(row.stk_fishery or 0, f"STK fishery {row.stk_fishery}") for row in self.fisheries]

    @stage("fishing.edits")
    def ages(self) -> list[AgeEdit]:
        stk, columns = self.stk, _numbers(self.fisheries, "stk_fishery")[0].astype(int)
        if columns.max() > stk.rates.shape[-1]:
            raise InputError(
                f"There is no STK fishery {columns.max()}: these stocks have {stk.rates.shape[-1]}. Choose another."
            )
        table, used = np.dstack([stk.initial_cohort, stk.maturation, stk.rates[..., columns - 1]]), self.used
        table[:, -1, 1] = 1
        rows = [
            AgeEdit(row.stock, a + 2, *table[stk.stocks.index(row.stock), a].tolist())
            for row in used
            for a in range(ROWS)
        ]
        return _edited(rows, self.recipe.stocks.ages, 2)

    @cached_property
    def steps(self) -> list[StepEdit]:
        rows = [StepEdit(f, n, *step) for f, own in enumerate(defaults.STEPS, 1) for n, step in enumerate(own, 1)]
        return _edited(rows, self.recipe.fishing.steps, 2)

    @cached_property
    def seasons(self) -> list[SeasonEdit]:
        rows = [SeasonEdit(f, t, *pair) for f, own in enumerate(defaults.SEASONS, 1) for t, pair in enumerate(own, 1)]
        return _edited(rows, self.recipe.fishing.seasons, 2)

    @stage("design.last_year")
    def years(self) -> Array:
        design = self.recipe.design
        if not 2 * ROWS <= design.last_year - design.first_year + 1 <= MOST_YEARS:
            raise InputError(
                f"The years run from {design.first_year} to {design.last_year}. "
                f"A simulation needs {2 * ROWS} to {MOST_YEARS} years: change the first or the last."
            )
        return np.arange(design.first_year, design.last_year + 1)

    @cached_property
    def index_years(self) -> Array:
        """Those in which every brood at sea was tagged, and is followed to its end."""
        years = self.years[ROWS - 1 : -ROWS]
        for setting, words in (("base_years", "base years"), ("scored_years", "years to score")):
            wanted = getattr(self.recipe.estimates, setting)
            if not wanted or not np.isin(wanted, years).all():
                raise InputError(
                    f"The {words} are {format_years(wanted) or 'blank'}, but broods are complete only in "
                    f"{format_years(years)}. Give years among those, or simulate more years.",
                    setting=f"estimates.{setting}",
                )
        return years

    @cached_property
    def is_base(self) -> Array:
        return np.isin(self.index_years, self.recipe.estimates.base_years)

    @cached_property
    def is_scored(self) -> Array:
        return np.isin(self.index_years, self.recipe.estimates.scored_years)

    @cached_property
    def is_changed(self) -> Array:
        return self.years >= self.recipe.fishing.change_year

    @cached_property
    def sampling_rates(self) -> Array:
        """Of the four ocean fisheries, the terminal fishery and the escapement."""
        tags = self.recipe.tags
        return np.append(_numbers(self.fisheries, "sampling_rate"), [tags.sampling_rate, tags.escapement_sampling_rate])

    @cached_property
    def _shares(self) -> Array:
        """`[before or after, t, f]`."""
        return _numbers(self.seasons, "share_before", "share_after").reshape(2, FISHERIES, -1).swapaxes(1, 2)

    @cached_property
    def _quotas(self) -> Quotas:
        triggers, multipliers = _numbers(self.steps, "trigger", "multiplier").reshape(2, FISHERIES, -1)
        for f in np.flatnonzero((triggers[:, 0] != 0) | (np.diff(triggers) <= 0).any(axis=1)):
            raise InputError(
                f"The triggers of fishery {f + 1} must start at 0 and rise. Correct them.", setting="fishing.steps"
            )
        for f in np.flatnonzero(~self._shares[0].any(axis=0)):
            raise InputError(
                f"Fishery {f + 1} is closed in every period before the change. Give one a share.",
                setting="fishing.seasons",
            )
        seasons = ratio(self._shares, self._shares.sum(axis=1, keepdims=True))[self.is_changed.astype(int)]
        return Quotas(triggers, multipliers, np.ones((len(self.years), FISHERIES)), seasons)

    @cached_property
    def _tags_at_age_2(self) -> Array:
        return _numbers(self.used, "tagged")[0] * self.recipe.tags.survival

    @stage("stocks.ages")
    def as_given(self) -> Coast:
        """Scenario 1, before its steps are rescaled."""
        recipe, rates = self.recipe, (f"rate_{f + 1}" for f in range(FISHERIES))
        table = _numbers(self.ages, "cohort", "maturation", *rates).T.reshape(len(self.used), ROWS, -1)
        cohort, pnv = table[..., 0], _numbers(self.fisheries, *(f"pnv_{a + 2}" for a in range(ROWS)))
        if len(recipe.stocks.survival) != ROWS:
            raise InputError("Natural survival needs four numbers, for ages 2 to 5.", setting="stocks.survival")
        for r in np.flatnonzero((table < 0).any(axis=-1) | (table[..., 1] > 1.0001)):
            row = self.ages[r]
            raise InputError(f"{row.stock} age {row.age} has a negative value, or maturation over 1. Correct it.")
        if (total := cohort.sum() + ROWS * cohort[:, 0].sum()) > MOST_FISH / 10:
            raise InputError(f"The coast could hold {total:,.0f} fish, but {MOST_FISH // 10:,} is the most. Use fewer.")
        if (table[:, -1, 1] != 1).any():
            raise InputError("Every fish matures by age 5. Leave that age's maturation at 1.")
        for f in np.flatnonzero(~(cohort[:, :1, None] * table[..., 2:] * (1 - pnv)).any(axis=(0, 1))):
            raise InputError(
                f"No stock in use is caught in fishery {f + 1}. Choose another STK fishery for it, or other stocks.",
                setting="fishing.edits",
            )
        return Coast(
            cohort,
            table[..., 1],
            table[..., 2:],
            np.array([row.spring for row in self.used]),
            np.minimum(ratio(self._tags_at_age_2, cohort[:, 0]), 1),
            np.array(recipe.stocks.survival),
            recipe.fishing.terminal_rate,
            Gear(pnv, *_numbers(self.fisheries, "release_mortality", "dropoff")),
            self._quotas,
            Noise(*astuple(recipe.variation)),
        )

    @cached_property
    def quotas(self) -> Quotas:
        recipe, coast = self.recipe, self.as_given
        if not recipe.fishing.scaled:
            return coast.quotas
        key = ("quotas", self.stk, recipe.stocks, recipe.fishing, recipe.design.first_year, recipe.design.last_year)
        return self.job.memory.recall(key, lambda: quotas_for(coast, _numbers(self.fisheries, "harvest_rate")[0]))

    def coast(self, scenario: int) -> Coast:
        cuts = np.outer(self.is_changed & (scenario == 2), _numbers(self.fisheries, "cut"))
        return replace(self.as_given, quotas=replace(self.quotas, scalars=1 - cuts))

    def overtagged(self) -> list[str]:
        """The stocks with more tags than fish."""
        over = self._tags_at_age_2 > self.as_given.cohort[:, 0]
        return [row.stock for row, too_many in zip(self.used, over, strict=True) if too_many]

    def checks(self) -> Iterator[Message]:
        recipe, count = self.recipe, self.stk.rates.shape[-1]
        if recipe.stocks.stk:
            yield from unused(recipe, "an STK is chosen", {"stocks.example": "the example's stocks"})
            chosen = {row.fishery for row in recipe.fishing.edits if row.stk_fishery}
            if count not in defaults.STK_FISHERIES and len(chosen) < FISHERIES:
                guessed = fisheries_in([row.fishery not in chosen for row in self.fisheries])
                yield warning(
                    f"An STK names no fisheries, and no known list has {count}, so the STK fishery is a guess "
                    f"for {guessed}.",
                    "fishing.edits",
                )
        if self.is_the_reports:
            yield note(
                "This STK has the 16 stocks of TCCHINOOK (09)-2. Only they start ticked, and "
                f"{listing(defaults.REPORT_UNTAGGED)} start with no tags.",
                "stocks.edits",
            )
        for setting, edits, rows, why in (
            ("stocks.edits", recipe.stocks.edits, self.stocks, "the STK has no such stock"),
            ("stocks.ages", recipe.stocks.ages, self.used, "no such stock is in use"),
        ):
            known = {row.stock.upper() for row in rows}
            yield from unmatched("edits of", (e.stock for e in edits if e.stock.upper() not in known), why, setting)
        if unfished := [r.stock for r, rates in zip(self.used, self.as_given.rates, strict=True) if not rates.any()]:
            yield warning(
                f"The STK has no catch of {listing(unfished)} in these four fisheries, so the fish are shared evenly "
                "among them, and caught there. Untick such stocks, or give them rates.",
                "stocks.edits",
                zip(unfished),
            )
        if over := self.overtagged():
            yield warning(f"{listing(over)} would have more tags than fish, so every fish is tagged.", "tags.tagged")
        if (uneven := (np.abs(self._shares.sum(axis=1) - 1) > 1e-6).any(axis=0)).any():
            yield warning(
                f"The shares of {fisheries_in(uneven)} do not add to 1. "
                "They are taken in proportion, and if all are 0 the fishery is closed.",
                "fishing.seasons",
            )
        if not self.is_changed[1:].any() or self.is_changed[0]:
            yield warning(
                f"Nothing changes, because the year of the change is not in {format_years(self.years[1:])}.",
                "fishing.change_year",
            )
        for field, is_idle, why in (
            ("harvest_rate", not recipe.fishing.scaled, "the steps are not rescaled: the harvest rate"),
            ("cut", 2 not in recipe.design.scenarios, "scenario 2 is not run: the cut"),
        ):
            if is_idle and (edited := [e.fishery for e in recipe.fishing.edits if getattr(e, field) is not None]):
                yield warning(f"Not used, because {why} of {named('fishery', 'fisheries', edited)}.", "fishing.edits")
