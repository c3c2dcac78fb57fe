"""The pages of the terminal FP adjustment."""

from chinook_desktop.policy import controls
from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, results
from chinook_engine.workflows.policy.terminal import TerminalCatch


def _inputs(form: Form) -> None:
    form.file("FPA file", "fpa", files_like("fpa"), "As used in the first calibration")
    form.table("Catch table", "catches", TerminalCatch, "Stock, year, observed catch, modelled catch")
    form.file("STK file", "stk", files_like("STK"), "Needed if stocks are given by code")


def _naming(form: Form) -> None:
    form.line("Name of the files", "name")
    form.line("Decimals", "decimals", "all")


STEPS = (
    Step(
        "Terminal catch",
        "Each stock's scalars are multiplied by observed over modelled catch, so that a second calibration "
        "lands what was seen.",
        _inputs,
        preview=lambda w: w.views(),
        focus=controls.FP_STOCK,
    ),
    results("A new FPA file is written. The first is left as it is.", _naming, controls.FP_STOCK),
)
