"""A seeded coast of invented stocks, fished forward in time so that the truth is known.

It shares the default regulations with the product but none of its methods, so tests can check one against the other.
"""

from dataclasses import dataclass

import numpy as np

from chinook_engine.data.fisheries import EARLY_TROLL_PNV, EARLY_TROLL_UNTIL, ERA_NAMES, default_fishery, model_name
from chinook_engine.values.arrays import BASE_YEARS, ROWS, SURVIVAL, Array
from chinook_engine.values.fisheries import PNV_FIELDS

SEED = 1979
FIRST_YEAR, LAST_YEAR = 1975, 2016
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 10)
SAMPLING_RATE = 0.2
FISHERIES = [default_fishery(name) for name in ERA_NAMES]
KINDS = np.array([fishery.kind for fishery in FISHERIES])
TERMINAL = (KINDS == "terminal") | ((KINDS == "ocean net") & (np.arange(ROWS) >= 2)[:, None])


@dataclass(frozen=True)
class Stock:
    code: str
    name: str
    first_age: int
    maturation: tuple[float, float, float]
    northern: float
    """How much of its ocean life it spends off Alaska and northern B.C., from 0 to 1."""
    river: dict[str, float]
    first_brood: int = 1974
    dams: bool = False
    last_brood: int = 2013

    @property
    def broods(self) -> Array:
        return np.arange(self.first_brood, self.last_brood + 1)


STOCKS = (
    Stock("ALD", "Alder River Fall", 2, (0.03, 0.18, 0.58), 0.7, {"TCOL R N": 0.30, "TCOL R S": 0.05}, dams=True),
    Stock("BIR", "Birch Creek Fall", 2, (0.05, 0.45, 0.85), 0.3, {"TPS FN": 0.35, "TPS FS": 0.04}),
    Stock("CED", "Cedar River Spring", 3, (0.04, 0.42, 0.90), 0.5, {"TCOL R N": 0.1, "TCOL R S": 0.2}, dams=True),
    Stock("DOG", "Dogwood Sound Fall", 2, (0.02, 0.15, 0.55), 0.8, {"TWCVI FS": 0.08, "TWCVI TERM S": 0.1}),
    Stock("ELM", "Elm Lake Summer", 2, (0.02, 0.22, 0.70), 0.6, {"TFRAS FN": 0.2, "TFRASER FS": 0.06}, 1983),
    Stock("FIR", "Fir Inlet Spring", 3, (0.05, 0.16, 0.62), 0.95, {"TNORTH FS": 0.12}),
)

_NORTH = {"AK W/S T": 0.03, "AK JNO T": 0.04, "AK JNI T": 0.012, "AK JLO T": 0.05, "AK JLI T": 0.012, "AK FALL T": 0.03}
_NORTH |= {"NORTH T": 0.08, "CENTRL T": 0.02, "ALASKA N": 0.01, "NORTH N": 0.02, "ALASKA S": 0.01, "NBC AABM S": 0.004}
_SOUTH = {"WCVI F/W T": 0.03, "WCVI SPR T": 0.05, "WCVI SUM T": 0.11, "N FALCON T": 0.05, "GEO ST T": 0.015}
_SOUTH |= {
    "JNST N": 0.01,
    "PGSDN N": 0.01,
    "WCVI AABM S": 0.006,
    "N FALCON S": 0.025,
    "GEO ST S": 0.03,
    "PGSDO S": 0.02,
}
_BY_ROW = np.array([0.04, 0.7, 1.0, 0.9])


@dataclass(frozen=True, eq=False)
class Truth:
    """Expected values by brood, age row and ERA fishery."""

    stock: Stock
    rates: Array
    """Base-period catch over vulnerable fish, by age row and fishery."""
    maturation: Array
    cohort: Array
    terminal_run: Array
    catch: Array
    incidental: Array
    escapement: Array

    @property
    def years(self) -> Array:
        return self.stock.broods[:, None] + self.stock.first_age + np.arange(ROWS)


@dataclass(frozen=True, eq=False)
class Coast:
    index: Array
    """Harvest rate relative to the base period, by `YEARS` and fishery."""
    dam_survival: Array
    truths: dict[str, Truth]


def pnv_in(years: Array) -> Array:
    """By brood, age row and fishery."""
    late = np.array([[getattr(fishery, name) for fishery in FISHERIES] for name in PNV_FIELDS], dtype=float)
    early = np.array([EARLY_TROLL_PNV.get(model_name(name) or "", late[:, f]) for f, name in enumerate(ERA_NAMES)]).T
    return np.where(years[..., None] <= EARLY_TROLL_UNTIL, early, late)


