"""Describe the fields of recipes and table rows once, for files, checks and editors alike."""

import dataclasses
import math
import types
import typing
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar

from chinook_engine.values.errors import InputError
from chinook_engine.values.limits import FIRST_YEAR, LARGEST_NUMBER, LAST_YEAR

T = TypeVar("T")


def about(default: Any = MISSING, **facts: Any) -> Any:
    """A dataclass field with a `label`, `low` and `high` bounds, or other `names` its column goes by."""
    return dataclasses.field(default=default, metadata=facts)


def year(default: Any = MISSING, **facts: Any) -> Any:
    return about(default, low=FIRST_YEAR, high=LAST_YEAR, is_year=True, **facts)


def fraction(default: Any = MISSING, **facts: Any) -> Any:
    return about(default, low=0, high=1, **facts)


def amount(default: Any = MISSING, **facts: Any) -> Any:
    return about(default, low=0, **facts)


@dataclass(frozen=True)
class Spec:
    name: str
    label: str
    kind: Any
    default: Any
    optional: bool
    many: bool
    choices: tuple[str, ...]
    low: float = -LARGEST_NUMBER
    high: float = LARGEST_NUMBER
    names: tuple[str, ...] = ()
    is_year: bool = False

    @staticmethod
    def simple(label: str, kind: type, **facts: Any) -> "Spec":
        """For a column that belongs to no dataclass."""
        return Spec(label, label, kind, MISSING, optional=False, many=False, choices=(), **facts)

    @property
    def required(self) -> bool:
        return self.default is MISSING

    @property
    def is_record(self) -> bool:
        return dataclasses.is_dataclass(self.kind)

    def check(self, value: Any) -> None:
        """Refuse one value that is outside the field's choices or bounds."""
        if self.choices and value not in self.choices:
            raise InputError(f"{self.label} is {value!r}. Use one of: {', '.join(self.choices)}.")
        if self.kind in (int, float) and not (self.low <= value <= self.high and math.isfinite(value)):
            if self.high == LARGEST_NUMBER and value < self.low:
                raise InputError(f"{self.label} is {value}. It must be {self.low:g} or more.")
            raise InputError(f"{self.label} is {value}. It must be from {self.low:g} to {self.high:g}.")


def number_spec(label: str, *, is_year: bool = False) -> Spec:
    return Spec.simple(label, int if is_year else float, low=0, is_year=is_year)


def specs(record_type: type) -> dict[str, Spec]:
    return _specs(record_type)


@cache
def _specs(record_type: type) -> dict[str, Spec]:
    hints = typing.get_type_hints(record_type)
    found = {}
    for field in dataclasses.fields(record_type):
        kind = hints[field.name]
        optional = typing.get_origin(kind) in (types.UnionType, typing.Union)
        if optional:
            kind = typing.get_args(kind)[0]
        many = typing.get_origin(kind) is tuple
        if many:
            kind = typing.get_args(kind)[0]
        choices = typing.get_args(kind) if typing.get_origin(kind) is Literal else ()
        facts: dict[str, Any] = {"label": field.name.replace("_", " ").capitalize(), **field.metadata}
        found[field.name] = Spec(
            name=field.name,
            kind=str if choices else kind,
            default=field.default,
            optional=optional,
            many=many,
            choices=choices,
            **facts,
        )
    return found


def specs_of(record: object) -> dict[str, Spec]:
    return specs(type(record))


def check(record: object) -> None:
    """Refuse a recipe or row with any value outside its bounds, at any depth."""
    for spec in specs_of(record).values():
        value = getattr(record, spec.name)
        for item in () if value is None else value if spec.many else (value,):
            if spec.is_record:
                check(item)
            else:
                spec.check(item)


def spec_at(record_type: type, path: str) -> Spec:
    head, _, rest = path.partition(".")
    spec = specs(record_type)[head]
    return spec_at(spec.kind, rest) if rest else spec


def value_at(record: Any, path: str) -> Any:
    for name in path.split("."):
        record = getattr(record, name)
    return record


def with_value(record: T, path: str, value: Any) -> T:
    """A copy of `record` with the field at a dotted `path` replaced."""
    head, _, rest = path.partition(".")
    original: Any = record
    return dataclasses.replace(original, **{head: with_value(getattr(record, head), rest, value) if rest else value})


def with_edit(edits: tuple[T, ...], row_type: type[T], key: Mapping[str, Any], name: str, value: Any) -> tuple[T, ...]:
    """Set one cell in a list of edits. None restores the default, and a row left saying nothing is removed."""
    rows: list[Any] = list(edits)
    mine = [i for i, row in enumerate(rows) if all(getattr(row, field) == wanted for field, wanted in key.items())]
    kind: Any = row_type
    fields = specs(kind)
    if value is None and fields[name].required:
        return tuple(row for i, row in enumerate(rows) if i not in mine)
    change = {name: fields[name].default if value is None else value}
    row = dataclasses.replace(rows.pop(mine[-1]), **change) if mine else kind(**key, **change)
    if any(getattr(row, spec.name) != spec.default for spec in fields.values() if spec.name not in key):
        rows.append(row)
    return tuple(rows)


def given(row: object, skip: Iterable[str] = ()) -> dict[str, Any]:
    """The fields that a row of edits sets."""
    values = {name: getattr(row, name) for name in specs_of(row) if name not in skip}
    return {name: value for name, value in values.items() if value is not None}


def overlay(base: T, edit: object, skip: Iterable[str] = ()) -> T:
    """`base` with the fields that `edit` sets."""
    original: Any = base
    return dataclasses.replace(original, **given(edit, skip))


def leaves(record: object, prefix: str = "") -> Iterator[tuple[str, Spec, Any]]:
    """A recipe's settings by dotted name. A table's source and a list of rows each count as one."""
    for spec in specs_of(record).values():
        value = getattr(record, spec.name)
        if spec.is_record and not spec.many and not spec.optional:
            yield from leaves(value, f"{prefix}{spec.name}.")
        else:
            yield prefix + spec.name, spec, value


def paths_of(record: object) -> Iterator[tuple[str, Path]]:
    """Every file and folder that a recipe names, with its setting."""
    for name, spec, value in leaves(record):
        for item in (value or ()) if spec.many else (value,):
            if isinstance(path := getattr(item, "path", item), Path):
                yield name, path


def _path_key(path: Path) -> str:
    return unicodedata.normalize("NFC", str(path)).casefold()


def setting_of(record: object, path: Path | None) -> str:
    """The setting that names a file, or else the nearest folder that holds it."""
    named = {_path_key(each): name for name, each in reversed(list(paths_of(record)))}
    return next(filter(None, (named.get(_path_key(each)) for each in (path, *path.parents))), "") if path else ""


def is_given(record: object, path: str) -> bool:
    return bool(value_at(record, path) != spec_at(type(record), path).default)


def with_paths(value: Any, move: Callable[[Path], Path]) -> Any:
    """A copy of a recipe, or of any part of one, with `move` applied to each path."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.replace(value, **{name: with_paths(getattr(value, name), move) for name in specs_of(value)})
    if isinstance(value, tuple):
        return tuple(with_paths(item, move) for item in value)
    return move(value) if isinstance(value, Path) else value
