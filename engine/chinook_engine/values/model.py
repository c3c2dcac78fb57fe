"""The Chinook Model's inputs as arrays. Axes: year `y`, stock `s`, age `a` (2-5), fishery `f` and brood `b`.

`...` marks the arrays that may have leading batch axes. Broods start `EARLY_BROODS` before the first year.
"""

from dataclasses import dataclass

from chinook_engine.values.arrays import Array

AGES = (2, 3, 4, 5)
EARLY_BROODS = 5
"""The broods at sea in the first year, as ages 5 to 1. Their "EVs" scale the first year's cohorts."""

INDEX_YEARS = 4
"""The abundance index is 1 on average over the model's first years, 1979-82."""

INDICES = ("SEAK", "NBC", "WCVI")

DEATHS = (
    "catch",
    "shakers",
    "legal drop-off",
    "sublegal drop-off",
    "CNR legal",
    "CNR legal drop-off",
    "CNR sublegal",
    "CNR sublegal drop-off",
)
"""The eight kinds of death, in the order of the CCC's columns."""


@dataclass(frozen=True, eq=False)
class DeathRates:
    """The share of encounters that die, by [y, f]."""

    sublegal: Array
    legal: Array
    dropoff: Array


@dataclass(frozen=True, eq=False)
class NonRetention:
    """Encounters while Chinook may not be kept, by [y, f]. Each method leaves the others' terms at 0."""

    legal: Array
    """For each fish landed."""
    sublegal: Array
    """For each sublegal encounter of the retention season."""
    sublegal_per_landed: Array
    legal_from_rt: Array
    """A selectivity, which multiplies the share of the season that the ceiling closed."""
    sublegal_from_rt: Array


@dataclass(frozen=True, eq=False)
class Ceilings:
    """By [y, f]."""

    relative: Array
    """The ceiling over the fishery's mean catch in its base years. NaN where there is none."""
    forced: Array
    base: Array
    """Weights that give the mean over the base years."""


@dataclass(frozen=True)
class Surplus:
    """A hatchery whose spare spawners use another stock's river."""

    hatchery: int
    river: int
    most: float


@dataclass(frozen=True, eq=False)
class Production:
    """By [s], and from `smolts` on by [y, s]."""

    ricker_a: Array
    optimum: Array
    hatchery: Array
    past_optimum: Array
    """Whether natural spawners count up to the peak of the curve, and not only to the optimum."""
    smolts: Array
    """The change from the base period."""
    smolt_survival: Array
    productivity: Array
    broodstock_share: Array
    density_dependence: bool = True
    surplus: Surplus | None = None


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a run needs besides the EVs."""

    years: Array
    stocks: tuple[str, ...]
    fisheries: tuple[str, ...]
    survival: Array
    """Ages 1-5."""
    initial: Array
    """[..., s, age 1-5], before natural mortality."""
    rates: Array
    """[..., s, a, f]"""
    flagged: Array
    """[s, f]: terminal at every age."""
    mature_in_nets: Array
    """[a, f]: terminal by the ocean net rule."""
    base_pnv: Array
    """[a, f]"""
    pnv: Array
    """[y, a, f]"""
    fp: Array
    """[..., y, s, a, f]"""
    maturation: Array
    """[..., y, s, a]"""
    aeq: Array
    """[y, s, a]. Only reports use it."""
    dam_survival: Array
    """[y, s]"""
    death_rates: DeathRates
    non_retention: NonRetention
    ceilings: Ceilings
    production: Production
    shakers_by_share: bool = False
    """The 1995 rule: a stock's weight in the encounter rate is its share of the catch."""

    @property
    def terminal(self) -> Array:
        """[s, a, f]"""
        return self.flagged[:, None, :] | self.mature_in_nets

    @property
    def broods(self) -> range:
        return range(int(self.years[0]) - EARLY_BROODS, int(self.years[-1]) + 1)


@dataclass(frozen=True, eq=False)
class Observations:
    """Runs and forecasts. Stocks that are reported together have theirs under their `leader`. 0 is no observation."""

    aged: Array
    """[y, s, a]"""
    unaged: Array
    """[y, s]: fish to be split among the counted ages that `aged` lacks."""
    counted: Array
    """[s, a]"""
    is_escapement: Array
    """[s]: spawners are observed, and not the true terminal run."""
    least_ages: Array
    leader: Array
    tuned: Array
    """[s, a]: the maturation rates to tune."""


@dataclass(frozen=True)
class Fitting:
    tolerance: float = 0.05
    damping: float = 0.5
    most_iterations: int = 500
    recent_broods: int = 12
    """How many fitted EVs are averaged for the other broods. 0 is all."""
    first_cohorts: bool = True


@dataclass(frozen=True, eq=False)
class SecondStage:
    last_catch_year: int
    weights: Array
    """[y, f]: they average RT · FP for the later years. A fishery with none keeps its FP."""


@dataclass(frozen=True, eq=False)
class TerminalCatches:
    """Observed catches, each with its position on three axes."""

    year: Array
    stock: Array
    fishery: Array
    catch: Array


@dataclass(frozen=True, eq=False)
class Problem:
    """A whole calibration, ready to solve. Without observations it is a projection from the starting EVs."""

    setup: Setup
    start: Array
    """EVs by [..., s, b]."""
    observations: Observations | None = None
    fitting: Fitting = Fitting()
    second_stage: SecondStage | None = None
    terminal_catches: TerminalCatches | None = None
