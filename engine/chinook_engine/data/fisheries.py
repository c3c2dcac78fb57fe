"""The standard fishery lists (195 in C-files, 79 in the ERA, 55 in MDL files, 48 in the model) and their defaults."""

from dataclasses import replace
from functools import cache
from typing import Any

from chinook_engine.data import shipped
from chinook_engine.values.fisheries import PNV_FIELDS, Assignment, Fishery, gear_of, kind_of, name_key

STRATA = {
    "ALASKA T": ("AK W/S T", "AK JNO T", "AK JNI T", "AK JLO T", "AK JLI T", "AK FALL T"),
    "WCVI T": ("WCVI F/W T", "WCVI SPR T", "WCVI SUM T"),
}
"""The model fisheries that MDL files split by season and area."""

EARLY_TROLL_PNV = {
    "NORTH T": (0.5938, 0.3868, 0.0332, 0.0049),
    "CENTRL T": (0.5962, 0.3728, 0.0343, 0.0139),
    "WCVI T": (0.5922, 0.3600, 0.0799, 0.0448),
}
"""What the ERA uses through `EARLY_TROLL_UNTIL`, as the incidental mortality of its HRJ files shows."""
EARLY_TROLL_UNTIL = 1986


def _model_fishery(row: dict[str, Any]) -> Fishery:
    rates: dict[str, Any] = {name: float(row[name]) for name in (*PNV_FIELDS, "release_mortality", "dropoff")}
    return Fishery(row["name"], row["gear"], row["kind"], **rates)


MODEL_FISHERIES = {row["name"]: _model_fishery(row) for row in shipped("model-fisheries")}
MODEL_NAMES = tuple(MODEL_FISHERIES)
MDL_NAMES = tuple(part for name in MODEL_NAMES for part in STRATA.get(name, (name,)))
ERA_NAMES = tuple(row["era_name"] for row in shipped("era-to-model"))
CFILE_NAMES = tuple(row["cfile_name"] for row in shipped("cfile-to-era"))[:-1]

CFILE_TO_ERA = {name_key(row["cfile_name"]): row["era_name"] for row in shipped("cfile-to-era")}
ERA_TO_MDL = {row["era_name"]: row["mdl_name"] for row in shipped("era-to-model")}
SECOND_MAP = tuple(Assignment(source, target) for source, target in ERA_TO_MDL.items())
ERA_TO_MDL_BASIS = {row["era_name"]: row["basis"] for row in shipped("era-to-model")}
COLLAPSE = {part: name for name, parts in STRATA.items() for part in parts}


def model_name(name: str) -> str | None:
    """The model fishery that an ERA, MDL or model fishery belongs to."""
    key = name_key(name)
    key = ERA_TO_MDL.get(key, key)
    key = COLLAPSE.get(key, key)
    return key if key in MODEL_FISHERIES else None


@cache
def default_fishery(name: str) -> Fishery:
    """The parameters of the fishery's model fishery, if it has one. Its own name decides its kind."""
    kind, gear = kind_of(name), gear_of(name)
    if kind == "stray":
        return Fishery(name, "other", kind, 0, 0, 0, 0, 0, 0)
    parent = model_name(name)
    return replace(MODEL_FISHERIES[parent], name=name, kind=kind, gear=gear) if parent else Fishery(name, gear, kind)


def standard_names(names: tuple[str, ...]) -> tuple[tuple[str, ...], list[str]]:
    """An MDL file's fisheries under today's names, where position shows that it has a standard list, and the
    changes."""
    for standard in (MDL_NAMES, MODEL_NAMES):
        if len(names) == len(standard):
            changed = [(i, name) for i, name in enumerate(names) if name_key(name) != standard[i]]
            reordered = any(name_key(name) in standard for _, name in changed)
            if len(changed) <= len(names) // 5 and not reordered:
                return standard, [f"{i + 1} ({name} as {standard[i]})" for i, name in changed]
    return names, []


def names_for(count: int, usual: tuple[str, ...]) -> tuple[str, ...]:
    """For files that hold no names: the usual list if the count fits it, and otherwise numbers."""
    return usual if count == len(usual) else tuple(f"Fishery {number}" for number in range(1, count + 1))
