"""The OUT report that an input was written with, if it is still beside it. Such a report is not itself an input."""

import contextlib
from pathlib import Path
from typing import NamedTuple

from chinook_engine.formats.out_report import is_report, read_report
from chinook_engine.formats.text import files_in, load, locate
from chinook_engine.running.job import Job
from chinook_engine.values.errors import InputError


class Written(NamedTuple):
    name: str
    """The file's, when it was written."""
    report: str
    recipe: str


def written_in(folder: Path) -> dict[str, Written]:
    """The outputs of the folder's reports, by SHA-256. A file that has changed since is not among them."""
    outputs: dict[str, Written] = {}
    with contextlib.suppress(InputError):
        for path in files_in(folder, "OUT"):
            with contextlib.suppress(InputError):
                if is_report(report := load(path)):
                    record, recipe = read_report(report)
                    for entry in record.outputs:
                        outputs[entry.sha256 or entry.name] = Written(entry.name, report.text, recipe)
    return outputs


def written_as(path: Path, job: Job) -> Written | None:
    """Of a file that the job has read."""
    path = locate(path)
    return written_in(path.parent).get(job.inputs.get(path, ""))
