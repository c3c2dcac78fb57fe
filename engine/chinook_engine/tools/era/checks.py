"""What the user of an exploitation rate analysis should know, step by step."""

import statistics
from collections.abc import Iterable, Iterator

import numpy as np

from chinook_engine.loading.indicator import Indicator
from chinook_engine.methods.era import Stock
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.era.analysis import Era
from chinook_engine.tools.era.faults import missing_from_averages, with_lost_aeq
from chinook_engine.tools.era.recipe import METHODS
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.fields import given
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.limits import FEW_FISH
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years


def checks(era: Era) -> Iterator[Message]:
    for step in (_sources, _ages, _years, _weights, _regulations, _incomplete, _faults, _runaways):
        yield from step(era)


def by_stock(years: Iterable[tuple[str, Array]]) -> str:
    """Stocks with their years or broods, leaving out those with none."""
    return listing((f"{code} ({format_years(own)})" for code, own in years if len(own)), 10)


def _sources(era: Era) -> Iterator[Message]:
    gathered = era.gathered
    yield from era.sources.checks()
    setting = "tags.tables" if era.recipe.tags.tables else "hrj.folder"
    yield from (each.pseudo.warning(setting) for each in gathered.values() if each.pseudo)
    if early := by_stock((code, each.only_pseudo) for code, each in gathered.items()):
        yield warning(
            f"There are only pseudo-recoveries in {early}, so the tagged broods count as having none then. "
            "Add that year's real recoveries, or end a year earlier.",
            "last_year",
        )
    if both := by_stock((code, each.pseudo_on_real) for code, each in gathered.items()):
        yield warning(
            f"Pseudo-recoveries are added to real ones of the same brood, age and fishery in {both}. "
            "Check that those fish are not counted twice.",
            "tags.tables",
        )
    if era.sources.has_tags and all((each.code_weights == 1).all() for each in gathered.values()):
        yield from unused(
            era.recipe, "it changes no code's weight", {"tags.within_brood": "weighting within broods"}, minor=True
        )


def _ages(era: Era) -> Iterator[Message]:
    recipe, gathered = era.recipe, era.gathered
    rows = [row for row in recipe.stock_settings if name_key(row.stock) not in gathered]
    yield from unmatched("the settings of", (row.stock for row in rows), "no such stock is analysed", "stock_settings")
    for name in ("life_history", "last_year"):
        if all(name in given(each.setting) for each in gathered.values()):
            yield from unused(recipe, "every stock has its own", {name: f"the {name.replace('_', ' ')} of all stocks"})
    if odd := [code for code, each in gathered.items() if each.usual_first_age not in (None, each.first_age)]:
        yield warning(
            f"The files, or the CTC, give another life history than yours for {listing(odd)}. "
            "So two ages are joined, and one row is empty. Check it.",
            "stock_settings",
            zip(odd),
        )
    if joined := [f"{code} ({each.joined:,.6g} fish)" for code, each in gathered.items() if each.joined]:
        yield note(f"Fish just outside the four ages joined the nearest row: {listing(joined)}.", "stock_settings")
    for step, why in (
        ("Too old", "they are over two years past the last age"),
        ("After the last year", "they are after the last year"),
    ):
        if lost := {code: -fish for code, each in gathered.items() if (fish := each.ledger.changes[step])}:
            named = listing(f"{code} ({fish:,.6g} fish)" for code, fish in lost.items())
            yield warning(f"Left out, because {why}: recoveries of {named}.", "stock_settings", zip(lost))
    unlike = [
        code
        for code, each in gathered.items()
        if each.hrj
        and not each.setting.nets_terminal_from_row
        and (
            Indicator(each.hrj).terminal
            & ~each.stock.terminal
            & ~each.stock.is_stray
            & each.hrj.quantity("catch").any(axis=0)
        ).any()
    ]
    if unlike:
        yield warning(
            f"For {listing(unlike)}, the HRJ files show terminal catch in fisheries whose names do not start with T. "
            "Here it counts as ocean catch. Check the fishery list.",
            "hrj.fishery_list",
        )


