"""Recognise scaled sport fisheries as another sport adjustment (TCCHINOOK (23)-03 V3, section 3.5.1)."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from chinook_engine.methods.discrepancy import MDL_ROUNDING
from chinook_engine.tools.audit.words import joined
from chinook_engine.tools.calibration.front import CATCHES, PAIRS
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import listing
from chinook_engine.values.findings import Finding


class SportShare(NamedTuple):
    """A sport fishery's recoveries as a share of its troll fishery's."""

    cause: Finding
    troll: str
    in_files: float
    in_stk: float

    def catch(self, share: float) -> float:
        """The yearly sport catch that gives a share, beside the shipped troll catches of the base period."""
        return share * fmean(getattr(row, f"{PAIRS[self.cause.fishery][1]}_troll") for row in CATCHES)


def sport_share(cause: Finding, fisheries: Sequence[str], counts: Array) -> SportShare | None:
    """If the stocks' `counts[s, a, f]` have the adjustment, which is one share of the troll fishery in every cell."""
    if cause.kind != "scaled" or cause.fishery not in PAIRS or (name := PAIRS[cause.fishery][0]) not in fisheries:
        return None
    sport, troll = (counts[..., fisheries.index(each)] for each in (cause.fishery, name))
    if (troll > 0).sum() < 2 or cause.value is None:
        return None
    share = float(sport.sum() / troll.sum())
    is_adjusted = np.allclose(sport, share * troll, rtol=1e-4, atol=2 * MDL_ROUNDING)
    return SportShare(cause, name, share, share * cause.value) if is_adjusted else None


def sport_story(shares: Sequence[SportShare]) -> str:
    changes = " ".join(
        f"For {each.cause.fishery}, the MDL files imply a sport catch of {each.catch(each.in_files):,.0f} fish a year, "
        f"and the STK {each.catch(each.in_stk):,.0f} ({each.in_files:.6f} and {each.in_stk:.6f} of {each.troll})."
        for each in shares
    )
    return f"The adjustment scales troll recoveries by base-period sport catch over troll catch. {changes}"


def sport_advice(shares: Sequence[SportShare], stock_count: int) -> str:
    """One setting for all the files but a few, if that will do. Otherwise each setting names its stocks."""
    causes = [each.cause for each in shares]
    is_common = all(len(c.stocks) > stock_count / 2 and c.exceptions == causes[0].exceptions for c in causes)
    catches = [
        f"{PAIRS[each.cause.fishery][1].upper()} sport to {each.catch(each.in_stk):,.1f}"
        + f" (for {listing(each.cause.stocks, stock_count)})" * (not is_common)
        for each in shares
    ]
    spared = causes[0].exceptions if is_common else ()
    return (
        "Decide which sport catches are right. If the MDL files', rebuild the STK from them in Base Calibration. "
        f"If the STK's, turn on the sport adjustment in its step 2: set {joined(catches)} in every year"
        + (f", and type {', '.join(spared)} under Except stocks." if spared else ".")
    )
