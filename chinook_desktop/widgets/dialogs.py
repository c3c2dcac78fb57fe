"""The questions that the window asks."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from chinook_engine.formats.output import write_files
from chinook_engine.values.errors import InputError

ANY_FILE = "All files (*)"
TABLE_FILES = "Tables (*.xlsx *.csv *.txt *.tsv);;All files (*)"


def files_like(extension: str) -> str:
    return f"{extension.upper()} files (*.{extension.lower()} *.{extension.upper()});;{ANY_FILE}"


def open_file(parent: QWidget, title: str, kinds: str = ANY_FILE, near: Path | None = None) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(near or ""), kinds)
    return Path(name) if name else None


def open_files(parent: QWidget, title: str, kinds: str = ANY_FILE) -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, "", kinds)[0]]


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
    box.setText(text)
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
    kinds = ";;".join(f"{extension.upper()} (*.{extension})" for extension in makers)
    path = save_file(parent, "Export", Path(f"{stem}.{next(iter(makers))}"), kinds)
    if path is None:
        return
    try:
        if (make := makers.get(path.suffix.lower().lstrip("."))) is None:
            raise InputError(f"The name must end in .{' or .'.join(makers)}.", path)
        write_files(path.parent, {path.name: make()}, replace=True)
    except InputError as error:
        warn(parent, str(error))
