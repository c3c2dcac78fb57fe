"""Outside a project, a finished wizard offers the next tools, with every result on the way to it filled in."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.wizard.following_on import another_stock, next_ways
from chinook_desktop.wizard.tool import Tool
from chinook_desktop.wizard.wizard import Wizard
from chinook_engine.running.registry import starting_recipe
from chinook_engine.tools.project.handover import Source, handed_over, with_latest
from chinook_engine.values.recipe import Recipe


class Onward(QObject):
    def __init__(
        self,
        wizard: Wizard[Recipe],
        start: Callable[[Tool, Recipe, None, Sequence[Source]], Wizard[Recipe]],
        earlier: Sequence[Source],
    ) -> None:
        super().__init__(wizard)
        self._wizard, self._start, self._sources = wizard, start, list(earlier)
        wizard.save_bar.near = earlier[0].folder.parent if earlier else None
        wizard.save_bar.written.connect(self._offer)

    def _offer(self, recipe: Recipe, copy: Path) -> None:
        self._sources = with_latest(Source(recipe, copy.parent), self._sources)
        again = another_stock(recipe.tool, lambda: self._wizard.go_to("stock"))
        self._wizard.conclude(recipe, next_ways(recipe.tool, self._go_on) | again)

    def _go_on(self, key: str) -> None:
        """An MDL file is of one source."""
        recipe = handed_over(starting_recipe(key), self._sources[:1] if key == "mdl" else self._sources)
        self._start(TOOLS[key], recipe, None, self._sources).say_filled_in()
