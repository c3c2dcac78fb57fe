"""Write files whole or not at all, never over an input, and never outside the chosen folder."""

import contextlib
import errno
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from chinook_engine.formats.text import locate
from chinook_engine.values.errors import InputError, listing

_RESERVED = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|COM[0-9¹²³]|LPT[0-9¹²³]) *(\..*)?", re.IGNORECASE)


class WouldReplace(InputError):
    """Results exist already, and the user has not agreed to replace them."""

    def __init__(self, paths: list[Path]) -> None:
        super().__init__(
            f"{listing(p.name for p in paths)} would be replaced. Choose another folder, or allow it (--replace).",
            paths[0].parent,
        )
        self.paths = paths


def check_file_name(name: str) -> str:
    """Refuse a name that is a path, or that Windows cannot store."""
    illegal = re.search(r'[<>:"/\\|?*\x00-\x1f]', name) or name.startswith(".") or name != name.strip().rstrip(".")
    if not name or illegal or _RESERVED.fullmatch(name) or len(name) > 150:
        raise InputError(f"{name!r} cannot be a file name on Windows. Use letters, digits, spaces and dashes.")
    return name


def write_files(
    folder: Path, files: Mapping[str, bytes], *, replace: bool = False, inputs: Iterable[Path] = ()
) -> list[Path]:
    """Write every file or none. A name may start with a subfolder and a slash."""
    targets = {locate(folder.joinpath(*map(check_file_name, name.split("/")))): data for name, data in files.items()}
    if len({str(path).casefold() for path in targets}) < len(files):
        raise InputError("Two results would have the same file name. Give them different names.", folder)
    current = folder
    try:
        changed = {}
        protected = [path for path in inputs if path.exists()]
        for current, data in targets.items():
            if not current.parent.resolve().is_relative_to(locate(folder).resolve()):
                raise InputError("This leads outside the chosen folder, so nothing was written.", current)
            if current.exists() and current.read_bytes() == data:
                continue
            if current.exists() and any(current.samefile(path) for path in protected):
                raise InputError("A result would overwrite this input. Choose another folder or name.", current)
            changed[current] = data
        if (existing := [path for path in changed if path.exists()]) and not replace:
            raise WouldReplace(existing)
    except OSError as error:
        raise _explained(error, current) from None
    _swap_in(changed)
    return list(targets)


def _swap_in(files: dict[Path, bytes]) -> None:
    """Stage everything beside its target first, so that only renames remain; undo them if one fails."""
    staged = {path: path.with_name(f".{uuid.uuid4().hex[:12]}.new") for path in files}
    backups = {path: staged[path].with_suffix(".old") for path in files if path.exists()}
    done: list[Path] = []
    path = Path()
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with staged[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if path in backups:
                path.open("r+b").close()  # fails now, before anything changes, if Excel has it open
                shutil.copy2(path, backups[path])
        for path in files:
            os.replace(staged[path], path)
            done.append(path)
    except BaseException as error:
        for written in done:
            with contextlib.suppress(OSError):
                os.replace(backups.pop(written), written) if written in backups else written.unlink()
        if isinstance(error, OSError):
            raise _explained(error, path) from None
        raise
    finally:
        for leftover in (*staged.values(), *backups.values()):
            with contextlib.suppress(OSError):
                leftover.unlink()


def _explained(error: OSError, path: Path) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        advice = "The disk is full. Free some space or choose another folder."
    elif isinstance(error, PermissionError) and os.path.exists(path):
        advice = "The file is open in another program, such as Excel, or is read-only. Close it and try again."
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        advice = "The folder is read-only. Choose another folder."
    else:
        advice = f"The file cannot be written ({error.strerror}). Choose another folder."
    return InputError(f"{advice} Nothing was changed.", path)
