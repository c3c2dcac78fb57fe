"""Recipes as TOML, with paths relative to the file."""

import dataclasses
import os
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple, TypeVar

import tomli_w

from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import Spec, specs, specs_of
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.views import Cell

FORMAT = 1
T = TypeVar("T")


def relative_text(path: Path, folder: Path) -> str:
    """`path` as a recipe in `folder` spells it. On another Windows drive it stays absolute."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:
        return Path(os.path.abspath(path)).as_posix()


def path_from(text: str, folder: Path) -> Path:
    """The reverse of `relative_text`, for either kind of slash."""
    if "\x00" in text:
        raise InputError(f"{text!r} is not a path. Correct it.")
    spelled = text.replace("\\", "/")
    return Path(spelled) if PureWindowsPath(text).drive else Path(os.path.normpath(folder.resolve() / spelled))


def to_plain(value: Any, spell: Callable[[Path], str]) -> Any:
    """Defaults are written too, so that a later release's defaults cannot change an old recipe's result."""
    if dataclasses.is_dataclass(value):
        fields = {name: getattr(value, name) for name in specs_of(value)}
        return {name: to_plain(field, spell) for name, field in fields.items() if field is not None}
    if isinstance(value, tuple | list):
        return [to_plain(item, spell) for item in value]
    return spell(value) if isinstance(value, Path) else value


class Saved(NamedTuple):
    """A recipe as its file holds it: without the shared inputs of any project that it belongs to."""

    recipe: Recipe
    project: Path | None = None
    own: tuple[str, ...] = ()
    """Settings that stay blank although the project has a shared input for them."""


@dataclass(frozen=True)
class _Membership:
    project: Path | None = None
    own: tuple[str, ...] = ()


def recipe_text(recipe: Recipe, folder: Path, project: Path | None = None, own: Sequence[str] = ()) -> str:
    body = to_plain(recipe, lambda path: relative_text(path, folder))
    membership = {"project": relative_text(project, folder), "own": list(own)} if project else {}
    return tomli_w.dumps(
        {"format": FORMAT, "tool": recipe.tool, **{name: value for name, value in membership.items() if value}, **body}
    )


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"This is not valid TOML: {error}. Correct it, or save it again from the program.", path
        ) from None


def parse_recipe(
    text: str, path: Path, recipe_type: Callable[[str], type[Recipe]], find: Callable[[str], Path] | None = None
) -> Saved:
    """The recipe in `text`, which came from `path`. `find` turns its paths into real ones."""
    data = parse_toml(text, path)
    version, tool = data.pop("format", None), data.pop("tool", None)
    if type(version) is int and version > FORMAT:
        raise InputError(f"The recipe has format {version}, from a newer Chinook Desktop. Upgrade to open it.", path)
    if version != FORMAT or not isinstance(tool, str):
        raise InputError(f"This is not a recipe: it needs the lines 'format = {FORMAT}' and 'tool = ...'.", path)
    try:
        find = find or (lambda spelled: path_from(spelled, path.parent))
        member = from_plain(_Membership, {name: data.pop(name) for name in specs(_Membership) if name in data}, find)
        return Saved(from_plain(recipe_type(tool), data, find), member.project, member.own)
    except InputError as error:
        raise InputError(error.problem, path, error.where) from None


def from_plain(record_type: type[T], data: Mapping[str, Any], find: Callable[[str], Path], prefix: str = "") -> T:
    fields = specs(record_type)
    for name in data.keys() - fields.keys():
        raise InputError(
            f"There is no such setting. The settings here are: {listing(fields, 40)}.", where=prefix + name
        )
    for spec in fields.values():
        if spec.required and spec.name not in data:
            raise InputError("This setting is missing. Add it.", where=prefix + spec.name)
    values = {}
    for name, value in data.items():
        spec, where = fields[name], prefix + name
        if spec.many and not isinstance(value, list):
            raise InputError(f"Found {value!r} where a list in square brackets is needed.", where=where)
        values[name] = (
            tuple(_value(spec, item, find, where) for item in value) if spec.many else _value(spec, value, find, where)
        )
    return record_type(**values)


def _value(spec: Spec, value: Any, find: Callable[[str], Path], where: str) -> Any:
    if spec.is_record:
        if isinstance(value, str) and "path" in specs(spec.kind):
            value = {"path": value}
        if not isinstance(value, dict):
            raise InputError(f"Found {value!r} where a table of settings is needed.", where=where)
        return from_plain(spec.kind, value, find, where + ".")
    written_as = {Path: (str,), float: (int, float)}.get(spec.kind, (spec.kind,))
    if type(value) not in written_as:
        needed = {bool: "true or false", int: "a whole number", float: "a number"}.get(spec.kind, "text in quotes")
        raise InputError(f"Found {value!r} where {needed} is needed.", where=where)
    try:
        spec.check(value)
    except InputError as error:
        raise InputError(error.problem, where=where) from None
    return find(value) if spec.kind is Path else spec.kind(value)


def flattened(value: Any, prefix: str = "") -> Iterator[tuple[str, Cell]]:
    """Nested settings as dotted names and values."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from flattened(item, f"{prefix}.{name}" if prefix else name)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for number, item in enumerate(value, 1):
            yield from flattened(item, f"{prefix}[{number}]")
    elif value != []:
        yield prefix, ", ".join(map(str, value)) if isinstance(value, list) else value
