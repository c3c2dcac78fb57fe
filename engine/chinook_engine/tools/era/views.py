"""What the exploitation rate analysis shows: on each step, and as its results."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.fisheries import STRATA
from chinook_engine.methods.era import Method, exploitation_rates
from chinook_engine.tools.era.agreement import Agreement, measures
from chinook_engine.tools.era.analysis import Era
from chinook_engine.tools.era.gathering import FIRST_AGE, STEPS
from chinook_engine.tools.era.recipe import METHODS
from chinook_engine.tools.era.rule_views import DEATHS, non_retention_chart, pnv_chart
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.charts import FISH, age_names, by_brood, pnv_labels
from chinook_engine.values.errors import InputError
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.regulations import RECOVERED
from chinook_engine.values.views import Cell, Chart, HeatMap, Series, Table, View, bars
from chinook_engine.values.years import format_years

PSEUDO = "Rests on pseudo-recoveries"
LABELS = {"brood": "B1, by brood", "calendar": "C1, by calendar year"}


def marked(era: Era, table: Table) -> Table:
    """A table of stocks or broods, with a column for pseudo-recoveries if any stock has them."""
    marks = {code: era.rests_on_pseudo(code) for code, each in era.gathered.items() if each.pseudo}
    if not marks:
        return table

    def mark(code: str, brood: int | None) -> str:
        if code not in marks:
            return "no"
        return "yes" if brood is None else marks[code][era.stocks[code].broods.searchsorted(brood)]

    broods = table.column("Brood") if "Brood" in table.columns else [None] * len(table.rows)
    cells = map(mark, table.column("Stock"), broods)
    return Table.of(
        table.title, [*table.columns, PSEUDO], ([*row, cell] for row, cell in zip(table.rows, cells, strict=True))
    )


def stock_ticks(era: Era) -> Table:
    sources = era.sources
    rows = ((code in (sources.wanted or sources.available), code) for code in sources.available)
    return Table.of("Stocks", ["Use", "Stock"], rows)


def recoveries(era: Era) -> list[View]:
    """Before the ages are put in rows, so that it shows whatever the later steps still lack."""
    by_stock = {code: each.read_by_brood for code, each in era.gathered.items()}
    broods = np.arange(min(min(own) for own in by_stock.values()), max(max(own) for own in by_stock.values()) + 1)
    grid = np.array([[own.get(brood) or np.nan for brood in broods.tolist()] for own in by_stock.values()])
    rows = ((code, format_years(own), sum(own.values()), era.gathered[code].origins) for code, own in by_stock.items())
    return [
        HeatMap("Recoveries by brood", list(by_stock), list(map(str, broods)), grid, FISH),
        Table.of("Sources", ["Stock", "Broods", "Recoveries", "From"], rows),
    ]


def ledger(era: Era) -> Table:
    ledgers = {code: each.ledger for code, each in era.gathered.items()}
    steps = [step for step in STEPS if any(each.changes[step] for each in ledgers.values())]
    rows = (
        (code, each.read, *(each.changes[step] for step in steps), era.stocks[code].fish.total)
        for code, each in ledgers.items()
    )
    return marked(era, Table.of("Ledger", ["Stock", "Read", *steps, "Analysed"], rows))


def settings(era: Era) -> Table:
    def row(code: str) -> list[Cell]:
        each = era.gathered[code]
        try:
            history = next((name for name, age in FIRST_AGE.items() if age == each.first_age), None)
        except InputError:
            history = None
        return [code, history, each.last_year, each.net_row, each.averaged, format_years(each.read_by_brood)]

    columns = ["Stock", "Life history", "Last year", "Nets terminal from row", "Broods averaged", "Broods"]
    return Table.of("Stocks", columns, map(row, era.gathered))


def _age_names(era: Era, code: str) -> list[str]:
    return age_names(era.stocks[code].first_age)


def _title(era: Era, code: str, title: str) -> str:
    return f"{title} (with pseudo-recoveries)" if era.gathered[code].pseudo else title


def by_age(era: Era, code: str) -> list[View]:
    stock, ages = era.stocks[code], _age_names(era, code)
    charts: list[View] = []
    for title, fish in (
        ("Landed catch", stock.fish.catch[..., ~stock.is_stray].sum(axis=-1)),
        ("Escapement", stock.fish.escapement),
    ):
        series = [Series(age, stock.broods, values, "bars") for age, values in zip(ages, fish.T, strict=True)]
        charts.append(Chart(_title(era, code, title), "Brood", FISH, series, stacked=True))
    return charts


def weights(era: Era, code: str) -> list[View]:
    broods, weight = era.stocks[code].broods, era.weights(code)
    return [
        Chart("Weights", "Brood", "Largest release / brood's release", [Series("Weight", broods, weight, "bars")]),
        Table.of(
            "Releases", ["Brood", "Tagged releases", "Weight"], zip(broods, era.releases(code), weight, strict=True)
        ),
    ]


def fished(era: Era) -> list[str]:
    stray = next(iter(era.stocks.values())).is_stray
    return [era.sources.fisheries[f] for f in np.flatnonzero(era.rules.catch.any(axis=0) & ~stray)]


def regulations(era: Era) -> Table:
    return era.rules.schedule.table(era.rules.catch).labelled(pnv_by_age(era))


def pnv_by_age(era: Era) -> dict[str, str]:
    return pnv_labels(*(stock.first_age for stock in era.stocks.values()))


def fishery_choices(era: Era) -> list[str]:
    """A rule for a troll fishery covers all its strata."""
    return [*era.sources.fisheries, *(name for name, strata in STRATA.items() if strata[0] in era.sources.fisheries)]


def fishery_rules(era: Era, name: str) -> list[View]:
    schedule, f = era.rules.schedule, era.sources.fisheries.index(name)
    title = f"PNV ({RECOVERED})" if schedule.origin.pnv_fitted[..., f].any() else "PNV"
    return [
        pnv_chart(title, schedule.years, schedule.pnv[..., f]),
        non_retention_chart(schedule.years, schedule.non_retention[..., f], schedule.field("closed")[:, f] == 1),
    ]


def lengths_and_closures(era: Era, code: str) -> list[View]:
    """Where the stock's own rules differ from those that all stocks share. A closed year with no effort is blank."""
    stock, rules, fisheries = era.stocks[code], era.rules.of(code), era.sources.fisheries
    schedule, ages = era.rules.schedules[stock.first_age], _age_names(era, code)
    met = np.isin(schedule.years, stock.years[stock.seen])[:, None] & stock.fish.catch.any(axis=(0, 1))
    limited = (
        (fisheries[f], schedule.years[y], *schedule.limits[:, y, f], *rules.pnv[y, :, f])
        for f, y in np.argwhere((schedule.from_length.any(axis=0) & met).T)
    )
    closed = (
        (fisheries[f], schedule.years[y], *(100 * rate or None for rate in rules.closed_rate[y, :, f]))
        for f, y in np.argwhere((((schedule.field("closed") == 1) & met) | rules.closed_rate.any(axis=1)).T)
    )
    tables = [
        Table.of("PNV from length", ["Fishery", "Year", "Minimum", "Maximum", "Smallest met", *ages], limited),
        Table.of("Closed years", ["Fishery", "Year", *(f"{age} killed (%)" for age in ages)], closed),
    ]
    return [*sorted(tables, key=lambda table: not table.rows)]


