"""A fishery's regulations by year, as both wizards plot them."""

import numpy as np

from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import age_names
from chinook_engine.values.views import Chart, Series

DEATHS = "Deaths of tagged fish"
CNR_NAMES = ("Legal, per fish landed", "Sublegal, per retention death", "Sublegal, per fish landed")


def pnv_chart(title: str, years: Array, pnv: Array) -> Chart:
    """`pnv` runs over year and age row."""
    series = [Series(name, years, values, "curve") for name, values in zip(age_names(None), pnv.T, strict=True)]
    return Chart(title, "Year", "Proportion not vulnerable", series)


def non_retention_chart(years: Array, columns: Array, closed: Array) -> Chart:
    """`columns` runs over the three kinds, then year."""
    series = [Series(name, years, values) for name, values in zip(CNR_NAMES, columns, strict=True) if values.any()]
    if closed.any():
        series.append(Series("Closed", years[closed], np.zeros(closed.sum()), "points"))
    return Chart(
        "Non-retention", "Year", "Deaths, as a ratio", series or [Series("None", years, np.zeros(len(years)), "curve")]
    )
