"""A set of MDL files, and which stock each one is. Neither line 1 nor the file name can be trusted alone."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import COLLAPSE, standard_names
from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.disk import file_key
from chinook_engine.formats.mdl import read_mdl
from chinook_engine.formats.text import extension
from chinook_engine.loading.folders import Folder
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.values.errors import InputError, Offer, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.grouping import sharing_a_key
from chinook_engine.values.matching import Match as Match
from chinook_engine.values.messages import Message, note
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.views import Table

SKIP = "SKIP"


@dataclass(frozen=True, eq=False)
class MdlFile:
    path: Path
    mdl: Mdl
    """Under today's fishery names."""
    renamed: tuple[str, ...] = ()
    stock: str = ""
    proposed: str = ""

    @staticmethod
    def of(path: Path, mdl: Mdl) -> "MdlFile":
        names, renamed = standard_names(mdl.fisheries)
        return MdlFile(path, replace(mdl, fisheries=names), tuple(renamed))

    @property
    def conflict(self) -> bool:
        return self.stock not in (SKIP, standard_code(self.mdl.stock))


def load_files(paths: Sequence[Path], job: Job, *, negative_ok: bool = False) -> list[MdlFile]:
    return [MdlFile.of(path, job.read(path, read_mdl, negative_ok)) for path in paths]


def load_folder(folder: Folder, job: Job) -> list[MdlFile]:
    """Files with negative counts load, so that the error can name their stock."""
    if not folder.paths:
        raise InputError("The folder has no MDL files. Choose another.", folder.path)
    files = []
    for path in folder.paths:
        with folder.reading(path):
            files += load_files([path], job, negative_ok=True)
    return files


def _named_in(path: Path, known: Collection[str]) -> list[str]:
    """Stock codes in a file's name, first to last. Many names put a C before the code and digits after it."""
    found = []
    for word in re.findall(r"[A-Z0-9]+", path.stem.upper()):
        for text in (word, word.removeprefix("C")):
            starts = (text[:end] for end in range(len(text), 1, -1) if not text[end : end + 1].isalpha())
            found += [standard_code(start) for start in starts if standard_code(start) in known]
    return found


def match_files(files: Sequence[MdlFile], expected: Collection[str] = (), edits: Sequence[Match] = ()) -> list[MdlFile]:
    """The file name decides where it holds a known code; otherwise line 1 does. A recipe states its own stock."""
    known = {*MODEL_STOCKS, *map(standard_code, expected), *(standard_code(file.mdl.stock) for file in files)}
    chosen = {file_key(edit.file): standard_code(edit.stock) for edit in edits if edit.stock}
    matched = []
    for file in files:
        named = [] if extension(file.path) in ("TOML", "OUT") else _named_in(file.path, known)
        proposed = next(iter(named), standard_code(file.mdl.stock))
        matched.append(replace(file, stock=chosen.get(file_key(file.path.name), proposed), proposed=proposed))
    return matched


def in_order(
    files: Sequence[MdlFile], wanted: Sequence[str] | None, listed_in: str = "", offer: Offer | None = None
) -> list[MdlFile]:
    """One file a stock, all with the same fisheries: the `wanted` stocks, or else all in the model's order.

    The `offer` is a way past a wanted stock that has no file.
    """
    by_stock: dict[str, MdlFile] = {}
    for file in files:
        if file.stock != SKIP and (other := by_stock.setdefault(file.stock, file)) is not file:
            raise InputError(
                f"Stock {file.stock} has two files, {other.path.name} and {file.path.name}. "
                "Skip one, or match it to another stock.",
                rows=[(other.path.name,), (file.path.name,)],
            )
    order = [*(code for code in MODEL_STOCKS if code in by_stock), *sorted(by_stock.keys() - MODEL_STOCKS.keys())]
    if wanted is not None:
        order = list(map(standard_code, wanted))
        if missing := [code for code in order if code not in by_stock]:
            raise InputError(
                f"{listed_in} lists {listing(missing)}, for which there is no MDL file. "
                "Add what is missing, or correct the matching.",
                offer=offer,
            )
    if not order:
        raise InputError("Every file is skipped. Match at least one to a stock.")
    chosen = [by_stock[code] for code in order]
    lists = [tuple(map(name_key, file.mdl.fisheries)) for file in chosen]
    usual = max(dict.fromkeys(lists), key=lists.count)
    for file, names in zip(chosen, lists, strict=True):
        if len(names) != len(usual):
            problem = (
                f"Stock {file.stock} has {len(names)} fisheries, but {chosen[lists.index(usual)].stock} has "
                f"{len(usual)}."
            )
            raise InputError(f"{problem} {_unlike_lists(names, usual)}", file.path)
        if names != usual:
            ours, theirs = next(pair for pair in zip(names, usual, strict=True) if pair[0] != pair[1])
            raise InputError(
                f"Stock {file.stock} has {ours} where the others have {theirs}. Use one fishery list.", file.path
            )
    return chosen


