"""What all the yearly inputs share: the base period, the model's years, and the count that an OPT file gives."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from chinook_engine.formats.model.evo import read_evo
from chinook_engine.formats.model.fcs import Fcs, read_model_fcs
from chinook_engine.formats.tables import Records
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.tools.model.base_period import BasePeriod
from chinook_engine.tools.model.grid import Grid
from chinook_engine.tools.model.recipe import ModelRecipe, WhatIf
from chinook_engine.values.calibration import Bse, Stk
from chinook_engine.values.errors import InputError, NotChosen, listing
from chinook_engine.values.messages import warning
from chinook_engine.values.model import INDEX_YEARS
from chinook_engine.values.model_rows import Ev, ObservedRun

T = TypeVar("T")


class Source:
    def __init__(
        self, recipe: ModelRecipe, job: Job, changes: WhatIf | None = None, files: tuple[Bse, Stk] | None = None
    ) -> None:
        """`changes` and `files` make the inputs of a what-if run."""
        self.recipe, self.job, self.changes = recipe, job, changes or WhatIf()
        self.base = BasePeriod(recipe, job, files)

    @stage("runs.file")
    def _whole_fcs(self) -> Fcs | None:
        return self.job.read(self.recipe.runs.file, read_model_fcs) if self.recipe.runs.file else None

    @cached_property
    def other_stocks(self) -> list[str]:
        """The FCS file's stocks that the model lacks, unless their runs are counted with one that it has."""
        kinds = self._whole_fcs.kinds.rows if self._whole_fcs else ()
        needed = {row.counted_with or row.stock for row in kinds if self.base.stocks.get(row.stock) is not None}
        return [row.stock for row in kinds if (row.counted_with or row.stock) not in needed]

    @cached_property
    def fcs(self) -> Fcs | None:
        if not ((fcs := self._whole_fcs) and self.recipe.runs.skip_others):
            return fcs
        return replace(
            fcs,
            runs=only(fcs.runs, lambda row: row.stock not in self.other_stocks),
            kinds=only(fcs.kinds, lambda row: row.stock not in self.other_stocks),
            from_mat=tuple(code for code in fcs.from_mat if code not in self.other_stocks),
        )

    def _last_of_data(self) -> int:
        runs, evs = self.recipe.runs, self.recipe.evs
        seen = (*(self.fcs.runs.rows if self.fcs else ()), *self.job.records(runs.table, ObservedRun).rows, *runs.edits)
        if seen:
            return max(row.year for row in seen)
        broods = [row.through or row.brood for row in (*self.job.records(evs.table, Ev).rows, *evs.edits)]
        broods += self.job.read(evs.file, read_evo).years[-1:] if evs.file else ()
        if not broods:
            raise NotChosen("Give the last year, or choose the runs or the EVs, which set it.")
        return max(broods)

    @stage("last_year")
    def years(self) -> range:
        """Unless it is given, the last year is that of the last run or forecast, or else of the last EV."""
        first, last = self.base.bse.first_year, self.recipe.last_year or self._last_of_data()
        if last < first + INDEX_YEARS - 1:
            raise InputError(
                f"The last year is {last}, but the index needs {first} to {first + INDEX_YEARS - 1}. Give a later one."
            )
        return range(first, last + 1)

    def by_stock(self, title: str, row_type: type, when: str = "year", **defaults: Any) -> Grid:
        return Grid(title, row_type, {"stock": self.base.stocks, when: self.years}, **defaults)

    def by_fishery(self, title: str, row_type: type, **defaults: Any) -> Grid:
        return Grid(title, row_type, {"fishery": self.base.fisheries, "year": self.years}, **defaults)


def only(records: Records[T], is_kept: Callable[[T], bool]) -> Records[T]:
    kept = [(row, place) for row, place in records if is_kept(row)]
    return Records(tuple(row for row, _ in kept), tuple(place for _, place in kept))


def put_counted(grid: Grid, records: Records[T], path: Path, count: int | None, section: str) -> None:
    """The rows of a legacy file's first `count` stocks or fisheries. The legacy program read no further."""
    field, names = next(iter(grid.axes.items()))
    owners = list(dict.fromkeys(getattr(row, field) for row in records.rows))
    if count is not None and count > len(owners):
        problem = f"The file ends after {len(owners)} of the {count} that are to be used."
        raise InputError(f"{problem} Use a whole copy, or correct that number.", path, records.places[-1])
    if left_out := owners[count or len(owners) :]:
        shown = listing(names[int(owner) - 1] if int(owner) <= len(names) else owner for owner in left_out)
        verb = "is" if len(left_out) == 1 else "are"
        text = f"{path.name} holds {len(owners)}, but the number to use is {count}, so {shown} {verb} left out."
        grid.messages.append(warning(f"{text} The legacy program does the same.", f"{section}.count"))
    grid.put(only(records, lambda row: getattr(row, field) not in left_out), path, f"{section}.file")
