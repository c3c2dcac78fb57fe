"""A folder of files of one kind. One that is bad stops the run, until the user chooses to go on without it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chinook_engine.formats.text import files_in
from chinook_engine.values.errors import InputError, Offer, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, warning


class Folder:
    def __init__(self, path: Path, extension: str | None, skipped: tuple[str, ...], setting: str) -> None:
        """`setting` is the recipe's field that lists the `skipped` names."""
        self.path, self.skipped, self.setting = path, skipped, setting
        self._all = files_in(path, extension)
        left_out = set(map(name_key, skipped))
        self.paths = [file for file in self._all if not left_out or name_key(file.name) not in left_out]

    @contextmanager
    def reading(self, path: Path) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if error.path != path:
                raise
            offer = Offer(f"Go on without {path.name}", self.setting, (*self.skipped, path.name))
            problem = f"{error.problem} Or go on without this file (--skip {path.name})."
            raise InputError(problem, path, error.where, offer=offer) from None

    def checks(self) -> Iterator[Message]:
        kept = set(self.paths)
        if left_out := [file.name for file in self._all if file not in kept]:
            yield warning(f"Left out, as you chose: {listing(left_out, 50)}.", self.setting)
        if absent := [
            name for name in self.skipped if name_key(name) not in (name_key(file.name) for file in self._all)
        ]:
            yield warning(f"To be left out, but not in the folder: {listing(absent)}. Check the names.", self.setting)
