"""The ERA's regulations by fishery and year. They were fitted to the CTC's HRJ files, and are not its inputs."""

from functools import cache, lru_cache

import numpy as np

from chinook_engine.data import shipped
from chinook_engine.data.fisheries import COLLAPSE, ERA_TO_MDL
from chinook_engine.values.arrays import Array
from chinook_engine.values.fisheries import PNV_FIELDS, name_key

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


@lru_cache(maxsize=8)
def era_regulations(names: tuple[str, ...], years: tuple[int, ...]) -> tuple[list[int], dict[str, Array]]:
    """The places of those fisheries that the ERA has, and their `ERA_FIELDS` by year and fishery."""
    known = {f: era for f, name in enumerate(names) if (era := era_fishery(name_key(name)))}
    nearest = np.clip(years, FIRST_ERA_YEAR, LAST_ERA_YEAR)
    values = np.array([_table()[era][:, nearest - FIRST_ERA_YEAR] for era in known.values()])
    by_field = values.reshape(len(known), len(ERA_FIELDS), len(years)).transpose(1, 2, 0)
    return list(known), {
        field: each * ((nearest == years) | (field in CARRIED_FIELDS))[:, None]
        for field, each in zip(ERA_FIELDS, by_field, strict=True)
    }
