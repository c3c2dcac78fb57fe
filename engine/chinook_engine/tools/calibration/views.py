"""Plots and tables of a calibration."""

import numpy as np

from chinook_engine.methods import ricker
from chinook_engine.tools.calibration.calibration import Calibration
from chinook_engine.tools.calibration.recipe import StockRow
from chinook_engine.tools.calibration.strata import ledger_views
from chinook_engine.tools.calibration.uncertainty import FEW_TAGS, Intervals
from chinook_engine.values.arrays import ROWS, Array, ratio
from chinook_engine.values.charts import FISH, age_at, age_names, pnv_labels
from chinook_engine.values.errors import InputError
from chinook_engine.values.views import Cell, Chart, HeatMap, Series, Table, View, bars

RATE = "Catch / vulnerable fish"
FEW = f"Under {FEW_TAGS} tags"


def file_sizes(c: Calibration) -> list[View]:
    heights = {"Catch": c.fish.catch.sum(axis=(1, 2)), "Escapement": c.fish.escapement.sum(axis=1)}
    return [bars("Recoveries", "", FISH, c.stocks, heights, stacked=True)]


def ledger(c: Calibration) -> list[View]:
    return ledger_views([c.reshape.ledger_row(file.stock, file.mdl.counts) for file in c.files])


def stock_table(c: Calibration) -> Table:
    return Table.of_records("Stock table", StockRow, c.rows)


def _brood_shares(c: Calibration, deaths: Array) -> Array:
    """Deaths by stock and fishery, in adult equivalents, as a share of the stock's adult production."""
    production = c.cohort.in_adults(c.cohort.mortality).sum(axis=(1, 2)) + c.fish.escapement.sum(axis=1)
    return ratio(c.cohort.in_adults(deaths).sum(axis=1), production[:, None])


def mortality(c: Calibration) -> list[View]:
    landed, incidental = _brood_shares(c, c.fish.catch), _brood_shares(c, c.cohort.incidental.total)
    heights = {"Landed": landed.sum(axis=1), "Incidental": incidental.sum(axis=1)}
    return [bars("Landed and incidental", "", "Brood exploitation rate (AEQ)", c.stocks, heights, stacked=True)]


def parameter_table(c: Calibration) -> Table:
    return c.settings.table().labelled(pnv_labels(*c.first_ages))


def _mixed(c: Calibration) -> str:
    """For the axis of a plot whose ages are named like "Age 2 (3)"."""
    return "" if None not in c.first_ages and len(set(c.first_ages)) == 1 else "Ages in brackets are a yearling stock's"


def overview(c: Calibration) -> list[View]:
    ages = age_names(*c.first_ages)

    def by_stock(title: str, unit: str, values: Array) -> Chart:
        return Chart(
            title,
            _mixed(c),
            unit,
            [Series(ages[r], np.arange(len(c.stocks)), values[:, r], "points") for r in range(ROWS - 1)],
            c.stocks,
        )

    # The heat map of 41 stocks takes most of the page, so it does not come first.
    return [
        *mortality(c),
        HeatMap(
            "All stocks",
            c.stocks,
            c.reshape.fisheries,
            _brood_shares(c, c.fish.catch),
            "Landed share of each brood (AEQ); click a stock for its ages",
        ),
        by_stock("Maturation", "Maturation rate (proportion)", c.cohort.maturation),
        by_stock("AEQ", "Adult equivalents per fish", c.cohort.aeq),
    ]


def production_table(c: Calibration) -> Table:
    """Stocks that are not filled in yet say so, rather than hiding the rest."""

    def fit(s: int) -> tuple[float | None, str | None, str]:
        try:
            found = c.ricker(s)
        except InputError as error:
            return None, None, error.problem
        return found.a, found.how, found.warning

    cohorts, sources = c.initial
    rows = []
    for s, stock in enumerate(c.stocks):
        a, how, remark = fit(s)
        rows.append((stock, c.harvest_rates[s], a, how, *cohorts[s], sources[s], remark))
    columns = [
        "Stock",
        "Exploitation rate",
        "Ricker a",
        "Found by",
        *(f"Cohort, {age.lower()}" for age in age_names(*c.first_ages)),
        "Initial cohorts",
        "Remark",
    ]
    return Table.of("Production", columns, rows)


