"""The fisheries' yearly inputs: size limits, incidental rates, non-retention and ceilings."""

from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import MODEL_FISHERIES
from chinook_engine.data.model import current_name, incidental_rates, model_gear
from chinook_engine.formats.model.cei import read_cei
from chinook_engine.formats.model.cnr import read_cnr
from chinook_engine.formats.model.pnv import read_pnv
from chinook_engine.running.checks import stage
from chinook_engine.tools.model.grid import Grid
from chinook_engine.tools.model.source import Source, put_counted
from chinook_engine.values.arrays import Array, any_along, mean_where, ratio
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import specs
from chinook_engine.values.messages import warning
from chinook_engine.values.model import Ceilings, DeathRates, NonRetention
from chinook_engine.values.model_rows import BY_AGE, Ceiling, IncidentalRate, NonRetentionYear, SizeLimit

CEILING_BASE_YEARS = 6
"""A catch of 1979-84 whose kind is blank sets the scale. A later one is forced."""

_RATES = ("sublegal", "legal", "dropoff")
_SELECTIVITIES = ("legal_selectivity", "sublegal_selectivity")
NEEDS = {
    "rt": _SELECTIVITIES,
    "season": (*_SELECTIVITIES, "retention", "non_retention"),
    "encounters": ("legal", "sublegal", "catch"),
}


