"""The regulations of each stock: the schedule that all share, then its lengths and the effort of closed years."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from chinook_engine.data.regulations import LAST_ERA_YEAR
from chinook_engine.formats.tables import keyed
from chinook_engine.loading.rule_origin import Cells, fishery_years
from chinook_engine.loading.schedule import Schedule
from chinook_engine.methods.era import Stock
from chinook_engine.methods.incidental import closed_season_rate, shares_by_length
from chinook_engine.running.checks import stage, unmatched, unused
from chinook_engine.running.job import Job
from chinook_engine.tools.era.recipe import ClosedEffort, HrjRecipe, Length
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fisheries import PNV_FIELDS, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import EraRegulationRow, EraRules, Regulation, Regulations
from chinook_engine.values.sources import ANY_STOCK, Subject

NEXT_TO_NONE = 0.001
LIMITS = ("size_limit", "maximum_size", "smallest_length")


class EraSchedule(Schedule):
    """Over a run of years. Size limits are kept as they are, because each stock has its own lengths."""

    row_type = EraRegulationRow

    def __init__(
        self, fisheries: tuple[str, ...], years: Array, choice: Regulations, job: Job, subject: Subject = ANY_STOCK
    ) -> None:
        every = np.arange(min(years.min(), BASE_YEARS[0]), max(years.max(), BASE_YEARS[-1]) + 1)
        self.limits = np.full((len(LIMITS), len(every), len(fisheries)), np.nan)
        self.from_length = np.zeros((ROWS, *self.limits.shape[1:]), dtype=bool)
        super().__init__(fisheries, every, choice, ROWS, job, subject)

    def _from_size_limit(self, row: Regulation, cells: Cells) -> dict[str, Any]:
        limits = [getattr(row, name, None) for name in LIMITS]
        for known, limit in zip(self.limits, limits, strict=True):
            if limit is not None:
                known[cells] = limit
        for from_length, name in zip(self.from_length, PNV_FIELDS, strict=True):
            if (typed := getattr(row, name) is not None) or limits[:2] != [None, None]:
                from_length[cells] = not typed
        return {}

    @cached_property
    def yearly(self) -> EraRules:
        """NaN where a fishery has no regulations."""
        pnv = np.where(self.kinds == "stray", 0, self.pnv)
        release, dropoff, legal, by_ratio, reported = self.by_row(*self.rates, *self.non_retention)
        return EraRules(pnv, 1 - pnv, release, dropoff, legal, by_ratio, reported, np.zeros(pnv.shape))

    def checks(self) -> Iterator[Message]:
        yield from super().checks()
        if (alone := ~np.isnan(self.limits[1:]).all(axis=0) & ~self.from_length.any(axis=0)).any():
            where = fishery_years(self.fisheries, self.years, alone)
            yield warning(
                f"Not used, because no size limit sets the PNV there: the lengths of {where}.", "regulations.edits"
            )

    def _check_limits(self) -> None:
        for y, f in np.argwhere(self.limits[1] <= self.limits[0]):
            raise InputError(
                f"In {self.fisheries[f]} in {self.years[y]} the maximum size is not above the minimum. Correct one."
            )

    def with_lengths(self, mean: Array, sd: Array) -> EraRules:
        """For a stock with these lengths by year and age row. Where they are NaN, PNV stays as it is."""
        self._check_limits()
        minimum, maximum, smallest = self.limits[:, :, None]
        pnv, vulnerable = shares_by_length(minimum, maximum, smallest, mean[..., None], sd[..., None])
        used = self.from_length.swapaxes(0, 1) & ~np.isnan(mean)[..., None]
        rules = self.yearly
        return replace(
            rules, pnv=np.where(used, pnv, rules.pnv), vulnerable=np.where(used, vulnerable, rules.vulnerable)
        )


def _is_for(row: Length | ClosedEffort, code: str) -> bool:
    return name_key(row.stock or code) == code


class StockRules:
    def __init__(self, recipe: HrjRecipe, fisheries: tuple[str, ...], stocks: dict[str, Stock], job: Job) -> None:
        self.recipe, self.choice = recipe, recipe.regulations
        self.fisheries, self.stocks, self.job = fisheries, stocks, job

    @stage("regulations.edits")
    def schedules(self) -> dict[int, EraSchedule]:
        """By first age. They differ only if the table heads its PNV by age."""
        years = np.concatenate([stock.years.ravel() for stock in self.stocks.values()])
        choice = Regulations(self.choice.table, self.choice.edits, start=self.choice.start)
        schedules: dict[int, EraSchedule] = {}
        for first_age in sorted({stock.first_age for stock in self.stocks.values()}):
            subject = Subject(tuple(self.stocks) if len(self.stocks) == 1 else (), first_age)
            rows = self.job.records(choice.table, EraRegulationRow, (), subject).rows
            same = next((known for known in schedules.values() if known.from_table.rows == rows), None)
            schedules[first_age] = same or EraSchedule(self.fisheries, years, choice, self.job, subject)
        return schedules

    @property
    def schedule(self) -> EraSchedule:
        return next(iter(self.schedules.values()))

    @property
    def first_year(self) -> int:
        return int(self.schedule.years[0])

    @cached_property
    def last_covered(self) -> int:
        """0 if the regulations have no last year. Then no row is projected."""
        of_table = (row.only_year or row.last_year or 0 for row in self.schedule.from_table.rows)
        return self.choice.last_year or max([LAST_ERA_YEAR if self.choice.start == "era" else 0, *of_table])

    @stage("regulations.lengths")
    def _lengths(self) -> list[Length]:
        """The least exact first."""
        records = self.job.records(self.choice.lengths, Length)
        rows = keyed(records, self.choice.lengths, lambda r: (name_key(r.stock or "any stock"), r.age, r.year or ""))
        return sorted(rows.values(), key=lambda row: (bool(row.stock), bool(row.year)))

    def lengths(self, code: str) -> Array:
        """Mean and SD, by year and age row."""
        years, lengths = self.schedule.years, np.full((2, len(self.schedule.years), ROWS), np.nan)
        for row in self._lengths:
            if _is_for(row, code) and 0 <= (at := row.age - self.stocks[code].first_age) < ROWS:
                lengths[:, years == (row.year or years), at] = [[row.mean_length], [row.sd_length]]
        return lengths

    @stage("regulations.closed_effort")
    def _efforts(self) -> list[ClosedEffort]:
        """The least exact first."""
        source, schedule = self.choice.closed_effort, self.schedule
        records = self.job.records(source, ClosedEffort)
        for row, place in records:
            if name_key(row.fishery) not in self.fisheries:
                raise InputError(f"{row.fishery} is not a fishery of this analysis. Correct it.", source, place)
            if not schedule.field("closed")[
                schedule.years == row.year, self.fisheries.index(name_key(row.fishery))
            ].all():
                problem = f"{row.fishery} is not closed in {row.year}, so its deaths follow from its catch."
                raise InputError(f"{problem} Mark it closed in the regulations, or remove the row.", source, place)
        rows = keyed(records, source, lambda r: (name_key(r.fishery), r.year, name_key(r.stock or ""), r.age or ""))
        return sorted(rows.values(), key=lambda row: (bool(row.stock), bool(row.age)))

    def _closed_rate(self, code: str) -> Array:
        schedule, ages = self.schedule, self.stocks[code].first_age + np.arange(ROWS)
        rate = np.zeros(schedule.pnv.shape)
        for row in self._efforts:
            if _is_for(row, code) and row.year in schedule.years:
                y, f = row.year - self.first_year, self.fisheries.index(name_key(row.fishery))
                usual = schedule.field("legal_release_mortality")[y, f]
                rate[y, ages == (row.age or ages), f] = closed_season_rate(
                    np.array(row.sublegal_catchability * row.sublegal_selectivity * row.effort),
                    np.array(row.legal_catchability * row.legal_selectivity * row.effort),
                    np.array(row.periods),
                    np.array(usual if row.legal_release_mortality is None else row.legal_release_mortality),
                )
        return rate

    def of(self, code: str) -> EraRules:
        """By year, from `first_year`."""
        stock = self.stocks[code]
        schedule = self.schedules[stock.first_age]
        try:
            rules = schedule.with_lengths(*self.lengths(code)) if schedule.from_length.any() else schedule.yearly
            if self._efforts:
                rules = replace(rules, closed_rate=self._closed_rate(code))
            if (unknown := rules.unknown).any():
                fished = stock.fish.catch.any(axis=(0, 1)) | rules.closed_rate.any(axis=(0, 1))
                schedule.check_known(unknown[stock.years - self.first_year, np.arange(ROWS)].any(axis=(0, 1)) & fished)
        except InputError as error:
            error.setting = error.setting or ("" if error.path else "regulations.edits")
            raise
        return rules

    @cached_property
    def catch(self) -> Array:
        """Of all the stocks, by year and fishery."""
        return np.sum([self.schedule.fished(each.years, each.fish.catch) for each in self.stocks.values()], axis=0)

    def checks(self) -> Iterator[Message]:
        for schedule in dict.fromkeys(self.schedules.values()):
            yield from schedule.checks()
        yield from self.schedule.fished_checks(self.schedule.years, self.catch)
        yield from self._extreme_checks()
        yield from self._length_checks()
        yield from self._effort_checks()

    def _extreme_checks(self) -> Iterator[Message]:
        """A PNV of 1 at some ages is valid. At all of them, no encounter rate can be worked out."""
        none_legal, all_legal = np.zeros((2, *self.catch.shape), dtype=bool)
        for code, stock in self.stocks.items():
            rules, schedule = self.of(code), self.schedules[stock.first_age]
            fished = schedule.fished(stock.years, stock.fish.catch) > 0
            none_legal |= fished & (rules.vulnerable < NEXT_TO_NONE).all(axis=1)
            limited = schedule.from_length.all(axis=0) & (schedule.limits[0] > 0)
            all_legal |= fished & limited & (rules.pnv < NEXT_TO_NONE).all(axis=1) & np.isnan(schedule.limits[2])
        units = "that size limits and lengths are in the same unit"
        for cells, what, remedy in (
            (none_legal, "next to no fish of any age could be kept", f"the PNV, and {units}"),
            (all_legal, "the size limit spares next to no fish of any age", units),
        ):
            if cells.any():
                where = fishery_years(self.fisheries, self.schedule.years, cells)
                yield warning(
                    f"There is catch in {where}, where {what}. It gets few shakers or none. Check {remedy}.",
                    "regulations.edits",
                )

    def _has_no_place(self, row: Length | ClosedEffort) -> bool:
        return not any(
            _is_for(row, code)
            and (row.age is None or 0 <= row.age - stock.first_age < ROWS)
            and (row.year is None or row.year in (stock.years if isinstance(row, Length) else stock.years[stock.seen]))
            for code, stock in self.stocks.items()
        )

    def _length_checks(self) -> Iterator[Message]:
        setting = "regulations.lengths"
        if not self.schedule.from_length.any():
            yield from unused(self.recipe, "no rule has a size limit", {setting: "the lengths at age"})
            return
        lacking = []
        for code, stock in self.stocks.items():
            cells = stock.years - self.first_year, np.arange(ROWS)
            limited = self.schedules[stock.first_age].from_length.swapaxes(0, 1)[cells] & stock.fish.catch.any(
                axis=(0, 1)
            )
            if (limited.any(axis=-1) & stock.seen & np.isnan(self.lengths(code)[0][cells])).any():
                lacking.append(code)
        if lacking:
            yield warning(
                f"The size limits are not used for some ages or years of {listing(lacking)}, for lack of a length. "
                "Those keep the PNV that they had. Give their mean length and its SD.",
                setting,
            )
        idle = (
            " ".join(map(str, filter(None, (r.stock, f"age {r.age}", r.year))))
            for r in self._lengths
            if self._has_no_place(r)
        )
        yield from unmatched("the length of", idle, "no such fish are analysed", setting)
        yield note(
            "PNV from length follows the published method. It has not been checked against legacy output.", setting
        )

    def _effort_checks(self) -> Iterator[Message]:
        setting, schedule = "regulations.closed_effort", self.schedule
        idle = (f"{row.fishery} {row.year}" for row in self._efforts if self._has_no_place(row))
        yield from unmatched("the effort of", idle, "no such fish are analysed", setting)
        closed = (schedule.field("closed") == 1) & self.catch.any(axis=0) & self.catch.any(axis=1, keepdims=True)
        for row in self._efforts:
            closed[schedule.years == row.year, self.fisheries.index(name_key(row.fishery))] = False
        if closed.any():
            yield note(
                f"No deaths are counted for {fishery_years(self.fisheries, schedule.years, closed)}, when no fish "
                "could be kept. They need effort and catchability, which are not public.",
                setting,
            )
        if self._efforts:
            yield note("Deaths in closed years have not been checked against legacy output.", setting)
