"""The one place where files are found, read and decoded. A zip archive counts as a folder."""

import codecs
import contextlib
import hashlib
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cache, cached_property, lru_cache
from pathlib import Path

from chinook_engine.formats.archives import archive_of, is_archive, is_hidden, open_archive
from chinook_engine.formats.disk import file_bytes, file_key, patiently
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError, placed
from chinook_engine.values.messages import Message

PIECE_BYTES = 4_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def tidied(text: str) -> str:
    """With plain spaces, and each accented letter as one character: macOS writes the accent apart."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\u00a0\u202f\u2009]", " ", text).replace("\u200b", ""))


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
            self.refuse_archive()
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
        return tidied(text)

    def pieces(self) -> Iterator[bytes]:
        """A long `text` as UTF-8, a run of whole lines at a time. Plain ASCII needs no decoding, and keeps its CRLF."""
        is_wide = b"\x00" in self.data[:200]
        data, start = self.text.encode() if is_wide else self.data, 0
        while start < len(data):
            piece = data[start : data.find(b"\n", start + PIECE_BYTES) + 1 or None]
            start += len(piece)
            odd = not piece.isascii() or b"\x00" in piece or b"\x1a" in piece or re.search(rb"\r[^\n]", piece[:5000])
            yield Document(self.path, piece).text.encode() if odd else piece

    def refuse_archive(self) -> None:
        if extension(self.path) == "ZIP":
            raise self.error(
                "This is a zip archive, which counts as a folder, but a file is needed here. "
                f"Name one inside it, like {self.path.name}/NAME. A zip inside a zip must be unzipped first."
            )

    def _decode(self) -> str:
        head = self.data[:200]
        declared = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
        for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
            if not declared and high_bytes.count(0) > len(head) // 3:
                declared = encoding
        for encoding in (declared,) if declared else ("utf-8", "cp1252"):
            try:
                return self.data.decode(encoding)
            except UnicodeDecodeError as error:
                if not declared and encoding == "utf-8" and not self.data.decode(errors="ignore").isascii():
                    self.warn(
                        "The file seems to be UTF-8 but for this line, and was read as Windows-1252, so its accents "
                        "may be wrong. Type the line again, and save it as UTF-8.",
                        self.data.count(b"\n", 0, error.start) + 1,
                    )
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


def _spellings(folder: Path) -> dict[str, str | None]:
    """A folder's names by their keys. A key that two names share picks out neither."""
    try:
        names = os.listdir(folder)
    except (OSError, ValueError):
        return {}
    found: dict[str, str | None] = dict(zip(map(file_key, names), names, strict=True))
    if len(found) < len(names):
        found |= {key: None for key, count in Counter(map(file_key, names)).items() if count > 1}
    return found


def locate_all(paths: Iterable[Path]) -> list[Path]:
    """As `locate`, with each folder listed only once."""
    spellings = cache(_spellings)
    return [locate(path, spellings) for path in paths]


def locate(path: Path, spellings: Callable[[Path], Mapping[str, str | None]] = _spellings) -> Path:
    """The path as it is on disk: a recipe from another computer may spell it in another letter case."""
    if os.path.exists(path) or path.parent == path:
        return path
    parent = locate(path.parent, spellings)
    if archive := archive_of(parent):
        with contextlib.suppress(InputError):
            if (parts := open_archive(archive).find(parent / path.name)) is not None:
                return archive.joinpath(*parts)
        return parent / path.name
    return parent / name if (name := spellings(parent).get(file_key(path.name))) else path


def on_disk(path: Path) -> Path:
    """The zip archive that holds the path, or else the path."""
    return archive_of(path) or path


def is_folder(path: Path) -> bool:
    """A folder, a zip archive, or a folder in one."""
    return _is_folder(locate(path))


def _is_folder(path: Path) -> bool:
    if (archive := archive_of(path)) and archive != path:
        with contextlib.suppress(InputError):
            return open_archive(archive).is_folder(path)
    return os.path.isdir(path) or is_archive(path)


