"""Files against the OUT reports that record how they were made. A report is run again, not taken at its word."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.formats.out_report import Record
from chinook_engine.formats.recognise import kind_by_extension
from chinook_engine.formats.text import Document, locate
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import find_entry, read_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.staleness import changed_inputs, changes_in_words
from chinook_engine.tools.audit import grids
from chinook_engine.tools.audit.inventory import READERS, Item, fingerprint, of_kind
from chinook_engine.tools.audit.reporting import FindingsWorkflow
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.messages import texts

RESULTS = ("mdl", "stk", "bse", "fpa", "spfi", "stf", "hrj", "evo", "prn", "ccc", "stock ccc")
INPUT_KINDS = {"fpa": ("spfi", "stk", "mdl"), "spfi": ("hrj", "cat"), "stk": ("mdl",)}
LAST_DIGITS = 1e-12
"""Relative. A file's fifteenth digits depend on the processor."""


class Report:
    """An OUT report, and the state of its inputs now. They count as inputs of the audit."""

    def __init__(self, item: Item[Record], job: Job) -> None:
        self.item, self.record, self.job = item, item.content, job
        self.inputs = [find_entry(entry, item.path.parent) for entry in self.record.inputs]
        self.changes = changed_inputs(self.record.inputs, item.path.parent)
        for path in self.inputs:
            if (path, "is missing") not in self.changes:
                job.read(path, fingerprint)

    def name_of_copy(self, item: Item[object]) -> str | None:
        """What the report calls a file that has the very bytes that it wrote."""
        return next((each.name for each in self.record.outputs if each.sha256 == self.job.inputs[item.path]), None)

    def name_of_place(self, item: Item[object]) -> str | None:
        """What the report calls a file that lies where it wrote one."""
        beside = (each.name for each in self.record.outputs if locate(self.item.path.parent / each.name) == item.path)
        return next(beside, None)

    def has_other_inputs_than(self, given: Sequence[Item[object]], result_kind: str) -> bool:
        """Whether the user asked for a check against files that the report did not use."""
        known = {entry.sha256 for entry in (*self.record.inputs, *self.record.outputs)}
        for kind in INPUT_KINDS.get(result_kind, ()):
            theirs = {self.job.inputs[item.path] for item in of_kind(given, kind)}
            own = {entry.sha256 for entry in self.record.inputs if kind_by_extension(Path(entry.name)) == kind}
            if theirs and not (theirs & known if kind == "spfi" else own <= theirs):
                return True
        return False

    @cached_property
    def rerun(self) -> tuple[dict[str, bytes], list[str]]:
        """The recipe's files from its inputs as they are now, and its warnings; or no files, and why."""
        try:
            workflow = workflow_for(self.job.read(self.item.path, read_recipe), self.job.part())
            if isinstance(workflow, FindingsWorkflow):
                return {}, ["It is the report of an audit."]
            return workflow.files(), texts(workflow.messages(), "warning")
        except InputError as error:
            return {}, [error.problem]

    def _differing(self, item: Item[object], data: bytes) -> int:
        """How many of a file's values are not those in `data`."""
        document = Document(item.path, data)
        if document.sha256 == self.job.inputs[item.path]:
            return 0
        if item.kind not in grids.KINDS:
            return int(self.job.read(item.path, _lines) != _lines(document))
        again = replace(item, content=READERS[item.kind](document))
        _, ours, theirs = grids.align(grids.grid_of(again), grids.grid_of(item))
        differs = ~np.isclose(ours, theirs, rtol=LAST_DIGITS, atol=0, equal_nan=True)
        return int(differs.sum()) + len(grids.other_headers(again, item))

    def check(self, item: Item[object], name: str) -> Finding | None:
        """None if the report can say nothing, because its inputs are not at hand."""
        files, said = self.rerun
        report, is_edited = self.item.name, self.name_of_copy(item) is None
        found = Finding("difference", item.kind, "", file=item.name, sources=self.inputs)
        cells = self._differing(item, files[name]) if name in files else None
        if cells == 0:
            names = listing(path.name for path in self.inputs)
            # One run makes many stocks' HRJ files, so its warnings are given once.
            said = said if item.kind != "hrj" or name == next(iter(files)) else []
            detail = f"Run again on {names}, it gives the same values." + "".join(f" It warns: {text}" for text in said)
            return replace(
                found, level="reproduced", title=f"{item.name} follows from the recipe in {report}", detail=detail
            )
        if cells is None:
            evidence = f"The recipe in {report} no longer gives this file. {' '.join(said)}".strip()
        else:
            values = counted(cells, "value") if item.kind in grids.KINDS else "its contents"
            evidence = f"Run again, the recipe in {report} gives a file that differs in {values}."
        if any(how == "has changed" or cells for _, how in self.changes):
            title = f"{item.name} is out of date: {changes_in_words(self.changes)} since it was made"
            advice = f"Open {report} and write the results again, or restore the earlier inputs."
        elif is_edited:
            title = f"{item.name} has been changed since {report} recorded it"
            advice = f"If that was not meant, replay {report}, which restores it."
            found = replace(found, level="hint", kind="edited") if cells is None else found
        elif cells is None:
            return None
        else:
            title = f"{item.name} is not what its recipe gives today"
            advice = f"Replay {report}, which says what has changed since version {self.record.version} wrote it."
        return replace(found, title=title, detail=evidence, advice=advice, cells=cells or 0)

    def findings(self) -> Iterator[Finding]:
        if self.changes:
            name = self.item.name
            title, detail = f"{name}: its results are out of date", f"{changes_in_words(self.changes)}."
            if all(how == "is missing" for _, how in self.changes):
                title = f"{name} cannot vouch for its results, because inputs are missing"
            yield Finding("hint", "out-of-date", title, detail, name)


def _lines(document: Document) -> list[list[str]]:
    return [line.split() for _, line in document.lines()]


def makers(item: Item[object], reports: Sequence[Report]) -> list[tuple[Report, str]]:
    """The reports that speak of a file, with their names for it. One that lies beside it speaks alone."""
    if item.kind not in RESULTS:
        return []
    copies = [(report, name) for report in reports if (name := report.name_of_copy(item))]
    places = [(report, name) for report in reports if (name := report.name_of_place(item))]
    return [each for each in copies if each in places] or copies or places
