"""The simulated coast as samplers saw it: C-files and HRJ files."""

import numpy as np

from chinook_engine.data.fisheries import CFILE_NAMES, CFILE_TO_ERA, ERA_NAMES
from chinook_engine.example.simulation import FIRST_YEAR, FISHERIES, LAST_YEAR, TERMINAL, Coast, Truth, pnv_in, sampled
from chinook_engine.methods.cohort import Incomplete, cohort_analysis
from chinook_engine.values.arrays import ratio
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.recoveries import Fish, TagGroup
from chinook_engine.values.regulations import Rules

TAGGED = 400_000
"""Tagged smolts in every brood."""
CODE_SHARES = (0.6, 0.4)


def tag_groups(coast: Coast, code: str, rng: np.random.Generator) -> list[TagGroup]:
    """Two tag codes for each complete brood, in the C-files' 194 fisheries. Dams take their toll of the escapement."""
    truth = coast.truths[code]
    feeds = np.equal.outer(ERA_NAMES, [CFILE_TO_ERA[name_key(name)] for name in CFILE_NAMES])
    spread = ratio(feeds, feeds.sum(axis=1, keepdims=True))
    past_dams = coast.dam_survival[truth.years - FIRST_YEAR] if truth.stock.dams else 1
    expected = Fish(truth.catch @ spread, truth.escapement * past_dams).columns
    agency = list(coast.truths).index(code) + 1
    return [
        TagGroup(
            f"{agency:02d}{brood % 100:02d}{part:02d}",
            int(brood),
            truth.stock.first_age,
            sampled(expected[b] * share, rng),
            TAGGED * share,
            TAGGED * share * (2 + 3 * part),
        )
        for b, brood in enumerate(truth.stock.broods)
        if truth.years[b, -1] <= LAST_YEAR
        for part, share in enumerate(CODE_SHARES, 1)
    ]


def as_hrj(truth: Truth, rng: np.random.Generator | None) -> Hrj:
    """The exploitation rate analysis of one stock: of sampled tags, or with no `rng` of the expected values."""
    seen = truth.years <= LAST_YEAR
    counts = Fish(truth.catch, truth.escapement).columns * seen[..., None]
    fish = Fish.from_columns(sampled(counts, rng) if rng else counts)
    release, dropoff = np.array([(fishery.release_mortality, fishery.dropoff) for fishery in FISHERIES], dtype=float).T
    rules = Rules(TERMINAL, pnv_in(truth.years), release, dropoff)
    cohort = cohort_analysis(fish, rules, Incomplete(seen.sum(axis=1), truth.maturation.mean(axis=0)))
    values = [
        cohort.in_adults(fish.catch),
        cohort.in_adults(cohort.mortality),
        fish.catch,
        cohort.mortality,
        cohort.abundance,
    ]
    return Hrj(
        truth.stock.broods,
        truth.stock.first_age,
        seen.sum(axis=1),
        fish.escapement,
        fish.catch[..., -2:],
        np.stack(values),
    )