def is_file(path: Path) -> bool:
    """Whether to try `load`. Anything in a damaged archive counts, so that `load` names the damage."""
    path = locate(path)
    if (archive := archive_of(path)) and archive != path:
        try:
            return open_archive(archive).is_file(path)
        except InputError:
            return True
    return os.path.isfile(path)


def exists(path: Path) -> bool:
    return is_file(path) or is_folder(path)


def load(path: Path, most: int | None = None) -> Document:
    """`most` is the limit in bytes, for a kind of file that has its own."""
    return load_located(locate(path), most)


def load_located(path: Path, most: int | None = None) -> Document:
    if _is_folder(path) and not is_archive(path):
        raise InputError("This is a folder, but a file is needed here.", path)
    archive = archive_of(path.parent)
    return Document(path, open_archive(archive).read(path, most) if archive else file_bytes(path, most))


def extension(path: Path) -> str:
    return unicodedata.normalize("NFC", path.suffix).lstrip(".").strip().upper()


def _names(folder: Path, *, files: bool) -> tuple[str, ...]:
    """Of a folder's files, or else its subfolders."""
    if (archive := archive_of(folder)) and open_archive(archive).is_folder(folder):
        return tuple(name for name, is_a_file in open_archive(archive).entries(folder) if is_a_file == files)
    try:
        entries = patiently(lambda: list(os.scandir(folder)))
    except (OSError, ValueError):
        raise InputError("This is not a folder that can be read. Check the name, or choose it again.", folder) from None
    if len(entries) > limits.FOLDER_FILES:
        raise InputError(f"The folder has over {limits.FOLDER_FILES:,} entries. Choose a smaller one.", folder)
    return tuple(entry.name for entry in entries if (entry.is_file() if files else entry.is_dir()))


@lru_cache(maxsize=32)
def _paths(folder: str, names: tuple[str, ...], wanted_extension: str | None) -> tuple[Path, ...]:
    """In a fixed order and without hidden ones. Kept, as every preview lists the same folders again."""
    ending = None if wanted_extension is None else file_key(wanted_extension)
    likely = (name for name in names if not is_hidden(name) and file_key(name).rstrip(". ").endswith(ending or ""))
    paths = map(Path(folder).joinpath, sorted(likely, key=lambda name: (name.casefold(), name)))
    return tuple(path for path in paths if ending is None or file_key(extension(path)) == ending)


def files_in(folder: Path, wanted_extension: str | None = None) -> list[Path]:
    """A folder's files in a fixed order, without hidden files or Excel's lock files."""
    folder = locate(folder)
    return list(_paths(str(folder), _names(folder, files=True), wanted_extension))


def folders_in(folder: Path) -> list[Path]:
    """Its subfolders. A zip archive that lies in a folder is one of its files."""
    folder = locate(folder)
    return sorted(_paths(str(folder), _names(folder, files=False), None), key=lambda path: path.name)


def files_under(folder: Path) -> Iterator[Path]:
    """A folder's files, and then its subfolders'. Links, and subfolders that may not be read, are not entered."""
    waiting = [folder]
    while waiting:
        yield from files_in(current := waiting.pop())
        waiting += [path for path in reversed(folders_in(current)) if archive_of(path) or _may_enter(path)]


def _may_enter(folder: Path) -> bool:
    try:
        os.scandir(folder).close()
    except OSError:
        return False
    return not folder.is_symlink()


def legacy_bytes(lines: list[str]) -> bytes:
    """Lines as the Visual Basic programs read them: CRLF, in the Windows code page."""
    text = unicodedata.normalize("NFC", "".join(f"{line}\r\n" for line in lines))
    try:
        return text.encode("cp1252")
    except UnicodeEncodeError as error:
        raise InputError(f"Legacy files cannot hold the letter {text[error.start]!r}. Change that name.") from None


def expanded(paths: list[Path], wanted_extension: str) -> tuple[Path, ...]:
    """Folders and patterns as their files. Windows shells leave *.MDL to the program."""
    found: list[Path] = []
    for path in paths:
        if any(mark in path.name for mark in "*?"):
            found += [file for file in files_in(path.parent) if fnmatch(file_key(file.name), file_key(path.name))] or [
                path
            ]
        else:
            found += files_in(path, wanted_extension) if is_folder(path) else [path]
    return tuple(found)
