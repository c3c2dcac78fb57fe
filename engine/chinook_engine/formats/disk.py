"""Disks as Windows has them: files that are held for a moment, and drives that cannot tell two files apart."""

import errno
import os
import time
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from chinook_engine.values import limits
from chinook_engine.values.errors import InputError

T = TypeVar("T")

WAITS = (0.02, 0.05, 0.1, 0.3, 0.5, 1.0)
"""Seconds between tries."""


def patiently(action: Callable[[], T]) -> T:
    """Try again while a virus scanner or OneDrive holds the file. Windows reports that as a lack of permission."""
    for wait in WAITS:
        try:
            return action()
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
        time.sleep(wait)
    return action()


@lru_cache(maxsize=1 << 15)
def file_key(name: str) -> str:
    """A file's name without letter case or stray spaces, and with its accents composed, for comparing."""
    return unicodedata.normalize("NFC", name).strip().casefold()


def same_file(one: Path, other: Path) -> bool:
    """`Path.samefile` goes by file numbers alone, and a WebDAV drive numbers every file 0."""
    first, second = one.stat(), other.stat()
    if first.st_ino and second.st_ino:
        return all(getattr(first, name) == getattr(second, name) for name in ("st_dev", "st_ino", "st_size"))
    return file_key(os.path.realpath(one)) == file_key(os.path.realpath(other))


def stamp(path: Path) -> tuple[int, int, int] | None:
    """What changes when a file does, or None if it cannot be told."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


def no_such_file(path: Path) -> InputError:
    return InputError("There is no such file. Check the name, or choose it again.", path)


def check_size(size: int, path: Path, most: int | None = None) -> None:
    if size > (most := most or limits.FILE_BYTES):
        raise InputError(f"The file is over the limit of {most // 10**6:,} MB. Is it the right one?", path)


def file_bytes(path: Path, most: int | None = None) -> bytes:
    def read() -> bytes:
        with path.open("rb") as file:
            check_size(size := os.fstat(file.fileno()).st_size, path, most)
            return file.read(size or (most or limits.FILE_BYTES) + 1)  # a pipe has no size

    try:
        data = patiently(read)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise no_such_file(path) from None
    except OSError as error:
        raise InputError(f"The file cannot be read ({error.strerror}). Close it in other programs.", path) from None
    check_size(len(data), path, most)
    return data
