"""Plots and tables of a fishery's indices."""

import numpy as np

from chinook_engine.methods.missing_strata import stratum_shares
from chinook_engine.tools.policy.fisheries import strata_of
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.spfi import Spfi
from chinook_engine.values.arrays import ROWS
from chinook_engine.values.charts import INDEX
from chinook_engine.values.errors import InputError
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.views import Chart, HeatMap, Series, Table, View, bars, lines


def recoveries(index: Index) -> list[View]:
    panel = index.panel(index.selector.stocks())
    names = [stratum.name for stratum in strata_of(index.recipe.fishery)]
    heights = dict(zip(names, panel.landed.sum(axis=0).T, strict=True))
    return [
        bars(
            "Recoveries by stratum", "Year", "Estimated recoveries (fish)", index.years.tolist(), heights, stacked=True
        )
    ]


def stock_age_grid(index: Index) -> Table:
    """Every stock in the folder, whatever the selection starts from. Those that the fishery catches most come first."""
    panel = index.panel(index.hrj.stocks)
    try:
        influence = index.influence
    except InputError:
        influence = {}
    enough = panel.mean_recoveries >= index.recipe.selection.least_mean
    in_base = panel.landed[:, index.is_base].any(axis=(1, 2))
    verdicts = np.where(enough, np.where(in_base, "both", "SPFI only"), "neither")
    columns = (
        index.selector.used(panel).tolist(),
        panel.cells,
        panel.mean_recoveries.round(1).tolist(),
        verdicts.tolist(),
    )
    rows = (
        (use, *cell, mean, verdict, *(round(v, 4) for v in influence.get(cell, (np.nan, np.nan))))
        for use, cell, mean, verdict in zip(*columns, strict=True)
    )
    most = dict(zip(index.hrj.stocks, panel.mean_recoveries.reshape(-1, ROWS).max(axis=1), strict=True))
    headings = ["Use", "Stock", "Age", "Mean", "Fit for", "Moves ROM", "Moves SPFI"]
    return Table.of("Stock-ages", headings, sorted(rows, key=lambda row: -most[str(row[1])]))


def index_chart(index: Index) -> Chart:
    series = [Series("ROM", index.years, index.rom), Series("Simple average", index.years, index.simple_average)]
    if spfi := index.spfi:
        series.append(Series("SPFI", index.years, spfi.index))
        if spfi.imputed.any():
            series.append(Series("Imputed", index.years[spfi.imputed], spfi.index[spfi.imputed], "rings"))
    return Chart("Indices", "Year", INDEX, series)


def spfi_chart(spfi: SpfiTable) -> Chart:
    by_stratum = dict(zip(spfi.strata, spfi.by_stratum.T, strict=True))
    return lines("SPFI", "Year", INDEX, spfi.years, {"SPFI": spfi.index, **by_stratum})


def selection(index: Index) -> list[View]:
    names = [f"{stock} {age}" for stock, age in index.chosen.cells]
    rom, spfi = np.array(list(index.influence.values())).T
    moves = {"ROM": rom} | ({"SPFI": spfi} if index.spfi else {})
    tags = np.where(index.qualifying, index.chosen.landed.sum(axis=-1), np.nan)
    return [
        index_chart(index),
        bars("Influence", "", "Mean change in the index if left out", names, moves),
        HeatMap(
            "Years in the ROM", names, list(map(str, index.years)), tags, "Recoveries; blank where it does not qualify"
        ),
    ]


def index_table(index: Index) -> Table:
    columns = {
        "Year": index.years,
        "ROM": index.rom,
        "Simple average": index.simple_average,
        "Stock-ages in ROM": index.qualifying.sum(axis=0),
    }
    if spfi := index.spfi:
        columns |= {"SPFI": spfi.index, "Imputed": spfi.imputed}
    return Table.of("Indices", columns, zip(*columns.values(), strict=True))


def strata(spfi: Spfi) -> list[View]:
    years, shares = spfi.panel.years, stratum_shares(spfi.abundance, spfi.reference)[0]
    series = [Series(name, years, spfi.by_stratum[:, x]) for x, name in enumerate(spfi.names)]
    if not spfi.usable.all():
        series.append(
            Series("Abundance imputed", years[np.nonzero(~spfi.usable)[0]], spfi.by_stratum[~spfi.usable], "rings")
        )
    tags, abundance = spfi.panel.landed.sum(axis=0), np.where(spfi.usable, spfi.abundance, np.nan)
    rows = (
        (
            years[y],
            spfi.names[x],
            spfi.by_stratum[y, x],
            tags[y, x],
            spfi.catch[y, x],
            spfi.harvest_rates[y, x],
            abundance[y, x],
            shares[x],
            not spfi.usable[y, x],
        )
        for y, x in np.ndindex(tags.shape)
    )
    columns = [
        "Year",
        "Stratum",
        "Index",
        "Recoveries",
        "Treaty catch",
        "Harvest rate",
        "Abundance",
        "Usual share",
        "Imputed",
    ]
    views: list[View] = [Chart("Strata", "Year", INDEX, series), Table.of("Strata", columns, rows)]
    if error := spfi.choice.bootstrap and spfi.correction_error:
        measures = {
            "Strata hidden": (error.cases, None, None),
            "Mean error, with 95% confidence": (error.mean, *error.confidence),
        }
        measures |= {
            "Error of one year, with 95% prediction": (error.mean, *error.prediction),
            "Variance": (error.variance, None, None),
        }
        measures |= {"Mean relative error": (error.relative, None, None)}
        views.append(
            Table.of(
                "Error of the correction",
                ["Measure", "Value", "Lower", "Upper"],
                ((k, *v) for k, v in measures.items()),
            )
        )
    return views
