"""The coast of TCCHINOOK (09)-2, as far as it is published, and the example's stocks."""

from functools import cache

import numpy as np

from chinook_engine.data import shipped
from chinook_engine.data.fisheries import MODEL_FISHERIES, MODEL_NAMES
from chinook_engine.data.stocks import MODEL_STOCKS
from chinook_engine.values.arrays import ROWS
from chinook_engine.values.calibration import Stk
from chinook_engine.values.fisheries import PNV_FIELDS

REPORT_STOCKS = (
    *("AKS", "FRE", "FRL", "RBH", "RBT", "GSQ", "NKF", "PSF"),
    *("SKG", "WCH", "URB", "SPR", "CWF", "WSH", "ORC", "WCN"),
)
"""Table 2-1."""
REPORT_UNTAGGED = ("FRE", "RBT")
"""Section 4.2.2. Table 2-1 also lists FRL and SKG, but only a second run of the report's left their base tags out."""
SPRING = ("AKS", "FRE", "CED", "FIR", *(code for code, row in MODEL_STOCKS.items() if row["first_age"] == "3"))
"""Those of table 2-1, the example's, and the yearling stocks of phase II."""

SHAPED_ON = ("ALASKA T", "NORTH T", "WCVI T", "WCVI T")
STK_FISHERIES = {25: (1, 2, 4, 4), len(MODEL_NAMES): tuple(MODEL_NAMES.index(name) + 1 for name in SHAPED_ON)}
"""Where those stand, by the number of fisheries in the STK."""
FIRST_FISHERIES = (1, 2, 3, 3)
GEAR = tuple(
    (each.release_mortality, each.dropoff, *(getattr(each, name) for name in PNV_FIELDS))
    for each in map(MODEL_FISHERIES.__getitem__, SHAPED_ON)
)
HARVEST_RATES = (0.39, 0.16, 0.19, 0.19)
"""Table 4-2."""
CUTS = (0.3, 0.3, 0.7, 0.7)

_WCVI_STEPS = ((0.0, 1.5), (88_835.0, 3.0), (101_500.0, 4.5))
STEPS = (
    ((0.0, 6.25), (113_085.0, 7.5), (118_660.0, 8.0)),
    ((0.0, 5.0), (60_300.0, 6.25), (66_185.0, 7.5)),
    _WCVI_STEPS,
    _WCVI_STEPS,
)
"""Table 2-2: each step's trigger and multiplier."""

SEASONS = (
    ((0.05, 0.17), (0.11, 0.10), (0.84, 0.73)),
    ((0.03, 0.02), (0.30, 0.46), (0.67, 0.52)),
    ((0.13, 0.60), (0.34, 0.22), (0.53, 0.18)),
    ((0.13, 0.72), (0.34, 0.28), (0.53, 0.00)),
)
"""Appendix table 3-11: each period's share of the quota, before the change and after it."""


@cache
def example_stk() -> Stk:
    """The example's STK, with only the three fisheries that the coast is shaped on, and no AEQ."""
    rows = shipped("simulator-stocks")
    columns = ("cohort", "maturation", *SHAPED_ON[:3])
    table = np.array([[float(row[name]) for name in columns] for row in rows]).reshape(-1, ROWS, len(columns))
    stocks = tuple(row["stock"] for row in rows[::ROWS])
    return Stk(stocks, table[..., 0], table[..., 1], np.full(table.shape[:2], np.nan), table[..., 2:])
