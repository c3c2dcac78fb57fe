"""The Chinook Model's base-period files."""

from dataclasses import dataclass

from chinook_engine.values.arrays import Array, ByAge, ByAgeFishery


@dataclass(frozen=True, eq=False)
class Stk:
    """Arrays run over stock first. The file holds no fishery names."""

    stocks: tuple[str, ...]
    initial_cohort: ByAge
    maturation: ByAge
    aeq: ByAge
    rates: ByAgeFishery


@dataclass(frozen=True)
class BseStock:
    name: str
    code: str
    ricker_a: float
    optimum_spawners: float
    dam_survival: float
    hatchery: bool
    truncate: bool
    age_2_to_1: float = 2
    unknown: tuple[tuple[float, ...], tuple[float, ...]] = ((), ())
    """Numbers of unknown meaning in phase II files, before and after the code. They are kept as found."""


@dataclass(frozen=True, eq=False)
class Bse:
    max_age: int
    first_year: int
    net_maturity_age: int
    fisheries: tuple[str, ...]
    pnv: ByAgeFishery
    natural_mortality: tuple[float, ...]
    release_mortality: tuple[float, ...] | None
    """For troll, net and sport. Phase II files have none."""
    ocean_net: Array
    terminal: Array
    """By stock and fishery."""
    stocks: tuple[BseStock, ...]
