"""The two pages that the audit and the comparison share."""

from typing import TypeVar

from chinook_desktop.wizard.step import Focus, Step, results
from chinook_engine.tools.audit.compare import CompareWorkflow
from chinook_engine.tools.audit.workflow import AuditWorkflow
from chinook_engine.values.findings import Finding
from chinook_engine.values.recipe import R

F = TypeVar("F", AuditWorkflow, CompareWorkflow)


def _chosen(workflow: F, option: str) -> Finding:
    return workflow.findings[int(option.partition(".")[0]) - 1]


def findings() -> Step[R, F]:
    focus = Focus[F](
        "Finding",
        lambda w: [f"{n}. {f.level.capitalize()}: {f.title}" for n, f in enumerate(w.findings, 1)],
        lambda w, option: _chosen(w, option).views,
        describe=lambda w, option: _chosen(w, option).detail,
    )
    return Step("Findings", "The most important come first. Choose one to see its cells and a plot.", focus=focus)


def report() -> Step[R, F]:
    return results("The report is one HTML file with plots, a workbook and JSON, each with the inputs' hashes.")
