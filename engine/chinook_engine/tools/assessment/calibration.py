"""One side of the comparison, in the same terms whether it was run here or read from CCC files."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import MODEL_FISHERIES
from chinook_engine.data.model import current_name
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.model.ccc import StockCcc
from chinook_engine.running.job import Job
from chinook_engine.tools.model.front import Model, ModelRecipe, ModelWorkflow
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model import EARLY_BROODS

ByYear = dict[int, float]


def by_year(years: Array | range, values: Array) -> ByYear:
    return {int(year): value for year, value in zip(years, values.tolist(), strict=True) if np.isfinite(value)}


@dataclass(frozen=True, eq=False)
class Pairs:
    years: Array
    model: Array
    reference: Array

    @staticmethod
    def of(model: ByYear, reference: ByYear) -> "Pairs":
        years = sorted(model.keys() & reference.keys())
        return Pairs(np.array(years), np.array([model[y] for y in years]), np.array([reference[y] for y in years]))

    def only(self, years: Array) -> "Pairs":
        kept = np.isin(self.years, years)
        return Pairs(self.years[kept], self.model[kept], self.reference[kept])


def paired(model: Mapping[str, ByYear], reference: Mapping[str, ByYear]) -> dict[str, Pairs]:
    found = {name: Pairs.of(series, reference[name]) for name, series in model.items() if name in reference}
    return {name: pairs for name, pairs in found.items() if pairs.years.size}


def fishery_kind(name: str) -> str | None:
    return MODEL_FISHERIES[name].kind if name in MODEL_FISHERIES else None


@dataclass(frozen=True, eq=False)
class Calibration:
    """What its source lacks is None or empty."""

    years: Array
    stocks: tuple[str, ...]
    own_names: tuple[str, ...]
    """Of all the model's fisheries, in order. `landed` may have only some."""
    landed: dict[str, Array]
    """By fishery, [y, s]."""
    fates: tuple[Array, Array, Array] | None
    """By [y, s, a]: preterminal deaths in adult equivalents, terminal deaths, and escapement before any dam loss."""
    fish: StockCcc | None
    indices: dict[str, ByYear]
    evs: dict[str, ByYear]
    catch: dict[str, ByYear]
    """Observed."""
    model: Model | None = None
    preseason: dict[str, ByYear] = field(default_factory=dict)
    postseason: dict[str, ByYear] = field(default_factory=dict)
    messages: tuple[Message, ...] = ()

    @property
    def fisheries(self) -> tuple[str, ...]:
        return tuple(map(current_name, self.own_names))


def matched_names(names: Iterable[str], standard: Callable[[str], str], setting: str) -> tuple[str, ...]:
    """As both calibrations are to call them."""
    found: dict[str, str] = {}
    for name in names:
        if standard(name) in found:
            problem = f"{found[standard(name)]} and {name} are both taken to be {standard(name)}. Rename one."
            raise InputError(problem, setting=setting)
        found[standard(name)] = name
    return tuple(found)


@contextmanager
def blamed_on(setting: str, path: Path) -> Iterator[None]:
    """Another recipe's error belongs to the setting that names that recipe."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error) if error.path == path else f"{path.name}: {error}", setting=setting) from None


def _observed_catch(model: Model) -> dict[str, ByYear]:
    """An unforced ceiling is only a cap, and so no observation."""
    grid = model.inputs.regime.ceiling_grid
    catch = np.where((grid["kind"] == "base") | (grid["kind"] == "forced"), grid["catch"], np.nan)
    found = zip(model.base.fisheries.labels, catch, strict=True)
    return {current_name(name): seen for name, row in found if (seen := by_year(model.years, row))}


def run_model(recipe: ModelRecipe, job: Job, side: str) -> Calibration:
    """As it was saved, without its what-if or its intervals."""
    plain = ModelRecipe()
    workflow = ModelWorkflow(replace(recipe, what_if=plain.what_if, uncertainty=plain.uncertainty), job)
    model = workflow.model
    outcome = model.outcome
    setup, run, (at_sea, terminal) = outcome.setup, outcome.run, outcome.by_phase
    stocks = matched_names(setup.stocks, standard_code, f"{side}.file")
    fisheries, landed = matched_names(setup.fisheries, current_name, f"{side}.file"), outcome.deaths[0].sum(axis=2)
    evs, fits = outcome.solution.evs, list(outcome.solution.fits.values())
    evs = np.where(np.isnan(fits[-1].ratios), np.nan, evs) if fits else evs
    said = (each for each in workflow.messages() if each.level == "warning" and not each.setting.startswith("limits"))
    messages = [warning(f"The {side} model: {each.text}", f"{side}.file") for each in said]
    if not fits:
        messages.append(note(f"The {side} model fits no EVs here, so item 8 counts them all.", f"{side}.file"))
    return Calibration(
        setup.years,
        stocks,
        tuple(setup.fisheries),
        {name: landed[..., f] for f, name in enumerate(fisheries)},
        (at_sea * setup.aeq, terminal, np.maximum(run.mature - terminal, 0)),
        StockCcc(setup.years, np.arange(len(stocks)) + 1, setup.aeq, run.ocean, run.true_terminal, run.spawners),
        {name: by_year(setup.years, outcome.index[:, i]) for i, name in enumerate(outcome.index_fisheries)},
        {stock: by_year(setup.years, row[EARLY_BROODS:]) for stock, row in zip(stocks, evs, strict=True)},
        _observed_catch(model),
        model,
        messages=tuple(messages),
    )
