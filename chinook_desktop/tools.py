"""The tools, as the home page lists them. Each one's steps are imported when it is first opened."""

import importlib
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Tool:
    key: str
    """The `tool` of its recipes."""
    title: str
    legacy: str
    summary: str
    module: str
    help_page: str
    example: str

    def steps(self) -> Any:
        return importlib.import_module(f"chinook_desktop.{self.module}").STEPS


_TOOLS = (
    Tool(
        "mdl",
        "MDL Builder",
        "Coshak4",
        "Tag recoveries to a stock's MDL file.",
        "mdl.steps",
        "mdl-builder.md",
        "mdl-base-period.toml",
    ),
    Tool(
        "calibration",
        "Base Calibration",
        "CalibQB6",
        "MDL files to the STK and BSE files, with uncertainty.",
        "calibration.steps",
        "calibration.md",
        "calibration.toml",
    ),
    Tool(
        "collapse",
        "Collapse",
        "Collapse 56 to 48",
        "Add up troll strata and adjust sport, in a batch of MDL files.",
        "calibration.collapse",
        "calibration.md",
        "collapse.toml",
    ),
)
TOOLS = {tool.key: tool for tool in _TOOLS}
