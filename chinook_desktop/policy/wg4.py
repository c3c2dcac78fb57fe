"""The WG4 Builder's pages."""

from chinook_desktop.policy import controls
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder
from chinook_desktop.wizard.step import Focus, Step, results
from chinook_engine.workflows.policy.wg4 import FisheryCatch

_FISHERY = Focus("Fishery", lambda w: list(w.fisheries), lambda w, name: w.fishery_views(name))


def _tags(form: Form) -> None:
    hrj_folder(form)
    form.line("Stocks", "stocks", "all; or codes with commas")
    controls.unit_and_years(form)
    form.line("Mean recoveries needed", "least_mean")


def _sparse(form: Form) -> None:
    form.table("Catch table", "catches", FisheryCatch, "Optional: fishery, year, catch")
    form.check("Assume 1 where there is still no index", "assume_one")


STEPS = (
    Step(
        "Grand SPFI",
        "Every fishery with enough tags gets a yearly index of its harvest rate.",
        _tags,
        preview=lambda w: w.views()[:1],
        focus=_FISHERY,
    ),
    Step(
        "Sparse fisheries",
        "The rest get each year's catch over their base-period mean catch.",
        _sparse,
        preview=lambda w: w.views()[:2],
        focus=_FISHERY,
    ),
    results(
        "The CSV file goes straight into the MDL Builder's out-of-base step.",
        focus=_FISHERY,
    ),
)
