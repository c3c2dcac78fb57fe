"""What a table holds besides what was asked for. None of it is passed over in silence."""

from collections.abc import Collection, Iterable
from typing import TypeAlias

from chinook_engine.formats.headings import STOCK_HEADINGS, heading_key
from chinook_engine.formats.layout import Layout
from chinook_engine.formats.sheets import RawCell, cell_text, column_letter
from chinook_engine.formats.text import Document
from chinook_engine.values.corrections import OTHER_STOCKS, PNV_BY_AGE, Correction
from chinook_engine.values.errors import counted, excerpt, listing, placed
from chinook_engine.values.fisheries import PNV_FIELDS, name_key
from chinook_engine.values.messages import Message
from chinook_engine.values.sources import Subject

Rows: TypeAlias = list[tuple[int, list[RawCell]]]


def _text(cells: list[RawCell], column: int) -> str:
    return cell_text(cells[column]) if column < len(cells) else ""


def _note_corrected(document: Document, text: str, correction: Correction) -> None:
    document.messages.append(
        Message("note", placed(text, document.path.name, None), path=document.path, correction=correction)
    )


def _stock_column(layout: Layout, used: Collection[int]) -> int | None:
    keys = {heading_key(heading): i for i, heading in enumerate(layout.headings)}
    found = [keys[key] for key in STOCK_HEADINGS if key in keys]
    return None if not found or set(found) & set(used) else found[0]


def _one_stock(document: Document, layout: Layout, rows: Rows, column: int, subject: Subject) -> Rows:
    """The subject's rows. Several stocks are never taken together."""
    stocks = [name_key(_text(cells, column)) for _, cells in rows]
    found, wanted = (
        list(dict.fromkeys(filter(None, stocks))),
        [name_key(code) for code in subject.codes if code.strip()],
    )
    own = next((code for code in wanted if code in found), None)
    if len(found) == 1 and wanted and not own:
        document.warn(f"The table is for {found[0]}, but it was used for {wanted[0]}.")
    if len(found) <= 1:
        return rows
    if not own:
        advice = f"None is {wanted[0]}: correct the stock code" if wanted else "Give it one stock's rows"
        problem = (
            f"The table holds several stocks: {listing(found, 12)}. "
            f"{advice}, or delete the stock column if they are one."
        )
        raise document.error(problem, layout.sheet.place(layout.header_row, column))
    if "" in stocks:
        place = layout.sheet.place(rows[stocks.index("")][0], column)
        raise document.error("The table holds several stocks, but this row names none. Fill it in.", place)
    others = listing(stock for stock in found if stock != own)
    _note_corrected(
        document,
        f"Only the rows of {own} were used, not the {counted(len(rows) - stocks.count(own), 'row')} of {others}.",
        OTHER_STOCKS,
    )
    return [row for row, stock in zip(rows, stocks, strict=True) if stock == own]


def _report_columns(
    document: Document, layout: Layout, rows: Rows, unused: Iterable[int], labels: Collection[str]
) -> None:
    filled = {i for _, cells in rows for i, cell in enumerate(cells) if cell != ""}
    headings = dict(enumerate(layout.headings))
    names = {
        i: excerpt(headings[i]) if headings.get(i) else f"{column_letter(i)} (no heading)"
        for i in unused
        if i in filled
    }
    ours = [i for i in names if heading_key(headings.get(i, "")) in map(heading_key, labels)]
    if ours:
        document.note(f"For information only, and not read: {listing((names.pop(i) for i in ours), 30)}.")
    if wrong_ages := [i for i in names if i in layout.ages]:
        document.warn(f"Not used, because the stock has no such age: {listing(names.pop(i) for i in wrong_ages)}.")
    if names:
        text = (
            f"The column{'s' * (len(names) > 1)} {listing(names.values(), 30)} {'were' if len(names) > 1 else 'was'} "
            "not used"
        )
        if layout.is_confirmed:
            document.note(f"{text}, as you chose.")
        else:
            document.warn(
                f"{text}: no heading like that is known. Rename what is needed, or say which column is which."
            )


def _report_pnv(document: Document, layout: Layout) -> None:
    read = [layout.headings[layout.columns[name]] for name in PNV_FIELDS if name in layout.columns]
    if layout.ages:
        _note_corrected(document, "PNV was read by age, as its headings show.", PNV_BY_AGE)
    elif read and PNV_FIELDS[0] not in layout.columns and not layout.is_confirmed:
        document.warn(
            f"{listing(map(excerpt, read))} was read by age row, where row 1 is a fall stock's age 2. "
            "For ages, write headings like 'PNV age 2'; for rows, add a column 'PNV 1'."
        )


def rows_to_read(
    document: Document, layout: Layout, used: Collection[int], subject: Subject, labels: Collection[str] = ()
) -> Rows:
    """The rows under the header that are for the subject. `labels` are columns that our own exports add."""
    header = [heading.lower() for heading in layout.headings]
    body = [(number, cells) for number, cells in layout.body() if [cell_text(cell).lower() for cell in cells] != header]
    rows = [(number, cells) for number, cells in body if not cell_text(cells[0]).startswith("#")]
    if len(rows) < len(body):
        document.note(f"Skipped as comments, because they start with #: {counted(len(body) - len(rows), 'row')}.")
    stock = _stock_column(layout, used)
    width = max((len(cells) for _, cells in rows), default=0)
    _report_columns(document, layout, rows, (i for i in range(width) if i not in used and i != stock), labels)
    _report_pnv(document, layout)
    rows = [(number, cells) for number, cells in rows if any(cells[i] != "" for i in used if i < len(cells))]
    return rows if stock is None else _one_stock(document, layout, rows, stock, subject)
