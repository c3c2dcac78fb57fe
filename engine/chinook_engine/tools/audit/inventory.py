"""Every file under some paths, recognised by content and read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeGuard, TypeVar

from chinook_engine.formats import text
from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.cat import CatchRow, read_cat
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.mdl import read_cfile, read_mdl
from chinook_engine.formats.model.kinds import MODEL_READERS
from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.recipe import parse_toml
from chinook_engine.formats.recognise import kind_by_extension, recognise
from chinook_engine.formats.runs import read_fcs
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.formats.stf import read_stf
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import Document, extension, files_under, load, locate
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import RESULTS_COPY, is_project, read_project, read_recipe
from chinook_engine.tools.mdl.front import recipe_from_legacy
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError

C = TypeVar("C", covariant=True)
T = TypeVar("T")


class Catches(NamedTuple):
    rows: tuple[CatchRow, ...]


class Breadcrumb(NamedTuple):
    unknown: list[str]


READERS: dict[str, Callable[[Document], object]] = {
    "mdl": lambda document: read_mdl(document, negative_ok=True),
    "cfile": read_cfile,
    "hrj": read_hrj,
    "stk": read_stk,
    "bse": read_bse,
    "fpa": read_fpa,
    "spfi": read_spfi,
    "stf": read_stf,
    "cat": lambda document: Catches(read_cat(document)),
    "fcs": read_fcs,
    "recipe": lambda document: (read_project if is_project(document) else read_recipe)(document),
    "out": lambda document: read_report(document)[0],
    "legacy out": lambda document: Breadcrumb(recipe_from_legacy(document)[1]),
    **MODEL_READERS,
}
OTHER, UNREADABLE = "other", "unreadable"
_IN_WORDS = {
    "cfile": "C-file",
    "recipe": "recipe",
    "out": "OUT report",
    "legacy out": "Coshak4 OUT",
    "stock ccc": "stock CCC",
    "model fcs": "model FCS",
    OTHER: "other",
}


@dataclass(frozen=True, eq=False)
class Item(Generic[C]):
    path: Path
    name: str
    """Its path from the folder that was chosen."""
    kind: str
    content: C
    """What its reader returned, or the error."""


def fingerprint(document: Document) -> str:
    """The reader of a file that matters only by its bytes."""
    return document.sha256


def _examine(document: Document) -> tuple[str, object]:
    kind = kind_by_extension(document.path)
    try:
        kind = recognise(document)
        return (kind, READERS[kind](document)) if kind in READERS else (OTHER, None)
    except InputError as error:
        return (UNREADABLE, error) if kind in READERS else (OTHER, None)


def _audit_results(path: Path) -> list[str]:
    """The files of an earlier audit, if this is its report. Left out, they can be replayed or replaced in place."""
    try:
        record, recipe = read_report(load(path))
        if parse_toml(recipe, path).get("tool") in ("audit", "compare"):
            return [path.name, path.stem + RESULTS_COPY, *(entry.name for entry in record.outputs)]
    except InputError:
        pass
    return []


def _walk(folder: Path) -> list[Path]:
    files = list(files_under(folder))
    earlier = {path.parent / name for path in files if extension(path) == "OUT" for name in _audit_results(path)}
    return [path for path in files if path not in earlier]


def take_inventory(paths: Sequence[Path], job: Job) -> list[Item[object]]:
    """A file in a folder that cannot be read becomes an item; one that was named is an error."""
    found: dict[Path, tuple[Path, str, bool]] = {}
    for top in map(locate, paths):
        is_folder = text.is_folder(top)
        for path in _walk(top) if is_folder else [top]:
            name = path.relative_to(top).as_posix() if is_folder else path.name
            found.setdefault(
                path.resolve(),
                (path, f"{top.resolve().name}/{name}" if is_folder and len(paths) > 1 else name, is_folder),
            )
            if len(found) > limits.FOLDER_FILES:
                raise InputError(f"The folder holds over {limits.FOLDER_FILES:,} files. Choose a smaller one.", top)
    items = []
    for done, (path, name, in_folder) in enumerate(found.values()):
        job.progress(done, len(found), f"Reading {path.name}")
        try:
            kind, content = job.read(path, _examine)
        except InputError as error:
            kind, content = UNREADABLE if kind_by_extension(path) in READERS or not in_folder else OTHER, error
        if not in_folder and kind in (UNREADABLE, OTHER):
            other = InputError("This is not a kind of file that can be audited. Choose another.", path)
            raise content if isinstance(content, InputError) else other
        items.append(Item(path, name, kind, content))
    if all(item.kind == OTHER for item in items):
        raise InputError("There are no Chinook Model files here. Choose another folder.", paths[0])
    return items


def kind_in_words(kind: str) -> str:
    return _IN_WORDS.get(kind, kind.upper())


def of_kind(items: Sequence[Item[T]], kind: str) -> list[Item[T]]:
    return [item for item in items if item.kind == kind]


def holds(item: Item[object], content: type[T]) -> TypeGuard[Item[T]]:
    return item.kind != OTHER and isinstance(item.content, content)


def holding(items: Sequence[Item[object]], content: type[T]) -> list[Item[T]]:
    return [item for item in items if holds(item, content)]


def by_nearness(candidates: Sequence[Item[T]], item: Item[object]) -> list[list[Item[T]]]:
    """In groups, from those that share the most of the item's path: a calibration's files are usually kept together."""
    folders = set(item.path.resolve().parents)
    groups: dict[int, list[Item[T]]] = {}
    for other in candidates:
        groups.setdefault(len(folders & set(other.path.resolve().parents)), []).append(other)
    return [groups[shared] for shared in sorted(groups, reverse=True)]


def nearest(candidates: Sequence[Item[T]], item: Item[object]) -> list[Item[T]]:
    return next(iter(by_nearness(candidates, item)), [])


def inside(items: Sequence[Item[T]], place: Path) -> list[Item[T]]:
    """Those that are this file, or under this folder."""
    top = locate(place).resolve()
    return [item for item in items if item.path.resolve().is_relative_to(top)]
