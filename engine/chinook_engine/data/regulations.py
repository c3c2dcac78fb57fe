"""The ERA's regulations by fishery and year. They were fitted to the CTC's HRJ files, and are not its inputs."""

from functools import cache

import numpy as np

from chinook_engine.data import shipped
from chinook_engine.data.fisheries import COLLAPSE, ERA_TO_MDL
from chinook_engine.values.arrays import Array
from chinook_engine.values.fisheries import PNV_FIELDS

FIRST_ERA_YEAR, LAST_ERA_YEAR = 1973, 2017
CNR_FIELDS = ("cnr_legal", "cnr_sublegal_ratio", "cnr_sublegal_reported")
CARRIED_FIELDS = (*PNV_FIELDS, "release_mortality", "dropoff")
"""What a year outside the table takes from the nearest year in it."""
ERA_FIELDS = (*CARRIED_FIELDS, *CNR_FIELDS, "closed", "landed_recoveries")
FEW_RECOVERIES = 30
"""Non-retention fitted to fewer landed recoveries than this can be far out."""


@cache
def _table() -> dict[str, Array]:
    """By fishery: the `ERA_FIELDS` by year."""
    rows: dict[str, list[list[float]]] = {}
    for row in shipped("era-regulations"):
        rows.setdefault(row["era_name"], []).append([float(row[name]) for name in ERA_FIELDS])
    return {name: np.array(years).T for name, years in rows.items()}


@cache
def era_fishery(name: str) -> str | None:
    """The fishery itself. For an MDL or model fishery, the one of its ERA fisheries with most recoveries."""
    if name in _table():
        return name
    parts = [era for era in _table() if name in (ERA_TO_MDL[era], COLLAPSE.get(era))]
    return max(parts, key=lambda era: _table()[era][-1].sum(), default=None)


def era_regulations(name: str, years: Array) -> dict[str, Array]:
    """A fishery's `ERA_FIELDS` by year, or none if the ERA has no such fishery."""
    if (era := era_fishery(name)) is None:
        return {}
    nearest = np.clip(years, FIRST_ERA_YEAR, LAST_ERA_YEAR)
    return {
        field: values[nearest - FIRST_ERA_YEAR] * ((years == nearest) | (field in CARRIED_FIELDS))
        for field, values in zip(ERA_FIELDS, _table()[era], strict=True)
    }
