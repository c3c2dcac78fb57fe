"""An HRJ file with ages 2 to 6, brought to the model's four rows as the CTC's later files were."""

from dataclasses import replace

import numpy as np

from chinook_engine.formats.text import Document
from chinook_engine.values.arrays import ROWS, SURVIVAL, Array, ratio
from chinook_engine.values.hrj import FIRST_AGES, Hrj
from chinook_engine.values.years import years_named

FALL, YEARLING = 2, 3
_KINDS = {FALL: "fall", YEARLING: "yearling"}
_SURVIVAL = {FALL: np.append(SURVIVAL[1:], SURVIVAL[-1]), YEARLING: SURVIVAL}
"""Into ages 3 to 6."""


def _shown_by_survival(five: Hrj) -> int | None:
    """The first row of the analysis that made the file: the age after which 0.7 and then 0.8 of the fish survive."""
    cohort = five.ocean_cohort
    left = cohort - five.quantity("total").sum(axis=-1) - five.escapement
    followed = np.arange(1, ROWS + 1) < five.rows_seen[:, None]
    survival = ratio((cohort[:, 1:] * followed).sum(axis=0), (left[:, :-1] * followed).sum(axis=0))
    return next((age for age in _KINDS if np.all(np.abs(survival[age - FALL :][:2] - SURVIVAL[1:3]) < 0.05)), None)


def _first_age(document: Document, stock: str, shown: int | None, chosen: int | None) -> tuple[int, str, bool]:
    """The age in the first row, the reason, and whether it is beyond doubt. A yearling stock can have been analysed
    from age 2, so a fall stock's survival rates do not speak against the list."""
    listed = FIRST_AGES.get(stock)
    if chosen:
        evidence = listed or shown or chosen
        source = f"{stock} is known as" if listed else "its survival rates are those of"
        doubt = f", although {source} a {_KINDS[evidence]} stock" * (evidence != chosen)
        return chosen, f"as you chose{doubt}", not doubt
    if listed and (listed, shown) != (FALL, YEARLING):
        return listed, f"as {stock} is known to be", True
    if shown and not listed:
        return shown, "from its survival rates alone, since its name is not that of a known stock", False
    why = (
        f"{stock} is a fall stock, but the survival rates are a yearling stock's"
        if listed
        else "neither its name nor its survival rates show which it is"
    )
    raise document.error(
        f"The file has ages 2 to 6, of which a fall stock keeps 2-5 and a yearling stock 3-6: {why}. "
        "Name it after its indicator stock, like QUIB1.HRJ, or in the MDL Builder choose the life history."
    )


def _joined(values: Array, axis: int) -> Array:
    return np.add.reduceat(values, np.arange(ROWS), axis=axis)


def _as_fall(five: Hrj, survivors: Array) -> Hrj:
    """Deaths, escapement and terminal runs add up. The ocean cohort at age 5 holds the older fish already."""
    values, cohort = _joined(five.values, 2), five.ocean_cohort
    at_five = five.quantity("cohort")[:, ROWS - 1]
    values[-1, :, -1] = np.where(at_five < cohort[:, ROWS - 1, None] * (1 - 1e-6), values[-1, :, -1], at_five)
    survivors[:, ROWS - 1] -= cohort[:, ROWS]
    return replace(
        five,
        rows_seen=np.minimum(five.rows_seen, ROWS),
        escapement=_joined(five.escapement, 1),
        strays=None if five.strays is None else _joined(five.strays, 1),
        values=values,
        awaits_age_6=five.rows_seen <= ROWS,
        own_survivors=survivors[:, :ROWS],
    )


def _as_yearling(five: Hrj, survivors: Array) -> Hrj:
    strays = None if five.strays is None else five.strays[:, 1:]
    rows_seen = np.maximum(five.rows_seen - 1, 0)
    return Hrj(
        five.broods, YEARLING, rows_seen, five.escapement[:, 1:], strays, five.values[:, :, 1:], None, survivors[:, 1:]
    )


def four_rows(document: Document, five: Hrj, stock: str, chosen: int | None) -> Hrj:
    """`five` has a row for each of the five ages. `chosen` is the first age, if the user has given it."""
    shown = _shown_by_survival(five)
    first_age, reason, is_sure = _first_age(document, stock, shown, chosen)
    survivors = np.pad(five.ocean_cohort[:, 1:] / _SURVIVAL[shown or first_age], ((0, 0), (0, 1)))
    landed, escaped = five.quantity("catch").sum(axis=(0, 2)), five.escapement.sum(axis=0)
    row = ROWS if first_age == FALL else 0
    fish = (
        f"{landed[row]:,.0f} landed and {escaped[row]:,.0f} escaped fish, "
        f"{float(ratio(landed[row] + escaped[row], landed.sum() + escaped.sum())):.1%} of all"
    )
    text = f"The file has ages 2 to 6. It was taken as a {_KINDS[first_age]} stock, {reason}."
    if first_age == YEARLING:
        document.warn(f"{text} Age 2 was dropped: {fish}.")
        return _as_yearling(five, survivors)
    text += f" Age 6 was added to age 5: {fish}."
    if (waiting := five.broods[five.rows_seen == ROWS]).size:
        text += f" Counted as incomplete, with no age 6 yet: {years_named('brood', waiting.tolist())}."
    (document.note if is_sure else document.warn)(text)
    return _as_fall(five, survivors)
