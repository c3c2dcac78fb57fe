"""What the application remembers between sessions, in the user's own folder."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

MOST_RECENT = 12


def _standard(place: QStandardPaths.StandardLocation, name: str) -> Path:
    if chosen := os.environ.get("CHINOOK_DESKTOP_HOME"):
        return Path(chosen) / name
    return Path(QStandardPaths.writableLocation(place)) / name


def home() -> Path:
    return _standard(QStandardPaths.StandardLocation.GenericDataLocation, "Chinook Desktop")


def example_folder() -> Path:
    return _standard(QStandardPaths.StandardLocation.DocumentsLocation, "Chinook Desktop example")


def settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def recent() -> list[Path]:
    return [Path(name) for name in str(settings().value("recent", "")).split("\n") if name]


def remember(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent()])
    settings().setValue("recent", "\n".join(map(str, list(paths)[:MOST_RECENT])))


def last_project() -> Path | None:
    """The project that was open when the window closed."""
    name = str(settings().value("project", ""))
    return Path(name) if name and Path(name).is_file() else None


def remember_project(path: Path | None) -> None:
    settings().setValue("project", str(path or ""))
