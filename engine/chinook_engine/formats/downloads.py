"""RMIS downloads and CAS exports: tell each table's kind, and read it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from chinook_engine.formats import download_rows as mend
from chinook_engine.formats.columns import QUIETLY, Columns, Progress, Wanted, head_of, read_columns
from chinook_engine.formats.download_rows import OTHER_FIELDS, DownloadRow, ReleaseRow
from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.layout import Layout, find_layout
from chinook_engine.formats.numbers import parse_number
from chinook_engine.formats.sheets import RawCell, cell_text, read_sheets
from chinook_engine.formats.text import Document
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded
from chinook_engine.values.errors import InputError, UnknownColumns, counted, excerpt, listing
from chinook_engine.values.fields import specs
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.releases import Release
from chinook_engine.values.sources import TableSource

Kind = Literal["RMIS recoveries", "CAS recoveries by tag", "CAS recoveries, summed", "releases"]
RMIS: Kind = "RMIS recoveries"

_NOT_RECOVERIES = {"S": "catch samples", "L": "locations", "C": "catch and effort", "D": "descriptions"}
_CAS_FISHERIES = {"cfile_fishery": "C-file", "era_fishery": "ERA", "fishery": "fine"}
_CAS_ONLY = (
    "adjusted_number",
    "age",
    "cfile_fishery",
    "era_fishery",
    "cwdb_fishery",
    "release_status",
    "observed_total",
)
_RMIS_ONLY = ("estimated_number", "location", "location_name", "recovery_date", "cwdb_fishery")
_ADDED = ("location_name", "stock", "brood", "hatchery", "hatchery_code", "stock_location", "stock_location_code")
"""What some downloads join to a recovery. It has no say in whether two rows are the same fish."""
_WHOLE_NUMBERS = (
    "run_year",
    "brood",
    "fishery",
    "species",
    "tag_status",
    "sample_type",
    "recovery_date",
    "submission_date",
)
_UNTAGGED = ("non_cwt_mark_1_count", "non_cwt_mark_2_count")
_FILTERS = {"species": "other species", "tag_status": "unresolved tags", "sample_type": "sample type 5"}
_MEND: dict[str, Callable[[Any], Any]] = {
    "tag_code": mend.tag_code,
    "species": mend.is_chinook,
    "stock": name_key,
    "location": str.upper,
    "reporting_agency": str.upper,
    "recovery_date": mend.year_and_month,
    "release_status": mend.status_is_clipped,
    "cwt_mark_1": mend.is_clipped,
    "cwt_mark_2": mend.is_clipped,
    "included": mend.is_set,
    "excluded": mend.is_set,
}


@dataclass(frozen=True, eq=False)
class RecoveryTable:
    """One sheet's recoveries. `fields` are those of `DownloadRow` that it has, with None for a blank.

    A CAS table's `fishery` is a numbering and a number in it, and its estimate is the adjusted one.
    """

    path: Path
    sheet: str
    kind: Kind
    lines: Array
    ids: Array
    fields: dict[str, Coded[Any]]
    identity: Callable[[Array], dict[str, Coded[Any]]]
    """For some rows, in order: all that must repeat for one to be a duplicate."""

    @property
    def name(self) -> str:
        return self.path.name + (f", sheet {self.sheet!r}" if self.sheet else "")


@dataclass(frozen=True, eq=False)
class ReleaseTable:
    path: Path
    sheet: str
    rows: int
    releases: tuple[Release, ...]
    lines: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Download:
    recoveries: tuple[RecoveryTable, ...]
    releases: tuple[ReleaseTable, ...]


def _kind(recoveries: Layout, releases: Layout) -> Kind | None:
    found = recoveries.columns.keys()
    if found & {"adjusted_number", "cfile_fishery", "era_fishery", "cwdb_fishery"}:
        return "CAS recoveries by tag" if "tag_code" in found else "CAS recoveries, summed"
    if found & {"estimated_number", "recovery_id", "tag_status"} or found >= {"location", "fishery"}:
        return RMIS
    if "fishery" not in found and "tag_code" in releases.columns and len(releases.columns) > 1:
        return "releases"
    return None


def _refuse_look_alikes(document: Document, layout: Layout) -> None:
    column, first = layout.columns.get("record_code"), next(layout.body(), None)
    if column is not None and first and column < len(first[1]):
        code = cell_text(first[1][column]).upper()
        if code in _NOT_RECOVERIES:
            problem = f"These are RMIS {_NOT_RECOVERIES[code]} (record code {code}). Download recoveries or releases."
            raise document.error(problem, layout.sheet.place(first[0], column))


def tables_of(document: Document, source: TableSource) -> Iterator[tuple[Kind | None, Layout]]:
    """Every sheet with what it holds, or else the one that the user chose."""
    head = head_of(document)
    for sheet in [source.sheet] if source.sheet else [sheet.name for sheet in read_sheets(head)]:
        layouts = []
        for row_type in (DownloadRow, ReleaseRow):
            own = tuple(choice for choice in source.columns if choice.field in specs(row_type))
            layouts.append(find_layout(head, replace(source, sheet=sheet, columns=own), row_type))
        kind = _kind(*layouts)
        yield kind, layouts[kind == "releases"]


def is_download(document: Document) -> bool:
    """Whether it plainly holds RMIS or CAS recoveries, and is not just any table with an estimate."""
    try:
        found = [layout.columns.keys() for _, layout in tables_of(document, TableSource(document.path))]
    except InputError:
        return False
    return any(names >= {"estimated_number", "location"} or "adjusted_number" in names for names in found)


def read_download(
    document: Document, source: TableSource, releases_only: bool = False, progress: Progress = QUIETLY
) -> Download:
    recoveries, releases, others = [], [], []
    for kind, layout in tables_of(document, source):
        _refuse_look_alikes(document, layout)
        if kind == "releases":
            releases.append(_releases(document, layout, progress))
        elif kind and not releases_only:
            recoveries.append(_recoveries(document, layout, kind, progress))
        else:
            others.append(layout)
    if not recoveries and not releases:
        wanted = (
            "releases, which need a tag code and its stock, brood or counts"
            if releases_only
            else "RMIS or CAS recoveries or releases"
        )
        raise document.error(
            f"The headings {listing(map(excerpt, others[0].headings))} are not those of {wanted}. "
            "Choose another file, or say which column is which.",
            others[0].sheet.place(others[0].header_row),
        )
    if others:
        what = "releases" if releases_only else "recoveries or releases"
        names = listing(repr(other.sheet.name) for other in others)
        document.note(f"Not read, for holding no {what}: sheet{'s' * (len(others) > 1)} {names}.")
    if source.sheet and len(sheets := read_sheets(head_of(document))) > 1:
        document.note(f"Only the sheet {source.sheet!r} was read, as you chose: the workbook has {len(sheets)}.")
    known = {*specs(DownloadRow), *specs(ReleaseRow)}
    if unknown := [choice.field for choice in source.columns if choice.field not in known]:
        document.warn(f"The recipe chooses a column for {listing(unknown)}, which this kind of table does not have.")
    return Download(tuple(recoveries), tuple(releases))


def _note_unread(document: Document, layout: Layout) -> None:
    """Downloads have dozens of columns that nobody expects to be read, so these get one note between them."""
    unread = [text for i, text in enumerate(layout.headings) if text and i not in layout.columns.values()]
    if unread:
        unread.sort(key=lambda text: heading_key(text) in OTHER_FIELDS)
        text = f"{counted(len(unread), 'column')} not needed: {listing(unread)}."
        document.note(text, f"sheet {layout.sheet.name!r}" if layout.sheet.name else None)


def _narrowed(document: Document, layout: Layout, kind: Kind) -> tuple[Layout, tuple[str, ...]]:
    """The layout with only the columns that this kind uses, and the fields that every row needs."""
    found = layout.columns
    if kind == RMIS:
        needed: tuple[str, ...] = ("run_year", "fishery")
        columns = (*needed, "tag_code", "estimated_number", "location")
        idle = {*_CAS_ONLY, *(["month"] if "recovery_date" in found else [])}
    else:
        fishery = next((name for name in _CAS_FISHERIES if name in found), "cfile_fishery")
        needed = (fishery, "age", *(() if "tag_code" in found or "brood" in found else ("run_year",)))
        columns, idle = (*needed, "adjusted_number"), {*_RMIS_ONLY, *_CAS_FISHERIES} - {fishery}
    if missing := [specs(DownloadRow)[name].label for name in columns if name not in found]:
        raise UnknownColumns(
            f"These look like {kind}, but no column was recognised as {listing(map(repr, missing))}. "
            "Download it too, rename its heading, or say which column is which.",
            document,
            layout.sheet.place(layout.header_row),
        )
    return replace(layout, columns={name: i for name, i in found.items() if name not in idle}), needed


def _comparable(cell: RawCell) -> RawCell:
    """The same for a cell however it was saved: 2.20 and 2.2, 0500 and 500, NA and nothing."""
    text = cell_text(cell).upper()
    try:
        return repr(float(text.replace(",", ".")))
    except ValueError:
        return "" if text == "NA" else text


def _require(columns: Columns, name: str, label: str, values: Coded[Any], among: Array | bool = True) -> None:
    if (blank := values.array(lambda value: value is None) & among).any():
        problem = f"{label} is blank. Fill it in, or delete the row."
        raise columns.error(problem, int(blank.argmax()), columns.layout.columns[name])


def _recoveries(document: Document, layout: Layout, kind: Kind, progress: Progress) -> RecoveryTable:
    layout, needed = _narrowed(document, layout, kind)
    keys = {key: i for i, key in reversed(list(enumerate(map(heading_key, layout.headings))))}
    others = {key: i for key, i in keys.items() if key in OTHER_FIELDS and i not in layout.columns.values()}
    numbers = [i for name, i in layout.columns.items() if name in _WHOLE_NUMBERS]
    wanted = Wanted(layout.columns.get("recovery_id"), numbers, list(others.values()))
    columns = read_columns(document, layout, wanted, progress)
    menders = _MEND | (
        {"fishery": lambda text: mend.fishery_code(parse_number(text, columns.mark))} if kind == RMIS else {}
    )
    described = specs(DownloadRow)
    fields = {n: columns.parsed(described[n], menders.get(n)) for n in layout.columns if n != "recovery_id"}
    for name in needed:
        _require(columns, name, described[name].label, fields[name])
    if kind == RMIS:
        for name, what in _FILTERS.items():
            if name not in fields:
                document.warn(f"There is no column {name}, so {what} cannot be left out. Download that column too.")
    else:
        numbering = _CAS_FISHERIES[needed[0]]
        fields["fishery"] = fields.pop(needed[0]).map(lambda number: (numbering, name_key(str(number))))
        fields["estimated_number"] = fields.pop("adjusted_number")
    _note_unread(document, layout)
    lines, later = columns.lines, columns.later

    def identity(rows: Array) -> dict[str, Coded[Any]]:
        cells = later(lines[rows])
        read = {name: each.only(rows) for name, each in fields.items() if name not in (*_ADDED, "submission_date")}
        return read | {key: cells[i].map(_comparable) for key, i in others.items()}

    return RecoveryTable(document.path, layout.sheet.name, kind, lines, columns.ids, fields, identity)


def _release(row: ReleaseRow, has_counts: bool) -> Release:
    """The marks of `row` have been read as whether they are clipped, and its flags as yes or no."""
    counts = (row.cwt_mark_1_count or 0, row.cwt_mark_2_count or 0)
    untagged = (row.non_cwt_mark_1_count or 0) + (row.non_cwt_mark_2_count or 0)
    marks = (row.cwt_mark_1, row.cwt_mark_2)
    clipped = sum(count for mark, count in zip(marks, counts, strict=True) if mark)
    in_doubt = not clipped and any(count and mark is None for mark, count in zip(marks, counts, strict=True))
    is_marked = any(mark is not None for mark in marks) and not in_doubt
    return Release(
        code=row.tag_code,
        stock=row.stock,
        brood=row.brood,
        hatchery=row.hatchery,
        hatchery_code=row.hatchery_code,
        stock_location=row.stock_location,
        stock_location_code=row.stock_location_code,
        stage=row.release_stage,
        tagged=sum(counts) if has_counts else row.tagged,
        released=sum(counts) + untagged if has_counts and row.released is None else row.released,
        clipped=clipped if has_counts and is_marked else None,
        is_clipped=(clipped > 0 if sum(counts) else any(marks)) if is_marked else None,
        first_mark_clipped=None if row.cwt_mark_1 is None else bool(row.cwt_mark_1),
        is_excluded=bool(row.excluded) or (row.included is not None and not row.included),
        is_chinook=row.species is None or bool(row.species),
    )


def _by_counts(document: Document, layout: Layout) -> Layout:
    """Without the totals that would only restate the counts. Counts that are absent leave a total too low."""
    found = layout.columns.keys()
    stated = "released" in found and not found >= set(_UNTAGGED)
    needed = ("cwt_mark_2_count", *(() if stated else _UNTAGGED))
    if missing := [name for name in needed if name not in found]:
        totals = "numbers tagged and released" if missing[0] == needed[0] else "number released"
        labels = listing(repr(specs(ReleaseRow)[name].label) for name in missing)
        document.warn(f"There is no column {labels}, so the {totals} may be too low. Download every count.")
    idle = ("tagged",) if stated else ("tagged", "released")
    return replace(layout, columns={name: i for name, i in layout.columns.items() if name not in idle})


def _releases(document: Document, layout: Layout, progress: Progress) -> ReleaseTable:
    if has_counts := "cwt_mark_1_count" in layout.columns:
        layout = _by_counts(document, layout)
    columns = read_columns(document, layout, Wanted(), progress)
    fields = {name: columns.parsed(spec, _MEND.get(name)) for name, spec in specs(ReleaseRow).items()}
    _require(columns, "tag_code", "Tag code", fields["tag_code"])
    has_tags = ~fields["tag_code"].array(lambda code: code.startswith("!"))
    has_tags &= fields["record_code"].array(lambda code: code not in ("N", "n"))
    if not has_tags.all():
        document.note(f"Skipped, for having no tags: {counted(int(np.sum(~has_tags)), 'release')}.")
    _note_unread(document, layout)
    rows = zip(*(values.only(has_tags).tolist() for values in fields.values()), strict=True)
    releases = tuple(_release(ReleaseRow(*row), has_counts) for row in rows)
    lines = tuple(columns.lines[has_tags].tolist())
    return ReleaseTable(document.path, layout.sheet.name, len(columns.lines), releases, lines)
