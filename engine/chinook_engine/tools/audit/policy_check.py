"""An FPA against its SPFI, STK and MDL files; and an SPFI against its HRJ files."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.data.stocks import CHRISTMAS_TREE
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.loading.mdl_sets import in_order
from chinook_engine.loading.panel import panel_of
from chinook_engine.tools.audit.inventory import Item, nearest, of_kind
from chinook_engine.tools.audit.naming import mdl_files
from chinook_engine.tools.policy.front import (
    PRESETS,
    FisheryChoice,
    FpaChoice,
    MissingStrata,
    Spfi,
    catch_codes,
    columns_of,
    from_spfi,
    model_fishery,
    positions,
    treaty_catch,
)
from chinook_engine.values.arrays import BASE_YEARS, ROWS, Array, extreme
from chinook_engine.values.charts import INDEX
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.views import HeatMap, Table, lines
from chinook_engine.values.years import format_years, parse_years

_CHOICES = [FisheryChoice(preset) for preset in PRESETS]  # type: ignore[arg-type]


def unchecked(item: Item, why: str) -> Finding:
    return Finding("note", "not-checked", f"{item.name} was not checked against its inputs", why, item.name)


def _fishery_of(spfi: SpfiTable) -> FisheryChoice | None:
    return next(
        (choice for choice in _CHOICES if len(spfi.strata) in (len(PRESETS[choice.preset]), len(columns_of(choice)))),
        None,
    )


def _base_years(spfi: SpfiTable) -> tuple[int, ...]:
    return parse_years(dict(spfi.details).get("Base Period", "")) or BASE_YEARS


def _half_unit(values: Array) -> float:
    """Half of the last decimal that a file was written to."""
    return 0.5 * 10.0 ** -next((d for d in range(2, 12) if np.array_equal(values.round(d), values)), 12) + 1e-12


def _fpa_against(item: Item, spfi: Item, stk: Item, items: Sequence[Item], choice: FisheryChoice) -> Finding:
    fpa, columns, base = item.content, columns_of(choice), _base_years(spfi.content)
    stocks, ahead = stk.content.stocks, int(fpa.years[-1] - spfi.content.years[-1])
    files = in_order(mdl_files(nearest(of_kind(items, "mdl"), stk), stocks), stocks, stk.name)
    options = FpaChoice(
        base_years_are_one=bool((fpa.blocks[0][:, np.isin(fpa.years, base)] == 1).all()), projection_years=max(ahead, 0)
    )
    ours = from_spfi(spfi.content, columns, model_fishery(choice, columns), stk.content, files, options, base).fpa
    years, mine, its = np.intersect1d(ours.years, fpa.years, return_indices=True)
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
    wrong = np.abs(found - expected) > _half_unit(np.array(list(fpa.blocks.values())))
    sources = f"{spfi.name}, {stk.name} and the MDL files"
    if years.size and not wrong.any():
        return Finding(
            "reproduced",
            "fpa",
            f"{item.name} follows from {sources}",
            f"All {wrong.size:,} scalars agree to their last digit.",
            item.name,
        )
    names = [("Block 0", *stocks)[n] if n <= len(stocks) else f"Block {n}" for n in numbers]
    affected = [names[b] for b in np.flatnonzero(wrong.any(axis=(1, 2)))]
    detail = f"They are in {format_years(years[wrong.any(axis=(0, 1))]) or 'no shared year'}, for {listing(affected)}. "
    detail += (
        "Block 0 differs too, so the index itself is another, or a ROM."
        if wrong[0].any()
        else "Block 0 agrees, so look to the MDL files or the STK's stock order."
    )
    gap = (found - expected) * wrong
    worst = extreme(gap, axis=1)
    rows = ((names[b], row + 1, years[y], found[b, row, y], expected[b, row, y]) for b, row, y in np.argwhere(wrong))
    views: list[Any] = [
        HeatMap("Differences", names, list(map(str, years)), worst, "File − recomputed", signed=True),
        Table.of("Cells", ["Stock", "Age row", "Year", "File", "Recomputed"], rows),
    ]
    return Finding(
        "difference",
        "fpa",
        f"{item.name}: {wrong.sum():,} scalars do not follow from {sources}",
        detail,
        item.name,
        affected,
        cells=int(wrong.sum()),
        views=views,
    )


def check_fpa(item: Item, items: Sequence[Item]) -> Finding:
    choice = next((each for each in _CHOICES if model_fishery(each, columns_of(each))[0] == item.content.fishery), None)
    indices = nearest([each for each in of_kind(items, "spfi") if choice and _fishery_of(each.content) == choice], item)
    stks = nearest(of_kind(items, "stk"), item)
    if not (choice and indices and stks and of_kind(items, "mdl")):
        return unchecked(
            item, "That needs one of the three troll fisheries, with its SPFI file, the STK and the MDL files."
        )
    try:
        return min(
            (_fpa_against(item, spfi, stk, items, choice) for spfi in indices for stk in stks),
            key=lambda finding: (finding.fails, finding.cells),
        )
    except InputError as error:
        return unchecked(item, error.problem)


def _spfi_attempts(
    item: Item, items: Sequence[Item], choice: FisheryChoice, listed: dict[str, tuple[int, ...]]
) -> Iterator[tuple[str, Array]]:
    """The index and its strata under each unit and set of HRJ files, since the legacy footer names neither."""
    spfi, strata = item.content, PRESETS[choice.preset]
    sets: dict[tuple[Path, str], dict[str, Any]] = {}
    for each in of_kind(items, "hrj"):
        if (name := hrj_name(each.path)) and name[0] in listed and each.content.fishery_count == len(ERA_NAMES):
            sets.setdefault((each.path.parent, name[1]), {})[name[0]] = each.content
    places = positions(choice, ERA_NAMES)
    codes = catch_codes(choice, places)
    catches = [
        each
        for each in of_kind(items, "cat")
        if {(y, c[0]) for y in spfi.years for c in codes} <= {row[:2] for row in each.content}
    ]
    order = [column.stratum for column in columns_of(choice)][: len(spfi.strata)]
    for (_, basis), files in sets.items():
        for unit, words in UNITS.items() if files.keys() == listed.keys() else ():
            panel = panel_of(files, places, unit, spfi.years)
            panel = panel.only(np.array([age in listed[stock] for stock, age in panel.cells]))
            for cat in nearest(catches, item) or [None]:  # type: ignore[list-item]
                catch = (
                    treaty_catch(cat.content, codes, spfi.years, cat.path)
                    if cat
                    else np.full((len(spfi.years), len(strata)), 1e9)
                )
                found = Spfi(
                    panel, catch, np.isin(spfi.years, _base_years(spfi)), [s.name for s in strata], MissingStrata()
                )
                overall = found.index if cat or len(strata) == 1 else found.index * np.nan
                yield (
                    f"the {basis}1 HRJ files, in {words}, " + (f"with {cat.name}" if cat else "with no catch file"),
                    np.column_stack([overall, found.by_stratum[:, order]]),
                )


def check_spfi(item: Item, items: Sequence[Item]) -> Finding:
    spfi, choice = item.content, _fishery_of(item.content)
    codes = {name_key(name): code for code, name in CHRISTMAS_TREE.items()}
    listed = {codes.get(name_key(name), name_key(name)): ages for name, ages in spfi.stocks}
    if not choice or not listed:
        return unchecked(item, "That needs one of the three troll fisheries, and a footer that lists its stocks.")
    theirs = np.column_stack([spfi.index, spfi.by_stratum])
    try:
        best = min(
            _spfi_attempts(item, items, choice, listed),
            key=lambda attempt: float(np.nanmean(np.abs(attempt[1] - theirs))),
            default=None,
        )
    except InputError as error:
        return unchecked(item, error.problem)
    if best is None:
        return unchecked(item, f"That needs the 79-fishery HRJ files of {listing(listed, 30)}.")
    how, ours = best
    wrong, names = np.abs(ours - theirs) > max(_half_unit(theirs), 1e-6), ("SPFI", *spfi.strata)
    if not wrong.any():
        what = (
            "Every stratum agrees; the overall index needs the catch file."
            if np.isnan(ours).any()
            else "The index and every stratum agree."
        )
        return Finding("reproduced", "spfi", f"{item.name} follows from {how}", what, item.name, list(listed))
    x = int(wrong.any(axis=0).argmax())
    rows = ((spfi.years[y], names[c], theirs[y, c], ours[y, c]) for y, c in np.argwhere(wrong))
    views: list[Any] = [
        lines(names[x], "Year", INDEX, spfi.years, {"File": theirs[:, x], "Recomputed": ours[:, x]}),
        Table.of("Cells", ["Year", "Column", "File", "Recomputed"], rows),
    ]
    detail = (
        f"The closest is {how}, which is out by up to {np.nanmax(np.abs(ours - theirs)):.3g}, in "
        f"{format_years(spfi.years[wrong.any(axis=1)])}. Another year's HRJ files would do that."
    )
    return Finding(
        "difference",
        "spfi",
        f"{item.name}: {wrong.sum()} values do not follow from the HRJ files",
        detail,
        item.name,
        list(listed),
        cells=int(wrong.sum()),
        views=views,
    )
