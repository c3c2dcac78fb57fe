"""The pages of the terminal FP adjustment."""

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.tools.terminal_fp.recipe import TerminalCatch, TerminalRecipe
from chinook_engine.tools.terminal_fp.workflow import TerminalWorkflow

_STOCK = Focus[TerminalWorkflow]("Stock", lambda w: list(w.scalars.names), lambda w, name: w.scalars.stock_views(name))


def _inputs(form: Form[TerminalRecipe]) -> None:
    form.file("FPA file", "fpa", files_like("fpa"), "As used in the first calibration")
    form.table("Catch table", "catches", TerminalCatch, "Stock, year, observed catch, modelled catch")
    form.file("STK file", "stk", files_like("STK"), "Needed if stocks are given by code")


def _naming(form: Form[TerminalRecipe]) -> None:
    form.line("Name of the files", "name")
    form.line("Decimals", "decimals", "all")


STEPS: Steps[TerminalRecipe, TerminalWorkflow] = (
    Step(
        "Terminal catch",
        "Each stock's scalars are multiplied by observed over modelled catch, so that a second calibration "
        "lands what was seen.",
        _inputs,
        preview=lambda w: w.views(),
        focus=_STOCK,
    ),
    results("A new FPA file is written. The first is left as it is.", _naming, _STOCK),
)
