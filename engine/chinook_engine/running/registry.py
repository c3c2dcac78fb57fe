"""The engine's tools, each declared once. A tool's code is imported only when it is used."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from chinook_engine.running.commands import Commands
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.recipe import R, Recipe

if TYPE_CHECKING:
    from chinook_engine.running.job import Job
    from chinook_engine.running.workflow import AnyWorkflow, Workflow


@dataclass(frozen=True)
class Tool:
    key: str
    """The `tool` line of its recipes."""
    title: str
    package: str
    """Under `chinook_engine.tools`."""
    workflow: str
    """As `module:Class`, in that package."""
    commands: tuple[str, ...] = ()
    """The functions of the package's `commands` module that add its commands."""

    def _find(self, module: str, name: str) -> Any:
        return getattr(importlib.import_module(f"chinook_engine.tools.{self.package}.{module}"), name)

    @property
    def workflow_type(self) -> "type[AnyWorkflow]":
        return self._find(*self.workflow.split(":"))

    def add_commands(self, commands: Commands) -> None:
        for name in self.commands:
            self._find("commands", name)(commands)


_TOOLS = (
    Tool("recoveries", "Import Recoveries", "recoveries", "workflow:RecoveriesWorkflow", ("recoveries",)),
    Tool("pseudo", "Pseudo-recoveries", "pseudo", "workflow:PseudoWorkflow", ("pseudo",)),
    Tool("hrj", "Exploitation Rate Analysis", "era", "workflow:HrjWorkflow", ("hrj",)),
    Tool("regulations", "Recover regulations", "era", "regulations:RegulationsWorkflow", ("regulations",)),
    Tool("mdl", "MDL Builder", "mdl", "workflow:MdlWorkflow", ("mdl", "import_legacy")),
    Tool("calibration", "Base Calibration", "calibration", "workflow:CalibrationWorkflow", ("calibrate",)),
    Tool("collapse", "Collapse 56 to 48", "calibration", "collapse:CollapseWorkflow", ("collapse",)),
    Tool("policy", "Fishery Policy", "policy", "workflow:PolicyWorkflow", ("spfi", "rom")),
    Tool("fp", "SPFI to FP", "policy", "fp:FpWorkflow", ("fp",)),
    Tool("simulate", "Index Simulator", "simulator", "workflow:SimulateWorkflow", ("simulate",)),
    Tool("wg4", "WG4 Builder", "wg4", "workflow:Wg4Workflow", ("wg4",)),
    Tool("terminal-fp", "Terminal FP", "terminal_fp", "workflow:TerminalWorkflow"),
    Tool("hrj-export", "HRJ export", "hrj_export", "workflow:ExportWorkflow", ("export",)),
    Tool("batch", "Run recipes", "batch", "workflow:BatchWorkflow"),
    Tool("audit", "Audit", "audit", "workflow:AuditWorkflow", ("audit",)),
    Tool("compare", "Comparison", "audit", "compare:CompareWorkflow"),
    Tool("era", "Exploitation Rate Explorer", "explorer", "workflow:ExplorerWorkflow", ("era",)),
    Tool("sace", "SACE", "sace", "workflow:SaceWorkflow", ("sace",)),
    Tool("model", "Chinook Model", "model", "workflow:ModelWorkflow", ("model", "limit")),
    Tool("assess", "Model Assessment", "assessment", "workflow:AssessWorkflow", ("assess",)),
)
TOOLS = {tool.key: tool for tool in _TOOLS}


def recipe_type(tool: str) -> type[Recipe]:
    if tool not in TOOLS:
        raise InputError(f"There is no tool {tool!r}. The tools are: {listing(TOOLS, 20)}.")
    return TOOLS[tool].workflow_type.recipe_type


def starting_recipe(tool: str) -> Recipe:
    """What a new recipe starts as. A field's default must keep the result of saved recipes that omit it, so a recipe
    with a better start for new work gives it in a classmethod `starting`."""
    kind = recipe_type(tool)
    return getattr(kind, "starting", kind)()


def title_of(recipe: Recipe) -> str:
    return TOOLS[recipe.tool].title


def workflow_for(recipe: R, job: "Job | None" = None) -> "Workflow[R]":
    return TOOLS[recipe.tool].workflow_type(recipe, job)
