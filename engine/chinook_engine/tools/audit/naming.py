"""Notes on names and on files with the same data. None of them changes the exit status."""

from collections.abc import Iterator, Sequence

from chinook_engine.loading.mdl_sets import MdlFile, match_files
from chinook_engine.tools.audit.inventory import OTHER, Item, of_kind
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.grouping import sharing_a_key


def mdl_files(items: Sequence[Item], expected: Sequence[str] = ()) -> list[MdlFile]:
    return match_files([MdlFile.of(item.path, item.content) for item in items], expected)


def naming_notes(items: Sequence[Item]) -> Iterator[Finding]:
    mdl = of_kind(items, "mdl")
    files = mdl_files(mdl, [stock for item in of_kind(items, "stk") for stock in item.content.stocks])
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
        detail = f"Columns {listing(older[0].renamed)} were read by position."
        yield Finding(
            "note",
            "fishery-names",
            f"{listing(f.stock for f in older)}: other names for some fisheries",
            detail,
            stocks=[f.stock for f in older],
        )
    keyed = []
    for item in items:
        data = {"mdl": lambda c: c.counts, "hrj": lambda c: c.values, "cfile": lambda c: c.group.counts}.get(item.kind)
        if data and data(item.content).any():
            keyed.append(((item.path.parent, data(item.content).tobytes()), item.name))
    for names in sharing_a_key(keyed):
        yield Finding(
            "note",
            "identical",
            f"{' and '.join(names)} hold identical data",
            "Some stocks share tag data on purpose.",
            names[0],
        )
    if others := of_kind(items, OTHER):
        yield Finding(
            "note",
            "not-examined",
            f"{counted(len(others), 'file')} of no kind that is audited",
            f"{listing((item.name for item in others), 20)}.",
        )
