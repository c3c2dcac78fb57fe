"""STF files: a stock code, then 1 or 0 for each of ages 2 to 6."""

from chinook_engine.formats.sheets import cell_text
from chinook_engine.formats.tables import data_rows, read_row
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values.fields import Spec

AGES = range(2, 7)
_COLUMNS = {i: Spec.simple(f"Age {age}", bool) for i, age in enumerate(AGES, 1)}


def read_stf(document: Document) -> dict[str, tuple[int, ...]]:
    """Each stock's chosen ages."""
    chosen: dict[str, tuple[int, ...]] = {}
    sheet, rows = data_rows(document, "a stock code and five flags", number_column=1)
    for number, cells in rows:
        stock = cell_text(cells[0]).upper()
        if not stock or stock in chosen or len(cells) > len(AGES) + 1:
            raise document.error(
                f"Expected a new stock code and five flags, but found {stock or 'a blank'} and "
                f"{len(cells) - 1}. Correct the row.",
                sheet.place(number),
            )
        flags = read_row(document, sheet, number, cells, _COLUMNS)
        chosen[stock] = tuple(age for age, flag in zip(AGES, flags, strict=True) if flag)
    return chosen


def stf_bytes(chosen: dict[str, tuple[int, ...]]) -> bytes:
    header = "\t".join(["StockAcronym", *(f"Age{age}" for age in AGES)])
    return legacy_bytes(
        [header, *("\t".join([stock, *(str(int(age in ages)) for age in AGES)]) for stock, ages in chosen.items())]
    )
