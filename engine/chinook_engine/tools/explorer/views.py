"""The explorer's plots and tables."""

from collections.abc import Callable, Sequence

import numpy as np

from chinook_engine.data.stock_names import INDICATOR_NAMES
from chinook_engine.tools.explorer.statistics import COUNTRIES, PARTS, Statistics
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import age_names, by_brood
from chinook_engine.values.views import Chart, Series, Table, View, bars

RATE, SHARE, ISBM = "Exploitation rate (AEQ)", "Share of adults (AEQ)", "ISBM index (base period = 1)"
_HEADINGS = {
    "byer": "Brood exploitation rate",
    "cyer": "Calendar-year exploitation rate",
    "aeq": "AEQ",
    "broods": "Broods present",
    "years": "Years averaged",
    "tagged": "Tagged releases",
}


def tables(stocks: Sequence[Statistics]) -> dict[str, Table]:
    """By file name. Rows exist only where the statistic does; `gaps` lists the others."""
    groups = stocks[0].group_names
    byer = (
        (s.stock, s.hrj.broods[b], s.byer[b], *s.byer_parts[b])
        for s in stocks
        for b in np.flatnonzero(~np.isnan(s.byer))
    )
    years = [(s, y) for s in stocks for y in np.flatnonzero(~np.isnan(s.cyer)).tolist()]
    periods = ((s.stock, name, count, *mean) for s in stocks for name, count, mean in s.period_averages() if count)
    maturation = (
        (s.stock, s.hrj.broods[b], s.hrj.ages[row], s.indicator.maturation[b, row], s.aeq[b, row])
        for s in stocks
        for b, row in np.argwhere(~np.isnan(s.aeq)).tolist()
    )
    survival = (
        (s.stock, s.hrj.broods[b], s.tagged[b], s.survival[0][b], s.survival[1][b])
        for s in stocks
        for b in np.flatnonzero(~np.isnan(s.survival[0]))
    )
    isbm = (
        (s.stock, country, s.years[y], index[y])
        for s in stocks
        for country, (index, _) in s.isbm.items()
        for y in np.flatnonzero(~np.isnan(index))
    )
    by_file = {
        "byer": Table.of("BYER", ["stock", "brood", "byer", *PARTS], byer),
        "distribution": Table.of(
            "Distribution",
            ["stock", "year", "broods", *groups],
            ((s.stock, s.years[y], s.broods_present[y], *s.distribution[y]) for s, y in years),
        ),
        "periods": Table.of("Periods", ["stock", "period", "years", *groups], periods),
        "cyer": Table.of("CYER", ["stock", "year", "cyer"], ((s.stock, s.years[y], s.cyer[y]) for s, y in years)),
        "maturation": Table.of("Maturation", ["stock", "brood", "age", "maturation", "aeq"], maturation),
        "survival": Table.of("Survival", ["stock", "brood", "tagged", "survival", "index"], survival),
        "isbm": Table.of("ISBM", ["stock", "country", "year", "index"], isbm),
        "gaps": Table.of(
            "Gaps",
            ["stock", "statistic", "broods_or_years", "reason"],
            ((s.stock, *gap) for s in stocks for gap in s.gaps()),
        ),
    }
    return {name: table.labelled(_HEADINGS) for name, table in by_file.items()}


def one_stock(s: Statistics) -> list[View]:
    broods, ages = s.hrj.broods, [f"Age {age}" for age in s.hrj.ages]
    parts = [
        Series(name.replace("_", " ").capitalize(), broods, part, "bars")
        for name, part in zip(PARTS, s.byer_parts.T, strict=True)
    ]
    fates = [Series(name, s.years, share, "bars") for name, share in zip(s.group_names, s.distribution.T, strict=True)]
    periods = [(name, mean) for name, count, mean in s.period_averages() if count]
    means = np.array([mean for _, mean in periods]).reshape(-1, len(s.group_names))
    return [
        Chart("Brood rate", "Brood", RATE, parts, stacked=True),
        Chart("Distribution", "Year", SHARE, fates, stacked=True),
        bars(
            "Periods",
            "",
            SHARE,
            [name for name, _ in periods],
            dict(zip(s.group_names, means.T, strict=True)),
            stacked=True,
        ),
        Chart("Year rate", "Year", RATE, [Series("Calendar-year rate", s.years, s.cyer)]),
        Chart(
            "Maturation",
            "Brood",
            "Maturation rate",
            [by_brood(age, broods, v) for age, v in zip(ages[:-1], s.indicator.maturation.T, strict=False)],
        ),
        Chart(
            "AEQ",
            "Brood",
            "Adult equivalents per fish",
            [by_brood(age, broods, v) for age, v in zip(ages[:-1], s.aeq.T, strict=False)],
        ),
        Chart(
            "Survival", "Brood", "Survival from release", [by_brood(f"To age {s.hrj.first_age}", broods, s.survival[0])]
        ),
        Chart("ISBM", "Year", ISBM, [Series(country, s.years, index) for country, (index, _) in s.isbm.items()]),
        *tables([s]).values(),
    ]


def side_by_side(stocks: Sequence[Statistics]) -> list[View]:
    def broods(title: str, unit: str, value: Callable[[Statistics], Array]) -> Chart:
        return Chart(title, "Brood", unit, [by_brood(s.stock, s.hrj.broods, value(s)) for s in stocks])

    def latest_period(s: Statistics) -> tuple[str, Array]:
        """Stocks that are no longer tagged have an earlier one, so the label names it."""
        known = [(f"{s.stock} {name}", mean) for name, count, mean in s.period_averages() if count]
        return known[-1] if known else (s.stock, s.distribution[0] * np.nan)

    latest = dict(map(latest_period, stocks))
    return [
        broods("Brood rate", RATE, lambda s: s.byer),
        Chart("Year rate", "Year", RATE, [Series(s.stock, s.years, s.cyer) for s in stocks]),
        bars(
            "Latest period",
            "",
            SHARE,
            list(latest),
            dict(zip(stocks[0].group_names, np.array(list(latest.values())).T, strict=True)),
            stacked=True,
        ),
        broods(
            "Maturation",
            f"Maturation at {age_names(*(s.hrj.first_age for s in stocks))[1].lower()}",
            lambda s: s.indicator.maturation[:, 1],
        ),
        broods("Survival", "Survival index (mean = 1)", lambda s: s.survival[1]),
        *(
            Chart(f"ISBM {country}", "Year", ISBM, [Series(s.stock, s.years, s.isbm[country][0]) for s in stocks])
            for country in COUNTRIES
        ),
    ]


def summary(stocks: Sequence[Statistics]) -> list[View]:
    known = [s.byer[~np.isnan(s.byer)] for s in stocks]
    mean, low, high = np.array([(v.mean(), v.min(), v.max()) if v.size else (np.nan,) * 3 for v in known]).T
    names = [s.stock for s in stocks]
    return [
        Chart(
            "Brood rates", "", RATE, [Series("Mean and range", np.arange(len(names)), mean, "points", low, high)], names
        ),
        Table.of(
            "Summary",
            ["Stock", "Name", "Complete broods", "Mean brood exploitation rate", "Lowest", "Highest"],
            zip(names, map(INDICATOR_NAMES.get, names), map(len, known), mean, low, high, strict=True),
        ),
    ]
