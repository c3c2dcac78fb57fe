"""Notes on names and on files with the same data. None of them changes the exit status."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path

from chinook_engine.loading.mdl_sets import MdlFile, match_files
from chinook_engine.tools.audit import grids
from chinook_engine.tools.audit.inventory import OTHER, UNREADABLE, Item, holding, of_kind
from chinook_engine.tools.audit.words import joined
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.grouping import sharing_a_key
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.policy import Fpa
from chinook_engine.values.recoveries import Mdl

TAG_DATA, RESULTS = ("mdl", "hrj", "cfile"), ("stk", "bse", "fpa", "spfi")


def mdl_files(items: Sequence[Item[Mdl]], expected: Sequence[str] = ()) -> list[MdlFile]:
    return match_files([MdlFile.of(item.path, item.content) for item in items], expected)


def _data(item: Item[object], sha256: str) -> Hashable:
    """A file's numbers, whatever its header says; or else its bytes."""
    content = item.content
    if item.kind not in grids.KINDS:
        return sha256
    values = content.values if isinstance(content, Hrj) else grids.grid_of(item).values
    blocks = tuple(content.blocks) if isinstance(content, Fpa) else ()
    return (item.kind, blocks, values.shape, values.tobytes()) if values.any() else sha256


def copies(items: Sequence[Item[object]], hashes: Mapping[Path, str]) -> Iterator[Finding]:
    """Files of one name in several folders are only counted: each calibration keeps most of the last one's."""
    known = (item for item in items if item.kind not in (OTHER, UNREADABLE))
    kept = []
    for group in sharing_a_key((_data(item, hashes[item.path]), item) for item in known):
        names, kind = [item.name for item in group], group[0].kind
        if len({item.path.name.casefold() for item in group}) == 1 and kind not in RESULTS:
            kept.append(" = ".join(names))
            continue
        is_result = kind in RESULTS and len({item.path.name.casefold() for item in group}) > 1
        yield Finding(
            "hint" if is_result else "note",
            "identical",
            f"{joined(names)} hold identical data",
            "Some stocks share tag data on purpose." * (kind in TAG_DATA),
            names[0],
            advice="If they are meant to be different runs, one is a copy: make it again." * is_result,
        )
    if kept:
        title = f"Identical data under one name in several folders: {counted(len(kept), 'file')}"
        yield Finding("note", "identical", title, f"{listing(kept, 20)}.")


def naming_notes(items: Sequence[Item[object]]) -> Iterator[Finding]:
    mdl = holding(items, Mdl)
    files = mdl_files(mdl, [stock for item in holding(items, Stk) for stock in item.content.stocks])
    for item, file in zip(mdl, files, strict=True):
        if file.conflict:
            yield Finding(
                "note",
                "header",
                f"{item.name}: the header says {file.mdl.stock}, but the name says {file.stock}",
                f"It is taken as {file.stock}.",
                item.name,
                [file.stock],
            )
    if older := [file for file in files if file.renamed]:
        detail = f"Read by position: {listing(dict.fromkeys(name for file in older for name in file.renamed))}."
        yield Finding(
            "note",
            "fishery-names",
            f"{listing(f.stock for f in older)}: other names for some fisheries",
            detail,
            stocks=[f.stock for f in older],
        )
    if others := of_kind(items, OTHER):
        yield Finding(
            "note",
            "not-examined",
            f"{counted(len(others), 'file')} of no kind that is audited",
            f"{listing((item.name for item in others), 20)}.",
        )
