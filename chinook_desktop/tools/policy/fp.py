"""The pages of SPFI to FP."""

from chinook_desktop.tools.policy import controls
from chinook_desktop.widgets.dialogs import TABLE_FILES
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, Steps, results
from chinook_engine.tools.policy.fp import FpRecipe, FpWorkflow


def _inputs(form: Form[FpRecipe]) -> None:
    form.file("SPFI file", "spfi", TABLE_FILES)
    controls.fishery(form)
    form.line("Base period", "base_years", "the SPFI file's own")
    controls.fpa_options(form)


def _naming(form: Form[FpRecipe]) -> None:
    form.line("Name of the files", "name", "the fishery's")
    form.line("Title", "fpa.title", "names the fishery and projection")


STEPS: Steps[FpRecipe, FpWorkflow] = (
    Step(
        "SPFI and base period",
        "Each stock-age gets the strata's indices, weighted by where it was caught in the base period.",
        _inputs,
        [controls.Strata("Strata", "fishery.strata"), controls.mdl_matches()],
        lambda w: w.scalars.views()[::-1],
    ),
    results("The FPA file has a block for each stock that the fishery catches.", _naming, controls.fp_stock()),
)
