"""Tables as a workbook. Text stays text: nothing a user typed becomes a formula.

The XML is written directly. Through openpyxl, these plain sheets took over half the time of a rebuild.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Mapping

from chinook_engine.formats.sheets import column_letter
from chinook_engine.values.errors import InputError
from chinook_engine.values.views import Cell, Table, show_cell

EXCEL_ROWS = 1_048_576
_MOST_LETTERS = 32_767
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATED = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
)
_ILLEGAL = re.compile("[\\x00-\\x08\\x0b-\\x1f\\ud800-\\udfff\\ufffe\\uffff]")


def _xml(text: str) -> str:
    return (
        _ILLEGAL.sub(" ", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    )


def _cell(place: str, cell: Cell, style: str) -> str:
    if isinstance(cell, str):
        return (
            f'<c r="{place}"{style} t="inlineStr"><is><t xml:space="preserve">{_xml(cell[:_MOST_LETTERS])}</t></is></c>'
        )
    if isinstance(cell, bool):
        return f'<c r="{place}" t="b"><v>{cell:d}</v></c>'
    return "" if cell is None or not math.isfinite(cell) else f'<c r="{place}"><v>{cell}</v></c>'


def _sheet(table: Table) -> str:
    if len(table.rows) >= EXCEL_ROWS:
        raise InputError(f"{table.title} has {len(table.rows):,} rows, more than Excel holds. Export it as CSV.")
    letters = [column_letter(i) for i in range(len(table.columns))]
    widest = (
        max([len(heading), *(len(show_cell(row[i])) for row in table.rows[:50])])
        for i, heading in enumerate(table.headings)
    )
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{min(width + 3, 90)}" customWidth="1"/>' for n, width in enumerate(widest, 1)
    )
    rows = []
    for number, row in enumerate((table.headings, *table.rows), 1):
        style = ' s="1"' if number == 1 else ""
        cells = "".join(
            _cell(f"{letter}{number}", cell, style) for letter, cell in zip(letters, row, strict=True) if cell != ""
        )
        rows.append(f'<row r="{number}">{cells}</row>')
    layout = _FROZEN_HEADER + f"<cols>{columns}</cols>" * bool(columns)
    return f"<worksheet {_MAIN}>{layout}<sheetData>{''.join(rows)}</sheetData></worksheet>"


def _titles(tables: Iterable[Table]) -> list[str]:
    titles: list[str] = []
    for number, table in enumerate(tables, 1):
        title = re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", table.title)[:31].strip() or "Table"
        titles.append(f"{title[:27]} {number}" if title.lower() in ("history", *map(str.lower, titles)) else title)
    return titles


def _relationships(targets: Mapping[str, str]) -> str:
    each = (
        f'<Relationship Id="r{n}" Type="{_RELATED}/{kind}" Target="{name}"/>'
        for n, (name, kind) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


def xlsx_bytes(tables: Iterable[Table]) -> bytes:
    """One sheet a table. The same tables always give the same bytes."""
    tables = list(tables) or [Table("", (), ())]
    sheets = {f"worksheets/sheet{n}.xml": _sheet(table) for n, table in enumerate(tables, 1)}
    kinds = {**dict.fromkeys(sheets, "worksheet"), "styles.xml": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in {"workbook.xml": "sheet.main", **kinds}.items()
    )
    listed = "".join(
        f'<sheet name="{_xml(title)}" sheetId="{n}" r:id="r{n}"/>' for n, title in enumerate(_titles(tables), 1)
    )
    parts = {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>'
        ),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": (
            f'<workbook {_MAIN} xmlns:r="{_RELATED}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{listed}</sheets></workbook>"
        ),
        "xl/_rels/workbook.xml.rels": _relationships(kinds),
        "xl/styles.xml": _STYLES,
        **{f"xl/{name}": text for name, text in sheets.items()},
    }
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), _HEAD + text, zipfile.ZIP_DEFLATED, 3)
    return written.getvalue()
