"""Which stocks of a folder have a B1 file, and which a C1 file."""

from chinook_engine.formats.hrj import hrj_name
from chinook_engine.formats.text import files_in
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.sources import HrjSource


def stocks_with(source: HrjSource, letter: str) -> set[str]:
    """A file of that kind, B or C, which is not left out."""
    skipped, paths = set(map(name_key, source.skip)), files_in(source.folder, "HRJ") if source.folder else ()
    names = (hrj_name(path) for path in paths if name_key(path.name) not in skipped)
    return {name[0] for name in names if name and name[1] == letter}
