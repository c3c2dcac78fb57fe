"""The OUT report that an input was written with, if it is still beside it. Such a report is not itself an input."""

import contextlib
from collections.abc import Hashable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from chinook_engine.formats.disk import stamp
from chinook_engine.formats.out_report import is_report, read_report
from chinook_engine.formats.text import files_in, load, locate, on_disk
from chinook_engine.running.job import Job
from chinook_engine.values.errors import InputError


class Written(NamedTuple):
    name: str
    """The file's, when it was written."""
    report: str
    recipe: str
    report_file: Path


def report_folder(folder: Path) -> Path:
    """Where the report of a folder's files is. Whole-fish MDL files may lie one level under theirs."""
    return folder.parent if folder.name == "integer" else folder


@lru_cache(maxsize=128)
def _outputs(path: Path, _version: Hashable) -> dict[str, Written]:
    if not is_report(report := load(path)):
        return {}
    record, recipe = read_report(report)
    return {entry.sha256 or entry.name: Written(entry.name, report.text, recipe, path) for entry in record.outputs}


def written_in(folder: Path) -> dict[str, Written]:
    """The outputs of the folder's reports, by SHA-256. A file that has changed since is not among them."""
    outputs: dict[str, Written] = {}
    with contextlib.suppress(InputError):
        for path in files_in(folder, "OUT"):
            with contextlib.suppress(InputError):
                outputs |= _outputs(path, stamp(on_disk(path)))
    return outputs


def written_as(path: Path, job: Job) -> Written | None:
    """Of a file that the job has read."""
    path = locate(path)
    return written_in(path.parent).get(job.inputs.get(path, ""))
