"""What the window knows of a tool. Its steps are imported when it is first opened."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from chinook_engine.running import registry
from chinook_engine.values.recipe import R

if TYPE_CHECKING:
    from chinook_desktop.wizard.step import Steps
    from chinook_engine.running.workflow import Workflow


@dataclass(frozen=True)
class Tool:
    key: str
    """The `tool` of its recipes."""
    legacy: str
    summary: str
    module: str
    """Under `chinook_desktop.tools`: the module that holds its `STEPS`."""
    help_page: str
    example: str
    minor: bool = False

    @property
    def title(self) -> str:
        return registry.TOOLS[self.key].title

    def steps(self) -> "Steps[R, Workflow[R]]":
        return importlib.import_module(f"chinook_desktop.tools.{self.module}").STEPS
