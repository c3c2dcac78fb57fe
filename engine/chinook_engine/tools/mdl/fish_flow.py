"""The steps from recoveries to an MDL, in order. Arrays run over brood, age row and fishery."""

from collections.abc import Callable
from functools import cached_property
from typing import ParamSpec, TypeVar

import numpy as np

from chinook_engine.methods import combining
from chinook_engine.methods.cohort import Cohort, Incomplete, cohort_analysis
from chinook_engine.methods.out_of_base import Projection, project_to_base
from chinook_engine.running.checks import stage
from chinook_engine.running.reuse import reusing
from chinook_engine.tools.mdl import escapement
from chinook_engine.tools.mdl.inputs import MdlInputs
from chinook_engine.tools.mdl.mapping import Mapping, second_mapping
from chinook_engine.values.arrays import ROWS, Array, mean_where
from chinook_engine.values.errors import InputError, agreeing, chosen, named
from chinook_engine.values.fisheries import ESCAPEMENT, kind_of
from chinook_engine.values.recoveries import Fish, Mdl

T = TypeVar("T")
P = ParamSpec("P")


class FishFlow:
    """The fish as they pass through the steps. Given resampled counts, every array gains a leading axis."""

    def __init__(self, inputs: MdlInputs, resampled: Array | None = None, observed: "FishFlow | None" = None) -> None:
        """Resamples take their second map and mean maturation from the `observed` flow."""
        self.inputs, self.recipe = inputs, inputs.recipe
        self._resampled, self._observed = resampled, observed

    def with_counts(self, resampled: Array) -> "FishFlow":
        return FishFlow(self.inputs, resampled, self)

    def _reusing(self, purpose: str, work_out: Callable[P, T]) -> Callable[P, T]:
        """An edit to a later step leaves the costly steps before it as they were."""
        return work_out if self._observed else reusing(self.inputs.job, purpose, work_out)

    @cached_property
    def mapped(self) -> Fish:
        inputs = self.inputs
        return inputs.observed if self._resampled is None else inputs.map_first(inputs.by_brood(self._resampled))

    @cached_property
    def past_dams(self) -> Fish:
        """Step 4."""
        return Fish(self.mapped.catch, self.mapped.escapement / self.inputs.dam_survival)

    @cached_property
    def _edited_directly(self) -> Fish:
        is_stray = np.array([kind_of(name) == "stray" for name in self.inputs.fisheries], dtype=bool)
        return escapement.edit_directly(self.past_dams, self.inputs.escapement_edits, is_stray)

    @stage("source.mean_maturation")
    def incomplete(self) -> Incomplete | None:
        """Unless it is typed, the mean maturation is that of the complete broods after steps 4 and 5."""
        if self._observed:
            return self._observed.incomplete
        inputs, typed = self.inputs, self.recipe.source.mean_maturation
        rows_seen = inputs.broods.rows_seen
        if (complete := rows_seen[:, None] == ROWS).all():
            return None
        if typed and len(typed) != ROWS - 1:
            raise InputError("Give three average maturation rates, one for each age row but the last.")
        if typed:
            return Incomplete(rows_seen, np.array([*typed, 1.0]))
        rates = np.where(complete, inputs.escapement_edits[2], np.nan)
        fish, _ = escapement.edit_by_maturation(self._edited_directly, rates, inputs.rules, None)
        mean = mean_where(
            cohort_analysis(Fish(fish.catch, np.maximum(fish.escapement, 0)), inputs.rules).maturation, complete, axis=0
        )
        if not (mean[rows_seen - 1] > 0).all():
            raise InputError(
                "Incomplete broods need average maturation rates above 0. "
                "Choose some complete broods too, or type the rates."
            )
        return Incomplete(rows_seen, mean)

    @stage("escapement_edits")
    def _edited(self) -> tuple[Fish, Cohort | None]:
        inputs, edits = self.inputs, self.inputs.escapement_edits
        if np.isnan(edits[2]).all():
            return self._edited_directly, None
        fish, near = self._reusing("edited", escapement.edit_by_maturation)(
            self._edited_directly, edits[2], inputs.rules, self.incomplete
        )
        if self._resampled is None:
            escapement.check_edited(fish, edits, inputs.broods)
        return Fish(fish.catch, np.maximum(fish.escapement, 0)), near

    @property
    def edited(self) -> Fish:
        """Step 5."""
        return self._edited[0]

    @stage("regulations.edits")
    def cohort(self) -> Cohort:
        """Step 6."""
        return self._reusing("cohort", cohort_analysis)(
            self.edited, self.inputs.rules, self.incomplete, self._edited[1]
        )

    @stage("out_of_base.remedy")
    def projection(self) -> Projection:
        inputs, choice = self.inputs, self.recipe.out_of_base
        # A resample may pass 1 by chance where the real counts did not, and must not stop the run.
        remedy = "instantaneous" if self._resampled is not None and choice.remedy == "stop" else choice.remedy
        projection = self._reusing("projection", project_to_base)(
            self.cohort, inputs.indices.divisor, inputs.base_rules, remedy, choice.cap, inputs.broods.seen
        )
        if self._resampled is None:
            inputs.indices.check(projection, inputs.rules.terminal)
        return projection

    @cached_property
    def in_base(self) -> Fish:
        """Step 7. Base-period broods pass through untouched."""
        if not self.recipe.out_of_base.broods:
            return self.cohort.fish
        marked = self.inputs.indices.marked[:, None, None]
        return Fish.from_columns(np.where(marked, self.projection.fish.columns, self.edited.columns))

    @cached_property
    def adjusted(self) -> Cohort:
        if not self.recipe.out_of_base.broods:
            return self.cohort
        return self._reusing("adjusted", cohort_analysis)(self.in_base, self.inputs.base_rules, self.incomplete)

    def _incidental(self, moving: Array) -> Array:
        """The adjusted broods' incidental deaths. They cost a cohort analysis, and count only where they are
        `moving`."""
        catch = self.in_base.catch
        return self.adjusted.incidental.total if catch[..., moving > 0].any() else np.zeros(catch.shape)

    @cached_property
    def moved(self) -> Fish:
        """Step 8."""
        catch_share, incidental_share = self.inputs.move_shares
        return combining.move_to_escapement(
            self.in_base, self._incidental(incidental_share), catch_share, incidental_share
        )

    @stage("weighting.between_broods")
    def weights(self) -> Array:
        weighting = self.recipe.weighting
        if weighting.between_broods != "largest":
            return self.inputs.typed_weights
        weights = combining.between_brood_weights(self.moved, with_escapement=not weighting.exclude_escapement)
        if self._resampled is None and not weights.all():
            empty = np.array(self.inputs.broods.numbers)[weights == 0].tolist()
            what = "catch" if weighting.exclude_escapement else "recoveries"
            raise InputError(
                f"{named('Brood', 'Broods', empty)} {agreeing(empty, 'has', 'have')} no {what} to weight by. "
                f"Leave {agreeing(empty, 'it', 'them')} out, or use equal weights.",
                rows=zip(empty),
            )
        return weights

    @cached_property
    def combined(self) -> Fish:
        """Step 9."""
        return Fish.from_columns(combining.weighted_sum(self.moved.columns, self.weights))

    @cached_property
    def escaping_deaths(self) -> Array:
        """Of the combined broods: the incidental deaths that the second map takes to escapement."""
        escapes = self.second_map.goes_to(ESCAPEMENT) * 1.0
        left = self._incidental(escapes) * (1 - self.inputs.move_shares[1])
        return combining.weighted_sum(left, self.weights) * escapes

    @stage("second_map.edits")
    def second_map(self) -> Mapping:
        if self._observed:
            return self._observed.second_map
        return second_mapping(self.inputs.fisheries, self.combined.catch.sum(axis=0), self.recipe, self.inputs.job)

    @stage("second_map.edits")
    def final(self) -> Fish:
        """Step 10."""
        escapes = self.second_map.goes_to(ESCAPEMENT).astype(float)
        fish = combining.move_to_escapement(self.combined, self.escaping_deaths, escapes, escapes)
        return Fish(self.second_map.gather(fish.catch), fish.escapement)

    @stage("source.broods")
    def mdl(self) -> Mdl:
        recipe, groups = self.recipe, self.inputs.groups
        if not self.final.total:
            raise InputError(
                "No fish are left for the MDL file. Check the chosen broods, the weights and what is dropped."
            )
        code = chosen((recipe.model_stock or recipe.stock).strip().upper(), "the stock code", "stock")
        tagged = sum(group.tagged for group in groups) if recipe.tagged is None else recipe.tagged
        released = sum(group.released for group in groups) if recipe.released is None else recipe.released
        return Mdl(code, tagged, released, self.second_map.fisheries, self.final.columns)
