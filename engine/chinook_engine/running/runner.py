"""Run a recipe. The window, the command line and scripts all come through here."""

import datetime
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from chinook_engine.formats.digits import ALL_SUMMED_BYTES, SUMMED_BYTES, checksums
from chinook_engine.formats.out_report import (
    Entry,
    Record,
    Remark,
    is_compared,
    is_report,
    read_report,
    recipe_hash,
    report_bytes,
    table_lines,
)
from chinook_engine.formats.output import WouldReplace, check_file_name, write_files
from chinook_engine.formats.recipe import FORMAT, recipe_text, relative_text, to_plain
from chinook_engine.formats.text import is_file, load
from chinook_engine.running.chain import Chain, Link, clash
from chinook_engine.running.edits import edits_between
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import RESULTS_COPY, naming, read_recipe, read_saved
from chinook_engine.running.registry import title_of, workflow_for
from chinook_engine.running.staleness import listings
from chinook_engine.running.workflow import AnyWorkflow, Part
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message, texts, warnings_first
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.version import VERSION


@dataclass(frozen=True, eq=False)
class Results:
    """Finished files that are not on disk yet."""

    workflow: AnyWorkflow
    folder: Path
    files: dict[str, bytes]
    messages: tuple[Message, ...]
    recipe_file: Path | None = None
    outputs: tuple[Entry, ...] = ()
    """The results as the report records them, with those of the parts."""

    def write(self, *, replace: bool = False) -> list[Path]:
        inputs = [*self.workflow.job.inputs, *filter(None, [self.recipe_file])]
        try:
            return write_files(self.folder, self.files, replace=replace, inputs=inputs)
        except WouldReplace as error:
            names = listing(self._left_without_record())
            remark = f"That would leave {names} with no report. Another name or folder for these results keeps it."
            raise WouldReplace(error.paths, f"{self._how_earlier_differ()} {names and remark}".strip()) from None

    def _how_earlier_differ(self) -> str:
        """So that one stock's results are not taken for an earlier try at another's."""
        try:
            earlier = read_saved(load(self.folder / f"{self.workflow.name}.OUT")).recipe
        except InputError:
            return ""
        edits = edits_between(earlier, self.workflow.recipe, self.folder)
        return f"Since they were written: {listing(edits, 3)}." * bool(edits)

    def _left_without_record(self) -> list[str]:
        """Earlier results that stay, although the report that describes them is replaced."""
        try:
            earlier = read_report(load(self.folder / f"{self.workflow.name}.OUT"))[0].outputs
        except InputError:
            return []
        return [entry.name for entry in earlier if entry.name not in self.files and is_file(self.folder / entry.name)]


def prepare(recipe: Recipe, folder: Path, job: Job | None = None) -> Results:
    """Work out every file, with the OUT report and the recipe as they should read in `folder`."""
    return _prepare(workflow_for(recipe, job), folder)


def prepare_link(link: Link, chain: Chain, job: Job) -> Results:
    """As `prepare`, for a project. Its folder travels whole, so its reports hold no full paths."""
    return _prepare(
        workflow_for(link.recipe, job), link.folder, link.file, alone=not chain.shares_folder(link), portable=True
    )


def _prepare_parts(workflow: AnyWorkflow, folder: Path, portable: bool) -> Iterator[tuple[Part, Results]]:
    """Parts are written together or not at all, so none can wait for another's results."""
    parts = {
        Link(part.recipe_file, part.workflow.recipe, folder / check_file_name(part.subfolder)): part
        for part in workflow.parts()
    }
    chain = Chain(parts)
    for fault in chain.clashes().values():
        raise fault
    writers: dict[Path, Link] = {}
    for link, part in parts.items():
        with naming(link.file):
            results = _prepare(
                part.workflow, link.folder, link.file, alone=not chain.shares_folder(link), portable=portable
            )
        for name in results.files:
            if (other := writers.setdefault(link.folder / name, link)) is not link:
                raise clash(link, other, name)
        yield part, results


def _prepare(
    workflow: AnyWorkflow, folder: Path, recipe_file: Path | None = None, *, alone: bool = True, portable: bool = False
) -> Results:
    files = {file: data for file, data in workflow.files().items() if alone or file not in workflow.only_alone}
    name = check_file_name(workflow.name)
    trail, messages = list(workflow.trail()), workflow.messages()
    from_parts: dict[str, bytes] = {}
    is_light = sum(len(data) for data in files.values() if len(data) <= SUMMED_BYTES) <= ALL_SUMMED_BYTES
    outputs = [
        Entry(file, None, hashlib.sha256(data).hexdigest(), checksums(data) if is_light and is_compared(file) else None)
        for file, data in files.items()
    ]
    for part, results in _prepare_parts(workflow, folder, portable):
        from_parts |= {f"{part.subfolder}/{file}": data for file, data in results.files.items()}
        outputs += [replace(entry, name=f"{part.subfolder}/{entry.name}") for entry in results.outputs]
        messages += part.messages(workflow.recipe, results.messages)
    messages = warnings_first(messages)
    text = recipe_text(workflow.recipe, folder)
    record = _record(workflow, folder, tuple(outputs), recipe_file, text, portable)
    record = replace(record, warnings=tuple(Remark(each.setting, each.text) for each in messages if each.is_warning))
    heading = [
        f"{title_of(workflow.recipe)}: {name}",
        f"Current Date: {datetime.date.today().isoformat()}",
        f"Chinook Desktop version: {VERSION}",
        f'To rebuild these results: chinook replay "{name}.OUT" --out FOLDER',
    ]
    sections = [
        ("Warnings", texts(messages, "warning")),
        ("Breadcrumb", trail),
        ("Notes", texts(messages, "note")),
        *((table.title, table_lines(table)) for table in workflow.report_tables() if table.rows),
        ("Inputs (SHA-256)", [f"{entry.sha256}  {entry.name}" for entry in record.inputs]),
    ]
    records = {f"{name}.OUT": report_bytes(heading, sections, record, text), name + RESULTS_COPY: text.encode()}
    workflow.job.progress(1, 1, "Writing")
    return Results(workflow, folder, from_parts | files | records, tuple(messages), outputs=record.outputs)


def prepare_file(path: Path, folder: Path, job: Job | None = None) -> Results:
    """As `prepare`, for a saved recipe, which the results must not overwrite."""
    document = load(path)
    results = prepare(read_recipe(document), folder, job)
    return results if is_report(document) else replace(results, recipe_file=document.path)


def _record(
    workflow: AnyWorkflow,
    folder: Path,
    outputs: tuple[Entry, ...],
    recipe_file: Path | None,
    recipe: str,
    portable: bool,
) -> Record:
    def entry(path: Path, sha256: str | None = None) -> Entry:
        return Entry(relative_text(path, folder), None if portable else path.resolve().as_posix(), sha256)

    paths: dict[Path, str] = {}
    to_plain(workflow.recipe, lambda path: paths.setdefault(path, ""))
    inputs = sorted({entry(*item) for item in workflow.job.inputs.items()}, key=lambda item: item.name)
    origin = (entry(recipe_file, load(recipe_file).sha256),) if recipe_file else ()
    return Record(
        FORMAT,
        VERSION,
        tuple(inputs),
        tuple(map(entry, paths)),
        outputs,
        origin,
        recipe_hash(recipe),
        listings(paths, workflow.job.inputs, folder),
        summary=tuple(Remark(*item) for item in workflow.summary().items()),
    )
