"""The report's full design on the 9806 STK: 2 scenarios, 25 histories and 10 samples. The target is 30 s."""

from dataclasses import replace

import numpy as np

from chinook_engine.methods.coast import simulate
from chinook_engine.tools.simulator.recipe import Budget, SimulateRecipe, Stocks
from chinook_engine.tools.simulator.workflow import SimulateWorkflow
from tests.benchmarks.timing import report, seconds
from tests.support import DATA


def run(_):
    recipe = SimulateRecipe(stocks=Stocks(DATA / "bpc-9806/9806STK.STK"))
    setup = SimulateWorkflow(recipe).setup
    fishing = seconds(lambda turn: [simulate(setup.coast(n), 25, np.random.default_rng(turn)) for n in (1, 2)], 3)
    for name, each in (
        ("the full design, to every result file", replace(recipe, budget=Budget(run=False))),
        ("the same with the budget's 16 plans", recipe),
    ):
        taken = seconds(lambda _, each=each: SimulateWorkflow(each).files(), 3)
        report(name, taken, fishing, "fishing its 50 histories")
