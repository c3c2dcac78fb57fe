"""The pages of SPFI to FP."""

from chinook_desktop.policy import controls
from chinook_desktop.widgets.dialogs import TABLE_FILES
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, results


def _inputs(form: Form) -> None:
    form.file("SPFI file", "spfi", TABLE_FILES)
    controls.fishery(form)
    form.line("Base period", "base_years")
    controls.fpa_options(form)


def _naming(form: Form) -> None:
    form.line("Name of the files", "name", "the fishery's")
    form.line("Title", "fpa.title", "names the fishery and projection")


STEPS = (
    Step(
        "SPFI and base period",
        "Each stock-age gets the strata's indices, weighted by where it was caught in the base period.",
        _inputs,
        [controls.STRATA],
        lambda w: w.views()[::-1],
    ),
    results("The FPA file has a block for each stock that the fishery catches.", _naming, controls.FP_STOCK),
)
