"""How a recipe points at a table, or at a folder of HRJ files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from chinook_engine.values.fields import about


@dataclass(frozen=True)
class ColumnChoice:
    """The user's word on which column, counted from 1, holds a field. 0 means that none does."""

    field: str
    column: int = about(low=0)


@dataclass(frozen=True)
class TableSource:
    """A table. The sheet, header row and columns are detected unless they are given."""

    path: Path
    sheet: str | None = None
    header_row: int | None = about(None, low=0)
    columns: tuple[ColumnChoice, ...] = ()


@dataclass(frozen=True)
class HrjSource:
    folder: Path | None = None
    files: Literal["B1", "C1", "preferred"] = "B1"
    fishery_list: TableSource | None = None
    skip: tuple[str, ...] = ()


@dataclass(frozen=True)
class Subject:
    """The stock that a table is read for. It picks that stock's rows, and says which row an age is."""

    codes: tuple[str, ...] = ()
    first_age: int | None = None


ANY_STOCK = Subject()
