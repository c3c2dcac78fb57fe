"""The example's inputs and recipes for the import and the pseudo-recoveries."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from chinook_engine.example import rmis
from chinook_engine.example.simulation import STOCKS, Coast
from chinook_engine.formats.export import csv_bytes
from chinook_engine.tools.pseudo.recipe import PseudoRecipe, Untagged
from chinook_engine.tools.recoveries.recipe import Codes, Home, Pick, RecoveriesRecipe, Rule, Rules
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource

UNTAGGED_BROOD = int(STOCKS[0].broods[-1]) + 1
"""The first that the simulated hatcheries did not tag."""


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    download, truth = rmis.recoveries(coast, rng)
    yield "rmis/simulated-recoveries.csv", csv_bytes(download)
    yield "rmis/simulated-releases.csv", csv_bytes(rmis.releases())
    yield "truth/rmis-recoveries.csv", csv_bytes(truth)


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    rules = (
        Rule(str(rmis.SITES[fishery][0]), rmis.SITES[fishery][1], None, stock, fishery)
        for fishery, stock in rmis.OWN_RULES.items()
    )
    yield (
        "recoveries.toml",
        "Two stocks from an RMIS download, with homes and rules for their terminal fisheries.",
        RecoveriesRecipe(
            (TableSource(folder / "rmis/simulated-recoveries.csv"),),
            (TableSource(folder / "rmis/simulated-releases.csv"),),
            codes=Codes(picks=tuple(Pick(stock, f"SIMULATED {stock}") for stock in rmis.STOCKS)),
            homes=tuple(Home(place, stock) for stock, place in rmis.STOCKS.items()),
            rules=Rules(edits=tuple(rules)),
        ),
    )
    yield (
        "pseudo-recoveries.toml",
        f"Age 2 of two stocks' brood {UNTAGGED_BROOD}, which had no tags.",
        PseudoRecipe(
            source="hrj",
            hrj=HrjSource(folder / "hrj"),
            releases=TableSource(folder / "tables/releases.xlsx"),
            untagged=(Untagged("ALD", UNTAGGED_BROOD, 1), Untagged("BIR", UNTAGGED_BROOD, 2)),
            ranked=(
                "fishery.broodYr",
                "fishery.runYr",
                "stock.broodYr",
                "stock.runYr",
                "lm.rate.age3",
                "glmm.rate2.age3",
            ),
        ),
    )
