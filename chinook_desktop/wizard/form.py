"""Controls tied to a recipe's fields. Each is named after its field, and follows undo."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Generic, TypeAlias, TypeVar

from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import boxed, button, label, row
from chinook_desktop.wizard.columns import ColumnsDialog
from chinook_desktop.wizard.editors import parse_typed
from chinook_desktop.wizard.path_edit import PathEdit
from chinook_desktop.wizard.store import Store
from chinook_engine.formats.export import csv_bytes, xlsx_bytes
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import leaves, spec_at, with_value
from chinook_engine.values.recipe import R
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table
from chinook_engine.values.years import format_years

When: TypeAlias = Callable[[R], object] | None
Then: TypeAlias = Callable[[R], R] | None

Option = TypeVar("Option")


class Form(QWidget, Generic[R]):
    """Files take a whole row; short controls go two to a row. `when` hides a control that does not apply, and
    `then` adjusts the rest of the recipe after a change."""

    def __init__(self, store: Store[R]) -> None:
        super().__init__()
        self.store = store
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnStretch(3, 1)
        self._slot = 0
        self._updates: list[Callable[[], object]] = []
        store.changed.connect(self.follow_recipe)

    def follow_recipe(self) -> None:
        for update in self._updates:
            update()

    def _add(
        self, text: str, widget: QWidget, control: QWidget, field: str, when: When[R], *, whole_row: bool = False
    ) -> None:
        self._slot += self._slot % 2 if whole_row else 0
        line, side = divmod(self._slot, 2)
        self._slot += 2 if whole_row else 1
        control.setObjectName(field)
        shown = [widget]
        if text:
            control.setAccessibleName(text)
            shown.append(label(text, wrap=False))
            self._grid.addWidget(shown[1], line, 2 * side)
            self._grid.addWidget(widget, line, 2 * side + 1, 1, 3 if whole_row else 1)
        else:
            self._grid.addWidget(widget, line, 2 * side, 1, 2)
        if when:
            self._updates.append(lambda: self._show_if(when, field, shown))

    def _show_if(self, when: Callable[[R], object], field: str, widgets: list[QWidget]) -> None:
        """A control that does not apply stays in sight while it holds something, so that it can be cleared."""
        holds = any(name == field and value != spec.default for name, spec, value in leaves(self.store.recipe))
        for widget in widgets:
            widget.setVisible(bool(when(self.store.recipe)) or holds)

    def _commit(self, field: str, value: object, text: str, then: Then[R]) -> None:
        recipe = with_value(self.store.recipe, field, value)
        try:
            self.store.replace(then(recipe) if then else recipe, text)
        except InputError as error:
            self.store.replace(recipe, text)
            self.store.refused.emit(str(error))

    def choice(
        self, text: str, field: str, options: Mapping[Option, str], when: When[R] = None, then: Then[R] = None
    ) -> None:
        box, values = QComboBox(), list(options)
        box.addItems(list(options.values()))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

        def follow() -> None:
            box.blockSignals(True)
            box.setCurrentIndex(values.index(value) if (value := self.store.get(field)) in values else -1)
            box.blockSignals(False)

        box.currentIndexChanged.connect(lambda index: self._commit(field, values[index], text, then))
        self._updates.append(follow)
        self._add(text, box, box, field, when)

    def check(self, text: str, field: str, when: When[R] = None) -> None:
        box = QCheckBox(text)
        box.clicked.connect(lambda: self.store.set(field, box.isChecked(), text))
        self._updates.append(lambda: box.setChecked(self.store.get(field)))
        self._add("", box, box, field, when)

    def line(self, text: str, field: str, placeholder: str = "", when: When[R] = None) -> None:
        """Text, a number, years or a list, checked at each keystroke."""
        edit, spec = QLineEdit(placeholderText=placeholder), spec_at(type(self.store.recipe), field)

        def typed() -> object:
            value = parse_typed(edit.text(), spec)
            return spec.default if value is None else value

        def take() -> None:
            try:
                value = typed()
            except InputError as error:
                edit.setStyleSheet("border: 2px solid #D55E00")
                self.store.refused.emit(f"{text}: {error}")
            else:
                edit.setStyleSheet("")
                self.store.refused.emit("")
                self.store.set(field, value, text, typing=True)

        def follow() -> None:
            """Show the recipe's value, unless what is typed already means it."""
            value = self.store.get(field)
            try:
                if edit.text() and typed() == value:
                    return
            except InputError:
                edit.setStyleSheet("")
            items = value if spec.many else (value,)
            shown = (
                format_years(items or ())
                if spec.is_year and value
                else ", ".join(f"{i:.12g}" if isinstance(i, float) else str(i) for i in items or () if i is not None)
            )
            if not (edit.hasFocus() and not edit.text() and value == spec.default):
                edit.setText(shown)

        edit.textEdited.connect(take)
        edit.editingFinished.connect(follow)
        edit.editingFinished.connect(self.store.settled)
        self._updates.append(follow)
        self._add(text, edit, edit, field, when)

    def _paths(
        self,
        text: str,
        field: str,
        placeholder: str,
        browse: Callable[[], list[Path]],
        when: When[R],
        then: Then[R],
        *extra: QWidget,
    ) -> None:
        edit, spec = PathEdit(placeholder), spec_at(type(self.store.recipe), field)

        def take(paths: list[Path]) -> None:
            values = [TableSource(path) if spec.kind is TableSource else path for path in paths]
            self._commit(field, tuple(values) if spec.many else next(iter(values), None), text, then)

        def follow() -> None:
            value = self.store.get(field)
            edit.show_paths([getattr(each, "path", each) for each in (value if spec.many else [value]) if each])

        edit.chosen.connect(take)
        self._updates.append(follow)
        find = button("Browse…", lambda: take(paths) if (paths := browse()) else None, f"{field}:browse")
        self._add(text, boxed(row(edit, find, *extra, grow=edit)), edit, field, when, whole_row=True)

    def file(
        self,
        text: str,
        field: str,
        kinds: str = dialogs.ANY_FILE,
        placeholder: str = "",
        when: When[R] = None,
        then: Then[R] = None,
    ) -> None:
        self._paths(
            text,
            field,
            placeholder,
            lambda: _listed(dialogs.open_file(self, text, kinds, self.store.get(field))),
            when,
            then,
        )

    def files(
        self, text: str, field: str, kinds: str = dialogs.ANY_FILE, placeholder: str = "", when: When[R] = None
    ) -> None:
        self._paths(text, field, placeholder, lambda: dialogs.open_files(self, text, kinds), when, None)

    def folder(self, text: str, field: str, placeholder: str = "", when: When[R] = None, then: Then[R] = None) -> None:
        def archive() -> None:
            if path := dialogs.open_file(self, text, dialogs.ZIP_FILES, self.store.get(field)):
                self._commit(field, path, text, then)

        self._paths(
            text,
            field,
            placeholder,
            lambda: _listed(dialogs.open_folder(self, text, self.store.get(field))),
            when,
            then,
            button("Zip…", archive, f"{field}:zip"),
        )

    def file_or_folder(self, text: str, field: str) -> None:
        def folder() -> None:
            if path := dialogs.open_folder(self, text):
                self.store.set(field, path, text)

        self._paths(
            text,
            field,
            "A file or a folder",
            lambda: _listed(dialogs.open_file(self, text)),
            None,
            None,
            button("Folder…", folder),
        )

    def table(self, text: str, field: str, row_type: type, placeholder: str = "Optional", when: When[R] = None) -> None:
        def correct() -> None:
            try:
                dialog = ColumnsDialog(self, self.store.get(field), row_type)
            except InputError as error:
                self.store.refused.emit(str(error))
                return
            dialog.accepted.connect(lambda: self.store.set(field, dialog.source, f"Columns of {text}"))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

        def save_template() -> None:
            blank = Table.of_records(text, row_type, ())
            dialogs.export(self, text, {"xlsx": lambda: xlsx_bytes([blank]), "csv": lambda: csv_bytes(blank)})

        columns, template = button("Columns…", correct, f"{field}:columns"), button("Template…", save_template)
        self._updates += [
            lambda: columns.setVisible(bool(self.store.get(field))),
            lambda: template.setVisible(not self.store.get(field)),
        ]
        self._paths(
            text,
            field,
            placeholder,
            lambda: _listed(dialogs.open_file(self, text, dialogs.TABLE_FILES)),
            when,
            None,
            columns,
            template,
        )

    def action(self, text: str, name: str, change: Callable[[R], R], when: When[R] = None) -> None:
        push = button(text, lambda: self.store.replace(change(self.store.recipe), text))
        self._add("", push, push, name, when)


def _listed(path: Path | None) -> list[Path]:
    return [path] if path else []
