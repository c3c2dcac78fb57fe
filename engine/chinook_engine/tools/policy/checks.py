"""What the user of an index should know."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.policy.fisheries import catch_codes
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice
from chinook_engine.tools.policy.selection import CTC_2018, CTC_2018_AGES, list_in_use
from chinook_engine.values.errors import listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.years import format_years

FPA_SETTINGS = {
    "fpa.stk": "the STK file",
    "fpa.mdl": "the MDL files",
    "fpa.skip": "the MDL files to leave out",
    "fpa.matches": "the stocks given for MDL files",
    "fpa.indicators": "the indicator stocks",
    "fpa.base_years_are_one": "the choice for the base years",
    "fpa.projection_years": "the years to project",
    "fpa.averaged_years": "the years to average",
    "fpa.decimals": "the decimals",
    "fpa.title": "the title",
    "fishery.model_fishery": "the model fishery number",
}


class WithFpa(Recipe, Protocol):
    @property
    def fishery(self) -> FisheryChoice: ...

    @property
    def fpa(self) -> FpaChoice: ...


def fpa_settings(*settings: str) -> dict[str, str]:
    return {setting: FPA_SETTINGS[setting] for setting in settings}


def fishery_checks(recipe: WithFpa) -> Iterator[Message]:
    if recipe.fishery.preset != "custom":
        yield from unused(
            recipe,
            "the fishery is a preset",
            {"fishery.strata": "your own strata"} | fpa_settings("fishery.model_fishery"),
            minor=True,
        )


def _list_in_use(index: Index) -> Iterator[Message]:
    """The list moves the index more than any other choice, so it is always named."""
    choice, fishery = index.recipe.selection, index.recipe.fishery.preset
    text = f"The index uses {list_in_use(choice)}."
    could_match = fishery == "seak" and index.recipe.catch and CTC_2018_AGES.keys() <= set(index.hrj.stocks)
    if choice.start == CTC_2018 and fishery in ("nbc", "wcvi"):
        yield warning(f"{text} That list was chosen for Southeast Alaska, not for this fishery.", "selection.start")
    elif could_match and not index.selector.has_list and index.ages_by_stock != CTC_2018_AGES:
        yield warning(
            f"{text} That is not the CTC's 2018 SEAK list, so the SPFI will differ from theirs. "
            "To match it, start from that list.",
            "selection.start",
        )
    else:
        yield note(text, "selection.start")


def _selection(index: Index) -> Iterator[Message]:
    recipe, choice, panel = index.recipe, index.recipe.selection, index.chosen
    yield from _list_in_use(index)
    if index.selector.has_list:
        yield from unused(
            recipe,
            f"{'an STF file' if choice.start == 'stf' else 'the list'} chooses the stock-ages",
            {"selection.least_mean": "the mean recoveries needed"},
            minor=True,
        )
    if choice.start != "stf":
        yield from unused(recipe, "the stock-ages do not start from it", {"selection.stf": "the STF file"})
    unknown = (each.stock for each in choice.overrides if each.stock.upper() not in index.hrj.stocks)
    yield from unmatched("the ticks of", unknown, "there is no such HRJ file", "selection.overrides")
    idle = (
        " ".join(map(str, filter(None, (each.stock, each.age, each.year))))
        for each in choice.year_overrides
        if not any(stock == each.stock.upper() and each.age in (None, age) for stock, age in panel.cells)
        or each.year not in (None, *panel.years)
    )
    yield from unmatched(
        "the yearly override of", idle, "that stock-age or year is not in the index", "selection.year_overrides"
    )
    if late := [f"{stock} {age}" for (stock, age), rate in zip(panel.cells, index.base_rate, strict=True) if not rate]:
        yield note(
            f"Left out of the ROM and simple average, for lack of base-period recoveries: {listing(late)}.",
            "selection.overrides",
        )
    if np.isnan(index.rom).any():
        yield note(
            f"The ROM is left blank in {format_years(index.years[np.isnan(index.rom)])}, when no stock-age qualifies.",
            "selection.least_yearly",
        )
    yield note(
        "The ROM and simple average follow the published method. No legacy output is public to check them against."
    )


def _spfi(index: Index) -> Iterator[Message]:
    recipe = index.recipe
    imputing = {
        "missing.method": "the method for missing strata",
        "missing.threshold": "the catch threshold",
        "missing.impute_small": "imputing small strata",
    }
    if not index.spfi:
        yield from unused(
            recipe,
            "there is no catch file, and so no SPFI",
            imputing | {"missing.bootstrap": "the bootstrap", "missing.seed": "its seed"},
        )
        return
    codes = {code for stratum in catch_codes(recipe.fishery, index.strata) for code in stratum}
    if others := sorted({row.code for row in index.catch_rows} - codes):
        yield note(
            f"The catch under {listing(others)} in the CAT file was not used: no stratum here takes it.", "catch"
        )
    if later := {row.year for row in index.catch_rows} - set(index.years.tolist()):
        yield note(f"The catch of {format_years(later)} was not used: it is after the last year.", "last_year")
    yield from index.spfi.checks()
    if not index.spfi.imputed.any() and not recipe.missing.bootstrap:
        yield from unused(recipe, "no stratum is missing", imputing, minor=True)
    elif not ((index.spfi.catch > 0) & (index.spfi.catch < recipe.missing.threshold)).any():
        yield from unused(
            recipe,
            "no stratum's catch is under the threshold",
            {"missing.impute_small": imputing["missing.impute_small"]},
            minor=True,
        )
    if not recipe.missing.bootstrap:
        yield from unused(recipe, "there is no bootstrap", {"missing.seed": "the seed"}, minor=True)


def index_checks(index: Index) -> Iterator[Message]:
    yield from index.hrj.checks()
    yield from fishery_checks(index.recipe)
    yield from _selection(index)
    yield from _spfi(index)
