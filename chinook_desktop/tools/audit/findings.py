"""The two pages that the audit and the comparison share."""

from typing import TypeVar

from chinook_desktop.tools.audit.panel import FindingsPanel
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, results
from chinook_engine.tools.audit.compare import CompareWorkflow
from chinook_engine.tools.audit.workflow import AuditWorkflow
from chinook_engine.values.findings import Finding
from chinook_engine.values.recipe import R

F = TypeVar("F", AuditWorkflow, CompareWorkflow)
NOTHING = "No findings"


def _options(workflow: F) -> dict[str, Finding]:
    return {f"{number}. {finding.title}": finding for number, finding in workflow.outcome.numbered()}


def findings() -> Step[R, F]:
    focus = Focus[F](
        "Finding",
        lambda w: list(_options(w)) or [NOTHING],
        lambda w, option: () if option == NOTHING else w.views_of(_options(w)[option]),
        describe=lambda w, _: w.outcome,
        chooser=FindingsPanel,
    )
    return Step("Findings", "Choose a finding to see what it means, with its plot and cells.", focus=focus)


def unused_flags(form: Form[R]) -> None:
    """In sight only for a recipe from the command line that has some, so that they can be cleared."""
    form.line("Flags that were not used", "unused_flags", when=lambda _: False)


def report() -> Step[R, F]:
    return results("The report is one HTML file with plots, a workbook and JSON, each with the inputs' hashes.")
