"""An FPA file from an SPFI, whose strata are weighted by each stock's MDL recoveries."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from chinook_engine.data.fisheries import STRATA
from chinook_engine.loading.folders import Folder
from chinook_engine.loading.mdl_sets import (
    MdlFile,
    in_order,
    left_over,
    load_folder,
    match_checks,
    match_files,
    refuse_negative,
    unmatched_edits,
)
from chinook_engine.methods.policy import scalars_from_strata
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.tools.policy.fisheries import Column
from chinook_engine.tools.policy.recipe import FpaChoice
from chinook_engine.tools.policy.scalars import Scalars, finish, overfishing
from chinook_engine.values.arrays import Array
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import InputError, NotChosen, chosen, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.policy import SpfiTable


def mdl_folder(choice: FpaChoice) -> Folder:
    return Folder(chosen(choice.mdl, "the folder of MDL files", "fpa.mdl"), "MDL", choice.skip, "fpa.skip")


def matched_files(stocks: Sequence[str], choice: FpaChoice, job: Job) -> list[MdlFile]:
    return match_files(load_folder(mdl_folder(choice), job), stocks, choice.matches)


def mdl_files_of(stk: Stk, choice: FpaChoice, job: Job) -> list[MdlFile]:
    matched = matched_files(stk.stocks, choice, job)
    try:
        files = in_order(matched, stk.stocks, file_name(choice.stk))
    except InputError as error:
        error.setting = error.setting or "fpa.matches"
        raise
    refuse_negative(files, escapement_counts=False)
    return files


def mdl_checks(stk: Stk, choice: FpaChoice, job: Job) -> Iterator[Message]:
    folder, matched = mdl_folder(choice), matched_files(stk.stocks, choice, job)
    files = in_order(matched, stk.stocks)
    yield from folder.checks()
    yield from unmatched_edits(choice.matches, folder.paths, "fpa.matches")
    extra = (f"{file.stock} ({file.path.name})" for file in left_over(matched, files))
    yield from unmatched("the recoveries of", extra, "the STK has no such stock", "fpa.matches")
    yield from (replace(message, setting="fpa.matches") for message in match_checks(files))


def _file_columns(spfi: SpfiTable, columns: Sequence[Column]) -> tuple[list[int], list[Message]]:
    """Which of the file's strata each column takes. The file may give each column, or each stratum only once."""
    headings, strata = list(map(name_key, spfi.strata)), [column.stratum for column in columns]
    if len(headings) not in (len(columns), len(set(strata))):
        raise InputError(
            f"The SPFI file has the strata {listing(spfi.strata)}, but this fishery has "
            f"{listing(c.name for c in columns)}. Choose the right fishery.",
            setting="fishery.preset",
        )
    has_each = len(headings) == len(columns)
    names = [column.name if has_each else columns[strata.index(column.stratum)].name for column in columns]
    if set(headings) == set(map(name_key, names)):
        return [headings.index(name_key(name)) for name in names], []
    places = list(range(len(columns))) if has_each else strata
    pairs = dict.fromkeys(
        f"{spfi.strata[x]} as {name}" for x, name in zip(places, names, strict=True) if headings[x] != name_key(name)
    )
    text = f"The SPFI file names its strata otherwise, so they were taken by position: {listing(pairs)}."
    return places, [warning(text, "fishery.preset")]


def _weights(columns: Sequence[Column], fishery: str, file: MdlFile) -> tuple[Array, list[Message]]:
    """Which MDL fisheries' recoveries weight each column."""
    names = list(map(name_key, file.mdl.fisheries))
    for column in columns:
        if not column.mdl_fisheries:
            raise NotChosen(
                f"Choose the MDL fisheries of stratum {column.name}.", setting="fishery.strata", rows=[(column.name,)]
            )
    uses = Counter(name for column in columns for name in column.mdl_fisheries)
    if absent := [name for name in uses if name not in names]:
        raise InputError(
            f"The MDL files have no {listing(absent)}. SPFI to FP needs the files from before the collapse.", file.path
        )
    texts = []
    if shared := [name for name, count in uses.items() if count > 1]:
        texts.append(f"Several strata share the recoveries in {listing(shared)}, so their indices get equal weight.")
    if outside := [name for name in STRATA.get(fishery, ()) if name in names and name not in uses]:
        texts.append(f"No stratum covers {listing(outside)}, but the scalars apply to all of {fishery}.")
    in_column = np.array([[name in column.mdl_fisheries for column in columns] for name in names])
    return in_column, [warning(text, "fishery.strata") for text in texts]


def from_spfi(
    spfi: SpfiTable,
    columns: Sequence[Column],
    fishery: tuple[int, str],
    stk: Stk,
    files: Sequence[MdlFile],
    choice: FpaChoice,
    base_years: Sequence[int],
) -> Scalars:
    places, of_strata = _file_columns(spfi, columns)
    in_column, of_weights = _weights(columns, fishery[1], files[0])
    if fishery[0] > stk.rates.shape[-1]:
        raise InputError(
            f"The STK ends at fishery {stk.rates.shape[-1]}, before number {fishery[0]}. Choose another.", choice.stk
        )
    recoveries = (np.array([file.mdl.counts[:, :-1, None] for file in files]) * in_column).sum(axis=-2)
    rates = stk.rates[..., fishery[0] - 1]
    scalars = scalars_from_strata(recoveries, rates, spfi.by_stratum[:, places])
    blocks = {0: spfi.index} | {s + 1: block for s, block in enumerate(scalars) if block.any()}
    odd = [stk.stocks[s] for s in np.flatnonzero(((rates > 0) != (recoveries.sum(axis=-1) > 0)).any(axis=1))]
    text = (
        f"The STK and the MDL files disagree on whether this fishery catches some ages of {listing(odd)}, "
        "which get an FP of 0. Are they from one calibration?"
    )
    fpa = finish(fishery, spfi.years, blocks, choice, base_years)
    messages = (*of_strata, *of_weights, *[warning(text, "fpa.mdl")] * bool(odd), *overfishing(fpa, stk, "fpa.stk"))
    return Scalars(fpa, stk.stocks, messages)
