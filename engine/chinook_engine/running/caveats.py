"""Warnings that follow a result down the chain. A file cannot hold them, but the OUT report beside it does."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.text import extension, files_in, load
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message

MARK, LOW_ESCAPEMENT = "These results rest on pseudo-recoveries", "Escapement may be too low"
"""Later runs look for these words in a report, so they must stay."""
NO_ESCAPEMENT = "There is no escapement for"


def before_going_on(warnings: Iterable[str]) -> str:
    """What to repeat beside the button that opens the next tool."""
    spoiling = (text for text in warnings if text.startswith((NO_ESCAPEMENT, LOW_ESCAPEMENT)))
    return "".join(f" {text.partition('. ')[0]}." for text in spoiling)


def resting_on_pseudo(what: str, setting: str = "", path: Path | None = None) -> Message:
    text = f"{MARK}, which are estimates and not tags: {what}. Say so wherever you use them"
    return Message("warning", f"{text}, and keep the OUT report beside the files.", setting, path=path)


def _with_low_escapement(what: str, path: Path) -> Message:
    text = f"{LOW_ESCAPEMENT}, and exploitation rates too high: the import behind {what} found escapement tags"
    return Message("warning", f"{text} with no estimate. Give it estimates of them.", path=path)


_CAVEATS: dict[str, Callable[[str, Path], Message]] = {
    MARK: lambda what, path: resting_on_pseudo(what, path=path),
    LOW_ESCAPEMENT: _with_low_escapement,
}


def _marked_outputs(folder: Path) -> Iterator[tuple[str, str | None]]:
    with contextlib.suppress(InputError):
        for path in files_in(folder, "OUT"):
            with contextlib.suppress(InputError):
                report = load(path)
                for mark in (mark for mark in _CAVEATS if mark.encode() in report.data):
                    yield from ((mark, entry.sha256) for entry in read_report(report)[0].outputs)


def inherited(inputs: Mapping[Path, str]) -> Iterator[Message]:
    """`inputs` has each file's SHA-256. One report covers many stocks' HRJ files, so those are not judged by it."""
    files = [path for path in inputs if extension(path) != "HRJ"]
    folders = {path.parent.parent if path.parent.name == "integer" else path.parent for path in files}
    marked = {each for folder in folders for each in _marked_outputs(folder)}
    for mark, message in _CAVEATS.items():
        if found := [path for path in files if (mark, inputs[path]) in marked]:
            yield message(listing((path.name for path in found), 50), found[0])
