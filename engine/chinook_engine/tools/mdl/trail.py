"""The breadcrumb of an MDL run. Options that Coshak4 also has keep its words, so the two can be compared."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.fisheries import EARLY_TROLL_UNTIL
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.tools.mdl import escapement, sources
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.inputs import MdlInputs
from chinook_engine.tools.mdl.recipe import DamSurvival
from chinook_engine.values.arrays import ROWS
from chinook_engine.values.charts import age_at
from chinook_engine.values.fields import given, specs
from chinook_engine.values.regulations import start_line
from chinook_engine.values.years import format_years

REMEDIES = {"stop": "stop", "instantaneous": "scale on the instantaneous rate", "cap": "cap the age's total rate"}


def trail(flow: FishFlow) -> Iterator[str]:
    recipe, inputs = flow.recipe, flow.inputs
    yield from _source(inputs)
    yield f"Weight within Brood Year by production releases: {recipe.weighting.within_brood}"
    for group, weight in zip(inputs.groups, inputs.code_weights, strict=True) if recipe.weighting.within_brood else ():
        yield f"  tag code {group.code}: weight {weight:.6g}"
    yield f"1st CMB File: {file_name(recipe.first_map.table, 'shipped default')}"
    yield f"strays: {recipe.strays}"
    yield from inputs.first_map.trail()
    yield f"apply IDL to escapement: {recipe.dam_loss.apply}"
    yield from _dams(flow) if recipe.dam_loss.apply else ()
    yield from _edits(flow)
    yield "use fishery specific PNV"
    yield "use shaker method 1"
    yield f"PSL File: {file_name(recipe.regulations.table, 'shipped default')}"
    if recipe.regulations.start == "era":
        yield f"  {start_line('era')}"
    else:
        yield (
            f"  the defaults use the base-period Canadian troll PNV through {EARLY_TROLL_UNTIL}, and the model's after"
        )
    net_age = age_at(inputs.net_row - 1, inputs.broods.true_first_age)
    yield f"  ocean net catch is terminal {f'from age {net_age}' if inputs.net_row <= ROWS else 'at no age'}"
    yield from inputs.schedule.changes
    yield from _out_of_base(flow)
    yield from _moves(flow)
    yield f"Exclude Escapements from Between Brood Year Weighting: {recipe.weighting.exclude_escapement}"
    yield (f"between-brood weights: {recipe.weighting.between_broods.replace('largest', 'up to the largest brood')}")
    for brood, weight in zip(inputs.broods.numbers, flow.weights, strict=True):
        yield f"  brood {brood}: weight {weight:.6g}"
    yield f"2nd CMB File: {file_name(recipe.second_map.table, 'shipped default')}"
    yield from flow.second_map.trail()
    yield f"name for .out and .MDL file: {flow.mdl.stock}"
    yield f"MDL layout: {recipe.layout}"


def _source(inputs: MdlInputs) -> Iterator[str]:
    source, groups = inputs.recipe.source, inputs.groups
    if source.kind == "cfiles":
        yield f"search for Cfiles with the following extension: .{inputs.recipe.stock.upper()}"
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
    ages = inputs.broods.ages
    yield f"yearling stock: {ages[0] == sources.YEARLING}"
    joined: dict[int, float] = {}
    for group in groups:
        for age, fish in enumerate(group.counts.sum(axis=1).tolist(), group.first_age):
            if fish and age not in ages:
                joined[age] = joined.get(age, 0) + fish
    for age, fish in sorted(joined.items()):
        yield f"  {fish:,.6g} recoveries of age {age} joined age {ages[0] if age < ages[0] else ages[-1]}"


def _dams(flow: FishFlow) -> Iterator[str]:
    choice = flow.recipe.dam_loss
    yield f"  dam survival table: {file_name(choice.table)}"
    before = escapement.dam_rows(flow.recipe, flow.inputs.job, edited=False)
    for edit in choice.edits:
        for name, value in given(edit, ("year",)).items():
            old = getattr(before.get(edit.year), name, None) or "missing"
            yield f"  edited: {specs(DamSurvival)[name].label.lower()} in {edit.year} is {value:g}, was {old}"
    yield f"  escapement {flow.mapped.escapement.sum():,.6g} became {flow.past_dams.escapement.sum():,.6g}"


def _edits(flow: FishFlow) -> Iterator[str]:
    if not flow.recipe.escapement_edits:
        yield "escapement was not edited prior to between BY weighting"
        return
    broods, values = flow.inputs.broods, flow.inputs.escapement_edits
    for b, row, kind in np.argwhere(~np.isnan(values.transpose(1, 2, 0))):
        new, age, rate = f"{flow.edited.escapement[b, row]:.10g}", broods.ages[row], values[kind, b, row]
        how = (
            f"user supplied {new} escapement for age {age}",
            f"calculated {new} for age {age} from {rate:g} exploitation rate",
            f"calculated {new} escapement for age {age} from {rate:g} maturity rate",
        )[kind]
        yield f"for brood year {broods.numbers[b]} {how} (was {flow.past_dams.escapement[b, row]:.10g})"


def _out_of_base(flow: FishFlow) -> Iterator[str]:
    choice = flow.recipe.out_of_base
    yield f"WG4 File: {file_name(choice.wg4)}" + " (not used: no brood is adjusted)" * bool(
        choice.wg4 and not choice.broods
    )
    if choice.broods:
        yield f"  out-of-base brood years: {format_years(choice.broods)}"
        yield from flow.inputs.indices.trail()
        yield f"  if a rate passes 1: {REMEDIES[choice.remedy]}" + (
            f" at {choice.cap:g}" if choice.remedy == "cap" else ""
        )
        projection = flow.projection
        for b, row, stage in np.argwhere(projection.remedied):
            case = flow.inputs.indices.describe(projection, flow.inputs.rules.terminal, b, row, stage)
            yield f"  remedy applied to {case}; the rate is now {projection.taken[b, row, stage]:.6g}"


def _moves(flow: FishFlow) -> Iterator[str]:
    catch_share, incidental_share = flow.inputs.move_shares
    if not catch_share.any():
        yield "no terminal catch was moved to escapement"
        return
    parts = flow.adjusted.incidental.parts
    for f in np.flatnonzero(catch_share):
        yield f"terminal fishery: {flow.inputs.fisheries[f]}"
        yield (
            f"  moved {catch_share[f]:g} of the landed catch to escapement: "
            f"{flow.in_base.catch[..., f].sum() * catch_share[f]:,.6g}"
        )
        moved = [f"{name} {deaths[..., f].sum() * incidental_share[f]:,.6g}" for name, deaths in parts.items()]
        yield (
            f"  moved mortality too: {', '.join(moved)}"
            if incidental_share[f]
            else "  incidental mortality was not moved"
        )
