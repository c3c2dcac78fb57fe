"""What the user should know before relying on an assessment."""

from collections.abc import Iterator

from chinook_engine.data.stocks import standard_code
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.assessment.items import TITLES, Items
from chinook_engine.tools.assessment.recipe import AssessRecipe
from chinook_engine.tools.assessment.references import NONE, Evidence
from chinook_engine.tools.assessment.scores import SIDES
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years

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


def of_inputs(evidence: Evidence) -> Iterator[Message]:
    recipe, stocks, (old, new) = evidence.recipe, evidence.stocks, evidence.sides
    for name, side in zip(SIDES, evidence.sides, strict=True):
        yield from side.messages
        if side.model:
            extras = {f"{name}.bse": "the BSE file", f"{name}.indices": "the indices", f"{name}.evo": "the EVO file"}
            extras[f"{name}.retrospective"] = "the past indices"
            yield from unused(recipe, f"the {name} model is run here", extras)
    if evidence.hrj:
        yield from evidence.hrj.checks()
        yield from unused(recipe, "no fishery names are needed", {"hrj.fishery_list": "the fishery list"}, minor=True)
        if without := [stock for stock, name in evidence.indicators.items() if name == NONE]:
            yield note(f"Item 3 leaves out the stocks with no indicator: {listing(without, 41)}.", "indicators")
    else:
        choices = {"hrj.files": "their kind", "hrj.skip": "the files to skip", "hrj.fishery_list": "the fishery list"}
        yield from unused(recipe, "there are no HRJ files", choices | {"indicators": "the indicators"})
    if recipe.references.catch and old.fisheries != new.fisheries:
        yield note("A fishery's number in the observed catch is read as the old model's.", "references.catch")
    if not recipe.references.catch and evidence.catch[0] != evidence.catch[1]:
        yield warning(
            "The two calibrations' observed catches differ, and each is judged by its own.", "references.catch"
        )
    if not recipe.references.runs and [r.total for r in evidence.runs[0]] != [r.total for r in evidence.runs[1]]:
        yield warning("The two calibrations' observed runs differ, and each is judged by its own.", "references.runs")
    if not evidence.genetics:
        yield from unused(recipe, "there are no genetic estimates", {"references.groups": "the stock groups"})
    fisheries, groups = {*old.fisheries, *new.fisheries}, {evidence.groups[stock] for stock in stocks}
    known = {*stocks, *evidence.indicators.values()}
    named = {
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
    for setting, (what, names) in named.items():
        yield from unmatched(what, sorted(names), "neither model has that name", setting)


def of_items(items: Items) -> Iterator[Message]:
    recipe, evidence = items.recipe, items.evidence
    for number, (title, setting) in enumerate(zip(TITLES, _SUPPLIED_BY, strict=True), 1):
        if needs := items[number].needs:
            state = "is incomplete" if items[number].summary else "is not scored"
            yield note(f"Item {number} ({title}) {state}. {' '.join(needs)}", setting)
        if short := items.too_short.get(number):
            least = counted(recipe.scoring.least_years, "year")
            yield note(f"Item {number} leaves out series of under {least}: {listing(short)}.", "scoring.least_years")
    if uneven := [number for number in range(1, len(TITLES) + 1) if items[number].is_uneven]:
        yield warning(
            f"In item {listing(uneven)} the two calibrations cover different years. The rows for all series score each "
            "on its own years. Judge by the rows common to both, or by series, which use only the shared years.",
            "new.file",
        )
    unseen = (f for f, _ in evidence.genetics if not any(f in catch for catch in evidence.catch))
    yield from unmatched("the genetic estimates of", unseen, "there is no observed catch", "references.genetics")
    if not (years := items.past_years):
        yield from unused(recipe, "no model is calibrated again", {"retrospective.last_year": "the last year"})
    elif len(years) < recipe.retrospective.years:
        yield warning(f"The data allow a retrospective of only {format_years(years)}.", "retrospective.years")
    for name, side, found in zip(SIDES, items.sides, items.hindcasts, strict=True):
        if found and side.model and found.unsettled:
            fate = "used as they are" if side.model.recipe.calibration.accept_unsettled else "left out"
            text = f"The {name} model did not converge on the data before {format_years(found.unsettled)}."
            yield warning(f"{text} Those calibrations are {fate}.", "retrospective.years")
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
