"""The comparison's pages."""

from chinook_desktop.tools.audit.findings import findings, report, unused_flags
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, Steps
from chinook_engine.tools.audit.compare import CompareRecipe, CompareWorkflow


def _sides(form: Form[CompareRecipe]) -> None:
    form.file_or_folder("First", "first")
    form.file_or_folder("Second", "second")
    form.line("Relative tolerance", "tolerance")
    form.line("Absolute tolerance", "absolute_tolerance")
    unused_flags(form)


STEPS: Steps[CompareRecipe, CompareWorkflow] = (
    Step(
        "What to compare",
        "Two files of one kind, or two folders. Values are lined up by stock, fishery and year.",
        _sides,
        preview=lambda w: [w.findings_table()],
    ),
    findings(),
    report(),
)
