"""SACE's plots and tables."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from chinook_engine.methods import projection
from chinook_engine.tools.sace.aggregate import FITTED_ROWS, Aggregate
from chinook_engine.tools.sace.recipe import EarlierRate
from chinook_engine.values.arrays import Array
from chinook_engine.values.views import Chart, Series, Table, View

MATURATION = "Maturation rate"


def _marked(a: Aggregate, rates: Array, source: Array, word: str, style: Literal["rings", "points"]) -> list[Series]:
    marked = np.char.startswith(source.astype(str), word)
    return [Series(word.capitalize(), a.broods[np.nonzero(marked)[0]], rates[marked], style)] if marked.any() else []


def by_brood(a: Aggregate, rates: Array, source: Array) -> Chart:
    is_projected = np.char.startswith(source.astype(str), "projected")
    series = [
        Series(f"Age {a.ages[row]}", a.broods, np.where(is_projected[:, row], np.nan, rates[:, row]))
        for row in FITTED_ROWS
    ]
    return Chart(
        "By brood",
        "Brood",
        MATURATION,
        [*series, *_marked(a, rates, source, "filled", "rings"), *_marked(a, rates, source, "projected", "points")],
    )


def _against(title: str, x_label: str, y_label: str, a: Aggregate, x: Array, y: Array) -> Chart:
    series = [Series(f"Age {a.ages[row]}", x[:, row], y[:, row], "points") for row in FITTED_ROWS]
    return Chart(title, x_label, y_label, [*series, Series("1:1", [0, 1], [0, 1], "dashed")])


def against_indicator(a: Aggregate) -> Chart:
    return _against(
        "Against the indicator",
        "Indicator's maturation rate",
        "SACE maturation rate",
        a,
        a.indicator_maturation,
        a.computed[1],
    )


def against_earlier(a: Aggregate, earlier: dict[tuple[str, int, int], EarlierRate]) -> list[View]:
    cells = [
        [getattr(earlier.get((a.stock, brood, age)), "maturation", None) for age in a.ages]
        for brood in a.broods.tolist()
    ]
    before = np.array(cells, dtype=float)
    series = []
    for row in FITTED_ROWS:
        series.append(Series(f"Age {a.ages[row]} now", a.broods, a.final[0][:, row]))
        series.append(Series(f"Age {a.ages[row]} earlier", a.broods, before[:, row], "dashed"))
    return [
        Chart("Now and earlier", "Brood", MATURATION, series),
        _against(
            "Against the earlier run", "Earlier maturation rate", "This run's maturation rate", a, before, a.final[0]
        ),
    ]


def cohort_table(aggregates: Sequence[Aggregate]) -> Table:
    rows = (
        (
            a.stock,
            a.broods[b],
            a.ages[row],
            a.run[b, row],
            a.ocean_rates[0][b, row],
            a.ocean_rates[1][b, row],
            a.computed[0][b, row],
            a.computed[1][b, row],
            a.indicator_maturation[b, row],
        )
        for a in aggregates
        for b, row in np.argwhere(~np.isnan(a.run)).tolist()
    )
    return Table.of(
        "Cohorts",
        [
            "Stock",
            "Brood",
            "Age",
            "Terminal run",
            "Ocean mortality rate",
            "Rate filled by",
            "Cohort",
            "Maturation",
            "Indicator's maturation",
        ],
        rows,
    )


def cell_table(aggregates: Sequence[Aggregate]) -> Table:
    chosen = {(c.stock.upper(), c.brood, c.age): c.fill for a in aggregates[:1] for c in a.filling.cells}
    rows = (
        (*key, chosen.get(key), round(a.filled[0][b, row], 4), a.filled[1][b, row])
        for a in aggregates
        for b in np.flatnonzero(~a.incomplete)
        for row in FITTED_ROWS
        for key in [(a.stock, int(a.broods[b]), a.ages[row])]
    )
    return Table.of("Rates", ["Stock", "Brood", "Age", "Replace by", "Rate", "Source"], rows)


def export_table(aggregates: Sequence[Aggregate]) -> Table:
    rows: list[tuple[object, ...]] = []
    for a in aggregates:
        (rates, source), aeq = a.final, a.aeq
        cells = sorted(np.argwhere(a.years >= min(a.runs)).tolist(), key=lambda cell: (a.years[*cell], cell[1]))
        rows += [
            (
                a.stock,
                a.years[b, row],
                a.ages[row],
                a.broods[b],
                round(rates[b, row], 6),
                round(aeq[b, row], 6),
                source[b, row],
            )
            for b, row in cells
        ]
    table = Table.of("Maturation and AEQ", ["stock", "year", "age", "brood", "maturation", "aeq", "source"], rows)
    return table.labelled({"aeq": "AEQ"})


def ranking(aggregates: Sequence[Aggregate]) -> list[View]:
    """As in the report: the median rank over the six measures, summed over series into a composite."""
    rows, medians = [], []
    for a in aggregates:
        for row in FITTED_ROWS:
            if (errors := a.retrospective_errors(row)) is not None:
                medians.append(projection.median_ranks(errors))
                rows += [
                    (a.stock, a.ages[row], *each)
                    for each in zip(projection.METHODS, *errors.T, *medians[-1], strict=True)
                ]
    if not rows:
        return [
            Table.of(
                "Ranking",
                ["Remark"],
                [[f"Ranking needs {projection.LEAST_FOR_A_MODEL} broods before those that are tested."]],
            )
        ]
    composite = sorted(zip(projection.METHODS, *np.nansum(medians, axis=0), strict=True), key=lambda each: each[1])
    return [
        Table.of("Ranking", ["Method", "Composite ordinal rank", "Composite relative rank"], composite),
        Table.of(
            "Retrospective errors",
            ["Stock", "Age", "Method", *projection.MEASURES, "Median ordinal rank", "Median relative rank"],
            rows,
        ),
    ]
