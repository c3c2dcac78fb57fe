"""The explorer's pages."""

from chinook_desktop.wizard.editors import Ticks
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.data.stock_names import INDICATOR_NAMES
from chinook_engine.loading.releases import Release
from chinook_engine.tools.explorer import views
from chinook_engine.tools.explorer.recipe import STRAYS, ExplorerRecipe
from chinook_engine.tools.explorer.workflow import ExplorerWorkflow
from chinook_engine.values.views import Table


def _files(form: Form[ExplorerRecipe]) -> None:
    hrj_folder(form)
    form.line("Stocks", "stocks", "all; or codes with commas")
    form.table("Releases", "releases", Release, "Optional, for survival: stock, brood, tagged releases")
    form.line("ISBM base period", "base_years")
    form.line("Periods start in", "period_starts")


def _treatment(form: Form[ExplorerRecipe]) -> None:
    form.choice("Strays", "strays", STRAYS)
    form.check("Distribution of landed catch only", "landed_only")


def _output(form: Form[ExplorerRecipe]) -> None:
    _treatment(form)
    form.line("Name of the workbook", "name")


def _stock_ticks(workflow: ExplorerWorkflow) -> Table:
    compared = workflow.compared
    return Table.of(
        "Stocks",
        ["Show", "Stock", "Name"],
        ((stock in compared, stock, INDICATOR_NAMES.get(stock)) for stock in workflow.stocks),
    )


STEPS: Steps[ExplorerRecipe, ExplorerWorkflow] = (
    Step(
        "HRJ files",
        "The yearly exploitation rate analysis left one file for each indicator stock.",
        _files,
        preview=lambda w: views.summary(w.everything),
    ),
    Step(
        "One stock",
        "What became of each brood, and where each year's fish died. The Gaps table says why anything is missing.",
        _treatment,
        focus=Focus("Stock", lambda w: w.stocks, lambda w, stock: views.one_stock(w.statistics([stock])[0])),
    ),
    Step(
        "Side by side",
        "Tick the stocks to compare.",
        _treatment,
        [Ticks("Stocks", "side_by_side", "Show", "Stock", _stock_ticks)],
        lambda w: views.side_by_side(w.statistics(w.compared)),
        narrow=True,
    ),
    results("Every table is written as CSV, and together as a workbook.", _output),
)
