"""Decide what opening a file means."""

from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from chinook_engine.formats.archives import archive_of
from chinook_engine.formats.columns import head_of
from chinook_engine.formats.disk import check_size
from chinook_engine.formats.downloads import is_download
from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.text import is_folder, load
from chinook_engine.running.recipes import read_recipe, read_saved
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.replay import corrections_since
from chinook_engine.running.staleness import changed_inputs, changes_in_words
from chinook_engine.running.workflow import AnyWorkflow
from chinook_engine.tools.audit.front import AuditRecipe
from chinook_engine.tools.mdl.front import recipe_from_legacy
from chinook_engine.tools.model.front import recipe_from_opt
from chinook_engine.tools.recoveries.front import RecoveriesRecipe
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import TableSource
from chinook_engine.values.version import VERSION


@dataclass(frozen=True)
class Opened:
    recipe: Recipe
    is_own_file: bool = False
    """Whether saving the recipe may write back to the file."""
    remark: str = ""
    """The recipe's opening comment, or what to know before relying on it."""
    project: Path | None = None
    """The project that the recipe belongs to."""


def _read_inputs(workflow: AnyWorkflow) -> None:
    """A breadcrumb reads every table, and leaves out the slow work on results."""
    list(workflow.trail())
    for part in workflow.parts():
        _read_inputs(part.workflow)


def _corrected(release: str, recipe: Recipe) -> str:
    """What to know about a report from another release."""
    if release == VERSION or isinstance(recipe, AuditRecipe):  # an audit is too slow to start here
        return ""
    lead = f"Version {release} wrote this report, and its results may differ now."
    try:
        _read_inputs(workflow := workflow_for(recipe))
        corrections = corrections_since(release, workflow)
    except InputError:
        return f"{lead} Which corrections apply cannot be told until its recipe runs."
    return "\n• ".join([lead, *corrections]) if corrections else ""


def open_as_recipe(path: Path) -> Opened | None:
    """The recipe that a path holds or suggests, or None for a file that can only be viewed."""
    if is_folder(path):
        return Opened(AuditRecipe(folder=path))
    document = load(path, limits.DOWNLOAD_BYTES)
    if recognise(head_of(document)) == "table" and is_download(document):
        return Opened(RecoveriesRecipe(files=(TableSource(document.path),)))
    check_size(len(document.data), document.path)
    kind = recognise(document)
    if kind == "recipe":
        comment = takewhile(lambda line: line.startswith("#"), document.text.split("\n")[:20])
        is_own_file = not archive_of(document.path)
        return Opened(
            read_recipe(document),
            is_own_file,
            "\n".join(line.lstrip("# ")[:300] for line in comment),
            read_saved(document).project,
        )
    if kind == "out":
        record, recipe = read_report(document)[0], read_recipe(document)
        changes = changes_in_words(changed_inputs(record.inputs, document.path.parent))
        remarks = [f"Since this report was written, {changes}." if changes else "", _corrected(record.version, recipe)]
        return Opened(recipe, remark="\n".join(filter(None, remarks)))
    if kind == "opt":
        model = recipe_from_opt(document)
        remarks = ["This OPT file is opened with the rules of 1995.", *(each.text for each in document.messages)]
        return Opened(model, remark="\n• ".join(remarks))
    if kind == "legacy out":
        recipe, unknown = recipe_from_legacy(document)
        return Opened(recipe, remark="\n• ".join(["This Coshak4 breadcrumb leaves these unknown:", *unknown]))
    return None
