"""The questions that the window asks."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from chinook_desktop.widgets.basics import without_flags
from chinook_engine.formats.archives import is_archive
from chinook_engine.formats.output import write_files
from chinook_engine.formats.text import extension, files_under, on_disk
from chinook_engine.values.errors import InputError

ANY_FILE = "All files (*)"
ZIP_FILES = "Zip archives (*.zip *.ZIP)"
TABLE_FILES = "Tables (*.xlsx *.csv *.txt *.tsv);;All files (*)"


def files_like(ending: str) -> str:
    return f"{ending.upper()} files (*.{ending.lower()} *.{ending.upper()} *.zip);;{ANY_FILE}"


def _in_archive(parent: QWidget, archive: Path, kinds: str) -> list[Path]:
    """The files in a zip that the first of the `kinds` covers. If there are none, the user is told."""
    wanted = {each.upper() for each in re.findall(r"\*\.(\w+)", kinds.partition(";;")[0])} - {"ZIP"}
    try:
        if paths := [path for path in files_under(archive) if extension(path) in wanted]:
            return paths
        warn(parent, f"{archive.name} holds no {' or '.join(sorted(wanted))} files.")
    except InputError as error:
        warn(parent, str(error))
    return []


def open_file(parent: QWidget, title: str, kinds: str = ANY_FILE, near: Path | None = None) -> Path | None:
    """Where a certain kind of file is wanted, choosing a zip leads to a choice among its files."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(on_disk(near) if near else ""), kinds)
    if not name or kinds in (ANY_FILE, ZIP_FILES) or not is_archive(Path(name)):
        return Path(name) if name else None
    if not (names := [path.relative_to(name).as_posix() for path in _in_archive(parent, Path(name), kinds)]):
        return None
    inside, is_chosen = QInputDialog.getItem(parent, title, "File in the zip:", names, editable=False)
    return Path(name, inside) if is_chosen else None


def open_files(parent: QWidget, title: str, kinds: str = ANY_FILE, near: Path | None = None) -> list[Path]:
    """Where a certain kind of file is wanted, a zip stands for all such files in it."""
    found = []
    for path in map(Path, QFileDialog.getOpenFileNames(parent, title, str(on_disk(near) if near else ""), kinds)[0]):
        found += _in_archive(parent, path, kinds) if kinds != ANY_FILE and is_archive(path) else [path]
    return found


def open_folder(parent: QWidget, title: str, near: Path | None = None) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(near or ""))
    return Path(name) if name else None


def save_file(parent: QWidget, title: str, suggestion: Path, kinds: str) -> Path | None:
    """The dialog itself asks before replacing, after adding any missing extension."""
    dialog = QFileDialog(parent, title, str(suggestion), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kind.rpartition("*")[2].rstrip(")")))
    return Path(dialog.selectedFiles()[0]) if dialog.exec() else None


def ask(parent: QWidget | None, text: str, *answers: str) -> str:
    """The answer chosen. The last is the safe one, which Escape gives."""
    box = QMessageBox(
        QMessageBox.Icon.Question if len(answers) > 1 else QMessageBox.Icon.Warning,
        "Chinook Desktop",
        "",
        parent=parent,
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(without_flags(text))
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setEscapeButton(buttons[-1])
    box.exec()
    return next(
        (answer for answer, each in zip(answers, buttons, strict=True) if each is box.clickedButton()), answers[-1]
    )


def warn(parent: QWidget | None, text: str) -> None:
    ask(parent, text, "OK")


def export(parent: QWidget, name: str, makers: dict[str, Callable[[], bytes]]) -> None:
    """Save in the format that the user picks. `makers` gives the bytes for each extension."""
    stem = "".join(letter if letter.isalnum() else " " for letter in name).strip()
    kinds = ";;".join(f"{ending.upper()} (*.{ending})" for ending in makers)
    path = save_file(parent, "Export", Path(f"{stem}.{next(iter(makers))}"), kinds)
    if path is None:
        return
    try:
        if (make := makers.get(path.suffix.lower().lstrip("."))) is None:
            raise InputError(f"The name must end in .{' or .'.join(makers)}.", path)
        write_files(path.parent, {path.name: make()}, replace=True)
    except InputError as error:
        warn(parent, str(error))


def open_outside(path: Path | None) -> None:
    """In the program that the system has for it."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
        warn(None, f"No program could be started for {path}. Open it yourself.")
