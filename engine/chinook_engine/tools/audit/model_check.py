"""Run an OPT file, and check the PRN files beside it against the result."""

from collections.abc import Iterator, Sequence

import numpy as np

from chinook_engine.formats.model.prn import PrnBlock, read_prn
from chinook_engine.formats.text import Document, extension
from chinook_engine.running.job import Job
from chinook_engine.tools.audit import grids, model_grids
from chinook_engine.tools.audit.inventory import Item, of_kind
from chinook_engine.tools.model.front import ModelWorkflow, legacy_files, recipe_from_opt
from chinook_engine.values.errors import InputError, counted, placed
from chinook_engine.values.findings import Finding
from chinook_engine.values.views import Table

_FISH, _RATE = 1.0, 1e-4
"""Both files are rounded, so a value may be a unit off."""
_RATE_KINDS = ("rt", "ohr", "thr")
_MOST_CELLS = 2000


def _against(item: Item[object], ours: Sequence[PrnBlock], opt: Item[object], allowed: float, job: Job) -> Finding:
    labels, found, expected = grids.align(grids.grid_of(item), grids.Grid(*model_grids.labelled(ours)))
    wrong, sources = ~np.isclose(found, expected, rtol=0, atol=allowed, equal_nan=True), list(job.inputs)
    if not wrong.any():
        detail = f"All {np.isfinite(found).sum():,} values are within {allowed:g} of the model's."
        return Finding("reproduced", "prn", f"{item.name} follows from {opt.name}", detail, item.name, sources=sources)
    cells = np.argwhere(wrong)[np.argsort(-np.nan_to_num(np.abs(found - expected)[wrong]), kind="stable")][:_MOST_CELLS]
    rows = [(labels[0][i], labels[1][j], labels[2][k], found[i, j, k], expected[i, j, k]) for i, j, k in cells]
    return Finding(
        "difference",
        "prn",
        f"{item.name} differs from a run of {opt.name} in {counted(wrong.sum(), 'value')}",
        f"The first year that differs is {min(labels[1][j] for j in np.nonzero(wrong)[1])}.",
        item.name,
        cells=int(wrong.sum()),
        views=[Table.of("Differences", ["Column", "Year", "Block", "In the file", "From the model"], rows)],
        advice="Look for an input that was changed after the legacy program ran.",
        sources=sources,
    )


def check_opt(item: Item[object], items: Sequence[Item[object]], job: Job) -> Iterator[Finding]:
    part = job.part()
    try:
        workflow = ModelWorkflow(part.read(item.path, recipe_from_opt), part)
        if workflow.model.inputs.problem.observations is not None:
            detail = (
                "Its inputs agree with each other. A calibration depends on where it starts, so it is not repeated."
            )
            yield Finding("note", "not-checked", f"{item.name} is a calibration", detail, item.name)
            return
        files = {name.lower(): data for name, data in legacy_files(workflow.model, workflow.name, ccc=False).items()}
        warnings = [message.text for message in workflow.messages() if message.is_warning]
    except InputError as error:
        detail = placed(error.problem, error.path and error.path.name, error.where)
        yield Finding("problem", "model", f"{item.name} cannot be run", detail, item.name)
        return
    if warnings:
        yield Finding(
            "hint", "model", f"{item.name} runs with {counted(len(warnings), 'warning')}", " ".join(warnings), item.name
        )
    beside = [each for each in of_kind(items, "prn") if each.path.parent == item.path.parent]
    outputs = [each for each in beside if each.path.name.lower() in files and extension(each.path) == "PRN"]
    for output in outputs:
        allowed = _RATE if output.path.stem.lower().removeprefix(workflow.name.lower()) in _RATE_KINDS else _FISH
        yield _against(output, read_prn(Document(output.path, files[output.path.name.lower()])), item, allowed, part)
    if not outputs:
        yield Finding(
            "note", "not-checked", f"{item.name} runs, but none of its PRN files is beside it", file=item.name
        )
