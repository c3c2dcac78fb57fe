"""Inputs for the model's tests: random set-ups, and the real run of 1995."""

import csv
import shutil
from dataclasses import replace

import numpy as np

from chinook_engine.formats.text import load
from chinook_engine.methods.model.yearly import Yearly
from chinook_engine.tools.model.front import ModelWorkflow, recipe_from_opt
from chinook_engine.values import model as m
from tests.support import DATA

RUN_9525, RUN_1702, FCS = DATA / "model-9525", DATA / "model-1702", DATA / "model-fcs/three-stocks.FCS"
OPT = RUN_9525 / "proto.OPT"


def recipe_9525(**changes):
    return replace(recipe_from_opt(load(OPT)), **changes)


def model_of(recipe, job=None):
    return ModelWorkflow(recipe, job).model


def copy_9525(folder):
    folder.mkdir()
    for path in RUN_9525.glob("*.*"):
        shutil.copyfile(path, folder / path.name)
    return folder


def rows_of(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def numbers(path, *columns):
    return np.array([[float(row[name]) for name in columns] for row in rows_of(path)])


def write_fcs(path, stocks, years, runs):
    """`runs[y, s, a]` as terminal runs of ages 3-5, typed out here."""
    lines = ["79,First year", "NONE"]
    for s, stock in enumerate(stocks):
        lines += [f"{stock},a stock", "0", "2,terminal run", "3", "1"]
        lines += (f"{year - 1900},1," + ",".join(map(repr, runs[y, s, 1:].tolist())) for y, year in enumerate(years))
    path.write_text("\n".join(lines))
    return path


def random_setup(rng, stocks=5, fisheries=7, years=14):
    """With every rule in play: both phases in one fishery, forced and unforced ceilings, and all CNR methods."""
    by_fishery, by_stock = (years, fisheries), (years, stocks)
    flagged = rng.random((stocks, fisheries)) < 0.15
    flagged[:, -1], flagged[:, 0] = True, False
    rates = rng.uniform(0, 0.6 / fisheries, (stocks, 4, fisheries)) * (rng.random((stocks, 1, fisheries)) < 0.7)
    rates[0] += 0.01
    maturation = np.sort(rng.uniform(0.05, 0.9, (*by_stock, 4)), axis=-1)
    maturation[..., -1] = 1
    method, late = rng.integers(0, 4, by_fishery), np.arange(years)[:, None] >= 6
    hatchery, has_ceiling = np.arange(stocks) % 2 == 0, rng.random(fisheries) < 0.7

    def when(number):
        return rng.uniform(0, 0.5, by_fishery) * (method == number)

    return m.Setup(
        years=np.arange(1979, 1979 + years),
        stocks=tuple(f"S{s}" for s in range(stocks)),
        fisheries=tuple(f"F{f} T" for f in range(fisheries)),
        survival=np.array([0.5, 0.6, 0.7, 0.8, 0.9]),
        initial=rng.uniform(0.5, 2, (stocks, 5)) * [200_000, 100_000, 50_000, 20_000, 5000],
        rates=rates,
        flagged=flagged,
        mature_in_nets=(np.arange(4) >= 2)[:, None] & (np.arange(fisheries) % 3 == 1),
        base_pnv=rng.uniform(0, 0.6, (4, fisheries)),
        pnv=rng.uniform(0, 0.6, (years, 4, fisheries)),
        fp=rng.uniform(0.5, 1.3, (years, stocks, 4, fisheries)),
        maturation=maturation,
        aeq=np.ones((*by_stock, 4)),
        dam_survival=rng.uniform(0.6, 1.05, by_stock),
        death_rates=m.DeathRates(*(rng.uniform(0, top, by_fishery) for top in (0.4, 0.3, 0.1))),
        non_retention=m.NonRetention(when(1) + when(2), when(1), when(2), when(3), when(3)),
        ceilings=m.Ceilings(
            np.where(late & has_ceiling, rng.uniform(0.3, 0.9, by_fishery), np.nan),
            rng.random(by_fishery) < 0.7,
            ~late * has_ceiling / 6,
        ),
        production=m.Production(
            np.where(hatchery, 4.0, 1.9),
            np.where(hatchery, 4000, 20_000) * rng.uniform(0.7, 1.4, stocks),
            hatchery,
            rng.random(stocks) < 0.5,
            rng.uniform(-5e5, 2e6, by_stock) * (rng.random(stocks) < 0.7),
            np.full(by_stock, 0.05),
            np.full(by_stock, 4.2),
            rng.uniform(0.01, 0.4, by_stock),
            density_dependence=bool(rng.integers(2)),
            surplus=m.Surplus(0, 1, 5000),
        ),
        shakers_by_share=bool(rng.integers(2)),
    )


def random_evs(rng, setup):
    return rng.lognormal(0, 0.25, (len(setup.stocks), len(setup.broods)))


def own_runs(setup, evs):
    """The terminal runs of ages 3-5 that these EVs give."""
    stocks = len(setup.stocks)
    counted = np.tile([False, True, True, True], (stocks, 1))
    runs = Yearly(setup).run(evs).true_terminal * counted
    no = np.zeros(stocks, bool)
    return m.Observations(
        runs, np.zeros(runs.shape[:2]), counted, no, np.ones(stocks), np.arange(stocks), counted & False
    )
