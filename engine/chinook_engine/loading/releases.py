"""A table of the tagged fish released, by stock and brood."""

from dataclasses import dataclass, replace

from chinook_engine.formats.cds import code_key
from chinook_engine.formats.tables import read_records
from chinook_engine.formats.text import Document
from chinook_engine.running.job import Job
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import about, year
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class Release:
    """Rows for the same stock and brood, such as its tag codes, are added. A code that is listed again counts once."""

    stock: str
    brood: int = year(names=("brood year", "by"))
    tagged: float = about(
        low=1, label="Tagged releases", names=("releases", "released", "cwt releases", "number tagged")
    )
    tag_code: str | None = about(None, names=("code", "cwt code", "tag code or release id"))


def _read_releases(document: Document, source: TableSource) -> dict[str, dict[int, float]]:
    tagged: dict[str, dict[int, float]] = {}
    first: dict[object, tuple[Release, str]] = {}
    repeats = []
    for typed, place in read_records(document, source, Release):
        row = replace(typed, stock=typed.stock.upper(), tag_code=typed.tag_code and code_key(typed.tag_code))
        earlier, there = first.setdefault((row.stock, row.tag_code or row), (row, place))
        if earlier != row:
            raise document.error(f"Tag code {row.tag_code} is also at {there}, with other values. Keep one.", place)
        if there != place:
            if row.tag_code:
                continue
            repeats.append(f"{row.stock} {row.brood}")
        broods = tagged.setdefault(row.stock, {})
        broods[row.brood] = broods.get(row.brood, 0) + row.tagged
    if repeats:
        document.warn(
            "Rows with the same stock, brood and number tagged were added together: "
            f"{listing(dict.fromkeys(repeats))}. "
            "If they are one release, it is counted twice. If not, give each its tag code."
        )
    return tagged


def tagged_releases(source: TableSource | None, job: Job) -> dict[str, dict[int, float]]:
    return job.read(source.path, _read_releases, source) if source else {}
