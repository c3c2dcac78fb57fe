"""What a tool says about each of its steps. The wizard does the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from chinook_desktop.wizard.editors import Editor
from chinook_desktop.wizard.form import Form
from chinook_engine.model.views import View


@dataclass(frozen=True)
class Focus:
    """A choice of what to look at, such as a stock. It changes the preview but not the recipe."""

    label: str
    options: Callable[[Any], Sequence[str]]
    views: Callable[[Any, str], list[View]]
    describe: Callable[[Any, str], str] | None = None
    """If given, the options are sentences: they are shown as a list, with this text about the chosen one."""


@dataclass(frozen=True)
class Step:
    """`preview` and the editors' tables are given the workflow, and run off the UI thread."""

    title: str
    sentence: str
    form: Callable[[Form], None] | None = None
    editors: Sequence[Editor] = ()
    preview: Callable[[Any], Sequence[View]] = lambda _: ()
    focus: Focus | None = None
    wide: bool = False
    """The editor needs the whole width, so the preview goes below it."""
    narrow: bool = False
    """The editor needs little width, so the preview gets most of it."""


def _naming(form: Form) -> None:
    form.line("Name of the files", "name")


def results(sentence: str, form: Callable[[Form], None] | None = _naming, focus: Focus | None = None) -> Step:
    return Step("Results", sentence, form, preview=lambda workflow: workflow.views(), focus=focus)
