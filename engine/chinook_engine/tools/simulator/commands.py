"""`chinook simulate`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands
from chinook_engine.values.recipe import Recipe


def simulate(commands: Commands) -> None:
    command = commands.add_recipe("simulate", "score the harvest rate indices on a simulated coast", _recipe)
    command.add_argument("--scenario", type=int, choices=(1, 2), help="2 cuts the fisheries from 1984 (default: both)")
    command.add_argument("--seed", type=int, default=1, metavar="N", help="the same seed gives the same results")
    command.add_argument("--stk", type=Path, metavar="FILE", help="the stocks to fish (default: the example's)")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.simulator.recipe import Design, SimulateRecipe, Stocks

    scenarios = (arguments.scenario,) if arguments.scenario else Design.scenarios
    return SimulateRecipe(
        stocks=Stocks(arguments.stk, example=not arguments.stk), design=Design(scenarios, seed=arguments.seed)
    )
