"""A table of the tagged fish released, by stock and brood."""

from dataclasses import dataclass

from chinook_engine.running.job import Job
from chinook_engine.values.fields import about, year
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class Release:
    """Rows for the same stock and brood, such as its tag codes, are added."""

    stock: str
    brood: int = year(names=("brood year", "by"))
    tagged: float = about(
        low=1, label="Tagged releases", names=("releases", "released", "cwt releases", "number tagged")
    )


def tagged_releases(source: TableSource | None, job: Job) -> dict[str, dict[int, float]]:
    tagged: dict[str, dict[int, float]] = {}
    for row in job.records(source, Release).rows:
        broods = tagged.setdefault(row.stock.upper(), {})
        broods[row.brood] = broods.get(row.brood, 0) + row.tagged
    return tagged
