"""An SPFI file against its HRJ files."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.data.stock_names import match_stock
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.loading.panel import panel_of
from chinook_engine.tools.audit.inventory import Catches, Item, holding, nearest
from chinook_engine.tools.audit.troll import base_in_words, base_years, fishery_of
from chinook_engine.tools.audit.unchecked import add_as_inputs, unchecked
from chinook_engine.tools.audit.words import plural
from chinook_engine.tools.policy.front import (
    PRESETS,
    FisheryChoice,
    MissingStrata,
    Spfi,
    catch_codes,
    columns_of,
    half_unit,
    positions,
    treaty_catch,
)
from chinook_engine.values.arrays import Array
from chinook_engine.values.charts import INDEX
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.grouping import sharing_a_key
from chinook_engine.values.hrj import UNITS, Hrj
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.views import Table, View, lines
from chinook_engine.values.years import format_years


class _Attempt(NamedTuple):
    how: str
    values: Array
    sources: list[Path]


def _hrj_sets(items: Sequence[Item[object]], stocks: Collection[str]) -> dict[tuple[Path, str], dict[str, Item[Hrj]]]:
    """By folder and kind of file, then by stock."""
    sets: dict[tuple[Path, str], dict[str, Item[Hrj]]] = {}
    for each in holding(items, Hrj):
        if (name := hrj_name(each.path)) and name[0] in stocks and each.content.fishery_count == len(ERA_NAMES):
            sets.setdefault((each.path.parent, name[1]), {})[name[0]] = each
    return sets


def _attempts(
    item: Item[SpfiTable], items: Sequence[Item[object]], choice: FisheryChoice, listed: dict[str, tuple[int, ...]]
) -> Iterator[_Attempt | InputError]:
    """The index and its strata under each unit and set of HRJ files, since the legacy footer names neither."""
    spfi, strata = item.content, PRESETS[choice.preset]
    places = positions(choice, ERA_NAMES)
    codes, base = catch_codes(choice, places), base_years(spfi)
    catches = [
        each
        for each in holding(items, Catches)
        if {(y, c[0]) for y in spfi.years for c in codes} <= {row[:2] for row in each.content.rows}
    ]
    order = [column.stratum for column in columns_of(choice)][: len(spfi.strata)]

    def attempt(basis: str, files: dict[str, Item[Hrj]], unit: str, cat: Item[Catches] | None) -> _Attempt:
        panel = panel_of({stock: file.content for stock, file in files.items()}, places, unit, spfi.years)
        panel = panel.only(np.array([age in listed[stock] for stock, age in panel.cells]))
        catch = (
            treaty_catch(cat.content.rows, codes, spfi.years, cat.path)
            if cat
            else np.full((len(spfi.years), len(strata)), 1e9)
        )
        found = Spfi(panel, catch, np.isin(spfi.years, base), [s.name for s in strata], MissingStrata())
        overall = found.index if cat or len(strata) == 1 else found.index * np.nan
        return _Attempt(
            f"the {basis}1 HRJ files, in {UNITS[unit]}, with {cat.name if cat else 'no catch file'}"
            + base_in_words(base),
            np.column_stack([overall, found.by_stratum[:, order]]),
            [file.path for file in (*files.values(), cat) if file],
        )

    cats: Sequence[Item[Catches] | None] = nearest(catches, item)
    for (_, basis), files in _hrj_sets(items, listed).items():
        for unit, cat in product(UNITS, cats or [None]) if files.keys() == listed.keys() else ():
            try:
                yield attempt(basis, files, unit, cat)
            except InputError as error:
                yield error


def check_spfi(item: Item[SpfiTable], items: Sequence[Item[object]]) -> Finding:
    spfi, choice = item.content, fishery_of(item.content)
    if not choice:
        return unchecked(item, "Only the SPFI files of the three troll fisheries can be rebuilt.")
    if not spfi.stocks:
        return unchecked(item, "It has no footer that lists its stocks and ages.")
    at_hand = {name[0] for each in holding(items, Hrj) if (name := hrj_name(each.path))}
    matches = {name: match for name, _ in spfi.stocks if (match := match_stock(name, at_hand))}
    unknown = [name for name, _ in spfi.stocks if name not in matches]
    unknown += [
        name for names in sharing_a_key((match.code, name) for name, match in matches.items()) for name in names
    ]
    if unknown:
        why = f"It is not known which HRJ file its footer means by {listing(unknown)}."
        return unchecked(item, why, "In a copy of the file, put each stock's code in place of its name.")
    finding = _against_hrj(item, items, choice, {matches[name].code: ages for name, ages in spfi.stocks})
    if guesses := [f"{name} as {match.code}" for name, match in matches.items() if match.is_guess]:
        return replace(finding, detail=f"{finding.detail} This rests on a guess, which takes {listing(guesses, 30)}.")
    return finding


def _against_hrj(
    item: Item[SpfiTable], items: Sequence[Item[object]], choice: FisheryChoice, listed: dict[str, tuple[int, ...]]
) -> Finding:
    spfi = item.content
    theirs = np.column_stack([spfi.index, spfi.by_stratum])
    tried = list(_attempts(item, items, choice, listed))
    if not (attempts := [each for each in tried if isinstance(each, _Attempt)]):
        if obstacles := [each.problem for each in tried if isinstance(each, InputError)]:
            return unchecked(item, obstacles[0])
        nearly = max(_hrj_sets(items, listed).values(), key=len, default={})
        lacking = [stock for stock in listed if stock not in nearly]
        files = plural(len(lacking), "HRJ file", "HRJ files")
        why = f"That needs the {files} of {listing(lacking, 30)}, with 79 fisheries"
        why += ", beside those of its other stocks." if nearly else "."
        return unchecked(item, why, add_as_inputs("the folder of HRJ files and the troll catch (CAT) file"))
    how, ours, sources = min(attempts, key=lambda attempt: float(np.nanmean(np.abs(attempt.values - theirs))))
    wrong, names = np.abs(ours - theirs) > max(half_unit(theirs), 1e-6), ("SPFI", *spfi.strata)
    if not wrong.any():
        title, what, advice = f"{item.name} follows from {how}", "The index and every stratum agree.", ""
        if np.isnan(ours).any():
            what = "Every stratum agrees. The overall index was not checked: that needs the troll catch of every year."
            advice = add_as_inputs("the catch (CAT) file")
        return Finding("reproduced", "spfi", title, what, item.name, list(listed), advice=advice, sources=sources)
    x = int(wrong.any(axis=0).argmax())
    rows = ((spfi.years[y], names[c], theirs[y, c], ours[y, c]) for y, c in np.argwhere(wrong))
    views: list[View] = [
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
        f"{item.name}: {counted(wrong.sum(), 'value')} {plural(wrong.sum(), 'does', 'do')} not follow from the "
        "HRJ files",
        detail,
        item.name,
        list(listed),
        cells=int(wrong.sum()),
        views=views,
        advice="Audit it with the HRJ files of the year that it was made, or make it again in Fishery Policy.",
        sources=sources,
    )
