"""The pages of Collapse 56 to 48."""

from typing import TypeVar

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.editors import Editor, Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, Steps, results
from chinook_engine.tools.calibration.collapse import CollapseWorkflow
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, CollapseRecipe
from chinook_engine.tools.calibration.strata import catch_table, sport_in_words
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.values.recipe import R

P = TypeVar("P", CalibrationRecipe, CollapseRecipe)
S = TypeVar("S", CalibrationWorkflow, CollapseWorkflow)


def catch_editor() -> Editor[R, S]:
    return Overrides("Catch behind the sport factors", "sport.edits", ("year",), lambda w: catch_table(w.recipe.sport))


def sport_check(form: Form[P]) -> None:
    form.check("Set NBC and WCVI AABM sport from their troll fisheries", "sport.apply")
    form.line("Except stocks", "sport.except_stocks", "none, or codes with commas", lambda r: r.sport.apply)
    form.remark("sport-factors", lambda r: sport_in_words(r.sport))


def _files(form: Form[CollapseRecipe]) -> None:
    form.files("MDL files", "files", files_like("MDL"))
    form.check("Collapse the troll strata", "collapse")
    sport_check(form)


STEPS: Steps[CollapseRecipe, CollapseWorkflow] = (
    Step(
        "Files to collapse",
        "Collapsing adds up the troll strata and loses no fish. "
        "The sport adjustment replaces two columns with a share of troll.",
        _files,
        [catch_editor()],
        lambda workflow: workflow.views(),
    ),
    results("One new MDL file is written for each that was chosen.", None),
)
