"""The last step's bar: choose a folder and write the results."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Generic

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import Banner, boxed, button, label, row
from chinook_desktop.widgets.worker import Worker
from chinook_desktop.wizard.path_edit import PathEdit
from chinook_desktop.wizard.store import Store
from chinook_engine.formats.output import WouldReplace
from chinook_engine.running.caveats import before_going_on
from chinook_engine.running.recipes import is_results_copy
from chinook_engine.running.runner import Results, prepare
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.messages import texts
from chinook_engine.values.recipe import R


def write_asking(parent: QWidget, results: Results) -> list[Path]:
    """Write, asking before replacing. Returns no paths if the user declines."""
    try:
        return results.write()
    except WouldReplace as error:
        question = f"Replace {listing(path.name for path in error.paths)} in {results.folder}? {error.remark}".strip()
        return results.write(replace=True) if dialogs.ask(parent, question, "Replace", "Cancel") == "Replace" else []


def results_folder(recipe_file: Path | None) -> Path | None:
    """Where a recipe's results go unless the user says otherwise. A copy saved with results stays with them."""
    if recipe_file is None or is_results_copy(recipe_file):
        return recipe_file and recipe_file.parent
    return recipe_file.parent / "results" / recipe_file.stem


class SaveBar(QWidget, Generic[R]):
    folder_changed = Signal()
    written = Signal(object, object)
    """The recipe that was run, and its saved copy."""

    def __init__(self, store: Store[R], banner: Banner, folder: Path | None, settle: Callable[[], bool]) -> None:
        """`settle` takes what is half typed, which a shortcut leaves in its field, and says whether to go on."""
        super().__init__()
        self._store, self._banner, self.folder = store, banner, folder
        self.worker = Worker(self)
        self.near: Path | None = None
        """Where to start looking for a folder."""
        self._edit = PathEdit("Folder for the results")
        self._edit.setObjectName("out")
        self._edit.setMinimumWidth(140)
        self._edit.chosen.connect(lambda paths: self._choose(next(iter(paths), None)))
        self._open = button("Open folder", lambda: dialogs.open_outside(self.folder or self._written_to))
        self._report: Path | None = None
        self._written_to: Path | None = None
        self._open_report = button("Open &report", lambda: dialogs.open_outside(self._report), "open-report")
        self._open_report.hide()
        self._act: Callable[[], None] = self.write
        self._write = button("&Write results", lambda: settle() and self._act(), "write")
        self._place = boxed(
            row(label("Save in", wrap=False), self._edit, button("Browse…", self._browse), grow=self._edit)
        )
        self.setLayout(row(self._place, self._write, self._open_report, self._open, grow=self._place))
        self._choose(folder)

    def in_project(self, act: Callable[[], None]) -> None:
        """The project knows where the results go."""
        self._act = act
        self._write.setText("Save and build")
        self._write.setShortcut("Alt+W")
        self._write.setToolTip("Alt+W")
        self._place.hide()
        self._choose(None)

    def show_written(self, folder: Path, paths: Sequence[Path]) -> None:
        self._written_to = folder
        self._open.setEnabled(True)
        reports = (path for path in paths if path.suffix.lower() == ".html")
        self._report = min(reports, key=lambda path: len(path.parts), default=None)
        self._open_report.setVisible(self._report is not None)

    def _choose(self, folder: Path | None) -> None:
        self.folder = folder
        self._edit.show_paths([folder] if folder else [])
        self._open.setEnabled(bool(folder and folder.is_dir()))
        self.folder_changed.emit()

    def _browse(self) -> None:
        self._choose(dialogs.open_folder(self, "Folder for the results", self.folder or self.near) or self.folder)

    def write(self) -> None:
        if self.folder is None:
            self._browse()
        if folder := self.folder:
            recipe = self._store.recipe
            self.worker.start(lambda job: prepare(recipe, folder, job), self._finish, fresh=True)

    def _finish(self, results: Results) -> None:
        try:
            if not (paths := write_asking(self, results)):
                return
        except InputError as error:
            self._banner.say(str(error))
            return
        wrote, warnings = (
            f"Wrote {listing(path.name for path in paths)} to {results.folder}",
            texts(results.messages, "warning"),
        )
        if warnings:
            self._banner.say(
                f"{wrote}, with {counted(len(warnings), 'warning')}.{before_going_on(warnings)}", "warning"
            )
        else:
            self._banner.say(f"{wrote}.", "done")
        self._choose(self.folder)
        self.show_written(results.folder, paths)
        self.written.emit(results.workflow.recipe, paths[-1])
