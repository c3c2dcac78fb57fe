"""Which results in a folder are out of date because an input has changed."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from chinook_engine.formats.out_report import Entry, is_report, read_report
from chinook_engine.formats.text import files_in, folders_in, is_file, load, locate
from chinook_engine.running.recipes import find_entry
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.views import Table


def changed_inputs(entries: Iterable[Entry], folder: Path) -> list[tuple[Path, str]]:
    """The inputs of a report in `folder` that are no longer as it recorded them, and how."""
    changes = []
    for entry in entries:
        path = find_entry(entry, folder)
        try:
            if not is_file(path):
                changes.append((path, "is missing"))
            elif load(path).sha256 != entry.sha256:
                changes.append((path, "has changed"))
        except InputError as error:
            changes.append((path, f"cannot be read ({error.problem})"))
    return changes


def changes_in_words(changes: Iterable[tuple[Path, str]]) -> str:
    return listing(f"{file.name} {how}" for file, how in changes)


def status_table(folder: Path) -> Table:
    """A row for each OUT report in the folder and its subfolders."""
    rows, folder = [], locate(folder)
    reports = files_in(folder, "OUT")
    for subfolder in folders_in(folder):
        with contextlib.suppress(InputError):
            reports += files_in(subfolder, "OUT")
    for path in reports:
        name = path.relative_to(folder).as_posix()
        try:
            if is_report(document := load(path)):
                record = read_report(document)[0]
                changes = changed_inputs((*record.inputs, *record.recipe_files), path.parent)
                rows.append((name, "OUT OF DATE" if changes else "up to date", changes_in_words(changes)))
        except InputError as error:
            rows.append((name, "unreadable", error.problem))
    return Table.of("Earlier results", ["Report", "Status", "Why"], rows)
