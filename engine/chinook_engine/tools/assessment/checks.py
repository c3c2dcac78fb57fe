"""What the user should know before relying on an assessment."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from chinook_engine.data.stocks import standard_code
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.assessment.items import TITLES, Items
from chinook_engine.tools.assessment.recipe import AssessRecipe
from chinook_engine.tools.assessment.references import Evidence
from chinook_engine.tools.assessment.scores import SIDES
from chinook_engine.values.errors import counted, listing, named
from chinook_engine.values.fields import is_given
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years

_MOST_SHARES = 1.02
"""Allows for rounding."""
_SUPPLIED_BY = (
    "new.indices",
    "retrospective.years",
    "hrj.folder",
    "references.genetics",
    "references.runs",
    "references.sace",
    "references.catch",
    "references.survival",
)


def _said_once(old: Sequence[Message], new: Sequence[Message]) -> Iterator[Message]:
    """What both models warn of is not repeated."""
    old_texts = {each.text.removeprefix("The old model: ") for each in old}
    shared = old_texts & {each.text.removeprefix("The new model: ") for each in new}
    for each in old:
        text = each.text.removeprefix("The old model: ")
        yield replace(each, text=f"Both models: {text}") if text in shared else each
    yield from (each for each in new if each.text.removeprefix("The new model: ") not in shared)


def of_calibrations(evidence: Evidence) -> Iterator[Message]:
    recipe, (old, new) = evidence.recipe, evidence.sides
    if recipe.old == recipe.new:
        yield warning("The old and the new calibration are the very same file, so nothing differs.", "new.file")
    if (last := max(old.years[-1], new.years[-1])) < recipe.scoring.recent_from:
        say = warning if is_given(recipe, "scoring.recent_from") else note
        yield say(f"There are no recent years to score: the calibrations end in {last}.", "scoring.recent_from")
    yield from _said_once(old.messages, new.messages)
    for name, side, other in zip(SIDES, (old, new), (new, old), strict=True):
        if side.model:
            extras = {f"{name}.bse": "the BSE file", f"{name}.indices": "the indices", f"{name}.evo": "the EVO file"}
            yield from unused(recipe, f"the {name} model is run here", extras)
        both = zip(side.own_names, side.fisheries, strict=True)
        if renamed := [f"{own} as {now}" for own, now in both if now != name_key(own) and now in side.landed]:
            text = f"The {name} model's fisheries are shown by their phase II names: {listing(renamed, 25)}."
            yield note(f"{text} Phase II split some, so one may cover more than its name says.", f"{name}.file")
        if alone := [stock for stock in side.stocks if stock not in other.stocks]:
            yield note(f"Only the {name} model has {listing(alone, 41)}.", f"{name}.file")


def _of_observations(evidence: Evidence) -> Iterator[Message]:
    choice, (old, new) = evidence.choice, evidence.sides
    runs = [{run.name: run.total for run in own} for own in evidence.own_runs]
    for what, given, own, setting in (
        ("catches", choice.catch, [old.catch, new.catch], "references.catch"),
        ("runs", choice.runs, runs, "references.runs"),
    ):
        if not given and all(own) and own[0] != own[1]:
            yield warning(f"The two calibrations' observed {what} differ, and each is judged by its own.", setting)
        if not given and any(own) and not all(own):
            lacks, has = SIDES if own[1] else SIDES[::-1]
            yield note(f"The {lacks} calibration has no observed {what}, and is judged by the {has} one's.", setting)
    if old.fisheries != new.fisheries and any(evidence.catch) and (choice.catch or not (old.catch and new.catch)):
        yield warning(
            "The models have different fisheries, but are judged by one observed catch. A fishery of the same name "
            "may cover more in one of them, and a fishery's number is read as the old model's.",
            "references.catch",
        )
    totals: dict[tuple[str, int], float] = defaultdict(float)
    for (fishery, _), shares in evidence.genetics.items():
        for year, share in shares.items():
            totals[fishery, year] += share
    if over := [f"{fishery} in {year}" for (fishery, year), total in totals.items() if total > _MOST_SHARES]:
        yield warning(f"The genetic shares add to more than 1 for {listing(over)}.", "references.genetics")
    for fishery in dict.fromkeys(fishery for fishery, _ in totals if fishery in (*old.fisheries, *new.fisheries)):
        both = zip(evidence.sides, evidence.catch, strict=True)
        seen = {year for s, catch in both if fishery in s.landed for year in catch.get(fishery, {}) if year in s.years}
        if idle := [year for name, year in totals if name == fishery and year not in seen]:
            why, what = "the model's catch or the observed one is lacking", f"{fishery} in {format_years(idle)}"
            yield from unmatched("the genetic estimates of", [what], why, "references.genetics")


def of_references(evidence: Evidence) -> Iterator[Message]:
    recipe, stocks, (old, new) = evidence.recipe, evidence.stocks, evidence.sides
    if evidence.hrj:
        yield from evidence.hrj.checks()
        yield from unused(recipe, "no fishery names are needed", {"hrj.fishery_list": "the fishery list"}, minor=True)
        if without := [stock for stock in stocks if stock not in evidence.tagged]:
            yield note(f"Item 3 leaves out the stocks with no indicator: {listing(without, 41)}.", "indicators")
    else:
        choices = {"hrj.files": "their kind", "hrj.skip": "the files to skip", "hrj.fishery_list": "the fishery list"}
        yield from unused(recipe, "there are no HRJ files", choices)
        chosen = {standard_code(row.stock) for row in recipe.indicators if row.indicator}
        idle = (
            stock
            for stock, name in evidence.indicators.items()
            if stock in chosen and (stock in evidence.survival or standard_code(name) not in evidence.survival)
        )
        yield from unmatched("the indicator of", idle, "there are no HRJ files", "indicators")
    if evidence.sace:
        said = (each.text for each in evidence.sace.messages() if each.is_warning)
        yield from (note(f"SACE warns: {text}", "references.sace") for text in said)
    yield from _of_observations(evidence)
    if not evidence.genetics:
        yield from unused(recipe, "there are no genetic estimates", {"references.groups": "the stock groups"})
    fisheries, groups = {*old.fisheries, *new.fisheries}, {evidence.groups[stock] for stock in stocks}
    known = {*stocks, *map(standard_code, evidence.indicators.values())}
    unknown = {
        "indicators": ("the indicator of", {standard_code(row.stock) for row in recipe.indicators} - {*stocks}),
        "references.catch": ("the catch of", evidence.catch[0].keys() - fisheries),
        "references.runs": ("the runs of", {stock for run in evidence.runs[0] for stock in run.stocks} - {*stocks}),
        "references.groups": ("the group of", evidence.groups.keys() - stocks),
        "references.survival": ("the survival of", evidence.survival.keys() - known),
        "references.sace": ("the cohorts of", evidence.cohorts(0).keys() - stocks),
        "references.genetics": (
            "the genetic estimates of",
            ({fishery for fishery, _ in evidence.genetics} - fisheries) | ({g for _, g in evidence.genetics} - groups),
        ),
    }
    for setting, (what, names) in unknown.items():
        yield from unmatched(what, sorted(names), "neither model has that name", setting)


def of_items(items: Items) -> Iterator[Message]:
    recipe = items.recipe
    for number, (title, setting) in enumerate(zip(TITLES, _SUPPLIED_BY, strict=True), 1):
        if needs := items[number].needs:
            state = "is incomplete" if items[number].summary else "is not scored"
            yield note(f"Item {number} ({title}) {state}. {' '.join(needs)}", setting)
        yield from (note(f"Item {number}: {caution}", setting) for caution in items[number].cautions)
        if short := items.too_short.get(number):
            least = counted(recipe.scoring.least_years, "year")
            yield note(f"Item {number} leaves out series of under {least}: {listing(short)}.", "scoring.least_years")
    if uneven := [number for number in range(1, len(TITLES) + 1) if items[number].is_uneven]:
        yield warning(
            f"In {named('item', 'items', uneven)} the two calibrations cover different years. "
            "The rows for all series score each "
            "on its own years. Judge by the rows common to both, or by series, which use only the shared years.",
            "new.file",
        )
    if not (years := items.past_years):
        yield from unused(recipe, "no model is calibrated again", {"retrospective.last_year": "the last year"})
    elif len(years) < recipe.retrospective.years:
        yield warning(f"The data allow a retrospective of only {format_years(years)}.", "retrospective.years")
    for name, side, found in zip(SIDES, items.sides, items.hindcasts, strict=True):
        if found:
            past = {f"{name}.retrospective": "its past indices"}
            yield from unused(recipe, f"the {name} model is calibrated again", past)
        if found and side.model and found.unsettled:
            fate = "used as it is" if side.model.recipe.calibration.accept_unsettled else "left out"
            text = f"The {name} model did not converge on the data before {format_years(found.unsettled)}."
            yield warning(f"{text} What rests on that is {fate}.", "retrospective.years")
    if years:
        text = "The retrospective keeps each recipe's maturation rates and starting EVs, which may rest on later data."
        yield note(text, "retrospective.years")


def of_choices(recipe: AssessRecipe) -> Iterator[Message]:
    if not recipe.ranking.apply:
        tuning = {"ranking.time_series": "the choice of methods", "ranking.recent_broods": "the EVs to average"}
        yield from unused(recipe, "no ranking is asked for", tuning, minor=True)
    limits = {
        "limits.table": "the table",
        "limits.agreement": "the agreement",
        "limits.harvest": "the harvest rate indices",
        "limits.first_year": "the first year",
        "limits.last_year": "the last year",
        "limits.seak_net": "the net allowance",
    }
    if recipe.limits.method == "none":
        yield from unused(recipe, "no table is carried over", limits)
    elif recipe.limits.table:
        yield from unused(recipe, "your own table is carried over", {"limits.agreement": "the agreement"})
    if recipe.limits.method not in ("none", "1"):
        yield from unused(recipe, "only method 1 changes the catch", {"limits.seak_net": "the net allowance"})
    items = [row.item for row in recipe.verdicts]
    twice = (item for item in items if items.count(item) > 1)
    yield from unmatched("the earlier verdict on item", twice, "a later one replaces it", "verdicts")
