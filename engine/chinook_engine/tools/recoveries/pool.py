"""Every row of the downloads as one set of columns, with the rows that are there twice."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from chinook_engine.formats.downloads import RMIS, RecoveryTable
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded, distinct_rows

_SIEVE = 2**22
"""Slots of a table that finds the few rows whose ids may repeat, without sorting the rows."""


def _repeats(*columns: Array) -> Array:
    """The rows that are the same as an earlier one."""
    first, codes = distinct_rows(*columns)
    return first[codes] != np.arange(len(codes))


def _turns(values: Array) -> Array:
    """How many earlier rows have the same value."""
    order = np.argsort(values, kind="stable")
    turns = np.empty(len(values), dtype=np.int64)
    turns[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return turns


class Pool:
    """Nothing here depends on a choice, so a pool lasts from one preview to the next."""

    def __init__(self, tables: Sequence[RecoveryTable]) -> None:
        self.tables = tables
        self.table = Coded(tables, np.repeat(np.arange(len(tables), dtype=np.uint16), [len(t.lines) for t in tables]))
        self.size = len(self.table.codes)
        self._fields: dict[str, Coded[Any]] = {}

    def __getitem__(self, name: str) -> Coded[Any]:
        if name not in self._fields:
            parts = [table.fields.get(name) or Coded.filled(None, len(table.lines)) for table in self.tables]
            self._fields[name] = Coded.joined(parts)
        return self._fields[name]

    def place(self, row: int) -> str:
        table, line = self.table.at(row), np.concatenate([table.lines for table in self.tables])[row]
        return f"{table.name}, {'row' if table.sheet else 'line'} {line}"

    @cached_property
    def is_rmis(self) -> Array:
        return self.table.array(lambda table: table.kind == RMIS)

    @cached_property
    def is_summed(self) -> Array:
        return self.table.array(lambda table: "tag_code" not in table.fields)

    @cached_property
    def is_chinook(self) -> Array:
        return self["species"].array(lambda species: species is not False)

    @cached_property
    def is_read(self) -> Array:
        has_code = self["tag_code"].array(bool) & self["tag_status"].array(lambda status: status in (1, None))
        return has_code | self.is_summed

    @cached_property
    def no_estimate(self) -> Array:
        return self["estimated_number"].array(lambda number: number is None)

    @cached_property
    def fish(self) -> Array:
        """What each row adds. A row with `no_estimate` adds nothing, and is counted apart wherever this is summed."""
        return self["estimated_number"].array(lambda number: number or 0, float)

    @cached_property
    def unestimated_tags(self) -> Array:
        return self["observed_total"].array(lambda tags: tags or 1, float) * self.no_estimate

    @cached_property
    def month(self) -> Coded[int]:
        """0 where there is none."""
        dated = self["recovery_date"].array(lambda date: date[1] if date else 0, np.uint8)
        return Coded(range(13), np.maximum(dated, self["month"].array(lambda month: month or 0, np.uint8)))

    @cached_property
    def run_year(self) -> Array:
        return self["run_year"].array(lambda year: year or 0, np.int16)

    @cached_property
    def date_year(self) -> Array:
        dated = self["recovery_date"].array(lambda date: date[0] if date else 0, np.int16)
        return np.where(dated > 0, dated, self.run_year)

    @cached_property
    def _shared_keys(self) -> tuple[Array, Array]:
        """The rows whose agency, run year and id are also another's, and a number for each such key."""
        ids = np.concatenate([table.ids for table in self.tables])
        ordered = np.sort(ids)
        twice = ordered[1:][(ordered[1:] == ordered[:-1]) & (ordered[1:] != 0)]
        sieve = np.zeros(_SIEVE, dtype=bool)
        sieve[twice % _SIEVE] = True
        rows = np.flatnonzero(sieve[ids % _SIEVE] & (ids != 0))
        id_codes = np.unique(ids[rows], return_inverse=True)[1]
        keys = distinct_rows(id_codes, self["reporting_agency"].codes[rows], self["run_year"].codes[rows])[1]
        shared = np.bincount(keys)[keys] > 1
        return rows[shared], keys[shared]

    def _pairs_of_tables(self) -> Iterator[tuple[int, int, Array, Array]]:
        """Each two tables that share a key, with those rows and their keys. First comes each table with itself."""
        rows, keys = self._shared_keys
        table = self.table.codes[rows]
        held = {int(t): np.bincount(keys[table == t], minlength=keys.max() + 1) for t in np.unique(table)}
        for a, b in (*zip(held, held, strict=True), *combinations(held, 2)):
            shared = held[a] > 1 if a == b else (held[a] > 0) & (held[b] > 0)
            among = np.isin(table, (a, b)) & shared[keys]
            if among.any():
                yield a, b, rows[among], keys[among]

    def _submitted(self, rows: Array) -> Array:
        digits = self["submission_date"].only(rows).map(lambda date: "".join(filter(str.isdigit, date or ""))[:8])
        return digits.array(lambda date: int(date) if len(date) == 8 and date[:2] in ("19", "20") else 0, int)

    @cached_property
    def superseded(self) -> Array:
        """The rows that are also there in a later submission, in another table or in one pasted together.

        An agency resubmits a whole run year, so once one key shows that, the year's other rows go too. But only those
        of tag codes that the later download has: it may be of fewer codes.
        """
        found = np.zeros(self.size, dtype=bool)
        for a, b, rows, keys in self._pairs_of_tables():
            dates = self._submitted(rows)
            for old, new in {(a, b), (b, a)}:
                is_old, is_new = self.table.codes == old, self.table.codes == new
                latest = np.zeros(keys.max() + 1, dtype=int)
                np.maximum.at(latest, keys[is_new[rows]], dates[is_new[rows]])
                if len(stale := rows[is_old[rows] & (dates > 0) & (dates < latest[keys])]):
                    batch = distinct_rows(*(self[n].codes for n in ("reporting_agency", "run_year", "submission_date")))
                    earlier = is_old & np.isin(batch[1], batch[1][stale])
                    found |= earlier & np.isin(self["tag_code"].codes, self["tag_code"].codes[is_new & ~earlier])
                    found[stale] = True
        return found

    @cached_property
    def duplicate(self) -> Array:
        """The rows that repeat an earlier one in its key and in every field that both tables have.

        Between two tables a row matches one row at most: two fish may differ only in a field that one table lacks.
        """
        found = np.zeros(self.size, dtype=bool)
        starts = np.cumsum([0, *(len(table.lines) for table in self.tables)])
        for a, b, rows, keys in self._pairs_of_tables():
            kept = ~self.superseded[rows] & ~(found[rows] & (a != b))
            rows, keys = rows[kept], keys[kept]
            own = [self.tables[t].identity(rows[self.table.codes[rows] == t] - starts[t]) for t in sorted({a, b})]
            fields = (Coded.joined([each[name] for each in own]).codes for name in own[0].keys() & own[-1].keys())
            fish = distinct_rows(keys, *fields)[1]
            turn = [] if a == b else [_turns(fish * 2 + (self.table.codes[rows] == b))]
            found[rows[_repeats(fish, *turn)]] = True
        return found

    @cached_property
    def same_id(self) -> Array:
        """The rows that repeat only an earlier row's key. They are other fish, whose ids Excel has spoiled."""
        rows, keys = self._shared_keys
        kept = ~(self.duplicate | self.superseded)[rows]
        return rows[kept][_repeats(keys[kept])]
