"""Which results in a folder are out of date because an input has changed."""

import contextlib
from pathlib import Path

from chinook_engine.formats.out_report import is_report, read_report
from chinook_engine.formats.text import files_in, load
from chinook_engine.model.errors import InputError
from chinook_engine.model.views import Table
from chinook_engine.workflows.runner import changed_inputs, changes_in_words


def status_table(folder: Path) -> Table:
    """A row for each OUT report in the folder and its subfolders."""
    rows = []
    reports = files_in(folder, "OUT")
    for subfolder in sorted(path for path in folder.iterdir() if path.is_dir() and not path.name.startswith(".")):
        with contextlib.suppress(InputError):
            reports += files_in(subfolder, "OUT")
    for path in reports:
        name = path.relative_to(folder).as_posix()
        try:
            if is_report(document := load(path)):
                record = read_report(document)[0]
                changes = changed_inputs((*record.inputs, *record.recipe_files), path.parent)
                rows.append((name, "OUT OF DATE" if changes else "up to date", changes_in_words(changes)))
        except InputError as error:
            rows.append((name, "unreadable", error.problem))
    return Table.of("Earlier results", ["Report", "Status", "Why"], rows)
