"""Show which column of a table was taken to mean what, and let the user correct it."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QScrollArea, QSpinBox, QWidget

from chinook_desktop.widgets.basics import Banner, boxed, column, label, named, row
from chinook_desktop.widgets.table import TablePane
from chinook_engine.formats.columns import head_of
from chinook_engine.formats.layout import find_layout
from chinook_engine.formats.sheets import cell_text, column_letter, read_sheets
from chinook_engine.formats.text import load
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import specs
from chinook_engine.values.fisheries import PNV_FIELDS
from chinook_engine.values.sources import ColumnChoice, TableSource
from chinook_engine.values.views import Table

_PNV_WORDS = {name: f"PNV at age {age} (yearling: {age + 1})" for age, name in enumerate(PNV_FIELDS, 2)}
_BY_AGE = "The PNV columns are headed by age, so each stock takes those of its own ages unless you change them here."


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, source: TableSource, row_type: type) -> None:
        document = head_of(load(source.path, limits.DOWNLOAD_BYTES))
        sheets = [sheet.name for sheet in read_sheets(document) if sheet.name]
        super().__init__(parent)
        self.setWindowTitle(f"Columns of {source.path.name}")
        self.resize(1040, 560)
        self.source, self._row_type, self._document = source, row_type, document
        self._sheet, self._header, self._sample, self._banner = QComboBox(), QSpinBox(), TablePane(), Banner()
        self._sheet.addItems(sheets)
        self._sheet.textActivated.connect(lambda name: self._change(sheet=name, header_row=None, columns=()))
        self._header.setSpecialValueText("none")
        self._header.setMaximum(9999)
        self._header.valueChanged.connect(lambda number: self._change(header_row=number))
        form = QFormLayout()
        form.addRow("Sheet", self._sheet)
        form.setRowVisible(0, bool(sheets))
        form.addRow("Header row", self._header)
        self._boxes = {}
        self._by_age: set[str] = set()
        for name, spec in specs(row_type).items():
            box = self._boxes[name] = named(QComboBox(), name, spec.label)
            box.activated.connect(lambda index, field=name: self._choose(field, index))
            form.addRow(_PNV_WORDS.get(name, spec.label) + (" (needed)" if spec.required else ""), box)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setMinimumWidth(520)
        scroll.setWidget(boxed(form))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.keep)
        buttons.rejected.connect(self.reject)
        sample = column(row(None, self._sample.tools), self._sample)
        body = row(scroll, sample, grow=sample)
        self.setLayout(
            column(
                label("This is how the table is read. Your corrections are kept in the recipe."),
                body,
                self._banner,
                buttons,
                grow=body,
                margin=10,
            )
        )
        self._change()

    def _choose(self, field: str, number: int) -> None:
        others = (each for each in self.source.columns if each.field != field and (each.column != number or not number))
        self._change(columns=(*others, ColumnChoice(field, number)))

    def keep(self) -> None:
        """Accepting settles whatever was in doubt as it is shown."""
        shown = tuple(
            ColumnChoice(name, max(box.currentIndex(), 0))
            for name, box in self._boxes.items()
            if name not in self._by_age
        )
        self.source = replace(
            self.source, sheet=self._sheet.currentText() or None, header_row=self._header.value(), columns=shown
        )
        self.accept()

    def _change(self, **changes: Any) -> None:
        self.source = replace(self.source, **changes)
        try:
            layout = find_layout(self._document, self.source, self._row_type)
        except InputError as error:
            self._banner.say(error.problem)
            return
        # Which row an age is depends on the stock, so a column that is headed by age is not pinned to one.
        self._by_age = set(PNV_FIELDS) - {each.field for each in self.source.columns} if layout.ages else set()
        self._banner.say(" ".join([*layout.doubts, *[_BY_AGE] * bool(self._by_age)]), "prompt")
        self._sheet.setCurrentText(layout.sheet.name)
        self._header.blockSignals(True)
        self._header.setValue(layout.header_row)
        self._header.blockSignals(False)
        rows = [cells for _, cells in layout.body()][:100]
        width = max(map(len, [layout.headings, *rows]))
        headings = [f"{column_letter(i)}: {text}" for i, text in enumerate([*layout.headings, *[""] * width][:width])]
        for name, box in self._boxes.items():
            box.clear()
            box.addItems(["(none)", *headings])
            box.setCurrentIndex(layout.columns.get(name, -1) + 1)
        self._sample.set_table(
            Table.of("Sample", headings, ([*map(cell_text, cells), *[""] * width][:width] for cells in rows))
        )
