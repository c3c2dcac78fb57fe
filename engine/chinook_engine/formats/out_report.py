"""The OUT report: a breadcrumb for people, then the record and recipe that replay needs."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from chinook_engine.formats.recipe import FORMAT, from_plain, parse_toml, to_plain
from chinook_engine.formats.text import Document, tidied
from chinook_engine.values.errors import InputError
from chinook_engine.values.views import Table, show_cell

RECORD_MARK = "===== RECORD: do not edit below this line ====="
RECIPE_MARK = "===== RECIPE ====="


@dataclass(frozen=True)
class Entry:
    """A file or folder: relative to the report, where it was at the time, and a file's hash."""

    name: str
    was_at: str | None = None
    sha256: str | None = None
    checksums: str | None = None
    """Of a result: they show whether a rebuilt file differs only in last digits."""


@dataclass(frozen=True)
class Remark:
    """A warning with its setting, or a line of a summary with its heading."""

    about: str
    text: str


@dataclass(frozen=True)
class Record:
    format: int
    version: str
    inputs: tuple[Entry, ...] = ()
    places: tuple[Entry, ...] = ()
    outputs: tuple[Entry, ...] = ()
    recipe_files: tuple[Entry, ...] = ()
    """For a part of a larger run: the recipe file that it came from. Replay does not need it."""
    recipe_sha256: str | None = None
    """Of the recipe in the report. Release 0.1.0 did not record it."""
    listings: tuple[Entry, ...] = ()
    """Each folder that was read, as a pattern like `hrj/*.HRJ` with a hash of the names that it matched."""
    warnings: tuple[Remark, ...] = ()
    summary: tuple[Remark, ...] = ()


def is_compared(name: str) -> bool:
    """Whether replay compares this result. Workbooks and databases carry their library's version, pages the date."""
    return not name.endswith((".xlsx", ".sqlite", ".html"))


def recipe_hash(recipe: str) -> str:
    """Of the settings, so that comments, spacing and line ends do not count as edits."""
    settings = json.dumps(parse_toml(tidied(recipe), Path()), sort_keys=True, default=str)
    return hashlib.sha256(settings.encode()).hexdigest()


def table_lines(table: Table) -> list[str]:
    cells = [table.columns, *([show_cell(cell) for cell in row] for row in table.rows)]
    widths = [max(len(row[i]) for row in cells) for i in range(len(table.columns))]
    is_text = [any(isinstance(row[i], str) for row in table.rows) for i in range(len(widths))]
    return [
        "  ".join(c.ljust(w) if text else c.rjust(w) for c, w, text in zip(row, widths, is_text, strict=True)).rstrip()
        for row in cells
    ]


def report_bytes(heading: list[str], sections: Iterable[tuple[str, list[str]]], record: Record, recipe: str) -> bytes:
    lines = list(heading)
    for title, body in sections:
        if body:
            lines += ["", title.upper(), *(f"  {line}" for line in body)]
    lines = [re.sub(r"[\x00-\x1f]", " ", line) for line in lines]
    text = "\n".join([*lines, "", RECORD_MARK, tomli_w.dumps(to_plain(record, str)), RECIPE_MARK, recipe])
    return text.replace("\n", "\r\n").encode("utf-8", "replace")


def is_report(document: Document) -> bool:
    return f"\n{RECORD_MARK}" in document.text


def read_report(document: Document) -> tuple[Record, str]:
    """The record, and the recipe's text."""
    _, found, rest = document.text.partition(f"\n{RECORD_MARK}")
    record, has_recipe, recipe = rest.partition(f"\n{RECIPE_MARK}")
    if not found:
        raise document.error("This is not an OUT report of Chinook Desktop: it holds no recipe.")
    if not has_recipe:
        raise document.error("The report stops before its recipe. Use a whole copy.", document.text.count("\n") + 1)
    data = parse_toml(record, document.path)
    if data.get("format") != FORMAT:
        raise document.error("The report has a format that this release does not know. Upgrade to open it.")
    try:
        return from_plain(Record, data, Path), recipe
    except InputError as error:
        raise document.error(error.problem, error.where) from None


def without_full_paths(report: Document) -> bytes:
    """For a copy that will be sent to other people."""
    record, recipe = read_report(report)
    entries = ("inputs", "places", "recipe_files")
    bare: Any = {name: tuple(replace(entry, was_at=None) for entry in getattr(record, name)) for name in entries}
    head = report.text.partition(f"\n{RECORD_MARK}")[0].removesuffix("\n")
    return report_bytes(head.split("\n"), (), replace(record, **bare), recipe.removeprefix("\n"))
