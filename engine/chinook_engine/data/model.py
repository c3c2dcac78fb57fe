"""The Chinook Model's defaults: its earlier fishery names, incidental rates, and the treaty's catch limits."""

from chinook_engine.data import shipped
from chinook_engine.data.fisheries import MODEL_FISHERIES
from chinook_engine.values.fisheries import LEGAL_RELEASE_MORTALITY, Gear, gear_of, name_key

_EARLIER_NAMES = {
    "CENTR T": "CENTRL T",
    "WA/OR T": "N FALCON T",
    "WASH OR T": "N FALCON T",
    "CENTR N": "CENTRL N",
    "PGTNTH N": "PGSDN N",
    "PGTSTH N": "PGSDO N",
    "COL R N": "TCOL R N",
    "JOHN ST N": "JNST N",
    "NOR/CEN S": "NBC AABM S",
    "NTH CENT S": "NBC AABM S",
    "WCVI S": "WCVI AABM S",
    "WASH OCN S": "N FALCON S",
    "WASH CST S": "N FALCON S",
    "PGTNTH S": "PGSDN S",
    "PGTSTH S": "PGSDO S",
    "COL R S": "TCOL R S",
}
"""The 25-fishery model's names, where they are not those of phase II."""
SPLIT_FISHERIES = ("N FALCON T", "NBC AABM S", "WCVI AABM S")
"""Each is only a part of the earlier fishery that takes its name."""

INDEX_FISHERIES = {"SEAK": "ALASKA T", "NBC": "NORTH T", "WCVI": "WCVI T"}
AABM_FISHERIES = (*INDEX_FISHERIES.values(), "ALASKA N", "ALASKA S", "NBC AABM S", "WCVI AABM S")

_GEAR_LETTERS: dict[str, Gear] = {"T": "troll", "N": "net", "S": "sport"}
_TYPICAL: dict[Gear, str] = {"troll": "NORTH T", "net": "NORTH N", "sport": "N FALCON S"}

LIMIT_ROWS = shipped("catch-limits")
"""Table 1 of the 1999 and 2009 agreements, reconstructed from published limits."""


def current_name(name: str) -> str:
    return _EARLIER_NAMES.get(name_key(name), name_key(name))


def model_gear(name: str) -> Gear:
    """By the name's last word, or else as the legacy program had it, by its last letter."""
    return gear if (gear := gear_of(name)) != "other" else _GEAR_LETTERS.get(name_key(name)[-1:], "other")


def incidental_rates(name: str) -> tuple[float, float, float] | None:
    """Sublegal and legal release mortality, and drop-off. A fishery that is not listed takes its gear's usual ones."""
    gear = model_gear(name)
    fishery = MODEL_FISHERIES.get(current_name(name)) or MODEL_FISHERIES.get(_TYPICAL.get(gear, ""))
    return (fishery.release_mortality or 0, LEGAL_RELEASE_MORTALITY[gear], fishery.dropoff or 0) if fishery else None
