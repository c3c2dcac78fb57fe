"""How a recipe points at a table in a spreadsheet or text file."""

from dataclasses import dataclass
from pathlib import Path

from chinook_engine.model.fields import about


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
