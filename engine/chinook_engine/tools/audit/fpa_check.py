"""An FPA against its SPFI, STK and MDL files."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from chinook_engine.loading.mdl_sets import MdlFile, in_order
from chinook_engine.tools.audit.inventory import Item, by_nearness, holding, nearest
from chinook_engine.tools.audit.naming import mdl_files
from chinook_engine.tools.audit.troll import CHOICES, base_in_words, base_years, fishery_of
from chinook_engine.tools.audit.unchecked import add_as_inputs, unchecked
from chinook_engine.tools.audit.words import joined, plural
from chinook_engine.tools.policy.front import (
    FisheryChoice,
    FpaChoice,
    columns_of,
    from_spfi,
    half_unit,
    model_fishery,
)
from chinook_engine.values.arrays import ROWS, extreme
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.views import HeatMap, Table, View
from chinook_engine.values.years import format_years


def _fpa_against(
    item: Item[Fpa], spfi: Item[SpfiTable], stk: Item[Stk], files: Sequence[MdlFile], choice: FisheryChoice
) -> Finding:
    fpa, columns, base = item.content, columns_of(choice), base_years(spfi.content)
    stocks, ahead = stk.content.stocks, int(fpa.years[-1] - spfi.content.years[-1])
    options = FpaChoice(
        base_years_are_one=bool((fpa.blocks[0][:, np.isin(fpa.years, base)] == 1).all()), projection_years=max(ahead, 0)
    )
    ours = from_spfi(spfi.content, columns, model_fishery(choice, columns), stk.content, files, options, base).fpa
    years, mine, its = np.intersect1d(ours.years, fpa.years, return_indices=True)
    if not years.size:
        raise InputError(f"It shares no year with {spfi.name}.")
    numbers = sorted({*ours.blocks, *fpa.blocks})
    # A stock with no block gets block 0, which matters only if the fishery catches it.
    found = np.array([fpa.blocks.get(n, fpa.blocks[0])[:, its] for n in numbers])
    expected = np.array(
        [
            ours.blocks[n][:, mine]
            if n in ours.blocks
            else np.isin(years, base) * np.full((ROWS, 1), options.base_years_are_one)
            for n in numbers
        ]
    )
    wrong = np.abs(found - expected) > half_unit(np.array(list(fpa.blocks.values())))
    sources = f"{spfi.name}, {stk.name} and the MDL files{base_in_words(base)}"
    paths = [spfi.path, stk.path, *(file.path for file in files)]
    if not wrong.any():
        earlier = fpa.years[~np.isin(fpa.years, years)]
        return Finding(
            "reproduced",
            "fpa",
            f"{item.name} follows from {sources}",
            f"All {wrong.size:,} scalars agree to their last digit."
            + f" Not checked, because the SPFI has no such year: {format_years(earlier)}." * bool(earlier.size),
            item.name,
            sources=paths,
        )
    names = [("Block 0", *stocks)[n] if n <= len(stocks) else f"Block {n}" for n in numbers]
    affected = [names[b] for b in np.flatnonzero(wrong.any(axis=(1, 2)))]
    detail = f"The differences are in {format_years(years[wrong.any(axis=(0, 1))])}, for {listing(affected)}. "
    differing = wrong.any(axis=(0, 1)) & np.isin(years, spfi.content.years)
    if differing.any() and (found[..., differing] == 1).all():
        detail += f"The file has 1 there, as in a base year, but the SPFI's base period is {format_years(base)}."
        advice = "Make the FPA again in SPFI to FP, with the SPFI's own base period."
    elif wrong[0].any():
        detail += "Block 0 differs too, so the index itself is another, or a ROM."
        advice = f"If {spfi.name} is the index that is meant, make the FPA again in SPFI to FP."
    else:
        detail += "Block 0 agrees, so look to the MDL files or the STK's stock order."
        advice = f"If the FPA is to be used with {stk.name}, make it again in SPFI to FP."
    gap = (found - expected) * wrong
    worst = extreme(gap, axis=1)
    rows = ((names[b], row + 1, years[y], found[b, row, y], expected[b, row, y]) for b, row, y in np.argwhere(wrong))
    views: list[View] = [
        HeatMap("Differences", names, list(map(str, years)), worst, "File − recomputed", signed=True),
        Table.of("Cells", ["Stock", "Age row", "Year", "File", "Recomputed"], rows),
    ]
    return Finding(
        "difference",
        "fpa",
        f"{item.name}: {counted(wrong.sum(), 'scalar')} {plural(wrong.sum(), 'does', 'do')} not follow from {sources}",
        detail,
        item.name,
        affected,
        cells=int(wrong.sum()),
        views=views,
        advice=advice,
        sources=paths,
    )


def _mdl_sets(stk: Item[Stk], mdl: Sequence[Item[Mdl]]) -> Iterator[Sequence[Item[Mdl]]]:
    """The files nearest to the STK, together and then folder by folder; then those further off."""
    for group in by_nearness(mdl, stk):
        yield group
        if len(folders := dict.fromkeys(item.path.parent for item in group)) > 1:
            yield from ([item for item in group if item.path.parent == folder] for folder in folders)


def check_fpa(item: Item[Fpa], items: Sequence[Item[object]]) -> Finding:
    """Against the nearest SPFI, and the nearest STK that has MDL files to go with it."""
    choice = next((each for each in CHOICES if model_fishery(each, columns_of(each))[0] == item.content.fishery), None)
    indices = nearest([each for each in holding(items, SpfiTable) if fishery_of(each.content) == choice], item)
    stks, mdl = holding(items, Stk), holding(items, Mdl)
    if not choice:
        return unchecked(item, "Only the FPA files of the three troll fisheries can be rebuilt.")
    needs = {f"the {choice.preset.upper()} SPFI file": indices, "the STK": stks, "the MDL files": mdl}
    if lacking := [what for what, have in needs.items() if not have]:
        return unchecked(item, f"That needs {joined(lacking)}.", add_as_inputs("what is missing"))
    obstacles = []
    for group in by_nearness(stks, item):
        attempts = []
        for stk, spfi in product(group, indices):
            for own in _mdl_sets(stk, mdl):
                try:
                    files = in_order(mdl_files(own, stk.content.stocks), stk.content.stocks, stk.name)
                    attempts.append(_fpa_against(item, spfi, stk, files, choice))
                except InputError as error:
                    obstacles.append(error.problem)
                else:
                    break
        if attempts:
            return min(attempts, key=lambda finding: (finding.fails, finding.cells))
    return unchecked(item, obstacles[0])
