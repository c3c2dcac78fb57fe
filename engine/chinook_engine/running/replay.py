"""Rebuild the results of an OUT report, or say why they cannot be."""

import hashlib
from dataclasses import replace
from pathlib import Path

from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.text import load
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import read_recipe
from chinook_engine.running.runner import Results, prepare
from chinook_engine.running.staleness import changed_inputs
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import warning
from chinook_engine.values.version import VERSION


def prepare_replay(report: Path, folder: Path, job: Job | None = None) -> Results:
    """Rebuild a report's results, or name the input that changed."""
    document = load(report)
    record, _ = read_report(document)
    advice = "Restore the original, or use 'chinook run' on this report to build from the files as they are now."
    if changes := changed_inputs(record.inputs, document.path.parent):
        raise document.error(f"{listing(f'The input {path} {how}' for path, how in changes)}. {advice}")
    results = prepare(read_recipe(document), folder, job)
    known = {entry.sha256 for entry in record.inputs}
    if extra := [path for path, sha256 in results.workflow.job.inputs.items() if sha256 not in known]:
        raise document.error(
            f"{listing(extra)} was not an input then, but would be read now. "
            "Move it away, or use 'chinook run' on this report."
        )
    if unread := [entry.name for entry in record.inputs if entry.sha256 not in results.workflow.job.inputs.values()]:
        raise document.error(f"The input {listing(unread)} is missing. {advice}")
    # Workbooks and databases carry the version of the library that wrote them, and HTML reports the date.
    different = [
        entry.name
        for entry in record.outputs
        if not entry.name.endswith((".xlsx", ".sqlite", ".html"))
        and hashlib.sha256(results.files.get(entry.name, b"")).hexdigest() != entry.sha256
    ]
    if different and record.version == VERSION:
        raise InputError(
            f"The inputs are unchanged, but {listing(different)} would differ from the original. "
            "The report's recipe may "
            "have been edited. Use 'chinook run' on the report to build from it as it stands.",
            report,
        )
    if different:
        text = f"NOT IDENTICAL: {listing(different)} differs from what version {record.version} wrote."
        return replace(results, messages=(warning(text), *results.messages))
    return results
