"""The breadcrumb and notes of an MDL run. Options that Coshak4 also has keep its words, so the two can be compared."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.fisheries import EARLY_TROLL_UNTIL, MDL_NAMES, MODEL_NAMES
from chinook_engine.data.stocks import MODEL_STOCKS
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.model.errors import listing
from chinook_engine.model.fields import given, specs
from chinook_engine.model.fisheries import name_key
from chinook_engine.model.years import format_years
from chinook_engine.workflows.base import file_name
from chinook_engine.workflows.mdl import escapement, sources
from chinook_engine.workflows.mdl.build import Build
from chinook_engine.workflows.mdl.plan import Plan
from chinook_engine.workflows.mdl.recipe import DamSurvival

REMEDIES = {"stop": "stop", "instantaneous": "scale on the instantaneous rate", "cap": "cap the age's total rate"}


def trail(build: Build) -> Iterator[str]:
    recipe, plan = build.recipe, build.plan
    yield from _source(plan)
    yield f"Weight within Brood Year by production releases: {recipe.weighting.within_brood}"
    for group, weight in zip(plan.groups, plan.code_weights, strict=True) if recipe.weighting.within_brood else ():
        yield f"  tag code {group.code}: weight {weight:.6g}"
    yield f"1st CMB File: {file_name(recipe.first_map.table, 'shipped default')}"
    yield f"strays: {recipe.strays}"
    yield from plan.first_map.trail()
    yield f"apply IDL to escapement: {recipe.dam_loss.apply}"
    yield from _dams(build) if recipe.dam_loss.apply else ()
    yield from _edits(build)
    yield "use fishery specific PNV"
    yield "use shaker method 1"
    yield f"PSL File: {file_name(recipe.regulations.table, 'shipped default')}"
    yield f"  the defaults use the base-period Canadian troll PNV through {EARLY_TROLL_UNTIL}, and the model's after"
    yield f"  ocean net catch is terminal from age row {plan.net_row}"
    yield from plan.schedule.changes
    yield from _out_of_base(build)
    yield from _moves(build)
    yield f"Exclude Escapements from Between Brood Year Weighting: {recipe.weighting.exclude_escapement}"
    yield (f"between-brood weights: {recipe.weighting.between_broods.replace('largest', 'up to the largest brood')}")
    for brood, weight in zip(plan.broods.numbers, build.weights, strict=True):
        yield f"  brood {brood}: weight {weight:.6g}"
    yield f"2nd CMB File: {file_name(recipe.second_map.table, 'shipped default')}"
    yield from build.second_map.trail()
    yield f"name for .out and .MDL file: {build.mdl.stock}"
    yield f"MDL layout: {recipe.layout}"


def _source(plan: Plan) -> Iterator[str]:
    source, groups = plan.recipe.source, plan.groups
    if source.kind == "cfiles":
        yield f"search for Cfiles with the following extension: .{plan.recipe.stock.upper()}"
    elif source.kind == "mdl":
        yield f"MDL files combined: {', '.join(group.code for group in groups)}"
    else:
        yield (
            f"HRJ File: {file_name(source.hrj)}"
            if source.kind == "hrj"
            else f"table of recoveries: {file_name(source.table)}"
        )
    if source.kind in ("cfiles", "table"):
        yield f"CDS File: {file_name(source.cds)}"
        yield f"tag codes: {', '.join(group.code for group in groups)}"
    if source.kind == "mdl":
        return
    yield f"brood years: {format_years(group.brood or 0 for group in groups)}"
    if source.kind != "table":
        yield f"start age in Cfile or MDL file: {min(group.first_age for group in groups)}"
        yield f"last age in CFile or MDL file: {max(group.first_age + len(group.counts) - 1 for group in groups)}"
    ages = plan.broods.ages
    yield f"yearling stock: {ages[0] == sources.YEARLING}"
    joined: dict[int, float] = {}
    for group in groups:
        for age, fish in enumerate(group.counts.sum(axis=1).tolist(), group.first_age):
            if fish and age not in ages:
                joined[age] = joined.get(age, 0) + fish
    for age, fish in sorted(joined.items()):
        yield f"  {fish:,.6g} recoveries of age {age} joined age {ages[0] if age < ages[0] else ages[-1]}"


def _dams(build: Build) -> Iterator[str]:
    choice = build.recipe.dam_loss
    yield f"  dam survival table: {file_name(choice.table)}"
    before = escapement.dam_rows(choice, build.plan.job, edited=False)
    for edit in choice.edits:
        for name, value in given(edit, ("year",)).items():
            old = getattr(before.get(edit.year), name, None) or "missing"
            yield f"  edited: {specs(DamSurvival)[name].label.lower()} in {edit.year} is {value:g}, was {old}"
    yield f"  escapement {build.mapped.escapement.sum():,.6g} became {build.past_dams.escapement.sum():,.6g}"


def _edits(build: Build) -> Iterator[str]:
    if not build.recipe.escapement_edits:
        yield "escapement was not edited prior to between BY weighting"
        return
    broods, values = build.plan.broods, build.plan.escapement_edits
    for b, row, kind in np.argwhere(~np.isnan(values.transpose(1, 2, 0))):
        new, age, rate = f"{build.edited.escapement[b, row]:.10g}", broods.ages[row], values[kind, b, row]
        how = (
            f"user supplied {new} escapement for age {age}",
            f"calculated {new} for age {age} from {rate:g} exploitation rate",
            f"calculated {new} escapement for age {age} from {rate:g} maturity rate",
        )[kind]
        yield f"for brood year {broods.numbers[b]} {how} (was {build.past_dams.escapement[b, row]:.10g})"


def _out_of_base(build: Build) -> Iterator[str]:
    choice = build.recipe.out_of_base
    yield f"WG4 File: {file_name(choice.wg4 if choice.broods else None)}"
    if choice.broods:
        yield f"  out-of-base brood years: {format_years(choice.broods)}"
        yield from build.plan.indices.trail()
        yield f"  if a rate passes 1: {REMEDIES[choice.remedy]}" + (
            f" at {choice.cap:g}" if choice.remedy == "cap" else ""
        )
        projection = build.projection
        for b, row, stage in np.argwhere(projection.remedied):
            case = build.plan.indices.describe(projection, build.plan.rules.terminal, b, row, stage)
            yield f"  remedy applied to {case}; the rate is now {projection.taken[b, row, stage]:.6g}"


def _moves(build: Build) -> Iterator[str]:
    catch_share, incidental_share = build.plan.move_shares
    if not catch_share.any():
        yield "no terminal catch was moved to escapement"
        return
    parts = build.adjusted.incidental.parts
    for f in np.flatnonzero(catch_share):
        yield f"terminal fishery: {build.plan.fisheries[f]}"
        yield (
            f"  moved {catch_share[f]:g} of the landed catch to escapement: "
            f"{build.adjusted.fish.catch[..., f].sum() * catch_share[f]:,.6g}"
        )
        moved = [f"{name} {deaths[..., f].sum() * incidental_share[f]:,.6g}" for name, deaths in parts.items()]
        yield (
            f"  moved mortality too: {', '.join(moved)}"
            if incidental_share[f]
            else "  incidental mortality was not moved"
        )


def notes(build: Build) -> Iterator[str]:
    recipe, plan = build.recipe, build.plan
    yield from plan.available.notes
    if (
        recipe.source.kind == "hrj"
        and recipe.source.hrj
        and (name := hrj_name(recipe.source.hrj))
        and name[0] != name_key(recipe.stock)
    ):
        yield f"The stock is {recipe.stock}, but the HRJ file is named for {name[0]}."
    broods = plan.broods
    usual = MODEL_STOCKS.get(name_key(recipe.model_stock or recipe.stock), {}).get("first_age")
    if broods.dated and usual and int(usual) != broods.first_age:
        yield (
            f"This stock's ages usually start at {usual}, but here they start at {broods.first_age}. "
            "Check the life history and start age."
        )
    late = [
        b
        for b in broods.numbers
        if not sources.is_base_brood(b, broods.first_age) and b not in recipe.out_of_base.broods
    ]
    if late and broods.dated:
        yield f"Brood {format_years(late)} was fished mostly outside 1979-82 but is not adjusted out of base."
    if plan.incomplete:
        young = format_years(np.array(broods.numbers)[~broods.seen.all(axis=1)])
        yield (
            f"Brood {young} is incomplete. Its missing ages add nothing to the MDL, which will look younger than "
            "the stock is."
        )
    if plan.schedule.unused:
        yield (
            f"Regulations for {listing(dict.fromkeys(plan.schedule.unused))} were not used: "
            "the analysis has no such fishery."
        )
    if (
        np.any(plan.rules.legal_cnr)
        or np.any(plan.rules.sublegal_cnr_ratio)
        or np.any(plan.rules.sublegal_cnr_encounters)
    ):
        yield "Non-retention mortality follows the published method. It has not been checked against legacy output."
    if recipe.out_of_base.broods:
        yield "The out-of-base adjustment follows the published method. No legacy run is public to check it against."
        yield from plan.indices.notes()
    second = build.second_map
    if assumed := second.with_recoveries(np.array(second.bases) == "assumed"):
        yield f"The default second map has no evidence for where these belong: {assumed}. Check their targets."
    if second.fisheries not in (MDL_NAMES, MODEL_NAMES):
        unusual = listing(name for name in second.fisheries if name not in MDL_NAMES)
        yield f"The MDL has {len(second.fisheries)} fisheries, not the standard 55. Not in that list: {unusual}."
    if not build.mdl.tagged:
        yield (
            "The source gives no numbers tagged or released, so the MDL says 0. "
            "No calculation uses them; type them to keep the record."
        )
