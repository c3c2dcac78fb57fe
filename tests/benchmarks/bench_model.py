"""The Chinook Model at 41 stocks, 48 fisheries and 48 years.

The STK is calibrated from the real V1.22 MDL files. Production, ceilings and EVs are invented, and the runs are the
model's own.
"""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from chinook_engine.data.stocks import MODEL_STOCKS
from chinook_engine.methods.model.stages import cut_at, solve
from chinook_engine.methods.model.yearly import Yearly
from chinook_engine.running.job import Job, Memory
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.running.runner import prepare
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, StockRow
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.tools.model import recipe as r
from chinook_engine.tools.model.workflow import ModelWorkflow
from chinook_engine.values import model_rows as rows
from chinook_engine.values.model import Problem
from chinook_engine.values.sources import TableSource
from tests.benchmarks.timing import peak_megabytes, report, seconds
from tests.engine.tools.model import plain
from tests.engine.tools.model.worlds import write_fcs
from tests.support import HRJ, V122

YEARS = range(1979, 2027)
LAST_CATCH = 2024
CEILINGS = (1, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 25, 27, 29, 31, 33, 35, 36, 38)


def write_inputs(folder):
    rng = np.random.default_rng(1)
    stocks = tuple(
        StockRow(
            code,
            base_escapement=30_000,
            optimum_spawners=4000 if s % 3 == 0 else 30_000,
            fixed_a=4 if s % 3 == 0 else 1.9,
            hatchery=s % 3 == 0,
        )
        for s, code in enumerate(MODEL_STOCKS)
    )
    prepare(CalibrationRecipe(folder=V122 / "mdl", stock_edits=stocks), folder).write()
    recipe = r.ModelRecipe(bse=folder / "calibration.BSE", stk=folder / "calibration.STK", last_year=YEARS[-1])
    closed = (rows.NonRetentionYear(str(f), 1985, "season", 0.3, 1, 10, 2, through=YEARS[-1]) for f in (1, 3, 5, 9))
    recipe = replace(recipe, non_retention=r.Cnr(edits=tuple(closed)), limits=r.Limits("2009"))
    true = ModelWorkflow(replace(recipe, calibration=r.Calibrating(flat_start=True))).model.inputs.setup
    effort = rng.uniform(0.4, 0.9, (len(YEARS), 1, 1, 48))
    effort[:6] = 1
    model = Yearly(replace(true, fp=true.fp * np.where(np.isin(np.arange(1, 49), CEILINGS), effort, 1)))
    run = model.run(rng.lognormal(0, 0.5, (41, len(true.broods))))
    landed = model.deaths(run)[0].sum(axis=(1, 2))
    catches = (
        f"{f},{year},{landed[y, f - 1]:.0f}" for f in CEILINGS for y, year in enumerate(YEARS) if year <= LAST_CATCH
    )
    (folder / "catch.csv").write_text("\n".join(["Fishery,Year,Catch", *catches]))
    fcs = write_fcs(folder / "runs.FCS", true.stocks, YEARS, run.true_terminal.round())
    ceilings = r.CatchCeilings(table=TableSource(folder / "catch.csv"))
    save_recipe(replace(recipe, runs=r.Runs(fcs), ceilings=ceilings), folder / "model.toml")


def ten_times(problem):
    def tiled(value, **axes):
        return replace(
            value, **{name: np.concatenate([getattr(value, name)] * 10, axis) for name, axis in axes.items()}
        )

    setup, seen = problem.setup, problem.observations
    arrays = [
        field.name
        for field in fields(setup.production)
        if isinstance(getattr(setup.production, field.name), np.ndarray)
    ]
    setup = replace(setup, stocks=setup.stocks * 10, production=tiled(setup.production, **dict.fromkeys(arrays, -1)))
    setup = tiled(setup, initial=0, rates=0, flagged=0, fp=1, maturation=1, aeq=1, dam_survival=1)
    seen = tiled(seen, aged=1, unaged=1, counted=0, is_escapement=0, least_ages=0, tuned=0)
    return replace(tiled(problem, start=0), setup=setup, observations=replace(seen, leader=np.arange(410)))


def resample(folder):
    recipe = replace(load_recipe(Path(folder) / "model.toml"), uncertainty=r.Resampling(True, 200))
    return ModelWorkflow(recipe).intervals.bounds


def run(scratch):
    folder = scratch / "model-at-scale"
    write_inputs(folder)
    recipe, memory = load_recipe(folder / "model.toml"), Memory()
    model = ModelWorkflow(recipe, Job(memory=memory)).model
    problem, solution = model.inputs.problem, model.outcome.solution
    print(f"  iterations: {', '.join(f'{name} {len(fit.history) - 1}' for name, fit in solution.fits.items())}")
    projection = Problem(solution.setup, solution.evs)
    np.testing.assert_allclose(plain.calibrate(problem)[0], solution.evs, rtol=1e-3)
    slow_once, slow = (
        seconds(lambda _: plain.project(solution.setup, solution.evs), 5),
        seconds(lambda _: plain.calibrate(problem), 3),
    )
    once, both = seconds(lambda _: solve(projection)), seconds(lambda _: solve(problem), 5)
    report("a projection", once, slow_once, "the plain version")
    report("both stages from a flat start", both, slow, "the plain version")

    def what_if(turn):
        source = Source("hrj", hrj=HRJ / "URBB1.HRJ", broods=(1975, 1976, 1977, 1978 + turn))
        save_recipe(MdlRecipe("URB", source=source), path := folder / f"URB-{turn}.toml")
        changed = replace(recipe, what_if=r.WhatIf(mdl_recipes=(path,)))
        assert ModelWorkflow(changed, Job(memory=memory)).what_if.model.limits != model.limits

    report("from an edited MDL recipe to new limits", seconds(what_if, 5), slow, "the plain version's two stages")
    report("200 resamples", seconds(lambda _: resample(folder), 1), 200 * slow, "200 plain calibrations")
    code = f"from tests.benchmarks.bench_model import resample; resample({str(folder)!r})"
    print(f"  peak memory of that: {peak_megabytes(code):.0f} MB")
    large = ten_times(problem)
    report(
        "410 stocks, a projection", seconds(lambda _: solve(Problem(large.setup, large.start)), 5), once, "41 stocks"
    )
    report("410 stocks, both stages", seconds(lambda _: solve(large), 3), both, "41 stocks")
    earlier = seconds(lambda _: [solve(cut_at(problem, year)) for year in YEARS[-12:-2]], 1)
    report("ten calibrations on data cut at past years", earlier, both, "both stages")
    report(
        "from the files to every result file",
        seconds(lambda _: prepare(recipe, folder / "out"), 3),
        both,
        "both stages",
    )
