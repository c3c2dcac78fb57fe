"""Light and dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from chinook_desktop.shell.settings import settings

THEMES = ("system", "light", "dark")
_ROLES = ("Window", "Base", "AlternateBase", "Button", "Text", "Link", "PlaceholderText")
_COLOURS = {
    "light": ("#F0F1F2", "#FFFFFF", "#F6F7F8", "#F0F1F2", "#16191C", "#00609A", "#6B7177"),
    "dark": ("#2B2E32", "#1D1F22", "#25282B", "#3A3E43", "#E8EAEC", "#56B4E9", "#9AA0A6"),
}


def saved() -> str:
    name = str(settings().value("theme", "system"))
    return name if name in THEMES else "system"


def choose(name: str) -> None:
    settings().setValue("theme", name)
    apply(name)


def apply(name: str) -> None:
    if name == "system":
        name = "dark" if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
    colours = {role: QColor(colour) for role, colour in zip(_ROLES, _COLOURS[name], strict=True)}
    palette = QPalette(colours["Button"], colours["Window"])
    colours |= {"ToolTipBase": colours["Base"], "Highlight": QColor("#0072B2"), "HighlightedText": QColor("white")}
    for role, colour in colours.items():
        palette.setColor(getattr(QPalette.ColorRole, role), colour)
    for role in ("Text", "WindowText", "ButtonText", "ToolTipText"):
        palette.setColor(getattr(QPalette.ColorRole, role), colours["Text"])
        palette.setColor(QPalette.ColorGroup.Disabled, getattr(QPalette.ColorRole, role), colours["PlaceholderText"])
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    # Fusion outlines a tick box in a shade of the window colour, which vanishes on dark.
    boxes = QPalette(palette)
    boxes.setColor(QPalette.ColorRole.Window, QColor("#8A9096") if name == "dark" else colours["Window"])
    for widget_class, own in {"QCheckBox": boxes, "QTableView": boxes, "QHeaderView": palette}.items():
        QApplication.setPalette(own, widget_class)  # type: ignore[arg-type]
