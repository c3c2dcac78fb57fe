"""Regulations by fishery and year (legacy PSL file): defaults, then a table, then edits."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np

from chinook_engine.data.fisheries import COLLAPSE, EARLY_TROLL_PNV, EARLY_TROLL_UNTIL, default_fishery, model_name
from chinook_engine.methods.cohort import terminal_cells
from chinook_engine.methods.incidental import pnv_from_length
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array, ratio
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fields import given, specs
from chinook_engine.values.fisheries import LEGAL_RELEASE_MORTALITY, PNV_FIELDS, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import Regulation, Regulations, Rules
from chinook_engine.values.sources import ANY_STOCK, Subject
from chinook_engine.values.views import Table, show_cell
from chinook_engine.values.years import format_years

_WHEN = ("fishery", "first_year", "last_year", "only_year")
FIELDS = tuple(name for name in specs(Regulation) if name not in (*_WHEN, "size_limit"))
METHODS = specs(Regulation)["non_retention"].choices
RATIO, ENCOUNTERS = METHODS.index("ratio"), METHODS.index("encounters")


_NEEDS_METHOD = {
    **dict.fromkeys(("season_ratio", "legal_selectivity", "sublegal_selectivity"), (RATIO,)),
    **dict.fromkeys(("legal_encounters", "sublegal_encounters", "reported_catch"), (ENCOUNTERS,)),
    "legal_release_mortality": (RATIO, ENCOUNTERS),
}


@cache
def _usual(name: str) -> dict[str, float]:
    fishery = default_fishery(name_key(name))
    fixed = {"non_retention": 0, "legal_selectivity": 1, "sublegal_selectivity": 1}
    return given(fishery) | fixed | {"legal_release_mortality": LEGAL_RELEASE_MORTALITY[fishery.gear or "other"]}


@cache
def _usual_values(name: str) -> list[float]:
    return [_usual(name).get(field, np.nan) for field in FIELDS]


class Schedule:
    """Every regulation's value by field, year and fishery. NaN is a value that nobody has given."""

    def __init__(
        self,
        fisheries: tuple[str, ...],
        years: Array,
        choice: Regulations,
        net_row: int,
        job: Job,
        subject: Subject = ANY_STOCK,
    ) -> None:
        self.fisheries, self.choice = fisheries, choice
        self.years = np.union1d(years, BASE_YEARS)
        self.kinds = np.array([default_fishery(name).kind for name in fisheries])
        self.terminal = terminal_cells(self.kinds, net_row - 1)
        self.values = self._defaults()
        self.changes: list[str] = []
        self._from_table = job.records(choice.table, Regulation, (), subject)
        for row, place in self._from_table:
            try:
                self._apply(row)
            except InputError as error:
                raise InputError(error.problem, choice.table, place) from None
        for row in choice.edits:
            self.changes += self._apply(row)

    def _defaults(self) -> Array:
        constants = list(map(_usual_values, self.fisheries))
        values = np.repeat(
            np.array(constants, dtype=float).reshape(-1, len(FIELDS)).T[:, None], len(self.years), axis=1
        )
        for f, name in enumerate(self.fisheries):
            if early := EARLY_TROLL_PNV.get(model_name(name) or ""):
                values[:ROWS, self.years <= EARLY_TROLL_UNTIL, f] = np.array(early)[:, None]
        return values

    def _columns(self, row: Regulation) -> list[int]:
        return [f for f, name in enumerate(self.fisheries) if name_key(row.fishery) in (name, COLLAPSE.get(name))]

    def _during(self, row: Regulation) -> Array:
        first, last = row.only_year or row.first_year or 0, row.only_year or row.last_year or 9999
        if last < first:
            raise InputError(
                f"The regulation for {row.fishery} ends in {last}, before it starts. Correct its years.",
                rows=[(row.fishery,)],
            )
        return np.flatnonzero((self.years >= first) & (self.years <= last))

    def _apply(self, row: Regulation) -> list[str]:
        """Lay a row over the schedule, and say what it changed."""
        key, columns, during = name_key(row.fishery), self._columns(row), self._during(row)
        if not columns or not during.size:
            return []
        changes = []
        for name, value in (self._from_size_limit(row) | given(row, (*_WHEN, "size_limit"))).items():
            field = self.values[FIELDS.index(name)]
            before = listing(
                dict.fromkeys(show_cell(_readable(name, old)) or "blank" for old in field[during, columns[0]].tolist())
            )
            field[during[:, None], columns] = METHODS.index(value) if isinstance(value, str) else value
            label = specs(Regulation)[name].label
            changes.append(f"  edited: {key} {format_years(self.years[during])} {label} is {value}, was {before}")
        return changes

    def _from_size_limit(self, row: Regulation) -> dict[str, Any]:
        if row.size_limit is None:
            return {}
        mean, sd = self.choice.mean_length, self.choice.sd_length
        if len(mean) != ROWS or len(sd) != ROWS:
            raise InputError(
                f"{row.fishery} has a size limit. Give the stock's mean length and its SD for all four age rows.",
                setting="regulations.mean_length",
            )
        return dict(
            zip(
                PNV_FIELDS,
                pnv_from_length(np.array(row.size_limit), np.array(mean), np.array(sd)).tolist(),
                strict=True,
            )
        )

    def _field(self, name: str) -> Array:
        return self.values[FIELDS.index(name)]

    @cached_property
    def _coefficients(self) -> Array:
        """The numeric fields of `Rules`, by year, age row and fishery."""
        field = self._field
        by_ratio, reported = field("non_retention") == RATIO, field("non_retention") == ENCOUNTERS
        needs = {
            "season_ratio": by_ratio,
            "legal_encounters": reported,
            "sublegal_encounters": reported,
            "reported_catch": reported,
        }
        for name, needed in needs.items():
            for y, f in np.argwhere(needed & ~(field(name) > 0 if name == "reported_catch" else field(name) >= 0)):
                label = specs(Regulation)[name].label.lower()
                raise InputError(
                    f"Non-retention in {self.fisheries[f]} in {self.years[y]} needs its {label}. Give it.",
                    rows=[(self.fisheries[f],)],
                )
        season = np.where(by_ratio, field("season_ratio"), 0)
        legal, sublegal = (
            np.where(reported, ratio(field(f"{size}_encounters"), field("reported_catch")), 0)
            for size in ("legal", "sublegal")
        )
        yearly = [
            field("release_mortality"),
            field("dropoff"),
            (season * field("legal_selectivity") + legal) * (field("legal_release_mortality") + field("dropoff")),
            season * field("sublegal_selectivity"),
            sublegal,
        ]
        by_row = (np.broadcast_to(values[:, None], self.pnv.shape) for values in yearly)
        return np.where(self.kinds == "stray", 0, np.stack([self.pnv, *by_row]))

    def rules(self, years: Array, as_base: Array, has_catch: Array) -> Rules:
        """Rules by brood and age row for its calendar `years`. Broods marked `as_base` get the 1979-82 mean."""
        own = self._coefficients[:, np.searchsorted(self.years, years), np.arange(ROWS)]
        base = self._coefficients[:, np.isin(self.years, BASE_YEARS)].mean(axis=1)
        values = np.where(as_base[:, None, None], base[:, None], own)
        fished = has_catch.any(axis=1, keepdims=True)
        if (unknown := (np.isnan(values) & fished).any(axis=(0, 1, 2))).any():
            names = np.array(self.fisheries)[unknown].tolist()
            raise InputError(
                f"{listing(names)}: there are recoveries but no regulations. Give PNV, release mortality and drop-off.",
                rows=zip(names),
            )
        for b, row, f in np.argwhere(has_catch & (values[0] >= 1)):
            problem = (
                f"{self.fisheries[f]} has catch in age row {row + 1} in {years[b, row]}, but a PNV of 1 says none "
                "could be kept."
            )
            raise InputError(f"{problem} Lower the PNV.", rows=[(self.fisheries[f],)])
        # A brood fished as in the base period shares its years with no other.
        alone = -np.arange(1, years.size + 1).reshape(years.shape)
        pnv, release, dropoff, legal, by_ratio, reported = np.where(np.isnan(values), 0, values)
        return Rules(
            self.terminal, pnv, release, dropoff, legal, by_ratio, reported, np.where(as_base[:, None], alone, years)
        )

    @property
    def pnv(self) -> Array:
        """By year, age row and fishery."""
        return self.values[:ROWS].transpose(1, 0, 2)

    def checks(self) -> Iterator[Message]:
        for rows, setting in ((self._from_table.rows, "regulations.table"), (self.choice.edits, "regulations.edits")):
            yield from unmatched(
                "the rules for",
                (row.fishery for row in rows if not self._columns(row)),
                "the analysis has no such fishery",
                setting,
            )
            placed = [row for row in rows if self._columns(row)]
            outside = [row.fishery for row in placed if not self._during(row).size]
            why = f"their years are outside {format_years(self.years)}"
            if outside and rows is not self.choice.edits and len(outside) < len(placed):
                yield note(
                    f"Not needed, because {why}: {counted(len(outside), 'row')} of the regulations table.", setting
                )
            else:
                yield from unmatched("the rules for", outside, why, setting)
            for why, names in self._idle_values(row for row in placed if self._during(row).size).items():
                yield from unmatched("the", names, why, setting)
        rows = (*self._from_table.rows, *self.choice.edits)
        if (self.choice.mean_length or self.choice.sd_length) and all(row.size_limit is None for row in rows):
            yield warning("Not used, because no rule has a size limit: the lengths at age.", "regulations.mean_length")

    def _idle_values(self, rows: Iterable[Regulation]) -> dict[str, list[str]]:
        """By reason, the values that a row gives and that nothing reads."""
        idle: dict[str, list[str]] = {}
        for row in rows:
            methods = self._field("non_retention")[self._during(row)[:, None], self._columns(row)]
            for name, value in given(row).items():
                usual = name in _NEEDS_METHOD and value == _usual(row.fishery).get(name)
                if name in _NEEDS_METHOD and not usual and not np.isin(methods, _NEEDS_METHOD[name]).any():
                    why = f"non-retention there is not set to {' or '.join(METHODS[m] for m in _NEEDS_METHOD[name])}"
                elif name == "size_limit" and all(getattr(row, pnv) is not None for pnv in PNV_FIELDS):
                    why = "the same row gives every PNV"
                elif name in ("first_year", "last_year") and row.only_year not in (None, value):
                    why = "the same row gives a single year"
                else:
                    continue
                idle.setdefault(why, []).append(f"{specs(Regulation)[name].label.lower()} of {row.fishery}")
        return idle

    def table(self, recoveries: Array) -> Table:
        """One row for each fishery and span of years with the same rules."""
        fields = specs(Regulation)
        columns = ["Fishery", "First year", "Last year", "Recoveries", *(fields[name].label for name in FIELDS)]
        return Table.of("Regulations", columns, self._spans(recoveries))

    def _spans(self, recoveries: Array) -> Iterator[list[Any]]:
        filled = np.nan_to_num(self.values, nan=-1)
        changes, years = (filled[:, 1:] != filled[:, :-1]).any(axis=0).T.tolist(), self.years.tolist()
        for f in np.flatnonzero(self.kinds != "stray").tolist():
            starts = [0, *itertools.compress(range(1, len(years)), changes[f])]
            for start, end in zip(starts, [*starts[1:], len(self.years)], strict=True):
                values = map(_readable, FIELDS, self.values[:, start, f].tolist())
                yield [self.fisheries[f], years[start], years[end - 1], float(recoveries[f]), *values]


def _readable(name: str, value: float) -> str | float | None:
    return METHODS[int(value)] if name == "non_retention" else None if value != value else value
