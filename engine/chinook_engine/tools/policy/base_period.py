"""The base period that an SPFI file was scaled to."""

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chinook_engine.values.arrays import BASE_YEARS, Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.years import parse_years

LONGEST = 10
"""Years in a base period that is looked for."""


class BasePeriod(NamedTuple):
    years: tuple[int, ...]
    evidence: str
    """Completes a sentence about the SPFI file."""


def half_unit(values: Array) -> float:
    """Half of the last decimal that a file was written to."""
    return 0.5 * 10.0 ** -next((d for d in range(2, 12) if np.array_equal(values.round(d), values)), 12) + 1e-12


def averages_one(spfi: SpfiTable, years: Sequence[int]) -> bool:
    """To the file's last decimal, or the sixth, past which the legacy program's own arithmetic shows."""
    base = spfi.index[np.isin(spfi.years, years)]
    return 0 < len(base) == len(years) and bool(abs(base.mean() - 1) <= max(half_unit(spfi.index), 1e-6))


def base_period(spfi: SpfiTable) -> BasePeriod | None:
    """What its footer says; or else the one run of years over which it averages 1, the usual one before any other."""
    for name, text in spfi.details:
        with contextlib.suppress(InputError):
            if name_key(name).rstrip(":") in ("BASE PERIOD", "BASE YEARS") and (years := parse_years(text)):
                return BasePeriod(years, "its footer says so")
    known = spfi.years.tolist()
    runs = [tuple(known[i : i + n]) for n in range(1, LONGEST + 1) for i in range(len(known) - n + 1)]
    fitting = [run for run in runs if averages_one(spfi, run)]
    from_the_start = [run for run in fitting if run[0] in (known[0], BASE_YEARS[0])]
    # With few decimals, some run averages 1 by chance, so only one at the start of the series counts.
    found = [BASE_YEARS] if BASE_YEARS in fitting else from_the_start or fitting * (half_unit(spfi.index) < 1e-5)
    return BasePeriod(found[0], "it averages 1 over those years") if len(found) == 1 else None
