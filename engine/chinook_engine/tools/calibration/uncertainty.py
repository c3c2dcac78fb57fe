"""Intervals for a calibration's rates, from resampling the tags that were seen."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.tables import keyed
from chinook_engine.formats.text import load, locate
from chinook_engine.loading.mdl_sets import MdlFile
from chinook_engine.methods.cohort import cohort_analysis, cohort_before_natural_mortality, split_mortality
from chinook_engine.methods.resampling import interval, resample
from chinook_engine.running.checks import stage
from chinook_engine.running.recipes import part_workflow
from chinook_engine.running.staleness import changed_inputs
from chinook_engine.tools.calibration.calibration import Calibration
from chinook_engine.tools.calibration.recipe import SamplingRate
from chinook_engine.tools.mdl.front import FishFlow, MdlWorkflow
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.views import Table

FEW_TAGS = 10
_CELLS_AT_ONCE = 400_000


@dataclass(frozen=True, eq=False)
class Intervals:
    """One stock's lower and upper bounds on the first axis, and the observed tags behind each rate."""

    maturation: Array
    rates: Array
    maturation_tags: Array
    rate_tags: Array


@dataclass(frozen=True, eq=False)
class StockDraws:
    """One stock's part of the STK in each resample, on the first axis."""

    maturation: Array
    rates: Array
    cohort_scale: Array
    """The initial cohorts over the observed tags'. 1 if they are copied from an earlier STK."""


class Resampler:
    def __init__(self, calibration: Calibration) -> None:
        self.calibration, self.choice, self.job = calibration, calibration.recipe.uncertainty, calibration.job
        self.columns = (*calibration.reshape.fisheries, ESCAPEMENT)

    @stage("uncertainty.edits")
    def rates(self) -> Array:
        """The sampling rate of each model fishery, and of the escapement."""
        rates = dict.fromkeys(self.columns, self.choice.sampling_rate)
        listed = keyed(
            self.job.records(self.choice.table, SamplingRate, ("rate",)),
            self.choice.table,
            lambda row: name_key(row.fishery),
        )
        for row in (*listed.values(), *self.choice.edits):
            if name_key(row.fishery) not in rates:
                raise InputError(
                    f"There is a sampling rate for {row.fishery}, which is not a fishery of this calibration. "
                    "Correct it.",
                    None if row in self.choice.edits else self.choice.table,
                )
            rates[name_key(row.fishery)] = row.rate or rates[name_key(row.fishery)]
        return np.array(list(rates.values()))

    def rate_table(self) -> Table:
        return Table.of_records("Sampling rates", SamplingRate, map(SamplingRate, self.columns, self.rates))

    @cached_property
    def builders(self) -> list[MdlWorkflow | None]:
        return [
            self.calibration.builders.get(file.path) or self._builder_beside(file) for file in self.calibration.files
        ]

    def _builder_beside(self, file: MdlFile) -> MdlWorkflow | None:
        """The recipe in an OUT report beside the file, if it made exactly this file and its inputs are unchanged."""
        path = locate(file.path.with_suffix(".OUT"))
        try:
            record = read_report(load(path))[0]
            made_it = self.job.inputs[file.path] in (entry.sha256 for entry in record.outputs)
            workflow = (
                part_workflow(path, self.job) if made_it and not changed_inputs(record.inputs, path.parent) else None
            )
        except InputError:
            return None
        return workflow if isinstance(workflow, MdlWorkflow) else None

    @property
    def too_narrow(self) -> list[str]:
        """Stocks whose unweighted broods are unknown. MDL files that were combined are weighted already."""
        return [
            stock
            for stock, builder in zip(self.calibration.stocks, self.builders, strict=True)
            if not builder or builder.recipe.source.kind == "mdl"
        ]

    def _route(self, flow: FishFlow) -> Array:
        """Which MDL column each source column ends in. Dropped fisheries end in none."""
        route = np.eye(len(flow.inputs.available.fisheries) + 1)
        for mapping in (flow.inputs.first_map, flow.second_map):
            fish = Fish.from_columns(route)
            ends = np.equal.outer(np.array(mapping.targets, dtype=str), mapping.fisheries)
            route = Fish(fish.catch @ ends, fish.escapement + fish.catch @ mapping.goes_to(ESCAPEMENT)).columns
        return route

    def intervals(self, s: int) -> Intervals:
        builder = self.builders[s]
        source = (builder.flow.inputs.counts if builder else self.calibration.files[s].mdl.counts).tobytes()
        rules = self.calibration.cohort.rules
        key = (
            self.calibration.stocks[s],
            source,
            self.calibration.fish.columns[s].tobytes(),
            builder and (builder.recipe, tuple(builder.job.inputs.values())),
            self.choice,
            self.calibration.recipe.sport,
        )
        settings = b"".join(
            a.tobytes() for a in (self.rates, rules.terminal[s], rules.pnv, rules.release_mortality, rules.dropoff)
        )
        return self.job.memory.recall((key, settings), lambda: self._resample(s))

    def _sampled(self, s: int) -> tuple[Array, Array, Array]:
        """A stock's estimated recoveries, the column that each ends in, and their sampling rates."""
        builder, reshape = self.builders[s], self.calibration.reshape
        counts = builder.flow.inputs.counts if builder else self.calibration.files[s].mdl.counts[None]
        route = self._route(builder.flow) @ reshape.matrix if builder else reshape.matrix
        return counts, route, np.where(route.any(axis=1), route @ self.rates, self.choice.sampling_rate)

    def draws(self, s: int, count: int, seed: int) -> StockDraws:
        calibration, builder, reshape = self.calibration, self.builders[s], self.calibration.reshape
        stock, rules = (
            calibration.stocks[s],
            replace(calibration.cohort.rules, terminal=calibration.cohort.rules.terminal[s]),
        )
        (counts, _, rates), (escapement, counted) = self._sampled(s), calibration.expansion
        rng = np.random.default_rng([seed, zlib.crc32(stock.encode())])
        at_once = max(_CELLS_AT_ONCE // counts.size, 10)
        maturation, exploitation, initial = [], [], []
        for done in range(0, count, at_once):
            self.job.progress(s + done / count, len(calibration.stocks), f"Resampling {stock}")
            draws = resample(counts, rates, min(at_once, count - done), rng)
            mdl = builder.flow.with_counts(draws).final.columns if builder else draws[:, 0]
            cohort = cohort_analysis(Fish.from_columns(reshape(mdl, stock)), rules)
            maturation.append(cohort.maturation)
            exploitation.append(cohort.exploitation)
            initial.append(cohort_before_natural_mortality(cohort, escapement[s], counted[s]))
        scale = ratio(np.concatenate(initial), calibration.initial[0][s], 1.0)
        is_copied = s in calibration.copied
        return StockDraws(
            np.concatenate(maturation), np.concatenate(exploitation), np.ones_like(scale) if is_copied else scale
        )

    def _resample(self, s: int) -> Intervals:
        (counts, route, rates), drawn = self._sampled(s), self.draws(s, self.choice.resamples, self.choice.seed)
        tags = Fish.from_columns((counts * rates).sum(axis=0) @ route)
        in_run = split_mortality(tags.catch, self.calibration.cohort.rules.terminal[s])[1] + tags.escapement
        by_age = tags.columns.sum(axis=1)
        older = np.append((by_age.sum() - by_age.cumsum())[:-1], np.inf)
        maturation, exploitation = (interval(draws, self.choice.level) for draws in (drawn.maturation, drawn.rates))
        return Intervals(maturation, exploitation, np.minimum(in_run, older), tags.catch)
