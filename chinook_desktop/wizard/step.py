"""What a tool says about each of its steps. The wizard does the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from chinook_desktop.wizard.editors import Editor
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.store import Store
from chinook_engine.running.workflow import W
from chinook_engine.values.recipe import R
from chinook_engine.values.views import View


class Chooser(QWidget):
    """A tool's own way to show a focus's options, beside the preview."""

    chosen = Signal(int)

    def show_options(self, current: int, description: object) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class Focus(Generic[W]):
    """A choice of what to look at, such as a stock. It changes the preview but not the recipe."""

    label: str
    options: Callable[[W], Sequence[str]]
    views: Callable[[W, str], Sequence[View]]
    describe: Callable[[W, str], object] | None = None
    chooser: Callable[[], Chooser] | None = None
    """Takes the place of the drop-down list, and is shown what `describe` returns."""


@dataclass(frozen=True)
class Step(Generic[R, W]):
    """`preview` and the editors' tables are given the workflow, and run off the UI thread."""

    title: str
    sentence: str
    form: Callable[[Form[R]], None] | None = None
    editors: Sequence[Editor[R, W]] = ()
    preview: Callable[[W], Sequence[View]] = lambda _: ()
    focus: Focus[W] | None = None
    wide: bool = False
    """The editor needs the whole width, so the preview goes below it."""
    narrow: bool = False
    """The editor needs little width, so the preview gets most of it."""

    def settings(self, recipe: R) -> tuple[str, ...]:
        """The recipe fields that this step's controls and tables edit."""
        holder = QObject()
        form = Form(Store(recipe, holder))
        if self.form:
            self.form(form)
        form.deleteLater()
        return (*form.settings, *(editor.path for editor in self.editors))


Steps: TypeAlias = Sequence[Step[R, W]]


def naming(form: Form[R]) -> None:
    form.line("Name of the files", "name")


def results(
    sentence: str, form: Callable[[Form[R]], None] | None = naming, focus: Focus[W] | None = None
) -> Step[R, W]:
    return Step("Results", sentence, form, preview=lambda workflow: workflow.views(), focus=focus)
