"""A zip archive as a folder that can only be read. Nothing is unpacked to disk."""

import contextlib
import io
import os
import zipfile
import zlib
from collections.abc import Hashable
from functools import lru_cache
from itertools import takewhile
from pathlib import Path
from typing import TypeAlias

from chinook_engine.formats.disk import check_size, file_bytes, file_key, no_such_file, stamp
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError

Parts: TypeAlias = tuple[str, ...]

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)
_CLUTTER = ("__macosx", "thumbs.db", "desktop.ini")
_ENCRYPTED, _UTF8 = 0x1, 0x800


def is_hidden(name: str) -> bool:
    """Hidden files, and Excel's lock files."""
    return name.startswith((".", "~$"))


def is_archive(path: Path) -> bool:
    return path.name.strip().lower().endswith(".zip") and os.path.isfile(path)


def archive_of(path: Path) -> Path | None:
    """The zip that the path is, or leads into."""
    return next(filter(is_archive, (path, *path.parents)), None) if ".zip" in str(path).lower() else None


def _parts(entry: zipfile.ZipInfo) -> Parts:
    name = entry.filename
    if not entry.flag_bits & _UTF8:
        with contextlib.suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            name = name.encode("cp437").decode()
    return tuple(part for part in name.replace("\\", "/").split("/") if part not in ("", "."))


def _key(parts: Parts) -> Parts:
    return tuple(map(file_key, parts))


class Archive:
    """If one folder wraps all of the files, a path may name it or leave it out."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file_bytes(path)))
        except _DAMAGE:
            raise InputError("The zip archive is damaged or cut short. Download or copy it again.", path) from None
        entries = self._zip.infolist()
        if len(entries) > limits.FOLDER_FILES or sum(entry.file_size for entry in entries) > limits.ARCHIVE_BYTES:
            raise InputError(
                f"The zip archive is past the limit of {limits.FOLDER_FILES:,} entries or "
                f"{limits.ARCHIVE_BYTES // 10**6:,} MB unpacked. Unzip the files that you need.",
                path,
            )
        files = [
            (parts, entry)
            for entry in entries
            if (parts := _parts(entry))
            and not entry.filename.endswith(("/", "\\"))
            and not any(is_hidden(part) or part.lower() in _CLUTTER or ":" in part for part in parts)
        ]
        levels = zip(*(parts[:-1] for parts, _ in files), strict=False)
        self._wrapper = tuple(names[0] for names in takewhile(lambda names: len(set(names)) == 1, levels))
        self._files: dict[Parts, zipfile.ZipInfo] = {}
        self._spellings: dict[Parts, Parts] = {(): ()}
        for whole, entry in files:
            parts = whole[len(self._wrapper) :]
            if len(parts) > limits.ARCHIVE_DEPTH:
                raise InputError(f"The zip archive has folders over {limits.ARCHIVE_DEPTH} deep. Unzip it.", path)
            if _key(parts) in self._spellings:
                raise InputError(f"The zip archive holds {'/'.join(whole)} twice. Unzip it, and keep one.", path)
            for end in range(1, len(parts) + 1):
                self._spellings.setdefault(
                    _key(parts[:end]), (*self._spellings[_key(parts[: end - 1])], parts[end - 1])
                )
            self._files[self._spellings[_key(parts)]] = entry

    def find(self, path: Path) -> Parts | None:
        """A file's or folder's place, as the archive spells it."""
        key, wrapper = _key(path.relative_to(self.path).parts), _key(self._wrapper)
        if key not in self._spellings and key[: len(wrapper)] == wrapper[: len(key)]:
            key = key[len(wrapper) :]
        return self._spellings.get(key)

    def is_file(self, path: Path) -> bool:
        return self.find(path) in self._files

    def is_folder(self, path: Path) -> bool:
        return self.find(path) is not None and not self.is_file(path)

    def entries(self, folder: Path) -> list[tuple[str, bool]]:
        """Each name in the folder, and whether it is a file."""
        place = self.find(folder)
        return [
            (parts[-1], parts in self._files) for parts in self._spellings.values() if parts and parts[:-1] == place
        ]

    def read(self, path: Path, most: int | None = None) -> bytes:
        if (entry := self._files.get(self.find(path) or ())) is None:
            raise no_such_file(path)
        check_size(entry.file_size, path, most)
        if entry.flag_bits & _ENCRYPTED:
            raise InputError("The zip archive needs a password. Unzip it, and choose the folder.", self.path)
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("The zip archive is packed in an unusual way. Unzip it, and choose the folder.", self.path)
        try:
            with self._zip.open(entry) as file:
                return file.read(entry.file_size + 1)
        except _DAMAGE:
            raise InputError("The file is damaged in its zip archive. Download or copy that again.", path) from None


@lru_cache(maxsize=4)
def _opened(path: Path, _version: Hashable) -> Archive:
    return Archive(path)


def open_archive(path: Path) -> Archive:
    """Kept in memory until it changes, so that the file is not held open."""
    return _opened(path, (os.path.abspath(path), stamp(path)))
