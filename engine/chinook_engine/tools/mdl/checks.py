"""What the user of an MDL run should know, step by step."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.fisheries import MDL_NAMES, MODEL_NAMES
from chinook_engine.data.stocks import MODEL_STOCKS
from chinook_engine.formats.cds import code_key, read_cds
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.loading.schedule import ENCOUNTERS, RATIO
from chinook_engine.running.caveats import NOT_ADJUSTED, resting_on_pseudo
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.recipe import Move
from chinook_engine.tools.mdl.size_limits import size_limit_checks
from chinook_engine.tools.mdl.sources import is_base_brood
from chinook_engine.tools.mdl.thin_broods import thin_broods
from chinook_engine.values.arrays import ROWS
from chinook_engine.values.errors import agreeing, listing, named
from chinook_engine.values.fields import is_given
from chinook_engine.values.fisheries import ESCAPEMENT, kind_of, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import years_named

SOURCE_SETTINGS = {
    "source.folder": ("the folder of C-files", ("cfiles",)),
    "source.skip": ("the files to leave out", ("cfiles",)),
    "source.first_age": ("the start age", ("cfiles",)),
    "source.hrj": ("the HRJ file", ("hrj",)),
    "source.fishery_list": ("the fishery list", ("hrj",)),
    "source.table": ("the table of recoveries", ("table",)),
    "source.mdl_files": ("the MDL files", ("mdl",)),
    "source.cds": ("the CDS list", ("cfiles", "table")),
    "source.tag_codes": ("the tag codes", ("cfiles", "table")),
    "source.broods": ("the broods", ("cfiles", "hrj", "table")),
    "source.life_history": ("the life history", ("cfiles", "hrj", "table")),
}
"""What each is called, and the kinds of source that use it."""
_SOURCES = {"cfiles": "C-files", "hrj": "an HRJ file", "table": "a table", "mdl": "MDL files"}


def checks(flow: FishFlow) -> Iterator[Message]:
    for step in (
        _source,
        _ages,
        thin_broods,
        _first_map,
        _dams,
        _regulations,
        _out_of_base,
        _moves,
        _weights,
        _second_map,
    ):
        yield from step(flow)


def _source(flow: FishFlow) -> Iterator[Message]:
    recipe, source, inputs = flow.recipe, flow.recipe.source, flow.inputs
    others = {setting: words for setting, (words, kinds) in SOURCE_SETTINGS.items() if source.kind not in kinds}
    yield from unused(recipe, f"the recoveries come from {_SOURCES[source.kind]}", others)
    yield from inputs.available.messages
    if made_up := [group.code for group in inputs.groups if group.pseudo]:
        yield resting_on_pseudo(named("tag code", "tag codes", made_up), "source.table")
    if source.kind == "hrj" and source.hrj and (name := hrj_name(source.hrj)) and name[0] != name_key(recipe.stock):
        yield warning(f"The stock is {recipe.stock}, but the HRJ file is named for {name[0]}.", "stock")
    if source.kind in ("cfiles", "table"):
        used = {code_key(group.code) for group in inputs.groups}
        known = tuple(group.code for group in inputs.available.groups)
        listed = (*(inputs.job.read(source.cds, read_cds, known) if source.cds else ()), *(source.tag_codes or ()))
        left = (code for code in listed if code_key(code) not in used)
        yield from unmatched("tag code", left, "the broods or another list leave it out", "source.broods")
        if lost := set(source.broods or ()) - set(inputs.broods.numbers):
            yield warning(f"Not used, for lack of a listed tag code: {years_named('brood', lost)}.", "source.broods")


def _ages(flow: FishFlow) -> Iterator[Message]:
    recipe, broods = flow.recipe, flow.inputs.broods
    usual = MODEL_STOCKS.get(name_key(recipe.model_stock or recipe.stock), {}).get("first_age")
    in_files = {group.first_age for group in flow.inputs.groups if len(group.counts) == ROWS}
    if broods.dated and usual and int(usual) != broods.first_age:
        yield warning(
            f"This stock's ages usually start at {usual}, but here they start at {broods.first_age}. "
            "Check the life history and start age.",
            "source.life_history",
        )
    elif broods.dated and (odd := in_files - {broods.first_age}):
        yield warning(
            f"The source's four ages start at {min(odd)}, but the life history starts them at "
            f"{broods.first_age}, so two ages were joined and one is empty.",
            "source.life_history",
        )
    if young := np.array(broods.numbers)[broods.rows_seen < ROWS].tolist():
        yield warning(
            f"{years_named('Brood', young)} {agreeing(young, 'is', 'are')} incomplete. "
            "The missing ages add nothing to the MDL, which will look younger than the stock is.",
            "source.allow_incomplete",
            zip(group.code for group in flow.inputs.groups if group.last_age_seen),
        )
    else:
        yield from unused(recipe, "every brood is complete", {"source.mean_maturation": "the mean maturation rates"})
        yield from unused(
            recipe, "every brood is complete", {"source.allow_incomplete": "allowing incomplete broods"}, minor=True
        )


def _first_map(flow: FishFlow) -> Iterator[Message]:
    inputs = flow.inputs
    if len(inputs.groups) == len(inputs.broods.numbers):
        yield from unused(
            flow.recipe,
            "each brood has one tag code",
            {"weighting.within_brood": "weighting within broods"},
            minor=True,
        )
    if not any(
        basis == "strays" or kind_of(target or "") == "stray"
        for basis, target in zip(inputs.first_map.bases, inputs.first_map.targets, strict=True)
    ):
        yield from unused(
            flow.recipe, "the source has no stray fisheries", {"strays": "the choice for strays"}, minor=True
        )
    yield from inputs.first_map.checks(flow.recipe.first_map, "first_map")


def _dams(flow: FishFlow) -> Iterator[Message]:
    recipe, choice = flow.recipe, flow.recipe.dam_loss
    if not choice.apply:
        yield from unused(
            recipe,
            "inter-dam loss is off",
            {"dam_loss.table": "the dam survival table", "dam_loss.edits": "the typed dam survival"},
        )
        return
    if recipe.source.kind == "hrj":
        yield warning(
            "An HRJ file's escapement seems to include inter-dam loss already: "
            "without this step, URB's matches its real MDL. "
            "The loss is probably counted twice.",
            "dam_loss.apply",
        )
    idle = (edit.year for edit in choice.edits if edit.year not in flow.inputs.broods.years)
    yield from unmatched("the dam survival of", idle, "no chosen brood returned then", "dam_loss.edits")


def _regulations(flow: FishFlow) -> Iterator[Message]:
    yield from flow.inputs.schedule.checks()
    rules, recipe, schedule = flow.inputs.rules, flow.recipe, flow.inputs.schedule
    yield from schedule.fished_checks(flow.inputs.broods.years, flow.inputs.observed.catch)
    has_deaths = np.any(rules.legal_cnr) or np.any(rules.sublegal_cnr_ratio) or rules.has_reported_encounters
    if has_deaths and np.isin(schedule.field("non_retention"), (RATIO, ENCOUNTERS)).any():
        yield note(
            "Non-retention mortality follows the published method. It has not been checked against legacy output.",
            "regulations.table",
        )
    from_maturation = not np.isnan(flow.inputs.escapement_edits[2]).all()
    escapes = flow.inputs.move_shares[1].any() or flow.second_map.with_recoveries(flow.second_map.goes_to(ESCAPEMENT))
    if is_given(recipe, "regulations") and not (recipe.out_of_base.broods or from_maturation or escapes):
        yield note(
            "The regulations change the cohort analysis in the report, but not this MDL file: "
            "it holds only landed catch and escapement.",
            "regulations.table",
        )


def _out_of_base(flow: FishFlow) -> Iterator[Message]:
    recipe, choice, broods = flow.recipe, flow.recipe.out_of_base, flow.inputs.broods
    late = [b for b in broods.numbers if not is_base_brood(b, broods.first_age) and b not in choice.broods]
    if late and broods.dated:
        yield warning(
            f"{years_named('Brood', late)} {agreeing(late, 'was', 'were')} fished mostly outside 1979-82 "
            f"but {agreeing(late, 'is', 'are')} {NOT_ADJUSTED}.",
            "out_of_base.broods",
            zip(late),
        )
    remedy = {"out_of_base.remedy": "the remedy", "out_of_base.cap": "the cap"}
    if not choice.broods:
        tables = {
            "out_of_base.wg4": "the WG4 table",
            "out_of_base.edits": "the typed indices",
            "out_of_base.sampling": "the sampling ratios",
        }
        yield from unused(recipe, "no brood is marked to be adjusted", tables | remedy)
        return
    yield note(
        "The out-of-base adjustment follows the published method. No legacy run is public to check it against.",
        "out_of_base.broods",
    )
    yield from flow.inputs.indices.checks()
    yield from size_limit_checks(flow.inputs)
    if remedied := np.array(broods.numbers)[flow.projection.remedied.any(axis=(1, 2))].tolist():
        yield warning(
            f"In {years_named('brood', remedied)} an adjusted rate passed 1, and the remedy lowered it. "
            "The breadcrumb gives each age.",
            "out_of_base.remedy",
        )
        if choice.remedy != "cap":
            yield from unused(recipe, "the remedy is another", {"out_of_base.cap": "the cap"}, minor=True)
    else:
        yield from unused(recipe, "no rate passes 1", remedy, minor=True)


def _moves(flow: FishFlow) -> Iterator[Message]:
    moves = flow.recipe.moves
    if idle := [move.fishery for move in moves if not move.selected and move != Move(move.fishery)]:
        yield warning(
            f"Nothing moves to escapement from {listing(idle)}: it has a fraction, but is not selected.",
            "moves",
            zip(idle),
        )
    caught = dict(zip(flow.inputs.fisheries, flow.mapped.catch.sum(axis=(0, 1)), strict=True))
    empty = (move.fishery for move in moves if move.selected and not caught.get(name_key(move.fishery)))
    yield from unmatched("the move from", empty, "these broods have no catch there", "moves")


def _weights(flow: FishFlow) -> Iterator[Message]:
    recipe, how = flow.recipe, flow.recipe.weighting.between_broods
    if how != "typed":
        yield from unused(recipe, "another weighting is chosen", {"weighting.weights": "the typed weights"})
    if how != "largest":
        yield from unused(
            recipe, f"the weights are {how}", {"weighting.exclude_escapement": "excluding escapement"}, minor=True
        )
    typed = {each.brood for each in recipe.weighting.weights if each.weight is not None}
    if how == "typed" and (untyped := sorted(set(flow.inputs.broods.numbers) - typed)):
        yield note(f"With no typed weight, 1 is used for {years_named('brood', untyped)}.", "weighting.weights")


def _second_map(flow: FishFlow) -> Iterator[Message]:
    second = flow.second_map
    yield from second.checks(flow.recipe.second_map, "second_map")
    assumed = np.array(second.bases) == "assumed"
    if names := second.with_recoveries(assumed):
        yield warning(
            f"The default second map has no evidence for where these belong: {names}. Check their targets.",
            "second_map.edits",
            second.rows(assumed),
        )
    if second.fisheries not in (MDL_NAMES, MODEL_NAMES):
        unusual = listing(name for name in second.fisheries if name not in MDL_NAMES)
        yield warning(
            f"The MDL has {len(second.fisheries)} fisheries, not the standard 55. Not in that list: {unusual}.",
            "second_map.edits",
        )
    if not flow.mdl.tagged:
        yield note(
            "The source gives no numbers tagged or released, so the MDL says 0. "
            "No calculation uses them; type them to keep the record.",
            "tagged",
        )
