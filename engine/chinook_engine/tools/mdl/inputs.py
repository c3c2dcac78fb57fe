"""An MDL recipe's choices and tables, checked and turned into arrays."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.data.stock_names import first_age_of
from chinook_engine.data.stocks import EARLY_NET_STOCKS
from chinook_engine.loading.schedule import Schedule
from chinook_engine.methods import combining
from chinook_engine.running.checks import stage
from chinook_engine.running.job import Job
from chinook_engine.running.reuse import reusing
from chinook_engine.tools.mdl import escapement, sources
from chinook_engine.tools.mdl.adjustment import Indices
from chinook_engine.tools.mdl.broods import Broods
from chinook_engine.tools.mdl.mapping import Mapping, first_mapping
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fisheries import ESCAPEMENT, kind_of, name_key
from chinook_engine.values.recoveries import Fish, Recoveries, TagGroup
from chinook_engine.values.regulations import Rules


def _joined(groups: tuple[TagGroup, ...], first_age: int) -> Array:
    return np.array([combining.join_ages(group.counts, group.first_age, first_age) for group in groups])


def _by_brood(counts: Array, code_weights: Array, member: Array) -> Fish:
    weighted = counts * code_weights[:, None, None]
    return Fish.from_columns(np.stack([weighted[..., own > 0, :, :].sum(axis=-3) for own in member], axis=-3))


class MdlInputs:
    """What the recipe and its tables say to do. It holds no result, so resamples of the fish can share it."""

    def __init__(self, recipe: MdlRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job

    @stage("source.kind")
    def available(self) -> Recoveries:
        return sources.available(self.recipe, self.job)

    @stage("source.broods")
    def groups(self) -> tuple[TagGroup, ...]:
        groups = sources.select(self.available, self.recipe.source, self.job)
        sources.check_selection(groups, self.recipe.source)
        return groups

    @stage("source.life_history")
    def broods(self) -> Broods:
        first_age = sources.first_row_age(self.groups, self.recipe.source)
        last_ages = {group.brood or 0: group.last_age_seen or 99 for group in self.groups}
        numbers = tuple(sorted(last_ages))
        rows_seen = np.clip([last_ages[brood] - first_age + 1 for brood in numbers], 1, ROWS)
        dated = self.recipe.source.kind != "mdl"
        true_first_age = first_age if dated else first_age_of(self.recipe.model_stock or self.recipe.stock)
        return Broods(numbers, first_age, rows_seen, dated, true_first_age)

    @cached_property
    def counts(self) -> Array:
        """By tag group, with ages joined."""
        return reusing(self.job, "joined ages", _joined)(self.groups, self.broods.first_age)

    @cached_property
    def member(self) -> Array:
        return np.equal.outer(self.broods.numbers, [group.brood or 0 for group in self.groups]).astype(float)

    @stage("weighting.within_brood")
    def code_weights(self) -> Array:
        if not self.recipe.weighting.within_brood:
            return np.ones(len(self.groups))
        if bad := [group.code for group in self.groups if not 0 < group.tagged <= group.released]:
            raise InputError(
                "Weighting within broods needs a number tagged, and at least as many released, for "
                f"{listing(bad)}. Give them, or turn it off."
            )
        tagged, released = np.array([(group.tagged, group.released) for group in self.groups], dtype=float).T
        return combining.within_brood_weights(self.member, tagged, released)

    @stage("first_map.edits")
    def first_map(self) -> Mapping:
        at_stake = self.code_weights @ self.counts.sum(axis=1)[:, :-1]
        return first_mapping(self.available.fisheries, at_stake, self.recipe, self.job)

    @property
    def fisheries(self) -> tuple[str, ...]:
        return self.first_map.fisheries

    def by_brood(self, counts: Array) -> Fish:
        """Step 2: add up each brood's tag codes."""
        return _by_brood(counts, self.code_weights, self.member)

    def map_first(self, fish: Fish) -> Fish:
        """Step 3."""
        return Fish(
            self.first_map.gather(fish.catch), fish.escapement + fish.catch @ self.first_map.goes_to(ESCAPEMENT)
        )

    @stage("first_map.edits")
    def observed(self) -> Fish:
        return self.map_first(reusing(self.job, "broods", _by_brood)(self.counts, self.code_weights, self.member))

    @stage("dam_loss.edits")
    def dam_survival(self) -> Array:
        if not self.recipe.dam_loss.apply:
            return np.ones(self.broods.years.shape)
        return reusing(self.job, "dams", escapement.dam_survival)(
            escapement.dam_rows(self.recipe, self.job), self.broods, self.observed.escapement
        )

    @stage("escapement_edits")
    def escapement_edits(self) -> Array:
        return escapement.edit_values(self.recipe.escapement_edits, self.broods)

    @property
    def net_row(self) -> int:
        return self.recipe.regulations.nets_terminal_from_row or (
            2 if name_key(self.recipe.stock) in EARLY_NET_STOCKS else 3
        )

    @stage("regulations.edits")
    def schedule(self) -> Schedule:
        subject = replace(self.recipe.subject, first_age=self.broods.first_age if self.broods.dated else None)
        return Schedule(self.fisheries, self.broods.years, self.recipe.regulations, self.net_row, self.job, subject)

    @stage("regulations.edits")
    def rules(self) -> Rules:
        undated = np.full(len(self.broods.numbers), not self.broods.dated)
        return self.schedule.rules(self.broods.years, undated, self.observed.catch > 0)

    @stage("out_of_base.broods")
    def indices(self) -> Indices:
        return Indices(self.recipe, self.broods, self.fisheries, self.observed.catch, self.job)

    @stage("regulations.edits")
    def base_rules(self) -> Rules:
        return self.schedule.rules(self.broods.years, self.indices.marked, self.observed.catch > 0)

    @cached_property
    def movable(self) -> list[str]:
        return [name for name in self.fisheries if kind_of(name) in ("terminal", "stray")]

    @stage("moves")
    def move_shares(self) -> tuple[Array, Array]:
        """Of each fishery's catch, and of its incidental deaths."""
        catch, incidental = np.zeros((2, len(self.fisheries)))
        for move in self.recipe.moves:
            if move.selected:
                if name_key(move.fishery) not in self.movable:
                    raise InputError(
                        f"{move.fishery} is not a terminal fishery of this analysis, so it cannot move to "
                        "escapement. Remove it.",
                        rows=[(move.fishery,)],
                    )
                f = self.fisheries.index(name_key(move.fishery))
                catch[f], incidental[f] = move.fraction, move.fraction * move.move_mortality
        return catch, incidental

    @stage("weighting.weights")
    def typed_weights(self) -> Array:
        weights = np.ones(len(self.broods.numbers))
        for each in self.recipe.weighting.weights if self.recipe.weighting.between_broods == "typed" else ():
            if each.weight is not None:
                weights[self.broods.position(each.brood, "A typed weight")] = each.weight
        return weights
