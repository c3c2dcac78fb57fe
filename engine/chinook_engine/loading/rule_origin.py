"""Which of a schedule's values were fitted to HRJ files, and how far to trust them."""

from collections.abc import Collection, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from chinook_engine.data.regulations import CARRIED_FIELDS, CNR_FIELDS, FEW_RECOVERIES, FIRST_ERA_YEAR, LAST_ERA_YEAR
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import listing
from chinook_engine.values.fisheries import PNV_FIELDS
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.regulations import Regulation, RegulationRow
from chinook_engine.values.years import format_years

_SETTING = "regulations.start"

Cells: TypeAlias = tuple[slice, int | list[int]]
"""Some years and fisheries of a schedule."""


def carried_forward(rows: Sequence[RegulationRow], shipped_until: int) -> Iterator[RegulationRow]:
    """Rows that carry a fitted table's last year on, unless the shipped regulations go further than it does."""
    fitted = [row for row in rows if row.landed_recoveries is not None]
    last = max((row.only_year or 0 for row in fitted), default=0)
    for row in fitted:
        if row.only_year == last >= shipped_until:
            carried = {name: getattr(row, name) for name in CARRIED_FIELDS}
            yield RegulationRow(row.fishery, first_year=last + 1, landed_recoveries=0, **carried)


def fishery_years(fisheries: Sequence[str], years: Array, chosen: Array) -> str:
    """Cells of a `[year, fishery]` grid, for a message."""
    return listing(
        f"{fisheries[f]} ({format_years(years[chosen[:, f]])})" for f in np.flatnonzero(chosen.any(axis=0)).tolist()
    )


class Origin:
    """Arrays run over year and fishery."""

    def __init__(self, years: Array, fisheries: tuple[str, ...]) -> None:
        self.years, self.fisheries = years, fisheries
        shape = (len(years), len(fisheries))
        self.pnv_fitted = np.zeros((ROWS, *shape), dtype=bool)
        self.carried = np.zeros(shape, dtype=bool)
        """Outside the fitted years, with the nearest one's PNV."""
        self.recoveries = np.full(shape, np.nan)
        """Behind the non-retention, where that was fitted."""

    def from_the_era(self, fisheries: list[int], recoveries: Array) -> None:
        self.pnv_fitted[..., fisheries] = True
        self.carried[:, fisheries] = ((self.years < FIRST_ERA_YEAR) | (self.years > LAST_ERA_YEAR))[:, None]
        self.recoveries[:, fisheries] = recoveries

    def record(self, row: Regulation, fields: Collection[str], cells: Cells) -> None:
        """The row has set these `fields`."""
        recoveries = row.landed_recoveries if isinstance(row, RegulationRow) else None
        for fitted, name in zip(self.pnv_fitted, PNV_FIELDS, strict=True):
            if name in fields:
                fitted[cells], self.carried[cells] = recoveries is not None, False
        if any(name in fields for name in ("non_retention", *CNR_FIELDS)):
            self.recoveries[cells] = np.nan if recoveries is None else recoveries

    def pnv_checks(self, fished: Array) -> Iterator[Message]:
        if (fished & self.pnv_fitted).any():
            yield note(
                "The regulations were recovered from HRJ files, by fitting their incidental mortality. "
                "They are not the CTC's own inputs, which are not public.",
                _SETTING,
            )
        if (carried := fished & self.carried).any():
            yield warning(
                f"There is catch in {format_years(self.years[carried.any(axis=1)])}, which the regulations do not "
                "cover. It gets the PNV and rates of the nearest year that they do, and no non-retention unless you "
                "gave it. Add rules for those years, or fit them to newer HRJ files in Recover regulations.",
                _SETTING,
            )

    def death_checks(self, fished: Array, has_non_retention: Array, closed: Array) -> Iterator[Message]:
        if (few := fished & has_non_retention & (self.recoveries < FEW_RECOVERIES)).any():
            yield warning(
                f"There is catch in {fishery_years(self.fisheries, self.years, few)}, where non-retention was fitted "
                f"to under {FEW_RECOVERIES} recoveries and can be far too high. Check it, or give your own.",
                _SETTING,
            )
        if (shut := fished & closed).any():
            yield warning(
                f"There is catch in {fishery_years(self.fisheries, self.years, shut)}, which the regulations say was "
                "closed. It gets no shakers or drop-off.",
                _SETTING,
            )
