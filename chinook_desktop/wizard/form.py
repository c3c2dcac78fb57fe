"""Controls tied to a recipe's fields. Each is named after its field, and follows undo."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, TypeAlias, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QMenu, QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.basics import boxed, button, label, row
from chinook_desktop.widgets.marks import icon
from chinook_desktop.wizard.columns import ColumnsDialog
from chinook_desktop.wizard.editors import parse_typed
from chinook_desktop.wizard.path_edit import PathEdit
from chinook_desktop.wizard.store import Store
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.values.belongings import without
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import is_given, leaves, spec_at, value_at, with_value
from chinook_engine.values.recipe import R
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table
from chinook_engine.values.years import format_years

When: TypeAlias = Callable[[R], object] | None
Then: TypeAlias = Callable[[R], R] | None

Option = TypeVar("Option")


@dataclass(frozen=True, eq=False)
class _Control:
    label: QWidget | None
    widget: QWidget
    whole_row: bool
    applies: Callable[[], bool]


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
        self.settings: list[str] = []
        """The recipe fields that these controls edit."""
        self._controls: list[_Control] = []
        self._in_sight: list[_Control] | None = None
        self._column_dialogs: dict[str, Callable[[], None]] = {}
        self._only = ""
        self._thens: dict[str, Then[R]] = {}
        self._newly_chosen: set[str] = set()
        self._updates: list[Callable[[], object]] = []
        store.changed.connect(self._follow_if_shown)

    def _follow_if_shown(self) -> None:
        if self.isVisible():
            self.follow_recipe()

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_recipe()

    def follow_recipe(self) -> None:
        for update in self._updates:
            update()
        if (in_sight := [control for control in self._controls if control.applies()]) != self._in_sight:
            self._in_sight = in_sight
            self._lay_out(in_sight)

    def _lay_out(self, in_sight: list[_Control]) -> None:
        """Controls close up over those that are hidden."""
        while self._grid.takeAt(0):
            pass
        slot = 0
        for control in in_sight:
            slot += slot % 2 if control.whole_row else 0
            (line, side), span = divmod(slot, 2), 4 if control.whole_row else 2
            slot += span // 2
            if control.label:
                self._grid.addWidget(control.label, line, 2 * side)
                self._grid.addWidget(control.widget, line, 2 * side + 1, 1, span - 1)
            else:
                self._grid.addWidget(control.widget, line, 2 * side, 1, span)
        for control in self._controls:
            for widget in filter(None, (control.label, control.widget)):
                widget.setVisible(control in in_sight)

    def _add(
        self, text: str, widget: QWidget, control: QWidget, field: str, when: When[R], *, whole_row: bool = False
    ) -> None:
        is_setting = any(name == field for name, _, _ in leaves(self.store.recipe))

        def applies() -> bool:
            """A control that does not apply stays in sight while it holds something, so that it can be cleared."""
            if self._only:
                return field == self._only
            recipe = self.store.recipe
            return not when or bool(when(recipe)) or (is_setting and (is_given(recipe, field) or control.hasFocus()))

        self.settings += [field] * is_setting
        control.setObjectName(field)
        control.setAccessibleName(text)
        self._controls.append(_Control(label(text, wrap=False) if text else None, widget, whole_row, applies))
        for each in filter(None, (self._controls[-1].label, widget)):
            each.setParent(self)

    def words_for(self, setting: str) -> str:
        control = self.findChild(QWidget, setting)
        return control.text() if isinstance(control, QCheckBox) else control.accessibleName() if control else setting

    def show_only(self, setting: str) -> None:
        self._only = setting
        self.follow_recipe()

    def change(self, setting: str, value: object) -> Callable[[R], R]:
        """What giving this value to the setting's control does to a recipe."""
        then = self._thens.get(setting) or (lambda recipe: recipe)
        return lambda recipe: recipe if value_at(recipe, setting) == value else then(with_value(recipe, setting, value))

    def focus_on(self, setting: str) -> bool:
        """Whether a control for the setting is in sight to take the focus."""
        if control := self.findChild(QWidget, setting) if setting in self.settings else None:
            control.setFocus(Qt.FocusReason.ShortcutFocusReason)  # a line's text is selected, to be typed over
        return bool(control and control.isVisibleTo(self))

    def column_dialog(self, setting: str) -> Callable[[], None] | None:
        """What opens the dialog for the columns of this setting's table."""
        return self._column_dialogs.get(setting)

    def ask_for_columns(self, setting: str) -> None:
        """Open that dialog, but only once for each file that the user chooses."""
        if setting in self._newly_chosen and setting in self._column_dialogs:
            self._column_dialogs[setting]()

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
        box, values, self._thens[field] = QComboBox(), list(options), then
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

    def line(self, text: str, field: str, placeholder: str = "", when: When[R] = None, then: Then[R] = None) -> None:
        """Text, a number, years or a list, checked at each keystroke. `then` follows once the typing is finished."""
        edit, spec = QLineEdit(placeholderText=placeholder), spec_at(type(self.store.recipe), field)
        alarm = edit.addAction(icon("error"), QLineEdit.ActionPosition.TrailingPosition)
        alarm.setVisible(False)

        def typed() -> object:
            value = parse_typed(edit.text(), spec)
            return spec.default if value is None else value

        def take() -> None:
            try:
                value = typed()
            except InputError as error:
                alarm.setVisible(True)
                self.store.refused.emit(f"{text}: {error}")
            else:
                alarm.setVisible(False)
                self.store.refused.emit("")
                self.store.set(field, value, text, typing=True)

        def follow() -> None:
            """Show the recipe's value, unless what is typed already means it."""
            value = self.store.get(field)
            try:
                if edit.text() and typed() == value:
                    return
            except InputError:
                alarm.setVisible(False)
            items = value if spec.many else (value,)
            shown = (
                format_years(items or ())
                if spec.is_year and value
                else ", ".join(f"{i:.12g}" if isinstance(i, float) else str(i) for i in items or () if i is not None)
            )
            if not (edit.hasFocus() and not edit.text() and value == spec.default):
                edit.setText(shown)
                edit.setCursorPosition(len(shown) if edit.hasFocus() else 0)

        def finish() -> None:
            if then and edit.isModified():
                edit.setModified(False)
                self.store.amend(then(self.store.recipe))
            follow()

        edit.textEdited.connect(take)
        edit.editingFinished.connect(finish)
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

        self._thens[field] = then

        def take(paths: list[Path]) -> None:
            values = [TableSource(path) if spec.kind is TableSource else path for path in paths]
            self._newly_chosen.add(field)
            self._commit(field, tuple(values) if spec.many else next(iter(values), None), text, then)

        def follow() -> None:
            value = self.store.get(field)
            edit.show_paths([getattr(each, "path", each) for each in (value if spec.many else [value]) if each])

        edit.chosen.connect(take)
        self._updates.append(follow)
        find = button(
            "Add…" if spec.many else "Browse…", lambda: take(paths) if (paths := browse()) else None, f"{field}:browse"
        )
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
        self,
        text: str,
        field: str,
        kinds: str = dialogs.ANY_FILE,
        placeholder: str = "",
        when: When[R] = None,
        *,
        or_folders: bool = False,
    ) -> None:
        def add_folder() -> None:
            if path := dialogs.open_folder(self, text):
                self.store.set(field, tuple(dict.fromkeys([*self.store.get(field), path])), text)

        extra = [button("Add a folder…", add_folder, f"{field}:folder")] if or_folders else []
        self._paths(text, field, placeholder, partial(self._with_more, text, field, kinds), when, None, *extra)

    def _with_more(self, text: str, field: str, kinds: str) -> list[Path]:
        """Browsing adds to a list. The cross in the field clears it."""
        listed = [getattr(each, "path", each) for each in self.store.get(field)]
        more = dialogs.open_files(self, text, kinds, listed[-1].parent if listed else None)
        return list(dict.fromkeys([*listed, *more])) if more else []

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

    def _correct_columns(self, text: str, field: str, source: TableSource, row_type: type) -> None:
        self._newly_chosen.discard(field)
        try:
            dialog = ColumnsDialog(self, source, row_type)
        except InputError as error:
            self.store.refused.emit(str(error))
            return

        def keep() -> None:
            old, new = self.store.get(field), dialog.source
            value = tuple(new if each == source else each for each in old) if isinstance(old, tuple) else new
            self.store.set(field, value, f"Columns of {text}")

        dialog.accepted.connect(keep)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def table(
        self,
        text: str,
        field: str,
        row_type: type,
        placeholder: str = "Optional",
        when: When[R] = None,
        template: Sequence[object] = (),
    ) -> None:
        """`template` has the rows that a new table starts with."""

        def correct() -> None:
            self._correct_columns(text, field, self.store.get(field), row_type)

        def save_template() -> None:
            start = Table.of_records(text, row_type, template)
            dialogs.export(self, text, {"xlsx": lambda: xlsx_bytes([start]), "csv": lambda: csv_bytes(start)})

        columns = button("Columns…", correct, f"{field}:columns")
        new = button("Template…", save_template, f"{field}:template")
        self._column_dialogs[field] = correct
        self._updates += [
            lambda: columns.setVisible(bool(self.store.get(field))),
            lambda: new.setVisible(not self.store.get(field)),
        ]
        self._paths(
            text,
            field,
            placeholder,
            lambda: _listed(dialogs.open_file(self, text, dialogs.TABLE_FILES)),
            when,
            None,
            columns,
            new,
        )

    def tables(self, text: str, field: str, row_type: type, placeholder: str = "", when: When[R] = None) -> None:
        """Several tables. Those that stay in the list keep what was said of their columns."""

        def choose() -> None:
            if len(sources := self.store.get(field)) == 1:
                self._correct_columns(text, field, sources[0], row_type)
                return
            self._newly_chosen.discard(field)
            menu = QMenu(columns)
            for source in sources:
                menu.addAction(source.path.name, partial(self._correct_columns, text, field, source, row_type))
            menu.popup(columns.mapToGlobal(columns.rect().bottomLeft()))

        def keeping_columns(recipe: R) -> R:
            known = {source.path: source for source in self.store.get(field)}
            return with_value(recipe, field, tuple(known.get(new.path, new) for new in value_at(recipe, field)))

        add = partial(self._with_more, text, field, dialogs.TABLE_FILES)
        columns = button("Columns…", choose, f"{field}:columns")
        self._column_dialogs[field] = choose
        self._updates.append(lambda: columns.setVisible(bool(self.store.get(field))))
        self._paths(text, field, placeholder, add, when, keeping_columns, columns)

    def action(self, text: str, name: str, change: Callable[[R], R], when: When[R] = None) -> None:
        push = button(text, lambda: self.store.replace(change(self.store.recipe), text))
        self._add("", boxed(row(push, None)), push, name, when)

    def skipped(self, field: str, text: str = "Files left out") -> None:
        """The files that an error offered to go on without. It shows only while there are some."""
        self.line(text, field, when=lambda _: False)

    def clearable(self, text: str, field: str) -> None:
        """A button that puts a setting back to its default, in sight while there is something to clear."""
        push = button(text, lambda: self.store.replace(without(self.store.recipe, [field]), text))
        self._add("", boxed(row(push, None)), push, field, lambda _: False)

    def remark(self, name: str, words: Callable[[R], str]) -> None:
        """A sentence that follows the recipe."""
        sentence = label(bold=True)
        self._updates.append(lambda: sentence.setText(words(self.store.recipe)))
        self._add("", sentence, sentence, name, words, whole_row=True)


def _listed(path: Path | None) -> list[Path]:
    return [path] if path else []
