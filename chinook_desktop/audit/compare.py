"""The comparison's pages."""

from chinook_desktop.audit.steps import FINDINGS, REPORT
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step


def _sides(form: Form) -> None:
    form.file_or_folder("First", "first")
    form.file_or_folder("Second", "second")
    form.line("Relative tolerance", "tolerance")
    form.line("Absolute tolerance", "absolute_tolerance")


STEPS = (
    Step(
        "What to compare",
        "Two files of one kind, or two folders. Values are lined up by stock, fishery and year.",
        _sides,
        preview=lambda w: [w.findings_table()],
    ),
    FINDINGS,
    REPORT,
)
