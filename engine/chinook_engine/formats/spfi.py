"""The SPFI program's CSV: year, index, an empty column and the strata, then a footer of run details."""

import csv
import io
import re

import numpy as np

from chinook_engine.formats.export import csv_encoded, guarded
from chinook_engine.formats.numbers import plain
from chinook_engine.formats.sheets import cell_text, read_sheets
from chinook_engine.formats.tables import read_row
from chinook_engine.formats.text import Document
from chinook_engine.values.fields import number_spec
from chinook_engine.values.policy import SpfiTable


def read_spfi(document: Document) -> SpfiTable:
    found = [
        (sheet, i)
        for sheet in read_sheets(document)
        for i, (_, cells) in enumerate(sheet.rows[:30])
        if [cell_text(cell).upper() for cell in cells[:2]] == ["YEAR", "SPFI"]
    ]
    if len(found) != 1:
        raise document.error(
            f"Found {len(found)} header rows that start with YEAR, SPFI, but one is needed. Is this SPFI output?"
        )
    sheet, start = found[0]
    header_row, header = sheet.rows[start]
    names = {i: cell_text(cell) for i, cell in enumerate(header) if cell != ""}
    columns = {i: number_spec(name, is_year=not i) for i, name in names.items()}
    rows: list[list[float]] = []
    details: list[tuple[str, str]] = []
    stocks: list[tuple[str, tuple[int, ...]]] = []
    for number, cells in sheet.rows[start + 1 :]:
        texts = [text for cell in cells if (text := cell_text(cell))]
        ages = [re.fullmatch(r"Age +([0-9])", text, re.IGNORECASE) for text in texts[1:]]
        if ages and all(ages):
            stocks.append((texts[0], tuple(int(age[1]) for age in ages if age)))
        elif details or stocks or (rows and cell_text(cells[0])[:1].isalpha() and len(texts) < len(columns)):
            if rows and re.fullmatch(r"[0-9]{4}", cell_text(cells[0])) and len(texts) >= len(columns):
                raise document.error(
                    f"Year {texts[0]} comes after text that ended the table. Move that text below the last year.",
                    sheet.place(number),
                )
            details.append((cell_text(cells[0]), ", ".join(texts[1:])))
        else:
            rows.append(read_row(document, sheet, number, cells, columns))
            if len(rows) > 1 and rows[-1][0] != rows[-2][0] + 1:
                raise document.error(
                    f"Year {rows[-1][0]} follows {rows[-2][0]}. Give every year once, in order.", sheet.place(number)
                )
    if not rows or len(columns) < 3:
        raise document.error(
            "The table needs at least one year and one stratum. Use a whole copy.", sheet.place(header_row)
        )
    table = np.array(rows)
    return SpfiTable(
        table[:, 0].astype(int), table[:, 1], tuple(names.values())[2:], table[:, 2:], tuple(details), tuple(stocks)
    )


def spfi_bytes(spfi: SpfiTable) -> bytes:
    rows = [["YEAR", "SPFI", " ", *map(guarded, spfi.strata)]]
    rows += [
        [str(year), plain(index, 6), " ", *(plain(v, 6) for v in strata)]
        for year, index, strata in zip(spfi.years, spfi.index, spfi.by_stratum, strict=True)
    ]
    rows += [[], *([guarded(name), guarded(value)] for name, value in spfi.details), []]
    rows += [[f"{guarded(name)}  ", *(f"  Age  {age}" for age in ages)] for name, ages in spfi.stocks]
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    return csv_encoded(out.getvalue())
