"""A fishery's strata: the three troll presets, or the user's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chinook_engine.data.fisheries import ERA_NAMES, ERA_TO_MDL, MODEL_NAMES, model_name
from chinook_engine.tools.policy.recipe import FisheryChoice, Stratum
from chinook_engine.values.errors import InputError, NotChosen, listing
from chinook_engine.values.fisheries import name_key

STRATA = "fishery.strata"
PRESETS = {
    "seak": (
        Stratum("WIN/SPR", ("AK W/S T",), (1,)),
        Stratum("JUNE OUT", ("AK JNO T",), (2,)),
        Stratum("JUNE IN", ("AK JNI T",), (3,)),
        Stratum("JULY OUT", ("AK JLO T", "AK FALL T"), (4,)),
        Stratum("JULY IN", ("AK JLI T",), (5,)),
    ),
    "nbc": (Stratum("Total", ("NORTH T",)),),
    "wcvi": (
        Stratum("FALL/WIN", ("WCVI F/W T",)),
        Stratum("SPRING", ("WCVI SPR T",)),
        Stratum("SUMMER", ("WCVI SUM T",)),
    ),
}


@dataclass(frozen=True)
class Column:
    """A column of the SPFI file: the stratum whose index it holds, and the MDL fisheries that it applies to."""

    name: str
    stratum: int
    mdl_fisheries: tuple[str, ...]


def strata_of(choice: FisheryChoice) -> tuple[Stratum, ...]:
    if choice.preset != "custom":
        return PRESETS[choice.preset]
    if not choice.strata:
        raise NotChosen("Choose the fishery: add a row for each stratum, or one row to pool fisheries.", setting=STRATA)
    if len({name_key(stratum.name) for stratum in choice.strata}) < len(choice.strata):
        raise InputError("Two strata have the same name. Rename one.", setting=STRATA)
    return choice.strata


def positions(choice: FisheryChoice, names: Sequence[str]) -> tuple[tuple[int, ...], ...]:
    """Each stratum's fisheries, as positions in the HRJ files."""
    if choice.preset != "custom" and len(names) != len(ERA_NAMES):
        raise InputError(
            f"The presets are for {len(ERA_NAMES)} fisheries, but these files have {len(names)}. "
            "Define the strata yourself."
        )
    known = {str(f + 1): f for f in range(len(names))} | {name_key(name): f for f, name in enumerate(names)}
    strata, seen = [], set()
    for stratum in strata_of(choice):
        if not stratum.fisheries:
            raise NotChosen(
                f"Choose the HRJ fisheries of stratum {stratum.name}: names or numbers, with commas between.",
                rows=[(stratum.name,)],
            )
        for name in stratum.fisheries:
            if (f := known.get(name_key(name))) is None or f in seen:
                raise InputError(
                    f"Stratum {stratum.name}: {name} is "
                    f"{'not a fishery of these files' if f is None else 'listed twice'}. Correct it.",
                    rows=[(stratum.name,)],
                )
            seen.add(f)
        strata.append(tuple(known[name_key(name)] for name in stratum.fisheries))
    return tuple(strata)


def catch_codes(choice: FisheryChoice, places: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """Each stratum's codes in the CAT file: those given, or else its fisheries' numbers."""
    pairs = zip(strata_of(choice), places, strict=True)
    codes = {stratum.name: stratum.catch_codes or tuple(f + 1 for f in own) for stratum, own in pairs}
    every = [code for own in codes.values() for code in own]
    if twice := sorted({code for code in every if every.count(code) > 1}):
        raise InputError(
            f"The catch under {listing(twice)} in the CAT file would count twice. Give each number once.",
            setting=STRATA,
            rows=[(name,) for name, own in codes.items() if set(own) & set(twice)],
        )
    return list(codes.values())


def columns_of(choice: FisheryChoice, names: Sequence[str] = ERA_NAMES) -> list[Column]:
    numbered = {str(f + 1): name_key(name) for f, name in enumerate(names)}
    columns = []
    for x, stratum in enumerate(strata_of(choice)):
        own = (numbered.get(name, name_key(name)) for name in stratum.fisheries)
        in_mdl = (
            map(name_key, stratum.mdl_fisheries)
            if stratum.mdl_fisheries
            else (ERA_TO_MDL.get(name, name) for name in own)
        )
        columns.append(Column(stratum.name, x, tuple(dict.fromkeys(in_mdl))))
    if choice.preset == "seak":  # July outside and fall share an index, but the legacy file gives each a column
        columns[3:4] = [Column("JULY OUT", 3, ("AK JLO T",))]
        columns.append(Column("FALL", 3, ("AK FALL T",)))
    return columns


def model_fishery(choice: FisheryChoice, columns: Sequence[Column]) -> tuple[int, str]:
    """The number and name of the fishery that the FPA file is for."""
    parents = {model_name(name) for column in columns for name in column.mdl_fisheries}
    if choice.preset == "custom" and choice.model_fishery:
        return choice.model_fishery, (*MODEL_NAMES, "FISHERY")[min(choice.model_fishery - 1, len(MODEL_NAMES))]
    if len(parents) != 1 or not (name := parents.pop()):
        raise NotChosen(
            "Choose the model fishery's number: the strata do not all belong to one.", setting="fishery.model_fishery"
        )
    return MODEL_NAMES.index(name) + 1, name


def fishery_trail(choice: FisheryChoice) -> Iterator[str]:
    yield f"fishery: {choice.owner or 'your own strata'}"
    yield from (
        f"  {stratum.name}: {', '.join(stratum.fisheries or stratum.mdl_fisheries)}" for stratum in strata_of(choice)
    )