def averages(era: Era) -> Table:
    ages = age_names(*(stock.first_age for stock in era.stocks.values()))

    def rows() -> Iterator[list[Cell]]:
        for code, stock in era.stocks.items():
            if not stock.complete.all():
                rates = era.results[code, era.methods[0]].cohorts.mean_maturation[:-1]
                missing = np.setdiff1d(stock.averaged_years, stock.broods)
                yield [code, *map(format_years, (stock.broods[~stock.complete], stock.averaged_years, missing)), *rates]

    columns = [
        "Stock",
        "Incomplete broods",
        "Averaged over",
        "Missing",
        *(f"Maturation at {age.lower()}" for age in ages[:-1]),
    ]
    return marked(era, Table.of("Averages", columns, rows()))


def maturation(era: Era, code: str) -> list[View]:
    stock, cohorts = era.stocks[code], era.result(code, era.methods[0]).cohorts
    rates = np.where(stock.seen & (cohorts.size > 0), cohorts.maturation, np.nan)[:, :-1]
    series = [by_brood(age, stock.broods, own) for age, own in zip(_age_names(era, code), rates.T, strict=False)]
    b, row = np.nonzero(stock.still_at_sea)
    series += [Series("Taken as the average", stock.broods[b], rates[b, row], "rings")] * bool(b.size)
    return [Chart(_title(era, code, "Maturation"), "Brood", "Share that matures", series)]


def _by_year(hrj: Hrj, values: Array, years: Array) -> Array:
    return hrj.by_year(values, years).sum(axis=(1, 2))


