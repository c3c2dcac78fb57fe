"""The tools, by the name that their recipes carry. Each is imported only when used."""

import importlib
from typing import Any

from chinook_engine.model.errors import InputError, listing
from chinook_engine.workflows.base import Workflow
from chinook_engine.workflows.job import Job

WORKFLOWS = {
    "mdl": "mdl.workflow:MdlWorkflow",
    "calibration": "calibration.workflow:CalibrationWorkflow",
    "collapse": "calibration.collapse:CollapseWorkflow",
    "policy": "policy.workflow:PolicyWorkflow",
    "fp": "policy.fp:FpWorkflow",
    "wg4": "policy.wg4:Wg4Workflow",
    "terminal-fp": "policy.terminal:TerminalWorkflow",
    "hrj-export": "hrj_export:ExportWorkflow",
    "batch": "batch:BatchWorkflow",
    "audit": "audit.workflow:AuditWorkflow",
    "compare": "audit.compare:CompareWorkflow",
    "era": "era.workflow:EraWorkflow",
    "sace": "sace.workflow:SaceWorkflow",
}


def workflow_type(tool: str) -> type[Workflow[Any]]:
    if tool not in WORKFLOWS:
        raise InputError(f"There is no tool {tool!r}. The tools are: {listing(WORKFLOWS, 20)}.")
    module, name = WORKFLOWS[tool].split(":")
    return getattr(importlib.import_module(f"chinook_engine.workflows.{module}"), name)


def recipe_type(tool: str) -> Any:
    return workflow_type(tool).recipe_type


def workflow_for(recipe: Any, job: Job | None = None) -> Workflow[Any]:
    return workflow_type(recipe.tool)(recipe, job)
