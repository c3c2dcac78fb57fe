"""The WG4 Builder's pages."""

from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder, unit_and_years
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.tools.wg4.recipe import FisheryCatch, Wg4Recipe
from chinook_engine.tools.wg4.workflow import Wg4Workflow
from chinook_engine.values.regulations import STARTS, RegulationRow

_FISHERY = Focus[Wg4Workflow]("Fishery", lambda w: list(w.index.fisheries), lambda w, name: w.fishery_views(name))


def _tags(form: Form[Wg4Recipe]) -> None:
    hrj_folder(form)
    form.line("Stocks", "stocks", "all; or codes with commas")
    unit_and_years(form)
    form.line("Mean recoveries needed", "least_mean")
    form.choice("Regulations", "start", STARTS)
    form.table("PSL table", "regulations", RegulationRow, "Optional: for PNV by year, as in the MDL Builder")


def _sparse(form: Form[Wg4Recipe]) -> None:
    form.table("Catch table", "catches", FisheryCatch, "Optional: fishery, year, catch")
    form.check("Assume 1 where there is still no index", "assume_one")


STEPS: Steps[Wg4Recipe, Wg4Workflow] = (
    Step(
        "Grand SPFI",
        "Every fishery with enough tags gets a yearly index of its harvest rate.",
        _tags,
        preview=lambda w: [w.heat_map()],
        focus=_FISHERY,
    ),
    Step(
        "Sparse fisheries",
        "The rest get each year's catch over their base-period mean catch.",
        _sparse,
        preview=lambda w: [w.source_chart(), w.heat_map(), *w.report_tables()],
        focus=_FISHERY,
    ),
    results(
        "The CSV file goes straight into the MDL Builder's out-of-base step.",
        focus=_FISHERY,
    ),
)
