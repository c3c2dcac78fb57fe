"""The pages of Collapse 56 to 48."""

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.editors import Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, results
from chinook_engine.workflows.calibration.strata import catch_table

SPORT_CHECK = "Set NBC and WCVI AABM sport from their troll fisheries"
CATCH_EDITOR = Overrides(
    "Catch behind the sport factors", "sport.edits", ("year",), lambda w: catch_table(w.recipe.sport)
)


def _files(form: Form) -> None:
    form.files("MDL files", "files", files_like("MDL"))
    form.check("Collapse the troll strata", "collapse")
    form.check(SPORT_CHECK, "sport.apply")


STEPS = (
    Step(
        "Files to collapse",
        "Collapsing adds up the troll strata and loses no fish. "
        "The sport adjustment replaces two columns with a share of troll.",
        _files,
        [CATCH_EDITOR],
        lambda workflow: workflow.views(),
    ),
    results("One new MDL file is written for each that was chosen.", None),
)
