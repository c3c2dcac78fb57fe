"""Recognise scaled sport fisheries as another sport adjustment (TCCHINOOK (23)-03 V3, section 3.5.1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chinook_engine.methods.discrepancy import MDL_ROUNDING
from chinook_engine.tools.calibration.front import PAIRS
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.findings import Finding


class SportShare(NamedTuple):
    """A sport fishery's recoveries as a share of its troll fishery's."""

    cause: Finding
    troll: str
    in_files: float
    in_stk: float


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
        f"{each.cause.fishery} is {each.in_files:.6f} of {each.troll} in the MDL files, but {each.in_stk:.6f} in the "
        f"STK ({counted(len(each.cause.stocks), 'stock')})."
        for each in shares
    )
    spared = list(dict.fromkeys(stock for each in shares for stock in each.cause.exceptions))
    return f"The adjustment sets sport recoveries to a share of troll recoveries. {changes}" + (
        f" In {listing(spared)}, the STK has the MDL files' own shares." if spared else ""
    )


SPORT_ADVICE = (
    "Decide which shares are meant. If the MDL files', rebuild the STK from them in Base Calibration. If the STK's, "
    "ask its author for the MDL files that it was made from, or remake them with those sport and troll catches in "
    "Collapse 56 to 48."
)
