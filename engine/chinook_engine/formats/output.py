"""Write files whole or not at all, never over an input, and never outside the chosen folder."""

import contextlib
import errno
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

from chinook_engine.formats.archives import archive_of
from chinook_engine.formats.disk import file_key, patiently, same_file
from chinook_engine.formats.text import locate, locate_all, on_disk
from chinook_engine.values.errors import InputError, listing

_RESERVED = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|COM[0-9¹²³]|LPT[0-9¹²³]) *(\..*)?", re.IGNORECASE)


class WouldReplace(InputError):
    """Results exist already, and the user has not agreed to replace them."""

    def __init__(self, paths: list[Path], remark: str = "") -> None:
        problem = f"{listing(p.name for p in paths)} would be replaced. {remark}".strip()
        super().__init__(f"{problem} Choose another folder, or allow it (--replace).", paths[0].parent)
        self.paths, self.remark = paths, remark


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
    paths = locate_all(folder.joinpath(*map(check_file_name, name.split("/"))) for name in files)
    targets = dict(zip(paths, files.values(), strict=True))
    if len({file_key(str(path)) for path in targets}) < len(files):
        raise InputError("Two results would have the same file name. Give them different names.", folder)
    if archive := archive_of(locate(folder)):
        raise InputError("Results cannot be written into a zip archive. Choose a folder.", archive)
    current = folder
    try:
        changed = {}
        protected = [path for path in set(map(on_disk, inputs)) if path.exists()]
        for current, data in targets.items():
            if not current.parent.resolve().is_relative_to(locate(folder).resolve()):
                raise InputError("This leads outside the chosen folder, so nothing was written.", current)
            if current.exists() and patiently(current.read_bytes) == data:
                continue
            if current.exists() and any(same_file(current, path) for path in protected):
                raise InputError("A result would overwrite this input. Choose another folder or name.", current)
            changed[current] = data
        if (existing := [path for path in changed if path.exists()]) and not replace:
            raise WouldReplace(existing)
    except OSError as error:
        raise _explained(error, current, "") from None
    _swap_in(changed)
    return list(targets)


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _back_up(path: Path, backup: Path) -> None:
    """Opening it for writing fails now, before anything changes, if Excel has it. `shutil.copy2` trusts `samefile`."""
    with path.open("r+b") as file:
        backup.write_bytes(file.read())
    with contextlib.suppress(OSError):
        shutil.copystat(path, backup)


def _undo(done: list[Path], backups: dict[Path, Path]) -> str:
    """Put the earlier files back. Where that fails, say so, and take the backup off the list so that it is kept."""
    changed = []
    for path in done:
        backup = backups.pop(path, None)
        try:
            patiently(partial(os.replace, backup, path) if backup else path.unlink)
        except OSError:
            changed.append(
                f"{path} was replaced, and the earlier file is kept as {backup}" if backup else f"{path} is new"
            )
    if not changed:
        return ""
    return f"The folder now mixes new results with earlier ones, so write them again: {'; '.join(changed)}."


def _swap_in(files: dict[Path, bytes]) -> None:
    """Stage everything beside its target first, so that only renames remain; undo them if one fails."""
    staged = {path: path.with_name(f".{uuid.uuid4().hex[:12]}.new") for path in files}
    backups = {path: staged[path].with_suffix(".old") for path in files if path.exists()}
    done: list[Path] = []
    path = Path()
    try:
        for path, data in files.items():
            patiently(partial(path.parent.mkdir, parents=True, exist_ok=True))
            patiently(partial(_write, staged[path], data))
            if path in backups:
                patiently(partial(_back_up, path, backups[path]))
        for path in files:
            patiently(partial(os.replace, staged[path], path))
            done.append(path)
    except BaseException as error:
        changed = _undo(done, backups)
        if isinstance(error, OSError):
            raise _explained(error, path, changed) from None
        if changed:
            raise InputError(f"Writing was stopped. {changed}") from error
        raise
    finally:
        for leftover in (*staged.values(), *backups.values()):
            with contextlib.suppress(OSError):
                if os.path.exists(leftover):
                    patiently(leftover.unlink)


def _explained(error: OSError, path: Path, changed: str) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        advice = "The disk is full. Free some space or choose another folder."
    elif isinstance(error, PermissionError) and os.path.exists(path):
        advice = "The file is open in another program, such as Excel, or is read-only. Close it and try again."
    elif isinstance(error, PermissionError) or error.errno == errno.EROFS:
        advice = "The folder is read-only. Choose another folder."
    else:
        advice = f"The file cannot be written ({error.strerror}). Choose another folder."
    return InputError(f"{advice} {changed or 'Nothing was changed.'}", path)


def remove_leftovers(folder: Path) -> None:
    """The staged files and backups of a write that was killed."""
    for path in folder.glob(".*") if folder.is_dir() else ():
        if re.fullmatch(r"\.[0-9a-f]{12}\.(new|old)", path.name):
            with contextlib.suppress(OSError):
                path.unlink()
