"""The pages of the HRJ export."""

from dataclasses import replace

from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.loading.hrj_tables import HEADINGS
from chinook_engine.tools.hrj_export.workflow import ExportRecipe, ExportWorkflow
from chinook_engine.values.views import Table


def _tables(form: Form[ExportRecipe]) -> None:
    hrj_folder(form)
    form.line("Stocks", "stocks", "all; or codes with commas")
    form.choice("By", "by", {"brood": "Brood", "year": "Calendar year"})
    form.check("Keep rows with no mortality", "keep_zeros")


def _preview(workflow: ExportWorkflow, stock: str) -> list[Table]:
    return [replace(table, title=table.title.capitalize()).labelled(HEADINGS) for table in workflow.tables([stock])]


STEPS: Steps[ExportRecipe, ExportWorkflow] = (
    Step(
        "Tidy tables",
        "One row for each stock, brood, age and fishery, and a second table of escapement and cohorts.",
        _tables,
        focus=Focus("Stock", lambda w: w.hrj.among(w.recipe.stocks), _preview),
    ),
    results(
        "All of these stocks go into the same two tables.",
        lambda form: form.choice("Format", "file_format", {"csv": "CSV", "xlsx": "Excel", "sqlite": "SQLite"}),
    ),
)
