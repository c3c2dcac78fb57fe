"""The model's breadcrumb: every choice, in the order that it takes effect."""

from collections.abc import Iterator
from pathlib import Path

from chinook_engine.running.breadcrumb import file_name
from chinook_engine.tools.model.grid import Grid, as_typed
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.what_if import Alternative
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.fields import given
from chinook_engine.values.years import format_years


def _input(what: str, grid: Grid, *files: Path | None, count: int | None = None) -> Iterator[str]:
    names = listing((file_name(file) for file in files if file), 99) or ("no legacy file" if grid.trail else "none")
    yield f"{what}: {names}" + f", the first {count}" * bool(count)
    yield from grid.trail


def _inputs(model: Model) -> Iterator[str]:
    recipe, base, inputs = model.recipe, model.base, model.inputs
    biology, regime, returns = inputs.biology, inputs.regime, inputs.returns
    yield from [f"title: {recipe.title}"] if recipe.title else []
    yield from _input("BSE file", base.stock_grid, recipe.bse)
    yield from base.fishery_grid.trail
    yield from _input("STK file", base.rate_grid, recipe.stk)
    yield f"{base.stocks.how_many}, {base.fisheries.how_many}, {format_years(model.years)}"
    yield f"shaker rule: {recipe.rules.shakers}"
    yield from _input("maturation", biology.maturation_grid, recipe.maturation.file)
    if recent := recipe.maturation.recent_years:
        yield f"maturation in later years: the mean of the last {recent}"
    yield from _input("dam survival", biology.dam_grid, recipe.dams.file)
    yield from _input("enhancement", biology.enhancement_grid, recipe.enhancement.file, count=recipe.enhancement.count)
    if biology.production.smolts.any():
        yield f"  density dependence: {as_typed(recipe.enhancement.density_dependence)}"
    if spare := biology.surplus:
        yield (
            f"spare spawners of {base.stocks[spare.hatchery]}, up to {spare.most:,.0f}, spawn as "
            f"{base.stocks[spare.river]}"
        )
    yield from _input("FP", inputs.scalars.grid, recipe.policy.file, *recipe.policy.fpa)
    if terminal := inputs.scalars.terminal_grid:
        yield "terminal FP: adjusted to observed catches, after one whole calibration"
        yield from terminal.trail
    yield from _input("PNV", regime.size_limit_grid, *recipe.size_limits.files)
    yield f"incidental rates: those of {'today' if recipe.rules.incidental == 'current' else '1995'}"
    yield from regime.incidental_grid.trail
    cnr = recipe.non_retention
    yield from _input("non-retention", regime.non_retention_grid, cnr.file, count=cnr.count)
    yield from _input("ceilings", regime.ceiling_grid, recipe.ceilings.file)
    yield from _input("runs", returns.run_grid, recipe.runs.file)
    yield from returns.kind_grid.trail
    yield from _input("EVs", returns.ev_grid, recipe.evs.file, count=recipe.evs.count)


def _calibration(model: Model) -> Iterator[str]:
    choice, inputs = model.recipe.calibration, model.inputs
    yield f"calibration: {'to the runs' if inputs.returns.calibrates else 'none, only a projection'}"
    yield f"  start: {'every EV at 1' if choice.flat_start else 'the EVs given, and otherwise 1'}"
    if not inputs.returns.calibrates:
        return
    yield (
        f"  tolerance {choice.tolerance:g}, damping exponent {choice.damping:g}, at most "
        f"{counted(choice.most_iterations, 'iteration')}"
    )
    yield f"  first year's cohorts: {model.recipe.rules.first_cohorts}"
    yield f"  maturation tuned: {'where the runs ask' if choice.tune_maturation else 'none'}"
    averaged = f"the last {counted(choice.recent_broods, 'fitted EV')}" if choice.recent_broods else "all fitted EVs"
    yield f"  other broods: the mean of {averaged}"
    if inputs.average_grid:
        yield (
            f"  stage 2: catches end in {inputs.last_catch_year}; FP is the mean of "
            f"{counted(choice.averaged_years, 'year')}"
        )
        yield from inputs.average_grid.trail
    for name, fit in model.solution.fits.items():
        yield (
            f"  {name}: {counted(len(fit.history) - 1, 'iteration')}; the worst is "
            f"{model.miss_in_words(fit.history[-1])}"
        )


def _row(row: object) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {as_typed(value)}" for name, value in given(row).items())


def trail(model: Model, other: Alternative) -> Iterator[str]:
    recipe = model.recipe
    yield from _inputs(model)
    yield from _calibration(model)
    yield f"indices: {', '.join(f'{name} from {model.base.fisheries[f]}' for name, f in model.index_fisheries.items())}"
    yield f"catch limits: {file_name(recipe.limits.table, 'no table')}"
    yield from (f"  entered: {_row(row)}" for row in recipe.limits.edits)
    yield f"  shipped rows: {recipe.limits.agreement}"
    yield f"what if: {'a second run' if other.is_asked else 'none'}"
    for what in ("runs", "ceilings", "size_limits"):
        yield from (f"  {what.replace('_', ' ')}: {_row(row)}" for row in getattr(recipe.what_if, what))
    yield from (f"  MDL recipe: {path.name}" for path in recipe.what_if.mdl_recipes)
    choice = recipe.uncertainty
    drawn = f"{choice.resamples} resamples, seed {choice.seed}, level {choice.level:g}"
    yield f"intervals: {drawn if choice.apply else 'none'}"