class Regime:
    def __init__(self, source: Source) -> None:
        self.source, self.recipe, self.job, self.base = source, source.recipe, source.job, source.base

    def _refuse(self, wrong: Array, problem: str) -> None:
        """`wrong` is by fishery and year."""
        for f, y in np.argwhere(wrong):
            row = self.base.fisheries[f], self.source.years[y]
            raise InputError(f"{row[0]} in {row[1]} {problem}", rows=[row])

    @stage("size_limits.edits")
    def size_limit_grid(self) -> Grid:
        choice, files = self.recipe.size_limits, dict[str, str]()
        grid = self.source.by_fishery("PNV", SizeLimit, **dict(zip(BY_AGE, self.base.pnv[..., None], strict=True)))
        for path in choice.files:
            records = self.job.read(path, read_pnv)
            if (fishery := records.rows[0].fishery) in files:
                problem = f"{files[fishery]} is for fishery {fishery} too. Keep one."
                raise InputError(problem, path, records.places[0])
            files[fishery] = path.name
            grid.put(records, path, "size_limits.files")
        grid.overlay(self.job, choice.table, choice.edits, "size_limits.")
        grid.edit(self.source.changes.size_limits, "what_if.size_limits")
        return grid

    def _usual_rates(self, name: str) -> tuple[float, ...]:
        if self.recipe.rules.incidental == "current":
            return incidental_rates(name) or (np.nan,) * 3
        if (by_gear := self.base.bse.release_mortality) is None:
            problem = "This BSE file has no release mortalities, which the rates of 1995 need. Use the current rates."
            raise InputError(problem, self.recipe.bse, setting="rules.incidental")
        release = dict(zip(("troll", "net", "sport"), by_gear, strict=True)).get(model_gear(name), np.nan)
        return release, release, 0

    @stage("incidental.edits")
    def incidental_grid(self) -> Grid:
        choice, names = self.recipe.incidental, self.base.bse.fisheries
        usual = np.array(list(map(self._usual_rates, names))).T[..., None]
        grid = self.source.by_fishery("Incidental rates", IncidentalRate, **dict(zip(_RATES, usual, strict=True)))
        grid.overlay(self.job, choice.table, choice.edits, "incidental.")
        unchanged = ~any_along(grid.stacked(_RATES, axis=0) != usual, (0, 2))
        guessed = [name for f, name in enumerate(names) if unchanged[f] and current_name(name) not in MODEL_FISHERIES]
        if guessed and self.recipe.rules.incidental == "current":
            text = f"No incidental rates are shipped for {listing(guessed)}, so the usual ones of the gear are used."
            grid.messages.append(warning(text, "incidental.edits"))
        return grid

    @stage("incidental.edits")
    def death_rates(self) -> DeathRates:
        grid = self.incidental_grid
        self._refuse(
            np.isnan(grid.stacked(_RATES)).any(axis=-1) & any_along(self.base.rates, (0, 1))[:, None],
            "has no incidental rates, and its name does not tell its gear. Give all three.",
        )
        return DeathRates(*(np.nan_to_num(grid[name].T.copy()) for name in _RATES))

    @stage("non_retention.edits")
    def non_retention_grid(self) -> Grid:
        choice, last = self.recipe.non_retention, self.source.years[-1]
        grid = self.source.by_fishery("Non-retention", NonRetentionYear)
        if choice.file:
            cnr = self.job.read(choice.file, read_cnr)
            put_counted(grid, cnr.records, choice.file, choice.count, "non_retention")
        from_file = any_along(grid["method"].astype(bool), 1)
        grid.overlay(self.job, choice.table, choice.edits, "non_retention.")
        if choice.file and None in grid["method"][from_file, -1]:
            problem = f"The years end in {cnr.years[-1]}, but the model runs to {last}."
            advice = "Extend the file, give the later years in the table, or end the model sooner."
            raise InputError(f"{problem} {advice}", choice.file, cnr.years_line)
        return grid

    @stage("non_retention.edits")
    def non_retention(self) -> NonRetention:
        grid = self.non_retention_grid
        uses = {method: grid["method"] == method for method in NEEDS}
        has_numbers = ~np.isnan(grid.stacked({name for names in NEEDS.values() for name in names})).all(axis=-1)
        self._refuse(has_numbers & ~grid["method"].astype(bool), "has non-retention numbers but no method. Choose one.")
        for method, names in NEEDS.items():
            for name in names:
                is_divisor, label = name in ("retention", "catch"), specs(NonRetentionYear)[name].label.lower()
                lacking = ~(grid[name] > 0) if is_divisor else np.isnan(grid[name])
                self._refuse(uses[method] & lacking, f"needs its {label}{' above 0' * is_divisor}. Fill it in.")

        def of(method: str, name: str) -> Array:
            return np.where(uses[method], grid[name], 0).T.copy()

        closed, catch = ratio(of("season", "non_retention"), of("season", "retention")), of("encounters", "catch")
        return NonRetention(
            of("season", "legal_selectivity") * closed + ratio(of("encounters", "legal"), catch),
            of("season", "sublegal_selectivity") * closed,
            ratio(of("encounters", "sublegal"), catch),
            of("rt", "legal_selectivity"),
            of("rt", "sublegal_selectivity"),
        )

    @stage("ceilings.edits")
    def _ceiling_layers(self) -> tuple[Grid, int | None]:
        choice, years = self.recipe.ceilings, self.source.years
        grid = self.source.by_fishery("Ceilings", Ceiling)

        def fill_kinds() -> None:
            blank = ~grid["kind"].astype(bool) & ~np.isnan(grid["catch"])
            grid["kind"][blank] = np.where(np.nonzero(blank)[1] < CEILING_BASE_YEARS, "base", "forced").tolist()

        if choice.file:
            records = self.job.read(choice.file, read_cei)
            if records.rows[0].year < years[0]:
                problem = f"The base years start in {records.rows[0].year}, before the model does in {years[0]}."
                raise InputError(f"{problem} Correct them.", choice.file, 1)
            grid.put(records, choice.file, "ceilings.file")
        grid.overlay(self.job, choice.table, choice.edits, "ceilings.")
        fill_kinds()
        last_forced = max((years[y] for y in np.nonzero(grid["kind"] == "forced")[1]), default=None)
        grid.edit(self.source.changes.ceilings, "what_if.ceilings")
        fill_kinds()
        return grid, last_forced

    @property
    def ceiling_grid(self) -> Grid:
        return self._ceiling_layers[0]

    @cached_property
    def last_catch_year(self) -> int | None:
        """Unless it is given, the last year that is forced. A what-if does not move it."""
        return self.recipe.calibration.last_catch_year or self._ceiling_layers[1]

    @stage("ceilings.edits")
    def ceilings(self) -> Ceilings:
        catch, kind = self.ceiling_grid["catch"], self.ceiling_grid["kind"]
        base, forced = kind == "base", kind == "forced"
        limited = forced | (kind == "unforced")
        self._refuse((base | limited) & np.isnan(catch), "has a kind of ceiling but no catch. Fill it in.")
        mean = mean_where(catch, base, axis=1, otherwise=0)[:, None]
        self._refuse(
            limited & (mean == 0),
            "has a ceiling, but the fishery has no catch in base years to scale it by. Give its catches of "
            f"{self.source.years[0]} to {self.source.years[0] + CEILING_BASE_YEARS - 1}.",
        )
        self._refuse(
            limited & np.logical_or.accumulate(base[:, ::-1], axis=1)[:, ::-1],
            "has a ceiling before its base years end. Correct the kinds.",
        )
        relative, weights = np.where(limited, ratio(catch, mean), np.nan), ratio(base, base.sum(axis=1, keepdims=True))
        return Ceilings(relative.T.copy(), forced.T.copy(), weights.T.copy())
