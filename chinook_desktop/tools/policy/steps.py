"""Fishery Policy's pages."""

from chinook_desktop.tools.policy import controls
from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.editors import Overrides, Rows
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder, unit_and_years
from chinook_desktop.wizard.step import Step, Steps, results
from chinook_engine.loading import hrj_tables
from chinook_engine.tools.policy import views
from chinook_engine.tools.policy.recipe import PolicyRecipe
from chinook_engine.tools.policy.rom_route import indicators
from chinook_engine.tools.policy.selection import CTC_2018, list_in_use
from chinook_engine.tools.policy.workflow import PolicyWorkflow
from chinook_engine.values.matching import IndicatorChoice
from chinook_engine.values.views import Table, View


def _fishery(form: Form[PolicyRecipe]) -> None:
    controls.fishery(form)
    unit_and_years(form)
    form.file("Catch file", "catch", files_like("CAT"), "Needed for the SPFI only")


def _stock_ages(form: Form[PolicyRecipe]) -> None:
    starts = {
        "criteria": "All that meet the criteria",
        "christmas tree": "The Christmas tree list",
        CTC_2018: "The CTC's 2018 SEAK list",
        "stf": "An STF file",
    }
    form.choice("Start from", "selection.start", starts)
    form.line(
        "Mean recoveries needed", "selection.least_mean", when=lambda r: r.selection.start not in ("stf", CTC_2018)
    )
    form.file("STF file", "selection.stf", files_like("STF"), when=lambda r: r.selection.start == "stf")
    form.choice(
        "Yearly test (ROM)",
        "selection.yearly_test",
        {"predicted": "Predicted from the base rate", "estimated": "Estimated recoveries"},
    )
    form.line("Recoveries needed in a year", "selection.least_yearly")
    form.clearable("Clear my ticks", "selection.overrides")
    form.remark("list-in-use", lambda r: f"In use: {list_in_use(r.selection)}.")


def _missing(form: Form[PolicyRecipe]) -> None:
    form.choice(
        "Method",
        "missing.method",
        {"proportion": "Average proportion correction", "least squares": "Least squares on log abundance"},
    )
    form.line("Catch threshold", "missing.threshold")
    form.line("Bootstrap resamples", "missing.bootstrap")
    form.check("Also impute strata under the threshold", "missing.impute_small")
    form.line("Seed", "missing.seed", when=lambda r: r.missing.bootstrap)


def _strata(workflow: PolicyWorkflow) -> list[View]:
    index = workflow.index
    return [*(views.strata(index.spfi) if index.spfi else ()), views.index_chart(index)]


def _fpa(form: Form[PolicyRecipe]) -> None:
    form.choice(
        "Make an FPA file",
        "route",
        {"rom": "From the ROM and indicator stocks", "spfi": "From the SPFI", "none": "No: indices only"},
    )
    form.line("Title", "fpa.title", "names the fishery and projection", lambda r: r.route != "none")
    controls.fpa_options(form, lambda r: r.route != "none", lambda r: r.route == "spfi")


def _indicators(workflow: PolicyWorkflow) -> Table | None:
    if workflow.recipe.route != "rom":
        return None
    pairs = indicators(workflow.recipe.fpa, workflow.index.hrj.stocks, workflow.job)
    return Table.of_records("Indicators", IndicatorChoice, (IndicatorChoice(*pair) for pair in pairs.items()))


STEPS: Steps[PolicyRecipe, PolicyWorkflow] = (
    Step(
        "HRJ files",
        "These hold each indicator stock's recoveries and cohorts, from the yearly exploitation rate analysis.",
        hrj_folder,
        preview=lambda w: [hrj_tables.summary(w.index.hrj.load(w.index.hrj.stocks))],
    ),
    Step(
        "Fishery",
        "Recoveries are pooled within each stratum. Edit the strata, by fishery name or number, to define any "
        "other fishery.",
        _fishery,
        [
            controls.Strata(
                "Strata", "fishery.strata", choices=lambda w: {"HRJ fisheries": w.index.hrj.names}, closed=True
            )
        ],
        lambda w: views.recoveries(w.index),
    ),
    Step(
        "Stock-ages",
        "Ticked stock-ages make up the index. “Mean” is recoveries per year; “Moves” is how far the index shifts "
        "without that one.",
        _stock_ages,
        [
            Overrides("Stock-ages", "selection.overrides", ("stock", "age"), lambda w: views.stock_age_grid(w.index)),
            Rows(
                "Yearly overrides",
                "selection.year_overrides",
                choices=lambda w: {"Stock": w.index.hrj.stocks},
                closed=True,
            ),
        ],
        lambda w: views.selection(w.index),
    ),
    Step(
        "Missing strata",
        "For the SPFI only. Where a stratum has no recoveries, its fish are estimated from the other strata, "
        "and the year is ringed.",
        _missing,
        preview=_strata,
    ),
    Step(
        "FPA file",
        "The index becomes a scalar on each model stock's base-period exploitation rate, by age and year.",
        _fpa,
        [
            Overrides(
                "Indicators",
                "fpa.indicators",
                ("stock",),
                _indicators,
                choices=lambda w: {"Indicator": ("NONE", *w.index.hrj.stocks)},
                closed=True,
            ),
            controls.mdl_matches(lambda w: w.recipe.route == "spfi"),
        ],
        lambda w: w.scalars.views()[::-1] if w.scalars else [],
        controls.fp_stock(),
        narrow=True,
    ),
    results(
        "The saved recipe is this fishery's driver.",
        lambda form: form.line("Name of the files", "name", "the fishery's"),
        controls.fp_stock(),
    ),
)
