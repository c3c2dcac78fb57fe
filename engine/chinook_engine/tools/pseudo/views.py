"""What each step of the pseudo-recoveries shows."""

from collections.abc import Iterable, Sequence

import numpy as np

from chinook_engine.tools.pseudo.broods import SUMMED, Brood, Estimated
from chinook_engine.tools.pseudo.catalogue import SAME_IN_ESCAPEMENT, WORDS, Method
from chinook_engine.tools.pseudo.estimating import Estimator, Part, Ranking
from chinook_engine.tools.pseudo.history import History
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.values.charts import FISH
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.views import Chart, HeatMap, Series, Table, View, bars
from chinook_engine.values.years import format_years

VERDICTS = ("neither", "one", "both")


def stocks(history: History) -> list[View]:
    rows = (
        (
            code,
            format_years(s.counts),
            format_years(set(range(min(s.counts), s.last_year - s.first_age + 1)) - s.counts.keys()),
            f"{s.first_age}-{s.last_age}",
            format_years(range(s.first_year, s.last_year + 1)),
            format_years(s.counts.keys() - s.tagged.keys()),
        )
        for code, s in history.stocks.items()
    )
    columns = ["Stock", "Tagged broods", "Broods missing", "Ages", "Years", "Number tagged unknown"]
    broods = range(history.years[0], max(max(s.counts) for s in history.stocks.values()) + 2)
    totals = [[s.counts[b].sum() if b in s.counts else np.nan for b in broods] for s in history.stocks.values()]
    return [
        Table.of("Stocks", columns, rows),
        HeatMap("Recoveries by brood", list(history.stocks), list(map(str, broods)), np.array(totals), FISH),
    ]


def made_up_codes(broods: Iterable[Brood]) -> Table:
    rows = (
        (b.code, b.stock, b.year, b.tagged, format_years(b.release_from) or ("typed" if b.tagged else "unknown"))
        for b in broods
    )
    return Table.of("Made-up tag codes", ["Tag code", "Stock", "Brood", "Pseudo-release", "Mean of broods"], rows)


def method_for(recipe: PseudoRecipe, part: Part) -> Method:
    """As the ranking names it."""
    method = recipe.escapement_method
    return recipe.fishery_method if part == "fisheries" else SAME_IN_ESCAPEMENT.get(method, method)


def ranking_table(ranking: Ranking, recipe: PseudoRecipe) -> Table:
    chosen = method_for(recipe, ranking.part)
    rows = [
        (method, "chosen" if method == chosen else "", *ranks, *measures, total, ranking.actual.sum(), WORDS[method])
        for method, ranks, measures, total in zip(
            ranking.methods, ranking.ranks, ranking.measures, ranking.estimates.sum(axis=1), strict=True
        )
    ]
    columns = ["Method", "In use", "Rank, five", "Rank, three", "MRE", "RMSE", "MPE %", "MAPE %", "MRPD %"]
    title = f"Age {ranking.age} {ranking.part}, {format_years(ranking.years)} ({len(ranking.actual)} cells)"
    return Table.of(title, [*columns, "Estimated", "Actual", "What it is"], sorted(rows, key=lambda row: row[2]))


def ranking_chart(rankings: Sequence[Ranking]) -> Chart:
    """A method that is the same as another in escapement has that one's rank there."""
    methods, heights = rankings[0].methods, {}
    for ranking in rankings:
        ranks = dict(zip(ranking.methods, ranking.ranks[:, 0], strict=True))
        own = [ranks.get(method, ranks.get(SAME_IN_ESCAPEMENT.get(method, method), np.nan)) for method in methods]
        heights[f"Age {ranking.age} {ranking.part}"] = np.array(own)
    return bars("Ranks", "", "Mean rank of five measures (1 is best)", methods, heights)


