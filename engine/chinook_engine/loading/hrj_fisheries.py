"""Name the fisheries of an HRJ file, which holds only their numbers."""

from pathlib import Path

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.running.job import Job
from chinook_engine.values.errors import InputError, counted
from chinook_engine.values.fisheries import FisheryName, name_key
from chinook_engine.values.sources import TableSource


def fishery_list(count: int, source: TableSource | None, job: Job, hrj: Path) -> tuple[FisheryName, ...]:
    if source is None:
        if count != len(ERA_NAMES):
            raise InputError(
                f"The file has {count} fisheries, and only the {len(ERA_NAMES)}-fishery list is built in. "
                f"Choose a fishery list (--fishery-list): a table that names the {count} fisheries in order.",
                hrj,
            )
        return tuple(FisheryName(name) for name in ERA_NAMES)
    rows = job.records(source, FisheryName).rows
    numbers = [row.number or position for position, row in enumerate(rows, 1)]
    if sorted(numbers) != list(range(1, count + 1)):
        problem = (
            f"The list has {counted(len(rows), 'row')}, but {hrj.name} needs one for each fishery from 1 to {count}."
        )
        raise InputError(f"{problem} Choose the list of that year's analysis.", source.path)
    if len({name_key(row.name) for row in rows}) < count:
        raise InputError("Two fisheries have the same name. Rename one.", source.path)
    return tuple(rows[numbers.index(number)] for number in range(1, count + 1))
