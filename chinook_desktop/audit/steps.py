"""The audit's pages."""

from typing import Any

from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, results
from chinook_engine.model.fisheries import Fishery
from chinook_engine.model.views import Table, View


def _evidence(workflow: Any, option: str) -> list[View]:
    return list(workflow.findings[int(option.partition(".")[0]) - 1].views)


FINDING = Focus(
    "Finding",
    lambda w: [f"{n}. {f.level.capitalize()}: {f.title}" for n, f in enumerate(w.findings, 1)],
    _evidence,
    describe=lambda w, option: w.findings[int(option.partition(".")[0]) - 1].detail,
)
FINDINGS = Step("Findings", "The most important come first. Choose one to see its cells and a plot.", focus=FINDING)
REPORT = results(
    "The report is one HTML file with plots, a workbook and JSON, each with the inputs' hashes.",
)


def _files(form: Form) -> None:
    form.folder("Folder to audit", "folder", "Drop a folder here. Subfolders are read too")
    form.folder("MDL files", "mdl", "Optional: if they are somewhere else")
    form.files("Other inputs", "also", placeholder="Optional: drop a folder of HRJ files, or catch files")
    form.table("Fishery table", "fisheries", Fishery, "The parameters to assume: the shipped ones")


def _parameters(workflow: Any) -> list[Table]:
    return workflow.extra_tables() or [
        Table.of("Recovered parameters", ["Remark"], [["This needs an STK file and its MDL files."]])
    ]


STEPS = (
    Step(
        "Files",
        "Each file is recognised by what it holds, whatever its name. Nothing in the folder is changed.",
        _files,
        preview=lambda w: [w.files_table()],
    ),
    FINDINGS,
    Step(
        "Parameters",
        "The values that the STK was made with. Export the table, and load it as the fishery table of a new "
        "calibration.",
        lambda form: form.line("Fishery taken as known", "known_fishery", "the one with the most rates"),
        preview=_parameters,
    ),
    REPORT,
)
