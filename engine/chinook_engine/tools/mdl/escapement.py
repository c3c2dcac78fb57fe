"""Steps 4 and 5: inter-dam loss and the three escapement edits."""

import numpy as np

from chinook_engine.formats.tables import keyed
from chinook_engine.methods.cohort import Cohort, Incomplete
from chinook_engine.methods.escapement import from_exploitation, from_maturation
from chinook_engine.running.job import Job
from chinook_engine.tools.mdl.broods import Broods
from chinook_engine.tools.mdl.recipe import DamSurvival, EscapementEdit, MdlRecipe
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import given, overlay
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules
from chinook_engine.values.years import format_years

EDIT_KINDS = ("escapement", "exploitation_rate", "maturation_rate")


def dam_rows(recipe: MdlRecipe, job: Job, *, edited: bool = True) -> dict[int, DamSurvival]:
    choice = recipe.dam_loss
    rows = keyed(
        job.records(choice.table, DamSurvival, ("survival",), recipe.subject), choice.table, lambda row: row.year
    )
    for edit in choice.edits if edited else ():
        rows[edit.year] = overlay(rows.get(edit.year, edit), edit)
    return rows


def dam_survival(rows: dict[int, DamSurvival], broods: Broods, escapement: Array) -> Array:
    """Survival by brood and age row. The first row are the jacks."""
    if not broods.dated:
        raise InputError(
            "MDL files have no years, so inter-dam loss cannot be applied to them. Turn it off.",
            setting="dam_loss.apply",
        )
    survival = np.ones(broods.years.shape)
    missing = set()
    for b, row in np.argwhere(escapement > 0):
        year = int(broods.years[b, row])
        rates = rows.get(year, DamSurvival(year))
        if rate := (row == 0 and rates.jack_survival) or rates.survival:
            survival[b, row] = rate
        else:
            missing.add(year)
    if missing:
        raise InputError(
            f"There is escapement but no dam survival in {format_years(missing)}. Give a rate for each year.",
            rows=zip(sorted(missing)),
        )
    return survival


def edit_values(edits: tuple[EscapementEdit, ...], broods: Broods) -> Array:
    """The three `EDIT_KINDS` by brood and age row, NaN where there is no edit."""
    values = np.full((len(EDIT_KINDS), len(broods.numbers), ROWS), np.nan)
    for edit in edits:
        b, row = broods.position(edit.brood, "An escapement edit"), edit.age - broods.first_age
        where = f"The escapement edit of brood {edit.brood}, age {edit.age}"
        cell = [(edit.brood, edit.age)]
        if not 0 <= row < broods.rows_seen[b]:
            raise InputError(f"{where} is for an age that the brood does not have. Remove it.", rows=cell)
        kinds = given(edit, ("brood", "age"))
        if len(kinds) != 1 or not np.isnan(values[:, b, row]).all():
            raise InputError(
                f"{where} needs exactly one of a number, an exploitation rate and a maturation rate.", rows=cell
            )
        if edit.maturation_rate is not None and row == broods.rows_seen[b] - 1:
            raise InputError(
                f"{where} gives a maturation rate for the last row, where no older fish fix the run. Use a number.",
                rows=cell,
            )
        for kind, value in kinds.items():
            values[EDIT_KINDS.index(kind), b, row] = value
    return values


def edit_directly(fish: Fish, values: Array, is_stray: Array) -> Fish:
    """The edits that need no cohort analysis: a number, or an exploitation rate."""
    number, rate, _ = values
    from_rate = from_exploitation(fish.catch[..., ~is_stray].sum(axis=-1), rate)
    return Fish(fish.catch, np.where(np.isnan(number), np.where(np.isnan(rate), fish.escapement, from_rate), number))


def edit_by_maturation(
    fish: Fish, rates: Array, rules: Rules, incomplete: Incomplete | None
) -> tuple[Fish, Cohort | None]:
    """Also gives a cohort that is near the edited fish's, if it worked one out."""
    escapement, near = from_maturation(fish, rules, rates, incomplete)
    return Fish(fish.catch, escapement), near


def check_edited(fish: Fish, values: Array, broods: Broods) -> None:
    for b, row in np.argwhere(fish.escapement < 0):
        raise InputError(
            f"A maturation rate of {values[2, b, row]:g} for brood {broods.numbers[b]}, age {broods.ages[row]} "
            "gives an "
            f"escapement of {fish.escapement[b, row]:,.1f}: terminal fisheries alone took more than that run. "
            "Use a higher rate.",
            rows=[(broods.numbers[b], broods.ages[row])],
        )
    for b, row in np.argwhere(~np.isnan(values[2])):
        if not fish.columns[b, row + 1 :].any():
            where = f"Brood {broods.numbers[b]} has no fish older than age {broods.ages[row]}"
            raise InputError(
                f"{where}, so a maturation rate cannot give its escapement. Use a number.",
                rows=[(broods.numbers[b], broods.ages[row])],
            )
