"""Warnings that follow a result down the chain. A file cannot hold them, but the OUT report beside it does."""

import contextlib
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path

from chinook_engine.formats.disk import stamp
from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.text import extension, files_in, load, on_disk
from chinook_engine.running.provenance import report_folder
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
    text = f"{LOW_ESCAPEMENT}, and exploitation rates too high: an import behind {what} found escapement tags"
    return Message("warning", f"{text} with no estimate. Give it estimates of them.", path=path)


_CAVEATS: dict[str, Callable[[str, Path], Message]] = {
    MARK: lambda what, path: resting_on_pseudo(what, path=path),
    LOW_ESCAPEMENT: _with_low_escapement,
}


def has_caveat(report: str) -> bool:
    return any(mark in report for mark in _CAVEATS)


@lru_cache(maxsize=4096)
def _marked(path: Path, _version: Hashable) -> tuple[tuple[str, str | None], ...]:
    """A report's caveats, each with the hash of every result that it covers."""
    report = load(path)
    marks = (mark for mark in _CAVEATS if mark.encode() in report.data)
    return tuple((mark, entry.sha256) for mark in marks for entry in read_report(report)[0].outputs)


def _marked_outputs(folder: Path) -> Iterator[tuple[str, str | None]]:
    with contextlib.suppress(InputError):
        for path in files_in(folder, "OUT"):
            with contextlib.suppress(InputError):
                yield from _marked(path, stamp(on_disk(path)))


def inherited(inputs: Mapping[Path, str]) -> Iterator[Message]:
    """`inputs` has each file's SHA-256. Which HRJ files rest on pseudo-recoveries is told stock by stock, elsewhere."""
    folders = set(map(Path, set(map(os.path.dirname, inputs))))
    marked = {each for folder in folders for each in _marked_outputs(report_folder(folder))}
    for mark, message in _CAVEATS.items() if marked else ():
        covered = (path for path, sha256 in inputs.items() if (mark, sha256) in marked)
        if found := [path for path in covered if mark != MARK or extension(path) != "HRJ"]:
            yield message(listing((path.name for path in found), 50), found[0])
