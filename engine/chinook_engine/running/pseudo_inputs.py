"""Inputs that rest on pseudo-recoveries. An MDL or STK file cannot say so, but the OUT report beside it does."""

import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.text import extension, files_in, load
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message

MARK = "These results rest on pseudo-recoveries"
"""Later runs look for these words in a report, so they must stay."""


def resting_on_pseudo(what: str, setting: str = "", path: Path | None = None) -> Message:
    text = f"{MARK}, which are estimates and not tags: {what}. Say so wherever you use them"
    return Message("warning", f"{text}, and keep the OUT report beside the files.", setting, path=path)


def _marked_outputs(folder: Path) -> Iterator[str | None]:
    with contextlib.suppress(InputError):
        for path in files_in(folder, "OUT"):
            with contextlib.suppress(InputError):
                if MARK.encode() in (report := load(path)).data:
                    yield from (entry.sha256 for entry in read_report(report)[0].outputs)


def pseudo_inputs(inputs: Mapping[Path, str]) -> Iterator[Message]:
    """`inputs` has each file's SHA-256. One report covers many stocks' HRJ files, so those are not judged by it."""
    files = [path for path in inputs if extension(path) != "HRJ"]
    folders = {path.parent.parent if path.parent.name == "integer" else path.parent for path in files}
    marked = {sha256 for folder in folders for sha256 in _marked_outputs(folder)}
    if found := [path for path in files if inputs[path] in marked]:
        yield resting_on_pseudo(listing((path.name for path in found), 50), path=found[0])