def _begun_late(stock: Stock) -> Array:
    """Broods with fish, whose second age came before the first year with any."""
    fish = stock.fish.columns.sum(axis=-1)
    years = stock.broods[:, None] + np.arange(ROWS)
    first = years[fish > 0].min(initial=years.max())
    return stock.broods[(years[:, 1] < first) & (fish.sum(axis=1) >= FEW_FISH)]


def _years(era: Era) -> Iterator[Message]:
    stocks = era.stocks
    if guessed := {
        code: each.last_year
        for code, each in era.gathered.items()
        if each.groups and not (each.setting.last_year or era.recipe.last_year)
    }:
        yield note(
            "The last year is taken to be the last with a recovery: "
            f"{listing(f'{c} {y}' for c, y in guessed.items())}. "
            "If a later year was sampled and found none, give it.",
            "last_year",
        )
    if ahead := [code for code, year in guessed.items() if year > statistics.median_low(guessed.values())]:
        yield warning(
            f"The recoveries of {listing(ahead)} end later than most stocks'. A winter troll tag counts in the next "
            "year, and can make a brood look complete. If that year is not all in, give the last year.",
            "last_year",
            zip(ahead),
        )
    if empty := {code: years for code, each in era.gathered.items() if (years := each.empty_years).size}:
        yield warning(
            f"There are no recoveries at all for {by_stock(empty.items())}. The broods then at sea count as neither "
            "caught nor returned. If those recoveries are missing, add them or give an earlier last year.",
            "last_year",
            zip(empty),
        )
    if late := by_stock((code, _begun_late(stock)) for code, stock in stocks.items()):
        yield warning(
            f"The recoveries start after the first two ages of {late}. If those years are missing, the cohorts and "
            "exploitation rates of these broods are too low: leave them out of the recoveries.",
            "tags.tables",
        )
    waiting = (
        (code, np.intersect1d(each.hrj.broods[each.hrj.awaits_age_6], each.stock.broods[each.stock.complete]))
        for code, each in era.gathered.items()
        if each.hrj and each.hrj.awaits_age_6 is not None
    )
    if unfinished := by_stock(waiting):
        yield warning(
            f"The analysis has four ages, so it counts {unfinished} as complete, though the HRJ file has no age 6 yet.",
            "hrj.folder",
        )
    unreturned = {
        code: np.array([era.gathered[code].last_year])
        for code, stock in stocks.items()
        if stock.still_at_sea.sum() > 1 and not stock.fish.escapement[stock.still_at_sea].any()
        if era.gathered[code].last_year not in empty.get(code, ())
    }
    if unreturned:
        yield warning(
            f"There is no escapement in the last year of {by_stock(unreturned.items())}, so the incomplete broods seem "
            "to have few survivors or none. If that year's escapement is not in yet, end a year earlier.",
            "last_year",
            zip(unreturned),
        )


def _weights(era: Era) -> Iterator[Message]:
    recipe, stocks = era.recipe, era.stocks
    if not recipe.weight_by_releases:
        yield from unused(recipe, "weighting by releases is off", {"releases": "the releases table"})
        yield note("Every brood has a weight of 1, as you chose.", "weight_by_releases")
        return
    yield from unmatched(
        "the releases of",
        sorted(era.release_table.keys() - era.sources.available),
        "there are no such recoveries",
        "releases",
    )
    spare = by_stock(
        (code, np.setdiff1d(list(era.release_table.get(code, ())), stock.broods)) for code, stock in stocks.items()
    )
    if spare:
        yield note(f"The releases of {spare} are not needed, for lack of recoveries.", "releases")
    unknown = {code: np.isnan(era.releases(code)) for code in stocks}
    if without := [code for code, broods in unknown.items() if broods.all() and len(broods) > 1]:
        by_year = "calendar" in era.methods
        yield (warning if by_year else note)(
            f"The tagged releases of {listing(without)} are not known, so every brood has a weight of 1. "
            + (
                "That is most of the error in C1 files. "
                if by_year
                else "In B1 files that touches only reported non-retention. "
            )
            + "Give a table of releases (--releases).",
            "releases",
        )
    if some := by_stock((code, stocks[code].broods[broods]) for code, broods in unknown.items() if not broods.all()):
        yield warning(f"The tagged releases of {some} are not known. They are taken as the stock's mean.", "releases")


