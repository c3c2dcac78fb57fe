"""The one place where files are found, read and decoded."""

import codecs
import hashlib
import os
import re
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path

from chinook_engine.values import limits
from chinook_engine.values.errors import InputError, placed
from chinook_engine.values.messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass(frozen=True, eq=False)
class Document:
    """A file's bytes, with its name for messages."""

    path: Path
    data: bytes
    messages: list[Message] = field(default_factory=list)
    """What its reader has to say about it."""

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        """The text, with LF line ends and without a byte-order or DOS end-of-file mark."""
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("This is an old (.xls) or password-protected workbook. Save it as .xlsx or CSV.")
        if self.is_workbook:
            raise self.error("This is a workbook or zip archive, but a text file is needed here.")
        text = self._decode().rstrip("\x00").lstrip("\ufeff")
        if "\x1a" in text:
            text, _, after = text.partition("\x1a")
            if after.strip("\x1a\x00 \t\r\n"):
                raise self.error("Data follows a DOS end-of-file mark. Remove the mark.", text.count("\n") + 1)
        if "\x00" in text:
            raise self.error("This is not a text file. Choose another file, or save it as text.")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text if text.isascii() else re.sub("[\u00a0\u202f\u2009]", " ", text).replace("\u200b", "")

    def _decode(self) -> str:
        head = self.data[:200]
        declared = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
        for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
            if not declared and high_bytes.count(0) > len(head) // 3:
                declared = encoding
        for encoding in (declared,) if declared else ("utf-8", "cp1252"):
            try:
                return self.data.decode(encoding)
            except UnicodeDecodeError:
                continue
        raise self.error("The text cannot be decoded. Save the file as UTF-8, or choose another file.")

    def lines(self) -> list[tuple[int, str]]:
        """Numbered lines that hold something, without the empty cells that Excel leaves at their ends."""
        trimmed = (line.rstrip(" \t,;") for line in self.text.split("\n"))
        lines = [(number, line) for number, line in enumerate(trimmed, 1) if line]
        if not lines:
            raise self.error("The file is empty. Choose another file.")
        if len(lines) > limits.TABLE_ROWS:
            raise self.error(f"The file has over {limits.TABLE_ROWS:,} lines, which is past the limit. Split it.")
        return lines

    def error(self, problem: str, where: int | str | None = None) -> InputError:
        return InputError(problem, self.path, where)

    def warn(self, text: str, where: int | str | None = None) -> None:
        self.messages.append(Message("warning", placed(text, self.path.name, where), path=self.path))

    def note(self, text: str, where: int | str | None = None) -> None:
        self.messages.append(Message("note", placed(text, self.path.name, where), path=self.path))


def locate(path: Path) -> Path:
    """The path as it is on disk: a recipe from Windows may spell it in another letter case."""
    if os.path.exists(path) or path.parent == path:
        return path
    parent = locate(path.parent)
    try:
        matches = [name for name in os.listdir(parent) if name.strip().casefold() == path.name.strip().casefold()]
    except (OSError, ValueError):
        return path
    return parent / matches[0] if len(matches) == 1 else path


def load(path: Path) -> Document:
    path = locate(path)
    try:
        if path.is_dir():
            raise InputError("This is a folder, but a file is needed here.", path)
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            too_large = size > limits.FILE_BYTES
            data = b"" if too_large else file.read(size or limits.FILE_BYTES + 1)  # a pipe has no size
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError("There is no such file. Check the name, or choose it again.", path) from None
    except OSError as error:
        raise InputError(f"The file cannot be read ({error.strerror}). Close it in other programs.", path) from None
    if too_large or len(data) > limits.FILE_BYTES:
        raise InputError(f"The file is over the limit of {limits.FILE_BYTES // 10**6} MB. Is it the right one?", path)
    return Document(path, data)


def extension(path: Path) -> str:
    return path.suffix.lstrip(".").strip().upper()


def files_in(folder: Path, wanted_extension: str | None = None) -> list[Path]:
    """A folder's files in a fixed order, without hidden files or Excel's lock files."""
    folder = locate(folder)
    try:
        entries = list(os.scandir(folder))
    except (OSError, ValueError):
        raise InputError("This is not a folder that can be read. Check the name, or choose it again.", folder) from None
    if len(entries) > limits.FOLDER_FILES:
        raise InputError(f"The folder has over {limits.FOLDER_FILES:,} entries. Choose a smaller one.", folder)
    files = [folder / entry.name for entry in entries if entry.is_file() and not entry.name.startswith((".", "~$"))]
    wanted = [path for path in files if wanted_extension is None or extension(path) == wanted_extension.upper()]
    return sorted(wanted, key=lambda path: (path.name.casefold(), path.name))


def legacy_bytes(lines: list[str]) -> bytes:
    """Lines as the Visual Basic programs read them: CRLF, in the Windows code page."""
    text = "".join(f"{line}\r\n" for line in lines)
    try:
        return text.encode("cp1252")
    except UnicodeEncodeError as error:
        raise InputError(f"Legacy files cannot hold the letter {text[error.start]!r}. Change that name.") from None


def expanded(paths: list[Path], wanted_extension: str) -> tuple[Path, ...]:
    """Folders and patterns as their files. Windows shells leave *.MDL to the program."""
    found: list[Path] = []
    for path in paths:
        if any(mark in path.name for mark in "*?"):
            found += [file for file in files_in(path.parent) if fnmatch(file.name.lower(), path.name.lower())] or [path]
        else:
            found += files_in(path, wanted_extension) if path.is_dir() else [path]
    return tuple(found)