def left_over(files: Sequence[MdlFile], taken: Sequence[MdlFile]) -> list[MdlFile]:
    """The files that were neither taken nor skipped."""
    return [file for file in files if file.stock != SKIP and file not in taken]


def refuse_negative(files: Sequence[MdlFile], *, escapement_counts: bool = True) -> None:
    for file in files:
        for row, column in np.argwhere(file.mdl.counts[:, : None if escapement_counts else -1] < 0):
            what = (*file.mdl.fisheries, "escapement")[column]
            raise InputError(
                f"Stock {file.stock} has negative {what} ({file.mdl.counts[row, column]:g}) in age row {row + 1}. "
                "Coshak4 wrote that when an out-of-base rate passed 1. Rebuild the file in the MDL Builder.",
                file.path,
                rows=[(file.path.name,)],
            )


def twins(files: Sequence[MdlFile]) -> list[list[MdlFile]]:
    """Groups of files with identical recoveries."""
    return sharing_a_key((file.mdl.counts.tobytes(), file) for file in files)


def match_table(files: Sequence[MdlFile]) -> Table:
    stocks = [file.stock for file in files]

    def check(file: MdlFile) -> str:
        if file.stock != SKIP and stocks.count(file.stock) > 1:
            return "CONFLICT"
        return "line 1 differs" if file.conflict else ""

    rows = ((f.path.name, f.stock, f.mdl.stock, check(f), len(f.mdl.fisheries), f.mdl.counts.sum()) for f in files)
    return Table.of("Files and stocks", ["File", "Stock", "Line 1", "Check", "Fisheries", "Recoveries"], rows)


def match_trail(files: Sequence[MdlFile]) -> Iterator[str]:
    for file in files:
        yield f"  {file.stock}: {file.path.name}" + (
            f" (edited, was {file.proposed})" if file.stock != file.proposed else ""
        )


def match_checks(files: Sequence[MdlFile]) -> Iterator[Message]:
    for file in files:
        if file.conflict:
            yield note(
                f"{file.path.name} is taken as {file.stock}, although its line 1 says {file.mdl.stock}.", "matches"
            )
    if older := [file for file in files if file.renamed]:
        yield note(
            f"{listing(f.stock for f in older)}: some fisheries have other names, and were read by position: "
            f"{listing(dict.fromkeys(change for file in older for change in file.renamed))}.",
            "matches",
        )
    for group in twins(files):
        yield note(
            f"{listing((file.stock for file in group[:-1]), 41)} and {group[-1].stock} have identical recoveries. "
            "Some stocks share tag data on purpose.",
            "matches",
        )


def unmatched_edits(edits: Sequence[Match], files: Iterable[Path], setting: str) -> Iterator[Message]:
    names = {file_key(path.name) for path in files}
    return unmatched(
        "the stock given for",
        (edit.file for edit in edits if file_key(edit.file) not in names),
        "there is no such file",
        setting,
    )


def _unlike_lists(names: Sequence[str], usual: Sequence[str]) -> str:
    extra, lacking = [name for name in names if name not in usual], [name for name in usual if name not in names]
    if {*extra, *lacking} <= {*COLLAPSE, *COLLAPSE.values()}:
        return "Use files that are all collapsed or all not."
    parts = [f"has {listing(extra)} too"] * bool(extra) + [f"lacks {listing(lacking)}"] * bool(lacking)
    return f"It {' and '.join(parts)}. Correct its second fishery map, or use files with one fishery list."
