"""SACE's pages."""

from collections.abc import Callable

from chinook_desktop.wizard.editors import Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.formats.runs import RunRow
from chinook_engine.tools.sace import views
from chinook_engine.tools.sace.aggregate import Aggregate
from chinook_engine.tools.sace.recipe import EarlierRate, SaceRecipe
from chinook_engine.tools.sace.workflow import SaceWorkflow
from chinook_engine.values.views import View


def _stock(show: Callable[[SaceWorkflow, Aggregate], list[View]]) -> Focus[SaceWorkflow]:
    return Focus("Stock", lambda w: list(w.aggregates), lambda w, stock: show(w, w.aggregates[stock]))


def _inputs(form: Form[SaceRecipe]) -> None:
    form.table("Terminal runs", "runs", RunRow, "An FCS file, or a table of stock, year, age and run")
    hrj_folder(form, needs_names=False)


def _filling(form: Form[SaceRecipe]) -> None:
    form.check("Mean ocean rate where there are no recoveries", "filling.mean_rates")
    form.line("Smallest indicator cohort", "filling.least_cohort")
    form.check("Ratio estimator for sparse terminal runs", "filling.ratio_estimator")
    form.choice(
        "Remaining gaps",
        "filling.gaps",
        {"leave": "Leave as gaps", "regression": "Regression on the indicator", "average": "Average of other broods"},
    )
    form.line("Fewest tags in a run", "filling.least_run", when=lambda r: r.filling.ratio_estimator)


def _projection(form: Form[SaceRecipe]) -> None:
    methods = {
        "ets": "Exponential smoothing (the CTC's choice)",
        "arima": "ARIMA",
        **{f"mean {n}": f"Mean of the last {n}" for n in (3, 6, 9)},
        "none": "None",
    }
    form.choice("Method", "projection.method", methods)
    form.line("Broods past those returning", "projection.more_broods")
    form.check("Rank the methods on past broods (slow)", "projection.rank")
    form.line("Broods to test on", "projection.test_broods", when=lambda r: r.projection.rank)


def _projected(workflow: SaceWorkflow, aggregate: Aggregate) -> list[View]:
    ranks = views.ranking([aggregate]) if workflow.recipe.projection.rank else []
    return [views.by_brood(aggregate, *aggregate.final), *ranks, views.export_table([aggregate])]


def _output(form: Form[SaceRecipe]) -> None:
    form.table("Earlier run", "earlier", EarlierRate, "Optional: an earlier export, to plot against")
    form.line("Name of the files", "name")


STEPS: Steps[SaceRecipe, SaceWorkflow] = (
    Step(
        "Runs and indicators",
        "Each stock's run by age is built back into cohorts, using its indicator's ocean mortality rates.",
        _inputs,
        [
            Overrides(
                "Indicators",
                "indicators",
                ("stock",),
                lambda w: w.indicator_table(),
                choices=lambda w: {"Indicator": ("NONE", *w.hrj.stocks)},
                closed=True,
            )
        ],
        focus=_stock(lambda _, a: [views.against_indicator(a), views.cohort_table([a])]),
    ),
    Step(
        "Sparse data",
        "Where tags or ages are too few, rates can be filled in. "
        "Every filled value is ringed, and marked in the export.",
        _filling,
        [
            Overrides(
                "Rates",
                "filling.cells",
                ("stock", "brood", "age"),
                lambda w: views.cell_table(list(w.aggregates.values())),
            )
        ],
        focus=_stock(lambda _, a: [views.by_brood(a, *a.filled), views.against_indicator(a)]),
        wide=True,
    ),
    Step(
        "Projection",
        "Broods that are still at sea get rates projected from the complete ones.",
        _projection,
        focus=_stock(_projected),
    ),
    results(
        "Maturation and AEQ by stock, year and age, each with its source.",
        _output,
        _stock(lambda w, a: w.stock_views(a.stock)),
    ),
)