def fits(estimates: Iterable[Estimated], recipe: PseudoRecipe) -> Table:
    """The regressions that the estimates rest on."""
    used: dict[tuple[Estimator, Method, Part, int], None] = {}
    for each in estimates:
        year = each.brood.year + each.age
        used[each.estimator, recipe.fishery_method, "fisheries", year] = None
        used[each.estimator, recipe.escapement_method, "escapement", year] = None
    rows = (
        (
            estimator.age,
            year,
            part,
            method,
            fit.rows,
            len(fit.effects.get("fishery", ())) or None,
            fit.intercept,
            fit.slope,
            *map(fit.variances.get, ("stock", "fishery", "terminal")),
            fit.residual_variance,
        )
        for estimator, method, part, year in used
        if (fit := estimator.fits.get((method, part, year)))
    )
    variances = [f"Variance, {name}" for name in ("stock", "fishery", "terminal", "residual")]
    return Table.of(
        "Regressions", ["Age", "Year", "Of", "Method", "Rows", "Fisheries", "Intercept", "Slope", *variances], rows
    )


def _shown(each: Estimated) -> list[int]:
    """The fisheries with an estimate, escapement, and the sum."""
    return [*np.flatnonzero(each.counts[:-1] > 0).tolist(), len(each.counts), len(each.counts) - 1]


def estimates(all_of_them: Iterable[Estimated]) -> Table:
    rows = []
    for each in all_of_them:
        values, older = each.with_sum(each.counts), each.with_sum(each.estimator.old[each.at])
        limits = [np.maximum(end, 0) for both in each.ranges or () for end in both]
        for f in _shown(each):
            check = [None] * 5 if each.inside is None else [VERDICTS[each.inside[f]], *(end[f] for end in limits)]
            rows.append((each.brood.stock, each.brood.year, each.age, each.names[f], values[f], older[f], *check))
    ranges = ["Inside", "2.5%", "97.5%", "Lognormal low", "Lognormal high"]
    columns = ["Stock", "Brood", "Age", "Fishery", "Estimate", "Older brood", *ranges]
    return Table.of("Plausibility", columns, rows)


def estimate_chart(each: Estimated) -> Chart:
    shown = np.flatnonzero(each.estimator.old[each.at][:-1] * each.estimator.columns("fisheries")[:-1]).tolist()
    heights = {
        f"Brood {each.brood.year - 1}, age {each.age + 1} (real)": each.estimator.old[each.at][shown],
        f"Brood {each.brood.year}, age {each.age} (pseudo)": each.counts[shown],
    }
    return bars("By fishery", "", FISH, [each.names[f] for f in shown], heights)


def plausibility(each: Estimated) -> list[View]:
    """The estimates against the stock's own past: fishery by fishery, and in all."""
    if each.ranges is None:
        return []
    values, shown = each.with_sum(each.counts), _shown(each)[:-1]
    x, (years, past) = np.arange(len(shown)), each.past
    logs = np.log1p(past[:, shown])
    series = [
        Series(name, x + shift, middle, "points", np.log1p(np.maximum(low[shown], 0)), np.log1p(high[shown]))
        for name, shift, middle, (low, high) in zip(
            ("Past: middle 95%", "Past: lognormal 95%"),
            (-0.15, 0.15),
            (np.median(logs, axis=0), logs.mean(axis=0)),
            each.ranges,
            strict=True,
        )
    ]
    series.append(Series("Pseudo-recoveries", x, np.log1p(values[shown]), "points"))
    charts: list[View] = [Chart("Against the past", "", "ln(recoveries + 1)", series, [each.names[f] for f in shown])]
    year = each.brood.year + each.age
    for name, title in ((SUMMED, "All fisheries by year"), (ESCAPEMENT, "Escapement by year")):
        f = each.names.index(name)
        ends = [years[0], year, year, years[0], year]
        lines = [
            Series(label, ends, [max(low[f], 0)] * 2 + [np.nan] + [high[f]] * 2, "dashed")
            for label, (low, high) in zip(("Middle 95%", "Lognormal 95%"), each.ranges, strict=True)
        ]
        points = [Series("Pseudo-recoveries", [year], [values[f]], "points"), Series("Real", years, past[:, f])]
        charts.append(Chart(title, f"Year at age {each.age}", FISH, [*lines, *points]))
    return charts