def one_stock(era: Era, code: str) -> list[View]:
    stock, source = era.stocks[code], era.gathered[code].hrj
    files = {LABELS[method]: era.hrj(code, method) for method in era.methods}
    years = np.arange(stock.years.min(), stock.years[stock.seen].max() + 1)

    def chart(title: str, unit: str, values: dict[str, tuple[Array, Array]], x_label: str = "Brood") -> Chart:
        series = [
            Series(name, x, y, "points") if name not in files else by_brood(name, x, y)
            for name, (x, y) in values.items()
        ]
        if x_label == "Brood" and (mark := era.gathered[code].pseudo):
            x, y = next(iter(values.values()))
            series.append(Series("Pseudo-recoveries", x[np.isin(x, mark.broods)], y[np.isin(x, mark.broods)], "rings"))
        return Chart(_title(era, code, title), x_label, unit, series)

    shown = files | ({f"The source file ({era.recipe.hrj.files})": source} if source else {})
    deaths = {n: (years, _by_year(h, h.quantity("total") - h.quantity("catch"), years)) for n, h in shown.items()}
    sizes = {n: (h.broods[h.has_recoveries], h.ocean_cohort[h.has_recoveries, 0]) for n, h in shown.items()}
    rates = {
        n: (h.broods, exploitation_rates(h.quantity("aeq_total"), h.escapement, stock.is_stray))
        for n, h in shown.items()
    }
    result = era.result(code, era.methods[0])
    kinds = {
        "Shakers and drop-off": result.retention.sum(axis=(0, 1)),
        "Non-retention": result.non_retention.sum(axis=(0, 1)),
    }
    largest = [
        f for f in np.argsort(-sum(kinds.values()), kind="stable")[:20] if result.cohorts.mortality[..., f].any()
    ]
    names = [era.sources.fisheries[f] for f in largest]
    return [
        chart("Incidental deaths", DEATHS, deaths, "Year"),
        chart("First-age cohort", "Tagged fish", sizes),
        chart("Exploitation rate", "Total mortality over production, in AEQ", rates),
        bars(
            _title(era, code, "Deaths by fishery"),
            "",
            DEATHS,
            names,
            {k: v[largest] for k, v in kinds.items()},
            stacked=True,
        ),
    ]


def _totals(era: Era, code: str, method: Method) -> Array:
    """By brood: landed catch, escapement, strays, and the two kinds of incidental death."""
    stock, result = era.stocks[code], era.results[code, method]
    parts = (
        stock.fish.catch[..., ~stock.is_stray],
        stock.fish.escapement,
        stock.strays,
        result.retention,
        result.non_retention,
    )
    return np.column_stack([part.reshape(len(part), -1).sum(axis=1) for part in parts])


_TOTALS = ("Landed catch", "Escapement", "Strays", "Shakers and drop-off", "Non-retention deaths")


def summary(era: Era) -> Table:
    rows = (
        (
            code,
            METHODS[method],
            len(stock.broods),
            (~stock.complete).sum(),
            era.gathered[code].last_year,
            *_totals(era, code, method).sum(axis=0),
        )
        for code, method in era.results
        for stock in [era.stocks[code]]
    )
    return marked(era, Table.of("Stocks", ["Stock", "File", "Broods", "Incomplete", "Last year", *_TOTALS], rows))


def broods(era: Era) -> Table:
    def rows() -> Iterator[tuple[Cell, ...]]:
        for (code, method), result in era.results.items():
            stock, cohorts = era.stocks[code], result.cohorts
            rates = exploitation_rates(cohorts.in_adults(cohorts.mortality), stock.fish.escapement, stock.is_stray)
            values = np.column_stack(
                [era.releases(code), era.weights(code), _totals(era, code, method), cohorts.size[:, 0], rates]
            )
            for brood, ages, own in zip(stock.broods.tolist(), stock.rows_seen.tolist(), values.tolist(), strict=True):
                yield code, METHODS[method], brood, ages, *own

    columns = [
        "Stock",
        "File",
        "Brood",
        "Ages seen",
        "Tagged releases",
        "Weight",
        *_TOTALS,
        "First-age cohort",
        "Exploitation rate",
    ]
    return marked(era, Table.of("Broods", columns, rows()))


def against_sources(era: Era) -> list[Table]:
    """If the source files are of a method that was run."""
    kind = era.recipe.hrj.files
    method = next((method for method in era.methods if METHODS[method] == kind), None)
    sources = {code: each.hrj for code, each in era.gathered.items() if each.hrj}
    if not (method and sources):
        return []
    each = {code: [Agreement.of(era.hrj(code, method), hrj)] for code, hrj in sources.items()}
    if len(each) > 1:
        each = {"All": [agreement for (agreement,) in each.values()], **each}
    columns = ["Stock", "Incidental mortality (%)", "AEQ mortality (%)", "95% of cohorts within (%)"]
    rows = ((code, *(round(100 * share, 2) for share in measures(own))) for code, own in each.items())
    return [Table.of(f"Difference from the {kind} source files", columns, rows)]


def shares_chart(era: Era) -> Chart:
    heights = {
        LABELS[method]: np.array([100 * ratio(own[3:].sum(), own[3:].sum() + own[0]) for own in totals])
        for method in era.methods
        for totals in [[_totals(era, code, method).sum(axis=0) for code in era.stocks]]
    }
    names = [f"{code} (pseudo)" if each.pseudo else code for code, each in era.gathered.items()]
    return bars("Incidental share", "", "Incidental deaths (% of total mortality)", names, heights)
