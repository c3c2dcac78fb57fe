"""Which stocks of a folder have a B1 file, and which a C1 file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chinook_engine.formats.hrj import hrj_name
from chinook_engine.formats.text import files_in
from chinook_engine.running.checks import unmatched
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message
from chinook_engine.values.sources import HrjSource


def stocks_with(source: HrjSource, letter: str) -> set[str]:
    """A file of that kind, B or C, which is not left out."""
    skipped, paths = set(map(name_key, source.skip)), files_in(source.folder, "HRJ") if source.folder else ()
    names = (hrj_name(path) for path in paths if name_key(path.name) not in skipped)
    return {name[0] for name in names if name and name[1] == letter}


def other_kind_only(source: HrjSource, wanted: Sequence[str]) -> Iterator[Message]:
    """Such a stock would be passed over. No `wanted` stocks means all."""
    read, other = "BC" if source.files == "B1" else "CB"
    lone = stocks_with(source, other) - stocks_with(replace(source, skip=()), read)
    names = sorted(f"{stock}{other}1.HRJ" for stock in lone if not wanted or stock in map(name_key, wanted))
    yield from unmatched("the recoveries in", names, f"only {read}1 files are read", "hrj.folder")
