"""The example's harvest rate simulation: a small design on the example's STK."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.example.simulation import Coast
from chinook_engine.tools.simulator.recipe import Budget, Design, SimulateRecipe, Stocks
from chinook_engine.values.recipe import Recipe


def inputs(_coast: Coast, _rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    return iter(())


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    recipe = SimulateRecipe(
        stocks=Stocks(folder / "mdl/example.STK"),
        design=Design(histories=10, samples=1),
        budget=Budget(tagged=(100_000.0, 200_000.0, 400_000.0), sampling_rates=(0.2, 0.4)),
    )
    yield "simulate.toml", "The three indices against a known truth, in a small design.", recipe
