"""Warnings that follow a result down the chain. A file cannot hold them, but the OUT report beside it does."""

import contextlib
import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from chinook_engine.formats.disk import stamp
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.text import extension, files_in, load, on_disk
from chinook_engine.running.provenance import report_folder
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message

MARK, LOW_ESCAPEMENT = "These results rest on pseudo-recoveries", "Escapement may be too low"
NOT_ADJUSTED = "not adjusted out of base"
"""Later runs look for these words in a report, so they must stay."""
NO_ESCAPEMENT = "There is no escapement for"


def before_going_on(warnings: Iterable[str]) -> str:
    """What to repeat beside the button that opens the next tool."""
    spoiling = (text for text in warnings if text.startswith((NO_ESCAPEMENT, LOW_ESCAPEMENT)))
    return "".join(f" {text.partition('. ')[0]}." for text in spoiling)


def resting_on_pseudo(what: str, setting: str = "", path: Path | None = None) -> Message:
    text = f"{MARK}, which are estimates and not tags: {what}. Say so wherever you use them"
    return Message("warning", f"{text}, and keep the OUT report beside the files.", setting, path=path)


def _with_low_escapement(what: str, stocks: str, path: Path) -> Message:
    text = f"{LOW_ESCAPEMENT}{stocks and f' for {stocks}'}, and exploitation rates too high: an import behind {what}"
    return Message("warning", f"{text} found escapement tags with no estimate. Give it estimates of them.", path=path)


def _from_other_years(what: str, _stocks: str, path: Path) -> Message:
    text = f"Broods that were fished outside 1979-82 are {NOT_ADJUSTED} in {what}."
    return Message("warning", f"{text} Their rates are not those of the base period.", path=path)


_CAVEATS: dict[str, Callable[[str, str, Path], Message]] = {
    MARK: lambda what, _, path: resting_on_pseudo(what, path=path),
    LOW_ESCAPEMENT: _with_low_escapement,
    NOT_ADJUSTED: _from_other_years,
}
"""Each is given the files' names, the stocks that the report named, and the first file."""
_Marked: TypeAlias = dict[tuple[str, str | None], tuple[str, ...]]
"""By caveat and the hash of a result that it covers: the stocks that the report names with it."""


def has_caveat(report: str) -> bool:
    return any(mark in report for mark in _CAVEATS)


@lru_cache(maxsize=4096)
def _marked(path: Path, _version: Hashable) -> _Marked:
    report = load(path)
    if not any(mark.encode() in report.data for mark in _CAVEATS):
        return {}
    found: _Marked = {}
    outputs = read_report(report)[0].outputs
    for mark in filter(report.text.__contains__, _CAVEATS):
        named = re.findall(rf"{mark} for ((?:\w+, )+)and ", report.text)
        stocks = tuple(stock for each in named for stock in each.split(", ")[:-1])
        found |= {(mark, entry.sha256): stocks for entry in outputs}
    return found


def _marked_outputs(folders: Iterable[Path]) -> _Marked:
    found: _Marked = {}
    for folder in folders:
        with contextlib.suppress(InputError):
            for path in files_in(report_folder(folder), "OUT"):
                with contextlib.suppress(InputError):
                    found |= _marked(path, stamp(on_disk(path)))
    return found


def _covers(mark: str, stocks: tuple[str, ...], path: Path) -> bool:
    """An HRJ file is one stock's. Which of them rest on pseudo-recoveries is told elsewhere."""
    if extension(path) != "HRJ":
        return True
    return mark != MARK and (not stocks or not (name := hrj_name(path)) or name[0] in stocks)


def inherited(inputs: Mapping[Path, str]) -> Iterator[Message]:
    """`inputs` has each file's SHA-256."""
    marked = _marked_outputs(map(Path, set(map(os.path.dirname, inputs))))
    for mark, message in _CAVEATS.items() if marked else ():
        covered = {path: marked[mark, sha256] for path, sha256 in inputs.items() if (mark, sha256) in marked}
        if found := [path for path, stocks in covered.items() if _covers(mark, stocks, path)]:
            stocks = sorted({stock for path in found for stock in covered[path]})
            yield message(listing((path.name for path in found), 50), ", ".join(stocks), found[0])
