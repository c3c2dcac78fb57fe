"""Plant known faults in the real V1.18 STK, keeping the legacy program's own rounding error in it."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.methods.cohort import cohort_analysis
from chinook_engine.running.job import Job
from chinook_engine.tools.audit.inventory import Item
from chinook_engine.tools.audit.stk_check import StkCheck
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, Parameters
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.values.arrays import ratio
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules
from tests.support import STK_118, V118, document

KINDS = ("scaled", "scaled widely", "pnv", "release-mortality", "dropoff", "terminal-flag", "other-file")


@dataclass(frozen=True)
class Fault:
    kind: str
    fishery: str = ""
    stocks: frozenset = frozenset()
    value: float | None = None
    words: str = ""

    def is_named_by(self, finding):
        return (
            (finding.kind, finding.fishery) == (self.kind, self.fishery)
            and (not self.stocks or set(finding.stocks) == self.stocks)
            and (self.value is None or abs(finding.value - self.value) < 2e-3)
            and self.words in finding.title
        )


@cache
def real():
    return CalibrationWorkflow(CalibrationRecipe(folder=V118 / "mdl", like=STK_118)).calibration


def check_of(stk, parameters=None):
    return StkCheck(Item(STK_118, "planted.STK", "stk", stk), real().files, parameters or Parameters(), Job())


def plant(kinds, rng):
    """Each fault gets its own fishery, chosen among those with recoveries, and a visible size."""
    c = real()
    names, stocks = c.reshape.fisheries, np.array(c.like.stocks)
    counts, (terminal, pnv, release, dropoff) = (
        c.fish.columns,
        (a.copy() for a in list(vars(c.cohort.rules).values())[:4]),
    )
    faults, taken, swapped = [], [], np.zeros(len(stocks), dtype=bool)
    for kind in sorted(kinds, key=lambda kind: kind != "other-file"):
        fished = counts[..., :-1] > 0
        fished[..., taken] = False
        s, a, f = rng.choice(np.argwhere(fished & ~swapped[:, None, None] if kind == "other-file" else fished))
        if kind == "other-file":
            other = rng.choice([o for o in range(len(stocks)) if not np.array_equal(c.fish.columns[o], counts[s])])
            counts[s], swapped[s] = c.fish.columns[other], True
            twins = sum(np.array_equal(each, counts[s]) for each in c.fish.columns) > 1
            faults.append(
                Fault(kind, stocks=frozenset([stocks[s]]), words="" if twins else f"from {c.files[other].path.name},")
            )
            continue
        taken.append(f)
        if kind.startswith("scaled"):
            chosen = (np.arange(len(stocks)) == s) | (
                fished[..., f].any(axis=1) & (rng.random(len(stocks)) < 0.8) & (kind != "scaled")
            )
            factor = rng.uniform(1.1, 3) ** rng.choice([-1, 1])
            counts[chosen, :, f] *= factor
            faults.append(Fault("scaled", names[f], frozenset(stocks[chosen]), factor))
        elif kind == "terminal-flag":
            terminal[s, :, f] = not terminal[s, 0, f]
            faults.append(Fault(kind, names[f], frozenset([stocks[s]])))
        else:
            values, cell = {"pnv": (pnv, (a, f)), "release-mortality": (release, f), "dropoff": (dropoff, f)}[kind]
            values[cell] += rng.uniform(0.03, 0.2) * (-1 if values[cell] > 0.4 else 1)
            faults.append(Fault(kind, names[f], value=values[cell], words=f"age row {a + 1}" * (kind == "pnv")))
    cohort = cohort_analysis(Fish.from_columns(counts), Rules(terminal, pnv, release, dropoff))
    noise = np.where(swapped[:, None, None], 1, ratio(c.like.rates, c.cohort.exploitation, 1))
    maturation = cohort.maturation + (c.like.maturation - c.cohort.maturation) * ~swapped[:, None]
    stk = replace(c.like, rates=cohort.exploitation * noise, maturation=maturation, aeq=cohort.aeq)
    return read_stk(document(stk_bytes(stk))), faults


def trial(kinds, seed):
    """The planted faults, those that were missed, and findings that name no planted fault."""
    stk, faults = plant(kinds, np.random.default_rng(seed))
    findings = [
        each for finding in check_of(stk).findings() for each in (finding, *finding.causes) if each.kind != "stk"
    ]
    missed = [fault for fault in faults if not any(map(fault.is_named_by, findings))]
    return (
        faults,
        missed,
        [finding.title for finding in findings if not any(fault.is_named_by(finding) for fault in faults)],
    )
