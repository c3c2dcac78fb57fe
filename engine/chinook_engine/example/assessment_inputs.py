"""The example's assessment: a model with one poor stock, against the example's own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import MODEL_NAMES
from chinook_engine.data.model import INDEX_FISHERIES
from chinook_engine.example import calibration_inputs
from chinook_engine.example.model_inputs import MODEL_YEARS, TO_MODEL, by_year, model_recipe, whole_stock
from chinook_engine.example.simulation import Coast
from chinook_engine.formats.export import csv_bytes
from chinook_engine.tools.assessment import recipe as r
from chinook_engine.tools.model.recipe import Calibrating, Maturation
from chinook_engine.tools.sace.recipe import Projection, SaceRecipe
from chinook_engine.values.model_rows import MaturationRate
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.views import Table

_SAMPLED_YEARS = 9


def inputs(coast: Coast, rng: np.random.Generator) -> Iterator[tuple[str, bytes]]:
    """The true shares of the catch and the true recruits. `rng` is drawn on as for the model's inputs."""
    calibration_inputs.mdl_files(coast, rng)
    stocks = [whole_stock(coast, row) for row in calibration_inputs.stock_rows(rng)]
    catch = np.array([by_year(truth, truth.catch).sum(axis=1) @ TO_MODEL for truth in stocks])
    shares = (
        r.GeneticShare(name, int(MODEL_YEARS[y]), truth.stock.code, round(catch[s, y, f] / catch[:, y, f].sum(), 5))
        for name, f in zip(INDEX_FISHERIES, map(MODEL_NAMES.index, INDEX_FISHERIES.values()), strict=True)
        for y in range(-1 - _SAMPLED_YEARS, -1)
        for s, truth in enumerate(stocks)
    )
    survival = (
        r.BroodSurvival(truth.stock.code, int(year) - 2, round(fish / truth.cohort[:, 0].mean(), 4))
        for truth in stocks
        for year, fish in zip(truth.years[:, 0], truth.cohort[:, 0], strict=True)
    )
    yield "tables/genetics.csv", csv_bytes(Table.of_records("", r.GeneticShare, shares))
    yield "tables/survival.csv", csv_bytes(Table.of_records("", r.BroodSurvival, survival))


def recipes(folder: Path) -> Iterator[tuple[str, str, Recipe]]:
    def table(name: str) -> TableSource:
        return TableSource(folder / "tables" / name)

    model = replace(model_recipe(folder, folder / "model/base.STK"), calibration=Calibrating())
    early = MaturationRate("DOG", int(MODEL_YEARS[0]) + 6, 3, 0.7, through=int(MODEL_YEARS[-1]))
    yield (
        "model/old.toml",
        "A model in which DOG matures too early.",
        replace(model, maturation=Maturation(edits=(early,))),
    )
    sace = SaceRecipe(runs=table("model-runs.FCS"), hrj=HrjSource(folder / "hrj"))
    yield "model/sace.toml", "Cohorts from the model's own runs.", replace(sace, projection=Projection("mean 3"))
    yield "model/new.toml", "The same model without that fault.", model
    yield (
        "assess.toml",
        "Two calibrations on the eight items. In the old one DOG matures too early, which items 3, 5 and 6 see.",
        r.AssessRecipe(
            old=r.Side(folder / "model/old.toml"),
            new=r.Side(folder / "model/new.toml"),
            hrj=HrjSource(folder / "hrj"),
            references=r.References(
                genetics=table("genetics.csv"), survival=table("survival.csv"), sace=folder / "model/sace.toml"
            ),
            retrospective=r.Retrospective(3),
            limits=r.CarryOver("2b", table("catch-limits.xlsx")),
        ),
    )