def ricker_curve(c: Calibration, s: int) -> list[View]:
    try:
        fit, row = c.ricker(s), c.rows[s]
    except InputError:
        return []
    if not 0 < fit.a < ricker.LARGEST_A:
        return []
    spawners = np.linspace(0, 1.2 * max(ricker.equilibrium(fit.a, fit.optimum), row.pre_base_escapement or 0), 80)
    series = [
        Series(f"a = {fit.a:.4f}", spawners, ricker.recruits(spawners, fit.a, fit.optimum), "curve"),
        Series("Replacement", spawners, spawners, "dashed"),
        Series("Optimum", [fit.optimum], ricker.recruits(np.array([fit.optimum]), fit.a, fit.optimum), "points"),
    ]
    if row.base_escapement and row.pre_base_escapement and c.harvest_rates[s] < 1:
        series.append(
            Series("Base period", [row.pre_base_escapement], [row.base_escapement / (1 - c.harvest_rates[s])], "points")
        )
    return [Chart(f"{row.code} Ricker curve", "Spawners (fish)", "Adult recruits (fish)", series)]


def by_age(c: Calibration, s: int, spread: Intervals | None) -> list[View]:
    """One stock's rates by age, with intervals where there are any."""
    rates, maturation = c.cohort.exploitation[s], c.cohort.maturation[s]
    shown, names = np.flatnonzero(rates.any(axis=0)), age_names(c.first_ages[s])
    x = np.arange(len(shown)) + np.linspace(-0.27, 0.27, ROWS)[:, None]
    y = np.where(rates > 0, rates, np.nan)[:, shown]
    series = [
        Series(names[r], x[r], y[r], "points", *(spread.rates[:, r, shown] if spread else ())) for r in range(ROWS)
    ]
    rows = np.arange(ROWS)
    ages = [
        Series("Maturation", rows, maturation, "line", *(spread.maturation if spread else ())),
        Series("AEQ", rows, c.cohort.aeq[s]),
    ]
    if spread:
        few, few_mature = spread.rate_tags[:, shown] < FEW_TAGS, (spread.maturation_tags < FEW_TAGS) & (rows < ROWS - 1)
        series.append(Series(FEW, x[few], y[few], "rings"))
        ages.append(Series(FEW, rows[few_mature], maturation[few_mature], "rings"))
    return [
        Chart(f"{c.stocks[s]} by age", "", RATE, series, [c.reshape.fisheries[f] for f in shown]),
        Chart(f"{c.stocks[s]} maturation", "", "Proportion", ages, names),
    ]


def rate_tables(c: Calibration, spreads: list[Intervals]) -> list[Table]:
    def spread(bounds: Array, tags: Array) -> tuple[Cell, ...]:
        return *bounds, float(tags), "few tags" if tags < FEW_TAGS else ""

    extra = ["Lower", "Upper", "Observed tags", "Flag"] if spreads else []
    cohort = c.cohort
    ages = (
        (
            c.stocks[s],
            age_at(r, c.first_ages[s]),
            cohort.size[s, r],
            cohort.aeq[s, r],
            cohort.maturation[s, r],
            *(spread(spreads[s].maturation[:, r], spreads[s].maturation_tags[r]) if spreads else ()),
        )
        for s, r in np.ndindex(cohort.size.shape)
    )
    incidental = cohort.incidental.total
    rates = (
        (
            c.stocks[s],
            c.reshape.fisheries[f],
            age_at(r, c.first_ages[s]),
            c.fish.catch[s, r, f],
            incidental[s, r, f],
            cohort.exploitation[s, r, f],
            *(spread(spreads[s].rates[:, r, f], spreads[s].rate_tags[r, f]) if spreads else ()),
        )
        for s, f, r in np.argwhere(cohort.mortality.transpose(0, 2, 1) > 0).tolist()
    )
    return [
        Table.of("Maturation and AEQ", ["Stock", "Age", "Tag cohort", "AEQ", "Maturation", *extra], ages),
        Table.of("Exploitation rates", ["Stock", "Fishery", "Age", "Catch", "Incidental", "Rate", *extra], rates),
    ]