def _regulations(era: Era) -> Iterator[Message]:
    yield from era.rules.checks()
    if era.recipe.regulations.start == "constant" and not era.recipe.regulations.table:
        yield note(
            "The model's constants give about a third less incidental mortality than the CTC's HRJ files have.",
            "regulations.start",
        )


def _incomplete(era: Era) -> Iterator[Message]:
    stocks, covered = era.stocks, era.rules.last_covered
    if young := [code for code, stock in stocks.items() if not stock.complete.any()]:
        yield warning(
            f"No brood of {listing(young)} is complete, so there are no average maturation rates. The cohorts count "
            "no fish still at sea, and the AEQ and exploitation rates mean little.",
            "stocks",
        )
    projected = {code: (~stock.seen & (stock.years <= covered)).sum(axis=1).max() for code, stock in stocks.items()}
    if "brood" not in era.methods or all(stock.complete.all() for stock in stocks.values()):
        yield from unused(era.recipe, "no brood is projected", {"regulations.last_year": "the regulations' last year"})
    elif far := [code for code, rows in projected.items() if rows > 1]:
        yield note(
            f"The regulations run to {covered}, so incomplete broods of {listing(far)} are projected by two ages "
            "or more. "
            "Only one has been checked against legacy output. "
            "To match an older analysis, give its regulations' last year.",
            "regulations.last_year",
        )
    elif era.recipe.regulations.last_year and not any(projected.values()):
        yield note(f"The regulations end in {covered}, so no incomplete brood is projected.", "regulations.last_year")


def _faults(era: Era) -> Iterator[Message]:
    faults, method = era.recipe.faults, era.methods[0]
    touched = by_stock(((code, missing_from_averages(stock)) for code, stock in era.stocks.items()))
    setting = "faults.missing_broods_as_zero"
    if not touched:
        yield from unused(era.recipe, "no average lacks a brood", {setting: "correcting the averages"}, minor=True)
    elif faults.missing_broods_as_zero:
        yield warning(
            "As in the legacy program, a missing brood counts as 0 in the averages. "
            f"That makes the cohorts of these incomplete broods too high: {touched}.",
            setting,
        )
    else:
        yield note(
            f"The averages leave out missing broods, so these differ from the legacy program's: {touched}.", setting
        )
    cohorts = ((code, era.results[code, method].cohorts) for code in era.stocks)
    lost = [(code, with_lost_aeq(each)) for code, each in cohorts]
    touched, setting = by_stock(lost), "faults.zero_last_aeq"
    count = counted(sum(len(broods) for _, broods in lost), "brood")
    if not touched:
        yield from unused(era.recipe, "it touches no brood", {setting: "correcting the last age's AEQ"}, minor=True)
    elif faults.zero_last_aeq:
        yield warning(
            "As in the legacy program, the last age has an AEQ of 0 if it has no terminal run. "
            f"That lowers the AEQ mortality of {count} by half a fish or more: {touched}. The report has a table.",
            setting,
        )
    else:
        yield note(f"The last age's AEQ is 1, so these broods differ from the legacy program's: {touched}.", setting)


def _runaways(era: Era) -> Iterator[Message]:
    cells = [
        f"{code} {METHODS[method]} brood {stock.broods[b]} age {stock.first_age + row} in {era.sources.fisheries[f]}"
        for (code, method), result in era.results.items()
        for stock in [era.stocks[code]]
        for b, row, f in np.argwhere(result.runaway & (result.cohorts.size > 0)[..., None])
    ]
    if cells:
        yield warning(
            f"No shakers are counted for {listing(cells)}: so few fish of legal size stand behind the catch that the "
            "shakers would outnumber the cohort.",
            "regulations.edits",
        )
