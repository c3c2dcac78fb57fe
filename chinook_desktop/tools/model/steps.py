"""The Chinook Model's pages: its inputs, and then the calibration and what comes of it."""

from chinook_desktop.tools.model.input_steps import INPUT_STEPS
from chinook_desktop.tools.model.shared import ModelForm, by_fishery, by_stock, names
from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.editors import Overrides, Rows
from chinook_desktop.wizard.step import Focus, Step, Steps, naming, results
from chinook_engine.data.model import INDEX_FISHERIES
from chinook_engine.tools.model import charts, tables
from chinook_engine.tools.model.intervals import LEFT_OUT
from chinook_engine.tools.model.recipe import ModelRecipe
from chinook_engine.tools.model.workflow import ModelWorkflow
from chinook_engine.values.model_rows import LimitRow, ObservedCatch
from chinook_engine.values.views import Table


def _calibration(form: ModelForm) -> None:
    def is_on(recipe: ModelRecipe) -> bool:
        return recipe.calibration.apply

    def has_two(recipe: ModelRecipe) -> bool:
        return is_on(recipe) and recipe.calibration.two_stages

    form.check("Calibrate to the runs", "calibration.apply")
    form.check("Two stages: fish later years like recent ones", "calibration.two_stages", is_on)
    form.line("Tolerance", "calibration.tolerance", when=is_on)
    form.line("Last year with catches", "calibration.last_catch_year", "The last forced ceiling's", has_two)
    form.line("Most iterations", "calibration.most_iterations", when=is_on)
    form.line("Years of FP to average", "calibration.averaged_years", when=has_two)
    form.line("Damping exponent", "calibration.damping", when=is_on)
    form.line("EVs to average (0 is all)", "calibration.recent_broods", when=is_on)
    form.choice("First year's cohorts", "rules.first_cohorts", {"fitted": "Fitted", "fixed": "The STK's (1995)"}, is_on)
    form.check("Tune maturation where the runs ask", "calibration.tune_maturation", is_on)
    form.check("Use it even if it does not converge", "calibration.accept_unsettled", lambda _: False)


def _averages(workflow: ModelWorkflow) -> Table | None:
    grid = workflow.model.inputs.average_grid
    return grid.table() if grid else None


def _limits(form: ModelForm) -> None:
    form.table("Catch-limit table", "limits.table", LimitRow, "Optional: lines, or index and limit pairs")
    form.choice(
        "Shipped rows",
        "limits.agreement",
        {
            "by year": "In their own years, 1999-2018",
            "1999": "The 1999 agreement, in every year",
            "2009": "The 2009 agreement, in every year",
            "none": "Never",
        },
    )


def _index_fisheries(form: ModelForm) -> None:
    for index, usual in INDEX_FISHERIES.items():
        form.line(f"{index} troll fishery", f"indices.{index.lower()}", f"Usually {usual}")
    form.line("Other indices", "indices.others", "Optional: fisheries")


def _changing(title: str, section: str, *keys: str) -> Overrides[ModelRecipe, ModelWorkflow]:
    return Overrides(title, f"what_if.{section}", keys, lambda w: w.what_if.table(section))


def _origin(form: ModelForm) -> None:
    form.file("Base Calibration", "base_calibration", files_like("toml"), "The OUT report beside the STK file")


def _what_if(form: ModelForm) -> None:
    form.files("MDL recipes", "what_if.mdl_recipes", files_like("toml"), "Optional: each replaces its stock's")
    _origin(form)


def _uncertainty(form: ModelForm) -> None:
    form.check("Give intervals for the indices and limits", "uncertainty.apply")
    for field, label in {"resamples": "Resamples", "level": "Level (0.9 is 90%)", "seed": "Seed"}.items():
        form.line(label, f"uncertainty.{field}", when=lambda r: r.uncertainty.apply)
    _origin(form)


