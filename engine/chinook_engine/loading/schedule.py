"""Regulations by fishery and year (legacy PSL file): defaults, then a table, then edits."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from chinook_engine.data.fisheries import COLLAPSE, EARLY_TROLL_PNV, EARLY_TROLL_UNTIL, default_fishery, model_name
from chinook_engine.data.regulations import CNR_FIELDS, LAST_ERA_YEAR, era_regulations
from chinook_engine.loading.rule_origin import Cells, Origin, carried_forward
from chinook_engine.methods.cohort import terminal_cells
from chinook_engine.methods.incidental import pnv_from_length
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array, ratio
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fields import given, specs
from chinook_engine.values.fisheries import LEGAL_RELEASE_MORTALITY, PNV_FIELDS, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import RECOVERED, Regulation, RegulationRow, Regulations, Rules
from chinook_engine.values.sources import ANY_STOCK, Subject
from chinook_engine.values.views import Cell, Table, show_cell
from chinook_engine.values.years import format_years

_WHEN = ("fishery", "first_year", "last_year", "only_year")
FIELDS = tuple(name for name in specs(Regulation) if name not in (*_WHEN, "size_limit"))
METHODS = specs(Regulation)["non_retention"].choices
RATIO, ENCOUNTERS, DEATHS = map(METHODS.index, ("ratio", "encounters", "deaths"))


_NEEDS_METHOD = {
    **dict.fromkeys(("season_ratio", "legal_selectivity", "sublegal_selectivity"), (RATIO,)),
    **dict.fromkeys(("legal_encounters", "sublegal_encounters", "reported_catch"), (ENCOUNTERS,)),
    "legal_release_mortality": (RATIO, ENCOUNTERS),
    **dict.fromkeys(CNR_FIELDS, (DEATHS,)),
}


@cache
def _usual(name: str) -> dict[str, float]:
    fishery = default_fishery(name_key(name))
    fixed = dict.fromkeys(("non_retention", "closed", *CNR_FIELDS), 0) | {
        "legal_selectivity": 1,
        "sublegal_selectivity": 1,
    }
    return given(fishery) | fixed | {"legal_release_mortality": LEGAL_RELEASE_MORTALITY[fishery.gear or "other"]}


@cache
def _usual_values(name: str) -> list[float]:
    return [_usual(name).get(field, np.nan) for field in FIELDS]


class Schedule:
    """Every regulation's value by field, year and fishery. NaN is a value that nobody has given."""

    row_type: type[RegulationRow] = RegulationRow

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
        self.origin = Origin(self.years, fisheries)
        self.changes: list[str] = []
        self._known_columns: dict[str, list[int]] = {}
        self.from_table = job.records(choice.table, self.row_type, (), subject)
        if choice.start == "era":
            self._start_from_the_era()
        for row in carried_forward(self.from_table.rows, LAST_ERA_YEAR if choice.start == "era" else 0):
            self._apply(row)
            self.origin.carried[self._during(row)[:, None], self._columns(row)] = True
        for row, place in self.from_table:
            try:
                self._apply(row)
            except InputError as error:
                raise InputError(error.problem, choice.table, place) from None
        for edit in choice.edits:
            self._apply(edit, self.changes)

    def _defaults(self) -> Array:
        constants = list(map(_usual_values, self.fisheries))
        values = np.repeat(
            np.array(constants, dtype=float).reshape(-1, len(FIELDS)).T[:, None], len(self.years), axis=1
        )
        for f, name in enumerate(self.fisheries):
            if early := EARLY_TROLL_PNV.get(model_name(name) or ""):
                values[:ROWS, self.years <= EARLY_TROLL_UNTIL, f] = np.array(early)[:, None]
        return values

    def _start_from_the_era(self) -> None:
        columns, known = era_regulations(self.fisheries, tuple(self.years.tolist()))
        self.origin.from_the_era(columns, known["landed_recoveries"])
        for name in known.keys() & FIELDS:
            self.field(name)[:, columns] = known[name]
        self.field("non_retention")[np.any([self.field(name) for name in CNR_FIELDS], axis=0)] = DEATHS

    def _columns(self, row: Regulation) -> list[int]:
        if (key := name_key(row.fishery)) not in self._known_columns:
            self._known_columns[key] = [f for f, name in enumerate(self.fisheries) if key in (name, COLLAPSE.get(name))]
        return self._known_columns[key]

    def _during(self, row: Regulation) -> Array:
        first, last = row.only_year or row.first_year or 0, row.only_year or row.last_year or 9999
        if last < first:
            raise InputError(
                f"The regulation for {row.fishery} ends in {last}, before it starts. Correct its years.",
                rows=[(row.fishery,)],
            )
        return np.arange(*self.years.searchsorted((first, last + 1)))

    def _apply(self, row: Regulation, changes: list[str] | None = None) -> None:
        """Lay a row over the schedule, and add what it changed to `changes`."""
        columns, during = self._columns(row), self._during(row)
        if not columns or not during.size:
            return
        cells = np.s_[during[0] : during[-1] + 1, columns[0] if len(columns) == 1 else columns]
        values = self._from_size_limit(row, cells) | {name: v for name, v in given(row).items() if name in FIELDS}
        if any(values.get(name) for name in CNR_FIELDS):
            values.setdefault("non_retention", METHODS[DEATHS])
        self.origin.record(row, values, cells)
        for name, value in values.items():
            field = self.field(name)
            if changes is not None:
                olds = (show_cell(old) or "blank" for old in _readable(name, field[during, columns[0]]))
                what = f"{name_key(row.fishery)} {format_years(self.years[during])} {specs(Regulation)[name].label}"
                changes.append(
                    f"  edited: {what} is {show_cell(value) if isinstance(value, bool) else value}, was "
                    f"{listing(dict.fromkeys(olds))}"
                )
            field[cells] = METHODS.index(value) if isinstance(value, str) else value

    def _from_size_limit(self, row: Regulation, cells: Cells) -> dict[str, Any]:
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

    def field(self, name: str) -> Array:
        return self.values[FIELDS.index(name)]

    @cached_property
    def non_retention(self) -> Array:
        """The three `CNR_FIELDS` by year and fishery, whichever way the user gave them."""
        field = self.field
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
        worked_out = [
            (season * field("legal_selectivity") + legal) * (field("legal_release_mortality") + field("dropoff")),
            season * field("sublegal_selectivity"),
            sublegal * (field("release_mortality") + field("dropoff")),
        ]
        return np.where(field("non_retention") == DEATHS, [field(name) for name in CNR_FIELDS], worked_out)

    @property
    def rates(self) -> Array:
        """Release mortality and drop-off by year and fishery. A closed year has no retention season to have them."""
        return np.where(self.field("closed") == 1, 0, [self.field("release_mortality"), self.field("dropoff")])

    def by_row(self, *yearly: Array) -> Array:
        """Arrays by year and fishery, stacked and repeated for each age row. Strays have no incidental deaths."""
        return np.where(self.kinds == "stray", 0, np.repeat(np.array(yearly)[:, :, None], ROWS, axis=2))

    @cached_property
    def _coefficients(self) -> Array:
        """The numeric fields of `Rules`, by year, age row and fishery."""
        (release, dropoff), (legal, by_ratio, reported) = self.rates, self.non_retention
        # The ERA's ratio takes in the drop-off of landed fish as well, and the MDL Builder's does not.
        legal = legal + np.where(self.field("non_retention") == DEATHS, by_ratio * dropoff, 0)
        yearly = self.by_row(release, dropoff, legal, by_ratio, ratio(reported, release + dropoff))
        return np.concatenate([[np.where(self.kinds == "stray", 0, self.pnv)], yearly])

    def check_known(self, unknown: Array) -> None:
        if names := np.array(self.fisheries)[unknown].tolist():
            raise InputError(
                f"{listing(names)}: there are recoveries but no regulations. Give PNV, release mortality and drop-off.",
                rows=zip(names),
            )

    def rules(self, years: Array, as_base: Array, has_catch: Array) -> Rules:
        """Rules by brood and age row for its calendar `years`. Broods marked `as_base` get the 1979-82 mean."""
        by_cell = self._coefficients.reshape(len(self._coefficients), -1, len(self.fisheries))
        values = by_cell.take(np.searchsorted(self.years, years) * ROWS + np.arange(ROWS), axis=1)
        if as_base.any():
            values[:, as_base] = self._coefficients[:, np.isin(self.years, BASE_YEARS)].mean(axis=1)[:, None]
        if (unknown := np.isnan(values)).any():
            self.check_known(np.any(unknown & has_catch.any(axis=1, keepdims=True), axis=(0, 1, 2)))
            values[unknown] = 0
        # The ERA has catch where its PNV is 1, so only a PNV of 1 that the user gave is a mistake.
        when = np.searchsorted(self.years, np.where(as_base[:, None], BASE_YEARS[0], years))
        for b, row, f in np.argwhere(has_catch & (values[0] >= 1) & ~self.origin.pnv_fitted[np.arange(ROWS), when]):
            problem = (
                f"{self.fisheries[f]} has catch in age row {row + 1} in {years[b, row]}, but a PNV of 1 says none "
                "could be kept."
            )
            raise InputError(f"{problem} Lower the PNV.", rows=[(self.fisheries[f],)])
        # A brood fished as in the base period shares its years with no other.
        alone = -np.arange(1, years.size + 1).reshape(years.shape)
        pnv, release, dropoff, legal, by_ratio, reported = values
        return Rules(
            self.terminal, pnv, release, dropoff, legal, by_ratio, reported, np.where(as_base[:, None], alone, years)
        )

    @property
    def pnv(self) -> Array:
        """By year, age row and fishery."""
        return self.values[:ROWS].transpose(1, 0, 2)

    def checks(self) -> Iterator[Message]:
        for rows, setting in ((self.from_table.rows, "regulations.table"), (self.choice.edits, "regulations.edits")):
            yield from unmatched(
                "the rules for",
                (row.fishery for row in rows if not self._columns(row)),
                "the analysis has no such fishery",
                setting,
            )
            placed = [row for row in rows if self._columns(row)]
            strays = (row.fishery for row in placed if self.kinds[self._columns(row)[0]] == "stray")
            yield from unmatched("the rules for", strays, "strays have no incidental deaths", setting)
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
        every = (*self.from_table.rows, *self.choice.edits)
        if (self.choice.mean_length or self.choice.sd_length) and all(row.size_limit is None for row in every):
            yield warning("Not used, because no rule has a size limit: the lengths at age.", "regulations.mean_length")

    def fished(self, years: Array, catch: Array) -> Array:
        """The catch by year and fishery. It is given by `years`, which may repeat, and fishery."""
        fished = np.zeros(self.values.shape[1:])
        np.add.at(fished, np.searchsorted(self.years, years.ravel()), catch.reshape(years.size, -1))
        return fished

    def fished_checks(self, years: Array, catch: Array) -> Iterator[Message]:
        """About the rules that the catch was taken under."""
        fished = self.fished(years, catch) > 0
        yield from self.origin.pnv_checks(fished)
        yield from self.origin.death_checks(fished, np.any(self.non_retention, axis=0), self.field("closed") == 1)

    def _idle_values(self, rows: Iterable[Regulation]) -> dict[str, list[str]]:
        """By reason, the values that a row gives and that nothing reads."""
        idle: dict[str, list[str]] = {}
        for row in rows:
            cells = self._during(row)[:, None], self._columns(row)
            methods = set(self.field("non_retention")[cells].flat)
            shut = row.closed is None and methods.isdisjoint((RATIO, ENCOUNTERS)) and self.field("closed")[cells].all()
            for name, value in given(row).items():
                usual = name in _NEEDS_METHOD and value == _usual(row.fishery).get(name)
                if name in _NEEDS_METHOD and not usual and methods.isdisjoint(_NEEDS_METHOD[name]):
                    why = f"non-retention there is not set to {' or '.join(METHODS[m] for m in _NEEDS_METHOD[name])}"
                elif value == METHODS[DEATHS] and not any(self.field(each)[cells].any() for each in CNR_FIELDS):
                    why = "no deaths are given for it"
                elif shut and name in ("release_mortality", "dropoff"):
                    why = "the fishery is marked as closed then"
                elif name == "size_limit" and all(getattr(row, pnv) is not None for pnv in PNV_FIELDS):
                    why = "the same row gives every PNV"
                elif name in ("first_year", "last_year") and row.only_year not in (None, value):
                    why = "the same row gives a single year"
                else:
                    continue
                idle.setdefault(why, []).append(f"{specs(Regulation)[name].label.lower()} of {row.fishery}")
        return idle

    def table(self, recoveries: Array) -> Table:
        """One row for each fishery and span of years with the same rules. `recoveries` are by year and fishery."""
        fields = specs(Regulation)
        columns = ["Fishery", "First year", "Last year", "Recoveries", *(fields[name].label for name in FIELDS)]
        title = f"Regulations ({RECOVERED})" if self.origin.pnv_fitted.any() else "Regulations"
        by_fishery = np.concatenate([recoveries[None], self.values]).transpose(2, 0, 1).copy()
        years, shown = tuple(self.years.tolist()), np.flatnonzero(self.kinds != "stray").tolist()
        rows = (_spans(self.fisheries[f], years, by_fishery[f].tobytes()) for f in shown)
        return Table(title, tuple(columns), tuple(itertools.chain.from_iterable(rows)))


@lru_cache(maxsize=256)
def _spans(fishery: str, years: tuple[int, ...], numbers: bytes) -> list[tuple[Cell, ...]]:
    """`numbers` has the recoveries and then the `FIELDS`, by year. Kept, as an edit changes one fishery's rows."""
    by_year = np.frombuffer(numbers).reshape(-1, len(years))
    filled = np.where(np.isnan(by_year[1:]), -1, by_year[1:])
    first = np.flatnonzero([True, *(filled[:, 1:] != filled[:, :-1]).any(axis=0)])
    last = np.append(first[1:], len(years)) - 1
    spans = np.take(years, first).tolist(), np.take(years, last).tolist(), np.add.reduceat(by_year[0], first).tolist()
    return [(fishery, *cells) for cells in zip(*spans, *map(_readable, FIELDS, by_year[1:, first]), strict=True)]


def _readable(name: str, values: Array) -> list[Cell]:
    if name == "closed":
        return values.astype(bool).tolist()
    if name == "non_retention":
        return np.array(METHODS)[values.astype(int)].tolist()
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()
