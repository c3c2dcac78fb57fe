"""The audit's pages."""

from chinook_desktop.tools.audit.findings import findings, report, unused_flags
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Step, Steps
from chinook_engine.tools.audit.workflow import AuditRecipe, AuditWorkflow
from chinook_engine.values.fisheries import Fishery
from chinook_engine.values.views import Table


def _files(form: Form[AuditRecipe]) -> None:
    form.folder("Folder to audit", "folder", "Drop a folder here. Subfolders are read too")
    form.folder("MDL files", "mdl", "Optional: if they are somewhere else")
    form.files("Other inputs", "also", placeholder="Optional: HRJ and catch files, or folders of them", or_folders=True)
    form.table(
        "Fishery table",
        "fisheries",
        Fishery,
        "Optional: PNV and mortality rates to assume in place of the shipped ones",
    )
    unused_flags(form)


def _parameters(workflow: AuditWorkflow) -> list[Table]:
    return workflow.extra_tables() or [
        Table.of("Fitted parameters", ["Remark"], [["This needs an STK file and its MDL files."]])
    ]


STEPS: Steps[AuditRecipe, AuditWorkflow] = (
    Step(
        "Files",
        "Each file is recognised by what it holds, whatever its name. Nothing in the folder is changed.",
        _files,
        preview=lambda w: [w.files_table()],
    ),
    findings(),
    Step(
        "Parameters",
        "The values that the STK was made with, fitted to its rates. A blank could not be fitted. "
        "Export them for a new calibration.",
        lambda form: form.line("Fishery taken as known", "known_fishery", "the one with the most rates"),
        preview=_parameters,
    ),
    report(),
)
