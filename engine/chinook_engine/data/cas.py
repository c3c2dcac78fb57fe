"""CAS's three numberings of fisheries, and the fisheries whose autumn counts in the next year."""

from typing import NamedTuple

from chinook_engine.data import shipped
from chinook_engine.values.fisheries import name_key

FIRST_MONTH_OF_NEXT_YEAR = 10
NEXT_YEAR_FISHERIES = ("AK W/S T", "NORTH T", "WCVI F/W T")
_NEXT_YEAR_CFILE = ("1", "2", "3", "4", "27", "32", "36")


class CasFishery(NamedTuple):
    name: str
    era_name: str | None = None
    counts_next_year: bool = False


def _by_number_and_name() -> dict[tuple[str, str], CasFishery]:
    found = {}
    for numbering, table, prefix in (("C-file", "cfile-to-era", "cfile"), ("fine", "cas-fine-to-era", "fine")):
        for row in shipped(table):
            number, name = row[f"{prefix}_number"], row[f"{prefix}_name"]
            fishery = CasFishery(f"{number} {name}", row["era_name"] or None, row["cfile_number"] in _NEXT_YEAR_CFILE)
            found[numbering, number] = found[numbering, name_key(name)] = fishery
    for row in (*shipped("era-to-model"), shipped("cfile-to-era")[-1]):
        number, name = row["era_number"], row["era_name"]
        found["ERA", number] = CasFishery(f"{number} {name}", name, name in NEXT_YEAR_FISHERIES)
    return found


_FISHERIES = _by_number_and_name()


def cas_fishery(numbering: str, number: str) -> CasFishery:
    return _FISHERIES.get((numbering, number)) or CasFishery(f"{number} (no such {numbering} fishery)")
