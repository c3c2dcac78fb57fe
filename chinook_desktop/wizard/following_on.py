"""The buttons with which a finished wizard offers the next tools."""

from collections.abc import Callable
from functools import partial

from chinook_desktop.wizard.notices import Way
from chinook_engine.running.registry import TOOLS
from chinook_engine.tools.project.handover import MOST_NEXT, next_tools

NEXT_BUTTONS = ("next-tool", *(f"next-tool-{number}" for number in range(2, MOST_NEXT + 1)))


def next_ways(tool: str, start: Callable[[str], object]) -> dict[str, Way]:
    """`start` is given the key of the tool that the user picks."""
    return {
        name: (f"{'Or' if number else 'Next'}: {TOOLS[key].title}", partial(start, key))
        for number, (name, key) in enumerate(zip(NEXT_BUTTONS, next_tools(tool), strict=False))
    }


def another_stock(tool: str, start: Callable[[], object]) -> dict[str, Way]:
    return {"another-stock": ("Another stock", start)} if tool == "mdl" else {}
