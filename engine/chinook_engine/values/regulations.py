"""Regulations: as rows that people edit, and as the arrays that the cohort analysis takes."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from chinook_engine.values.arrays import ROWS, Array, ByAgeFishery, Years
from chinook_engine.values.fields import about, amount, fraction, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class Regulation:
    """One fishery's rules over a span of years (legacy PSL file). A blank keeps what earlier rows say."""

    fishery: str = about(names=FISHERY_HEADINGS)
    first_year: int | None = year(None, names=("from year", "start year", "from", "start"))
    last_year: int | None = year(None, names=("to year", "end year", "to", "end"))
    pnv_1: float | None = fraction(None, label="PNV 1")
    pnv_2: float | None = fraction(None, label="PNV 2")
    pnv_3: float | None = fraction(None, label="PNV 3")
    pnv_4: float | None = fraction(None, label="PNV 4")
    release_mortality: float | None = fraction(
        None, names=("shaker mortality", "sublegal release mortality", "shaker mort", "release mort")
    )
    dropoff: float | None = fraction(None, label="Drop-off")
    legal_release_mortality: float | None = fraction(None)
    non_retention: Literal["none", "ratio", "encounters", "deaths"] | None = about(
        None, label="Non-retention", names=("cnr", "cnr method")
    )
    season_ratio: float | None = amount(None, names=("ratio", "cnr ratio", "effort ratio"))
    legal_selectivity: float | None = amount(None)
    sublegal_selectivity: float | None = amount(None)
    legal_encounters: float | None = amount(None)
    sublegal_encounters: float | None = amount(None)
    reported_catch: float | None = amount(None)
    size_limit: float | None = amount(None)
    only_year: int | None = year(None, names=("year",))
    cnr_legal: float | None = amount(None, label="Legal deaths per fish landed")
    cnr_sublegal_ratio: float | None = amount(None, label="Sublegal deaths per retention death")
    cnr_sublegal_reported: float | None = amount(None, label="Sublegal deaths per fish landed")
    closed: bool | None = None
    """No fish could be kept that year."""

    LABELS: ClassVar = ("Recoveries", "ERA number", "Basis")


@dataclass(frozen=True)
class EraRegulation(Regulation):
    """With the limits that only the exploitation rate analysis applies."""

    maximum_size: float | None = amount(None, names=("maximum size limit", "maximum length"))
    smallest_length: float | None = amount(None, label="Smallest length met")


@dataclass(frozen=True)
class RegulationRow(Regulation):
    """A row of a table, which may have been fitted to HRJ files."""

    landed_recoveries: float | None = amount(None)
    """Behind the fit. It shows how far to trust the row."""


@dataclass(frozen=True)
class EraRegulationRow(RegulationRow, EraRegulation):
    pass


Start = Literal["constant", "era"]
RECOVERED = "recovered from HRJ files, not the CTC's inputs"
STARTS = {
    "era": "The ERA's, recovered from the CTC's HRJ files",
    "constant": "The model's constants, with no non-retention",
}


def start_line(start: Start) -> str:
    """For a breadcrumb."""
    return f"regulations start from: {STARTS[start][0].lower()}{STARTS[start][1:]}"


@dataclass(frozen=True, eq=False)
class Rules:
    """Everything the cohort analysis needs beside the fish. Each array broadcasts over age and fishery."""

    terminal: ByAgeFishery
    pnv: ByAgeFishery
    release_mortality: ByAgeFishery
    dropoff: ByAgeFishery
    legal_cnr: ByAgeFishery | float = 0.0
    """Legal non-retention deaths per landed fish."""
    sublegal_cnr_ratio: ByAgeFishery | float = 0.0
    """Sublegal non-retention deaths per sublegal death in the retention season."""
    sublegal_cnr_encounters: ByAgeFishery | float = 0.0
    """Reported sublegal non-retention encounters per landed fish."""
    years: Array | None = None
    """By brood and age row. The broods fished in a year share its reported encounters; with no years, none do."""

    @cached_property
    def deaths_per_encounter(self) -> ByAgeFishery:
        return (self.release_mortality + self.dropoff) * (1 + self.sublegal_cnr_ratio)

    @cached_property
    def deaths_per_landed(self) -> ByAgeFishery:
        return self.dropoff + self.legal_cnr

    @cached_property
    def same_year(self) -> Years:
        assert self.years is not None
        return Years(self.years)

    @cached_property
    def has_reported_encounters(self) -> bool:
        return bool(np.any(self.sublegal_cnr_encounters))

    @cached_property
    def reporting(self) -> tuple[Array, Array, Array, Array]:
        """The fisheries with reported encounters; and their encounters, release mortality and drop-off."""
        count = self.terminal.shape[-1]
        encounters, release, dropoff = (
            np.broadcast_to(values, (*np.shape(values)[:-1], count))
            for values in (self.sublegal_cnr_encounters, self.release_mortality, self.dropoff)
        )
        f = np.flatnonzero(encounters.reshape(-1, count).any(axis=0))
        return f, encounters.take(f, axis=-1), release.take(f, axis=-1), dropoff.take(f, axis=-1)


@dataclass(frozen=True, eq=False)
class EraRules:
    """Regulations as the exploitation rate analysis takes them: by year or by brood, then age row and fishery."""

    pnv: ByAgeFishery
    vulnerable: ByAgeFishery
    """`1 - pnv`, unless some fish are too small to meet the gear."""
    release_mortality: ByAgeFishery
    """0 in a closed year, as is `dropoff`."""
    dropoff: ByAgeFishery
    cnr_legal: ByAgeFishery
    cnr_sublegal_ratio: ByAgeFishery
    cnr_sublegal_reported: ByAgeFishery
    closed_rate: ByAgeFishery
    """The share of the fish that die in a closed year."""

    @property
    def unknown(self) -> ByAgeFishery:
        """The cells that nobody has given a PNV or a rate for."""
        return np.isnan(self.pnv + self.release_mortality + self.dropoff)

    def by_brood(self, year: Array, rates_year: Array, fisheries: Array) -> "EraRules":
        """Rules by year, for each brood and age row. The two rates come from `rates_year`. Years count from 0."""
        rows = np.arange(ROWS)
        return EraRules(
            **{
                name: values[rates_year if name in ("release_mortality", "dropoff") else year, rows].take(fisheries, -1)
                for name, values in vars(self).items()
            }
        )


@dataclass(frozen=True)
class Regulations:
    """The shipped regulations named by `start`, then the `table`, then the `edits`."""

    table: TableSource | None = None
    edits: tuple[Regulation, ...] = ()
    nets_terminal_from_row: int | None = about(None, low=1, high=5)
    mean_length: tuple[float, ...] = amount(())
    sd_length: tuple[float, ...] = about((), low=1e-6)
    start: Start = about("constant", label="Start from")
