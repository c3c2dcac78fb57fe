"""Item 1: the two calibrations' abundance indices, which have no reference but each other."""

import numpy as np

from chinook_engine.methods.assessment import correlation, errors
from chinook_engine.tools.assessment.calibration import Calibration, paired
from chinook_engine.tools.assessment.scores import SIDES, Item, Periods
from chinook_engine.values.errors import listing
from chinook_engine.values.views import Chart, Series, Table

_COLUMNS = (
    *("Series", "Years", "Old mean", "New mean"),
    *("Mean difference", "Mean difference %", "Largest difference", "Correlation"),
)


def index_item(old: Calibration, new: Calibration, periods: Periods, needs: list[str]) -> Item:
    if not (found := paired(new.indices, old.indices)):
        return Item([], [], {}, needs or ["It needs an index and a year that both calibrations have."])
    rows, plots = [], {}
    for name, p in found.items():
        series = [Series("Old", p.years, p.reference), Series("New", p.years, p.model)]
        plots[f"{name} index"] = [Chart(f"{name} index", "Year", "Abundance index", series)]
        for period, years in periods.items():
            if (kept := p.years >= years.start).any():
                was, now = p.reference[kept], p.model[kept]
                change = (now - was).mean(), errors(now, was)["MPE"], np.abs(now - was).max()
                rows.append((name, period, was.mean(), now.mean(), *change, correlation(was, now)))
    for side, own, other in zip(SIDES, (old, new), (new, old), strict=True):
        if lacking := [name for name in other.indices if name not in own.indices]:
            needs = [*needs, f"It needs the {side} calibration's index of {listing(lacking)}."]
    values = ((name, *row) for name, p in found.items() for row in zip(p.years, p.reference, p.model, strict=True))
    return Item(
        [*(each[0] for each in plots.values()), Table.of("Item 1 scores", _COLUMNS, rows)],
        [Table.of("Item 1 values", ["Series", "Year", "Old", "New"], values)],
        plots,
        needs,
    )