def _reports(form: ModelForm) -> None:
    def has_stock_files(recipe: ModelRecipe) -> bool:
        return recipe.reports.by_stock != "none"

    naming(form)
    form.check("Also write each input as a table", "reports.input_tables")
    form.line("Youngest age in trm.prn", "reports.youngest_age")
    form.choice(
        "Rates in ohr.prn and thr.prn",
        "reports.rates",
        {"total mortality": "By total mortality", "cohort": "By cohort"},
    )
    kinds = ("none", "total mortality", "catch", "incidental mortality")
    form.choice("A PRN file for each stock", "reports.by_stock", {kind: kind.capitalize() for kind in kinds})
    form.check("In adult equivalents", "reports.in_adults", has_stock_files)
    form.line("For the stocks", "reports.stocks", "All", has_stock_files)


def _indices(workflow: ModelWorkflow) -> list[str]:
    return list(workflow.model.index_fisheries)


STEPS: Steps[ModelRecipe, ModelWorkflow] = (
    *INPUT_STEPS,
    Step(
        "Calibration",
        "Each brood's EV is adjusted until the model returns its runs. Later broods take a recent mean.",
        _calibration,
        [Overrides("Years averaged", "calibration.averages", ("fishery",), _averages)],
        lambda w: w.calibration_views(),
    ),
    Step(
        "Terminal FP",
        "Optional. After one whole calibration, terminal FP are scaled to these catches, and the model is "
        "calibrated again.",
        lambda form: form.table("Observed catches", "terminal_catch.table", ObservedCatch),
        [
            Rows(
                "Your rows", "terminal_catch.edits", choices=lambda w: {**names(w), "Stock": w.model.base.stocks.labels}
            )
        ],
        lambda w: list(filter(None, [tables.terminal_fp(w.model)])),
        wide=True,
    ),
    Step(
        "Stocks",
        "Whole broods are fitted, so years and ages may miss. A steady miss at one age points to the maturation rates.",
        focus=by_stock(
            lambda model, s: [*charts.runs(model, s), charts.evs(model, s), tables.runs_of(model, s)], "runs"
        ),
    ),
    Step(
        "Fisheries",
        "The model holds only some of a fishery's stocks, so its ceilings are scaled to the model's base-year catch.",
        focus=by_fishery(
            lambda model, f: [charts.catch(model, f), charts.composition(model, f), tables.catch_of(model, f)]
        ),
    ),
    Step(
        "Limit table",
        "Turns an index into a catch limit. The shipped rows are a reconstruction and end in 2018; your own "
        "come first.",
        _limits,
        [Rows("Your rows", "limits.edits")],
        lambda w: w.limit_rows(),
        wide=True,
    ),
    Step(
        "Indices and limits",
        "An index is the catch that base-period fishing would take in a year, over its mean in the base period.",
        _index_fisheries,
        preview=lambda w: w.limit_views(with_intervals=False),
        focus=Focus("Index", _indices, lambda w, name: [charts.index_by_stock(w.model, name)]),
    ),
    Step(
        "What if",
        "Type over a forecast, a ceiling or a size limit, or choose an edited MDL recipe. "
        "The saved run is not changed.",
        _what_if,
        [
            _changing("Forecasts", "runs", "stock", "year"),
            _changing("Ceilings", "ceilings", "fishery", "year"),
            _changing("Size limits", "size_limits", "fishery", "year"),
        ],
        lambda w: [tables.what_if(w.what_if)],
        Focus("Index", _indices, lambda w, name: charts.what_if(w.what_if, name)),
        wide=True,
    ),
    Step(
        "Uncertainty",
        f"Optional. The tags are drawn again at random, and each draw is calibrated. {LEFT_OUT}",
        _uncertainty,
        preview=lambda w: w.limit_views(with_intervals=True),
    ),
    results("The indices and limits, with tidy tables and the legacy EVO, CCC and PRN files.", _reports),
)
