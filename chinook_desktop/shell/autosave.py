"""Keep a copy of each unsaved recipe, to offer back after a crash."""

import contextlib
import json
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from chinook_desktop.shell.settings import home
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe

if TYPE_CHECKING:
    from chinook_desktop.wizard.wizard import Wizard


class Origin(NamedTuple):
    """Where unsaved work belongs."""

    file: Path | None = None
    project: Path | None = None


def _folder() -> Path:
    return home() / "unsaved"


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(f"{path}.lock")
    lock.setStaleLockTime(0)  # stale only when its process is gone
    return lock


def _origin_file(copy: Path) -> Path:
    return copy.with_suffix(".json")


def left_behind() -> list[Path]:
    """Copies whose window is no longer running."""
    return [path for path in sorted(_folder().glob("*.toml")) if _lock(path).tryLock(0)]


def origin_of(copy: Path) -> Origin:
    """Without the files that are gone. A copy made by an earlier release has no origin."""
    with contextlib.suppress(OSError, ValueError, TypeError):
        names = json.loads(_origin_file(copy).read_bytes())
        return Origin(*(Path(name) if name and Path(name).is_file() else None for name in names))
    return Origin()


def remove(copy: Path) -> None:
    for path in (copy, _origin_file(copy)):
        path.unlink(missing_ok=True)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, wizard: "Wizard[Recipe]", project: Callable[[], Path | None]) -> None:
        super().__init__(wizard)
        self._wizard, self._project = wizard, project
        self._path = _folder() / f"{wizard.tool.key}-{uuid.uuid4().hex[:8]}.toml"
        self._lock = _lock(self._path)
        self._timer = QTimer(self, singleShot=True, interval=500)
        self._timer.timeout.connect(self.save)
        wizard.state_changed.connect(self._timer.start)

    def save(self) -> bool:
        from chinook_engine.formats.output import write_files
        from chinook_engine.running.recipes import save_recipe

        if not self._wizard.modified:
            self.discard()
            return True
        origin = json.dumps([path and str(path) for path in Origin(self._wizard.own_file, self._project())])
        try:
            write_files(_folder(), {_origin_file(self._path).name: origin.encode()}, replace=True)
            save_recipe(self._wizard.store.recipe, self._path)
        except InputError as error:
            self.failed.emit(f"The safety copy could not be saved. {error}")
            return False
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        return True

    def discard(self) -> None:
        self._timer.stop()
        remove(self._path)
        self._lock.unlock()
