"""Keep a copy of each unsaved recipe, to offer back after a crash."""

import uuid
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from chinook_desktop.shell.settings import home
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe

if TYPE_CHECKING:
    from chinook_desktop.wizard.wizard import Wizard


def _folder() -> Path:
    return home() / "unsaved"


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(f"{path}.lock")
    lock.setStaleLockTime(0)  # stale only when its process is gone
    return lock


def left_behind() -> list[Path]:
    """Copies whose window is no longer running."""
    return [path for path in sorted(_folder().glob("*.toml")) if _lock(path).tryLock(0)]


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, wizard: "Wizard[Recipe]") -> None:
        super().__init__(wizard)
        self._wizard = wizard
        self._path = _folder() / f"{wizard.tool.key}-{uuid.uuid4().hex[:8]}.toml"
        self._lock = _lock(self._path)
        self._timer = QTimer(self, singleShot=True, interval=500)
        self._timer.timeout.connect(self.save)
        wizard.state_changed.connect(self._timer.start)

    def save(self) -> bool:
        from chinook_engine.running.recipes import save_recipe

        if not self._wizard.modified:
            self.discard()
            return True
        try:
            save_recipe(self._wizard.store.recipe, self._path)
        except InputError as error:
            self.failed.emit(f"The safety copy could not be saved. {error}")
            return False
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        return True

    def discard(self) -> None:
        self._timer.stop()
        self._path.unlink(missing_ok=True)
        self._lock.unlock()
