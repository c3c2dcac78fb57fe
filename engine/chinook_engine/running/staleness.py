"""Whether the results that an OUT report describes are out of date, and why."""

import contextlib
import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from chinook_engine.formats.disk import file_key
from chinook_engine.formats.out_report import Entry, Record, is_compared, is_report, read_report
from chinook_engine.formats.recipe import path_from, relative_text
from chinook_engine.formats.text import Document, extension, files_in, folders_in, is_file, locate
from chinook_engine.running.edits import edits_between
from chinook_engine.running.job import Job
from chinook_engine.running.provenance import report_folder, written_in
from chinook_engine.running.recipes import find_entry, load_recipe, read_saved
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.views import Table


class Change(NamedTuple):
    """A reason to run a recipe again."""

    path: Path
    how: str

    def __str__(self) -> str:
        return f"{self.path.name} {self.how}"


def _sha256(document: Document) -> str:
    return document.sha256


def changed_inputs(entries: Iterable[Entry], folder: Path, job: Job | None = None) -> list[Change]:
    """The files of a report in `folder` that are no longer as it recorded them, and how."""
    changes, job = [], job or Job()
    for entry in entries:
        path = find_entry(entry, folder)
        try:
            if job.read(path, _sha256, most=limits.DOWNLOAD_BYTES) != entry.sha256:
                changes.append(Change(path, "has changed"))
        except InputError as error:
            changes.append(Change(path, f"cannot be read ({error.problem})" if is_file(path) else "is missing"))
    return changes


def _names_hash(folder: Path, kind: str) -> str:
    return hashlib.sha256(
        "\n".join(file_key(path.name) for path in files_in(folder, kind)).encode("utf-8", "replace")
    ).hexdigest()


def listings(places: Iterable[Path], inputs: Iterable[Path], folder: Path) -> tuple[Entry, ...]:
    """For each folder that a recipe names and each kind of file read there, the files that it held. One more would be
    read too."""
    named = {locate(place) for place in places}
    kinds = {
        (path.parent, extension(path)) for path in inputs if path not in named and not named.isdisjoint(path.parents)
    }
    return tuple(
        Entry(f"{relative_text(parent, folder)}/*.{kind}", None, _names_hash(parent, kind))
        for parent, kind in sorted(kinds)
    )


def _new_files(record: Record, folder: Path) -> Iterator[Change]:
    for entry in record.listings:
        name, _, kind = entry.name.rpartition("/*.")
        parent = locate(path_from(name, folder))
        try:
            is_same = _names_hash(parent, kind) == entry.sha256
        except InputError:
            continue  # the folder is gone or damaged, which its files have shown
        if not is_same:
            known = {file_key(each.name.rpartition("/")[2]) for each in record.inputs}
            new = [path for path in files_in(parent, kind) if file_key(path.name) not in known]
            yield Change(new[0], "is new") if len(new) == 1 else Change(parent, f"has other {kind} files")


def changes_since(report: Path, job: Job, now: tuple[Path, Recipe] | None = None) -> list[Change]:
    """Why a report is out of date. `now` is its recipe's file and contents, if they are at hand."""
    record, folder = job.read(report, read_report)[0], report.parent
    changes = []
    for entry in () if now else record.recipe_files:
        file = find_entry(entry, folder)
        try:
            now = file, load_recipe(file, job)
        except InputError:
            changes += changed_inputs([entry], folder, job)
    if now and (edits := edits_between(job.read(report, read_saved).recipe, now[1], folder)):
        changes.append(Change(now[0], f"has changed ({'; '.join(edits)})"))
    changes += changed_inputs(record.inputs, folder, job)
    changes += _new_files(record, folder)
    # Excel rewrites a workbook that was only looked at.
    kept = (entry for entry in record.outputs if is_compared(entry.name) or not is_file(folder / entry.name))
    return changes + [Change(path, f"{how} since it was written") for path, how in changed_inputs(kept, folder, job)]


def changes_in_words(changes: Iterable[Change]) -> str:
    return listing(changes)


def status_table(folder: Path) -> Table:
    """A row for each OUT report in the folder and its subfolders."""
    rows, folder, job = [], locate(folder), Job()
    reports = files_in(folder, "OUT")
    for subfolder in folders_in(folder):
        with contextlib.suppress(InputError):
            reports += files_in(subfolder, "OUT")
    for path in reports:
        name = path.relative_to(folder).as_posix()
        try:
            if job.read(path, is_report):
                changes = changes_since(path, job)
                rows.append((name, "OUT OF DATE" if changes else "up to date", changes_in_words(changes)))
        except InputError as error:
            rows.append((name, "unreadable", error.problem))
    return Table.of("Earlier results", ["Report", "Status", "Why"], rows)


def stale_inputs(job: Job) -> dict[Path, list[Change]]:
    """The inputs that a job has read whose own reports are out of date, or rest on others that are. An input of theirs
    that is missing does not count: results are often sent without."""
    found, side_job, seen = {}, Job(None, job.memory), set[Path]()

    def why(path: Path, sha256: str) -> list[Change]:
        written = written_in(report_folder(path.parent)).get(sha256)
        if not written or written.report_file in seen:
            return []
        seen.add(report := written.report_file)
        inputs = side_job.read(report, read_report)[0].inputs
        changed = (
            change for change in changes_since(report, side_job) if change.how.startswith(("has changed", "is new"))
        )
        return [change for change in changed if not change.how.endswith("since it was written")] or [
            change for entry in inputs for change in why(find_entry(entry, report.parent), entry.sha256 or "")
        ]

    for path, sha256 in job.inputs.items():
        with contextlib.suppress(InputError):
            if changes := why(path, sha256):
                found[path] = changes
    return found