def fish_forward(stock: Stock, recruits: Array, maturation: Array, rates: Array, index: Array, pnv: Array) -> Truth:
    release = np.array([fishery.release_mortality for fishery in FISHERIES], dtype=float)
    dropoff = np.array([fishery.dropoff for fishery in FISHERIES], dtype=float)
    catch, incidental, pool = np.zeros((3, *pnv.shape))
    cohort, run = np.zeros((2, *maturation.shape))
    landed = rates * index * (1 - pnv)
    for _ in range(25):
        alive = recruits
        for row in range(ROWS):
            at_sea = ~TERMINAL[row]
            cohort[:, row] = alive
            left = alive - (alive[:, None] * landed[:, row] + incidental[:, row])[:, at_sea].sum(axis=1)
            run[:, row] = left * maturation[:, row]
            pool[:, row] = np.where(at_sea, alive[:, None], run[:, row, None])
            alive = (left - run[:, row]) * SURVIVAL[min(row + 1, ROWS - 1)]
        catch = pool * landed
        met = catch.sum(axis=1) / (pool * (1 - pnv)).sum(axis=1)
        incidental = met[:, None] * pool * pnv * (release + dropoff) + catch * dropoff
    return Truth(
        stock, rates, maturation, cohort, run, catch, incidental, run - ((catch + incidental) * TERMINAL).sum(axis=2)
    )


def under_base_fishing(truth: Truth) -> Truth:
    """The same broods, had they all been fished as in 1979-82."""
    pnv = pnv_in(np.full(truth.years.shape, BASE_YEARS[0]))
    return fish_forward(truth.stock, truth.cohort[:, 0], truth.maturation, truth.rates, np.ones(pnv.shape), pnv)


def _harvest_indices(rng: np.random.Generator) -> Array:
    """Troll and net fishing fall after 1982 while sport grows, and Alaska's trollers move from June to July."""
    progress = np.clip((YEARS - BASE_YEARS[-1]) / 15, 0, 1)[:, None]
    finally_at = np.array(
        [{"troll": 0.45, "net": 0.6, "sport": 1.5, "other": 1.0}[f.gear or "other"] for f in FISHERIES]
    )
    for name, level in {"AK JNO T": 0.15, "AK JLO T": 1.1, "AK FALL T": 1.1, "AK W/S T": 0.8}.items():
        finally_at[ERA_NAMES.index(name)] = level
    index = finally_at**progress * rng.lognormal(0, 0.15, (len(YEARS), len(FISHERIES)))
    index[:, ERA_NAMES.index("AK FALL T")] = index[:, ERA_NAMES.index("AK JLO T")]
    index[np.isin(YEARS, (1996, 1997, 1998)), ERA_NAMES.index("WCVI F/W T")] = 0
    index[BASE_YEARS[-1] >= YEARS] = 1
    index[:, KINDS == "stray"] = 1
    return index


def simulate(seed: int = SEED) -> Coast:
    rng = np.random.default_rng(seed)
    index = _harvest_indices(rng)
    truths = {}
    for stock in STOCKS:
        rates = np.zeros((ROWS, len(FISHERIES)))
        for region, share in ((_NORTH, stock.northern), (_SOUTH, 1 - stock.northern)):
            for name, rate in region.items():
                rates[:, ERA_NAMES.index(name)] = rate * share * _BY_ROW * rng.lognormal(0, 0.25, ROWS)
        for name, rate in stock.river.items():
            rates[:, ERA_NAMES.index(name)] = rate * np.array([0.5, 1, 1, 1])
        rates[1:, ERA_NAMES.index("XUS ESC STRAY")] = 0.001
        broods = len(stock.broods)
        drift = np.linspace(0, 0.4, broods)[:, None] + rng.normal(0, 0.12, (broods, ROWS - 1))
        odds = np.array(stock.maturation) / (1 - np.array(stock.maturation)) * np.exp(drift)
        maturation = np.column_stack([odds / (1 + odds), np.ones(broods)])
        years = stock.broods[:, None] + stock.first_age + np.arange(ROWS)
        recruits = rng.lognormal(np.log(12_000), 0.45, broods)
        truths[stock.code] = fish_forward(stock, recruits, maturation, rates, index[years - FIRST_YEAR], pnv_in(years))
    return Coast(index, rng.uniform(0.7, 0.92, len(YEARS)).round(3), truths)


def sampled(expected: Array, rng: np.random.Generator, rate: float = SAMPLING_RATE) -> Array:
    """Estimated recoveries: the tags that samplers saw, expanded by the sampling rate."""
    return rng.poisson(expected * rate) / rate
