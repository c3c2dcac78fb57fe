"""A small RMIS download of the simulated coast: the tags that samplers read, with a download's usual faults."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.example.simulation import Coast
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.views import Cell, Table

_HEADINGS = """record_code format_version submission_date reporting_agency sampling_agency recovery_id species run_year
    recovery_date recovery_date_type period_type period fishery gear adclip_selective_fishery estimation_level
    recovery_location_code sampling_site recorded_mark sex weight weight_code weight_type length length_code length_type
    detection_method tag_status tag_code tag_type sequential_number sequential_column_number sequential_row_number
    catch_sample_id sample_type sampled_maturity sampled_run sampled_length_range sampled_sex sampled_mark
    estimated_number recovery_location_name record_origin"""
RECOVERY_HEADINGS = tuple(_HEADINGS.split())

STOCKS = {"BIR": "3F105  SIM BIRCH", "DOG": "2FS  SIMDOGWOOD"}
"""With the location codes of their homes."""
BROODS = (1976, 1977, 1978)
TAGGED = 20_000
SHARE = 0.05
"""Of the fish of the simulation's 400,000 tagged smolts a brood."""
SAMPLING_RATE = 0.25

SITES = {
    "AK W/S T": (10, "1M1NE113", 11),
    "AK JNO T": (10, "1M1NW113", 6),
    "AK JNI T": (10, "1M1NE109", 6),
    "AK JLO T": (10, "1M1NW113", 7),
    "AK JLI T": (10, "1M1NE109", 7),
    "AK FALL T": (10, "1M1NW113", 8),
    "NORTH T": (10, "2MN06", 7),
    "CENTRL T": (10, "2MN56", 7),
    "WCVI F/W T": (10, "2MS01", 3),
    "WCVI SPR T": (10, "2MS01", 5),
    "WCVI SUM T": (10, "2MS01", 8),
    "N FALCON T": (10, "3M322", 7),
    "GEO ST T": (10, "2MS04", 7),
    "ALASKA N": (25, "1M1SE104", 8),
    "NORTH N": (23, "2MN09", 7),
    "JNST N": (25, "2MS11", 8),
    "PGSDN N": (23, "3M101", 8),
    "TPS FN": (23, "3F105", 9),
    "ALASKA S": (40, "1M1NW113", 6),
    "NBC AABM S": (40, "2MN25H001", 7),
    "WCVI AABM S": (40, "2MS27P12", 7),
    "TWCVI TERM S": (40, "2MS28", 9),
    "N FALCON S": (41, "3M322", 8),
    "PGSDO S": (45, "3M114", 2),
    "GEO ST S": (40, "2MS22", 7),
    "TWCVI FS": (47, "2FS", 10),
    "TPS FS": (46, "3F105", 9),
    "XUS ESC STRAY": (50, "5F333", 10),
}
"""Each fishery's RMIS code, location and month."""
OWN_RULES = {"PGSDN N": None, "TPS FN": "BIR", "TPS FS": "BIR", "TWCVI TERM S": "DOG", "TWCVI FS": "DOG"}
"""The fisheries that the shipped rules cannot tell, with the stock that they are terminal for."""


def tag_code(stock: str, brood: int, *, clipped: bool = True) -> str:
    return f"0{list(STOCKS).index(stock) + 7}{brood % 100}{1 if clipped else 2:02d}"


def releases() -> Table:
    """A clipped code for each brood, and its unclipped twin."""
    columns = "record_code tag_code_or_release_id species brood_year hatchery_location_code hatchery_location_name"
    counts = "cwt_1st_mark cwt_1st_mark_count non_cwt_1st_mark non_cwt_1st_mark_count"
    counts += " cwt_2nd_mark_count non_cwt_2nd_mark_count"
    rows = (
        (
            "T",
            tag_code(stock, brood, clipped=is_clipped),
            1,
            brood,
            home,
            f"SIMULATED {stock} HATCHERY",
            mark,
            TAGGED,
            "0000",
            4 * TAGGED,
            None,
            None,
        )
        for stock, home in STOCKS.items()
        for brood in BROODS
        for is_clipped, mark in ((True, "5000"), (False, "0000"))
    )
    return Table.of("Simulated releases", f"{columns} {counts}".split(), rows)


def _tags(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, int, int, str, int]]:
    """Stock, brood, age and fishery, with the number of tags that were read there."""
    for stock in STOCKS:
        truth = coast.truths[stock]
        for brood in BROODS:
            b = brood - truth.stock.first_brood
            tags = rng.poisson(np.column_stack([truth.catch[b], truth.escapement[b]]) * SHARE * SAMPLING_RATE)
            for row, f in np.argwhere(tags).tolist():
                yield stock, brood, truth.stock.first_age + row, (*ERA_NAMES, ESCAPEMENT)[f], int(tags[row, f])


def recoveries(coast: Coast, rng: np.random.Generator) -> tuple[Table, Table]:
    """The download, and what an import of it should find."""
    rows: list[dict[str, Cell]] = []
    truth = []
    for stock, brood, age, fishery, tags in _tags(coast, rng):
        code, place, month = SITES.get(fishery, (50, STOCKS[stock], 10))
        year = brood + age - (fishery == "AK W/S T")  # November's troll counts in the next year
        tag: dict[str, Cell] = {
            "run_year": year,
            "recovery_date": f"{year}{month:02d}15",
            "fishery": code,
            "recovery_location_code": place,
            "recovery_location_name": f"SIMULATED {place.split()[-1]}",
            "tag_code": tag_code(stock, brood),
            "estimated_number": 1 / SAMPLING_RATE,
        }
        rows += [tag] * tags
        truth.append((stock, brood, age, fishery, tags / SAMPLING_RATE))
        if fishery == ESCAPEMENT:
            rows += [tag | {"tag_code": tag_code(stock, brood, clipped=False)}] * (tags // 10)
    first = rows[0]
    rows += [first | {"tag_status": 2, "tag_code": None}] * 12
    rows += [first | {"species": 2, "tag_code": "099901"}] * 3
    rows += [first | {"sample_type": 4, "estimated_number": None}] * 2
    usual: dict[str, Cell] = {"record_code": "R", "format_version": "4.1", "reporting_agency": "SIM", "species": 1}
    usual |= {"submission_date": "19850601", "tag_status": 1, "sample_type": 1, "recorded_mark": "5000"}
    whole = (usual | row | {"recovery_id": f"SIM{number:05d}"} for number, row in enumerate(rows, 1))
    download = Table(
        "Simulated recoveries", RECOVERY_HEADINGS, tuple(tuple(map(r.get, RECOVERY_HEADINGS)) for r in whole)
    )
    return download, Table.of("", ["Stock", "Brood", "Age", "Fishery", "Recoveries"], truth)
