"""Rebuild the results of an OUT report, and say how and why they differ from the originals."""

import contextlib
import hashlib
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path

from chinook_engine.formats.digits import fits_checksums, same_numbers, same_words
from chinook_engine.formats.disk import file_key
from chinook_engine.formats.out_report import Entry, Record, is_compared, read_report, recipe_hash
from chinook_engine.formats.text import Document, load
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import read_recipe
from chinook_engine.running.runner import Results, prepare
from chinook_engine.running.staleness import changed_inputs
from chinook_engine.running.workflow import AnyWorkflow
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message, note, warning, warnings_first
from chinook_engine.values.version import VERSION

_RESTORE = "Restore the original, or use 'chinook run' on this report to build from the files as they are now."
_SIDE_FILES = (".json", ".csv")


class Match(Enum):
    """How a rebuilt file compares with its original."""

    IDENTICAL = auto()
    LAST_DIGITS = auto()
    WORDING = auto()
    DIFFERENT = auto()
    UNMEASURED = auto()
    """It differs, and nothing is at hand to show by how much."""


def corrections_since(release: str, workflow: AnyWorkflow) -> list[str]:
    """What later releases have corrected that could change the result of a workflow that has run."""
    found = (each for each in workflow.corrections() if each.is_after(release))
    return list(dict.fromkeys(f"Corrected in {each.release}: {each.text}" for each in found))


def _original(entry: Entry, folder: Path) -> bytes | None:
    with contextlib.suppress(InputError):
        if (document := load(folder / entry.name)).sha256 == entry.sha256:
            return document.data
    return None


def _match(entry: Entry, rebuilt: bytes | None, folder: Path, release: str) -> Match:
    if rebuilt is None:
        return Match.DIFFERENT
    if hashlib.sha256(rebuilt).hexdigest() == entry.sha256:
        return Match.IDENTICAL
    if (original := _original(entry, folder)) is None:
        if entry.checksums is None:
            return Match.UNMEASURED
        return Match.LAST_DIGITS if fits_checksums(rebuilt, entry.checksums) else Match.DIFFERENT
    if not same_numbers(original, rebuilt):
        return Match.DIFFERENT
    if same_words(original, rebuilt):
        return Match.LAST_DIGITS
    return Match.WORDING if release != VERSION and entry.name.endswith(_SIDE_FILES) else Match.DIFFERENT


def _outputs_of_parts(record: Record, workflow: AnyWorkflow, folder: Path) -> tuple[list[Entry], list[str]]:
    """Release 0.1.0 recorded a part's results only in the part's own report. Also gives the reports not found."""
    entries, absent = [], []
    known = {entry.sha256 for entry in record.inputs}
    for part in workflow.parts() if record.recipe_sha256 is None else ():
        name, own = f"{part.subfolder}/{part.workflow.name}.OUT", None
        with contextlib.suppress(InputError):
            own = read_report(load(folder / name))[0]
        if own and own.version == record.version and {e.sha256 for e in (*own.inputs, *own.recipe_files)} <= known:
            entries += [replace(entry, name=f"{part.subfolder}/{entry.name}") for entry in own.outputs]
        else:
            absent.append(name)
    return entries, absent


def _other_inputs(record: Record, job: Job) -> str:
    """What is wrong, if the files read now are not those read then."""
    known = {entry.sha256 for entry in record.inputs}
    if extra := [path for path, sha256 in job.inputs.items() if sha256 not in known]:
        return (
            f"{listing(extra)} was not an input then, but would be read now. "
            "Move it away, or use 'chinook run' on this report."
        )
    unread = [entry.name for entry in record.inputs if entry.sha256 not in job.inputs.values()]
    return f"The input {listing(unread)} is missing. {_RESTORE}" if unread else ""


def _cause(record: Record, workflow: AnyWorkflow) -> str:
    if record.version == VERSION:
        cause = "The release is the same, so this computer calculates differently, or Chinook Desktop has a fault."
    elif corrections := corrections_since(record.version, workflow):
        return " ".join(corrections)
    else:
        cause = f"No correction that release {VERSION} knows of applies to this recipe."
    checked = "inputs and the recipe" if record.recipe_sha256 else "inputs"
    return f"The {checked} are unchanged. {cause} Compare the files before you rely on them."


def _verdicts(record: Record, names: dict[Match, list[str]], workflow: AnyWorkflow) -> Iterator[Message]:
    if different := names[Match.DIFFERENT] + names[Match.UNMEASURED]:
        text = f"NOT IDENTICAL: {listing(different)} differs from what version {record.version} wrote."
        text += f" {_cause(record, workflow)}"
        if names[Match.UNMEASURED]:
            text += (
                f" To learn whether it is only last digits or wording, put the original "
                f"{listing(names[Match.UNMEASURED])} beside the report and replay again."
            )
        yield warning(text)
    if close := names[Match.LAST_DIGITS]:
        yield note(
            f"{listing(close)} differs from the original only in the last digits of some numbers, "
            "which can vary with the processor and the release. The results agree."
        )
    if reworded := names[Match.WORDING]:
        yield note(f"{listing(reworded)} has the same numbers as version {record.version} wrote, in other words.")


def _compared(document: Document, record: Record, results: Results, *, is_edited: bool) -> list[Message]:
    folder, workflow = document.path.parent, results.workflow
    of_parts, absent = _outputs_of_parts(record, workflow, folder)
    rebuilt = {file_key(name): data for name, data in results.files.items()}
    names: dict[Match, list[str]] = {match: [] for match in Match}
    for entry in (*record.outputs, *of_parts):
        if is_compared(entry.name):
            names[_match(entry, rebuilt.get(file_key(entry.name)), folder, record.version)].append(entry.name)
    different = names[Match.DIFFERENT] + names[Match.UNMEASURED]
    # Another release may read other files to the same effect.
    if (problem := _other_inputs(record, workflow.job)) and (different or absent or record.version == VERSION):
        raise document.error(problem)
    if is_edited and different:
        raise document.error(
            f"The recipe in this report was edited, and {listing(different)} would differ from the original. "
            "Use 'chinook run' on the report to build from it as it stands."
        )
    messages = list(_verdicts(record, names, workflow))
    if problem:
        messages.append(note(f"Version {record.version} read other files than this one does, to the same effect."))
    if is_edited:
        messages.append(note("The recipe in this report was edited, but its results still agree."))
    if absent:
        text = f"Some results were rebuilt but not compared, since the original {listing(absent)} was not found."
        messages.append(warning(" ".join([text, *corrections_since(record.version, workflow)])))
    return messages


def prepare_replay(report: Path, folder: Path, job: Job | None = None) -> Results:
    """Rebuild a report's results, or name the input that changed."""
    document = load(report)
    record, recipe = read_report(document)
    if changes := changed_inputs(record.inputs, document.path.parent):
        raise document.error(f"{listing(f'The input {path} {how}' for path, how in changes)}. {_RESTORE}")
    results = prepare(read_recipe(document), folder, job)
    messages = _compared(document, record, results, is_edited=record.recipe_sha256 not in (None, recipe_hash(recipe)))
    return replace(results, messages=tuple(warnings_first([*messages, *results.messages])))
