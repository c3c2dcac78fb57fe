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
    minor: bool = False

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
        "Collapse 56 to 48",
        "",
        "Add up troll strata and adjust sport.",
        "calibration.collapse",
        "calibration.md",
        "collapse.toml",
        minor=True,
    ),
    Tool(
        "policy",
        "Fishery Policy",
        "HRJ to FP",
        "HRJ files to the ROM, the SPFI and FPA files.",
        "policy.steps",
        "fishery-policy.md",
        "policy-seak.toml",
    ),
    Tool(
        "audit",
        "Audit",
        "",
        "Whether a legacy calibration follows from its inputs, and if not, why.",
        "audit.steps",
        "audit.md",
        "audit.toml",
    ),
    Tool(
        "era",
        "Exploitation Rate Explorer",
        "the usual scripts",
        "Exploitation rates, distributions, survival and ISBM indices from HRJ files.",
        "era.steps",
        "explorer.md",
        "explorer.toml",
    ),
    Tool(
        "sace",
        "SACE",
        "the SACE R program",
        "Maturation rates of stock aggregates, with projections.",
        "sace.steps",
        "sace.md",
        "sace.toml",
    ),
    Tool(
        "compare",
        "Compare",
        "",
        "Two files or folders of one kind.",
        "audit.compare",
        "audit.md",
        "compare.toml",
        minor=True,
    ),
    Tool(
        "fp",
        "SPFI to FP",
        "",
        "An FPA file from an existing SPFI file.",
        "policy.fp",
        "fishery-policy.md",
        "spfi-to-fp.toml",
        minor=True,
    ),
    Tool(
        "wg4",
        "WG4 Builder",
        "",
        "Indices for the out-of-base adjustment.",
        "policy.wg4",
        "fishery-policy.md",
        "wg4.toml",
        minor=True,
    ),
    Tool(
        "terminal-fp",
        "Terminal FP",
        "",
        "Scale an FPA file to observed catch.",
        "policy.terminal",
        "fishery-policy.md",
        "terminal-fp.toml",
        minor=True,
    ),
    Tool(
        "hrj-export",
        "HRJ export",
        "",
        "HRJ files as CSV, Excel or SQLite.",
        "policy.export",
        "fishery-policy.md",
        "hrj-export.toml",
        minor=True,
    ),
    Tool(
        "batch",
        "Run recipes",
        "",
        "Every fishery's driver in one action.",
        "policy.batch",
        "fishery-policy.md",
        "all-drivers.toml",
        minor=True,
    ),
)
TOOLS = {tool.key: tool for tool in _TOOLS}
