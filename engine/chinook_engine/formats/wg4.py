"""WG4 tables: each fishery's harvest rate index by year, as a long table or a grid either way round."""

from dataclasses import dataclass

from chinook_engine.formats.sheets import cell_text
from chinook_engine.formats.tables import Layout, Records, find_layout, parse_cell, records_of
from chinook_engine.formats.text import Document
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import about, amount, specs, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class IndexRow:
    fishery: str = about(names=(*FISHERY_HEADINGS, "fishery number"))
    year: int = year(names=("calendar year", "catch year"))
    index: float | None = amount(None, names=("scalar", "spfi", "fishery index", "value"))


def read_wg4(document: Document, source: TableSource) -> Records[IndexRow]:
    layout = find_layout(document, source, IndexRow)
    keys = layout.columns.keys() & {"fishery", "year"}
    if len(keys) == 1 and not layout.doubts:
        return _unpivot(document, layout, keys.pop())
    return records_of(document, layout, IndexRow, ("index",))


def _unpivot(document: Document, layout: Layout, down: str) -> Records[IndexRow]:
    """A grid with `down` (fishery or year) in one column and the other along the header."""
    fields, sheet = specs(IndexRow), layout.sheet
    across, key_column = "year" if down == "fishery" else "fishery", layout.columns[down]
    columns = [i for i, h in enumerate(layout.headings) if h and i != key_column and (down == "year" or h[0].isdigit())]
    rows, places = [], []
    for number, cells in layout.body():
        for i in (i for i in columns if i < len(cells) and cells[i] != ""):
            try:
                key = parse_cell(cells[key_column] if key_column < len(cells) else "", fields[down], sheet.mark)
                if key is None:
                    raise InputError(f"The value {cell_text(cells[i])} has no {down}. Fill it in.")
                values = {down: key, across: parse_cell(layout.headings[i], fields[across])}
                rows.append(IndexRow(**values, index=parse_cell(cells[i], fields["index"], sheet.mark)))
            except InputError as error:
                raise document.error(error.problem, sheet.place(number, i)) from None
            places.append(sheet.place(number, i))
    if not rows:
        raise document.error(
            "No indices were found. Give columns for fishery, year and index, or a grid of years and fisheries.",
            sheet.place(layout.header_row),
        )
    return Records(tuple(rows), tuple(places))
