"""The results in the legacy program's files: EVO, CCC, PRN, and the FPA files that Terminal FP changed."""

from collections.abc import Iterator

import numpy as np

from chinook_engine.data.model import AABM_FISHERIES, current_name
from chinook_engine.formats.fpa import fpa_bytes
from chinook_engine.formats.model.ccc import StockCcc, fishery_ccc_bytes, stock_ccc_bytes
from chinook_engine.formats.model.evo import evo_bytes
from chinook_engine.formats.model.prn import prn_bytes, stock_prn_bytes
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.outcome import Outcome
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.model import AGES, DEATHS, EARLY_BROODS, INDICES
from chinook_engine.values.policy import Fpa

Files = Iterator[tuple[str, bytes]]
_CNR_LEGAL, _CNR_SUBLEGAL = (
    [k for k, kind in enumerate(DEATHS) if f"CNR {size}" in kind] for size in ("legal", "sublegal")
)


def exploitation(outcome: Outcome, method: str) -> tuple[Array, Array]:
    """Ocean and total rates by [y, s], in adult equivalents."""
    at_sea, in_run = outcome.by_phase
    ocean = (at_sea * outcome.setup.aeq).sum(axis=-1)
    total = ocean + in_run.sum(axis=-1)
    by_cohort = (outcome.run.ocean * outcome.setup.aeq).sum(axis=-1)
    whole = by_cohort if method == "cohort" else total + outcome.before_dams.sum(axis=-1)
    return ratio(ocean, whole), ratio(total, whole)


def _prn(model: Model) -> Files:
    outcome, choice = model.outcome, model.recipe.reports
    setup, run, by_fishery = outcome.setup, outcome.run, outcome.by_fishery
    fish = {
        "cat": by_fishery[0],
        "esc": run.spawners[..., 1:].sum(axis=-1),
        "trm": run.true_terminal[..., AGES.index(choice.youngest_age) :].sum(axis=-1),
        "tim": by_fishery[1:].sum(axis=0),
        "lim": by_fishery[_CNR_LEGAL].sum(axis=0),
        "sim": by_fishery[_CNR_SUBLEGAL].sum(axis=0),
    }
    yield from ((kind, prn_bytes(setup.years, {"": values})) for kind, values in fish.items())
    for kind, rates in zip(("ohr", "thr"), exploitation(outcome, choice.rates), strict=True):
        yield kind, prn_bytes(setup.years, {"": rates}, 5)
    phases = {"PreTerminal RT": ~setup.terminal, "Terminal RT": setup.terminal}
    rt = {name: np.where((setup.rates * cells).any(axis=(0, 1)), run.rt, 1) for name, cells in phases.items()}
    yield "rt", prn_bytes(setup.years, rt, 5)
    if outcome.index_fisheries:
        names = (f'"{setup.fisheries[f]}"' for f in outcome.index_fisheries.values())
        terms = dict(zip(names, outcome.vulnerable.transpose(2, 0, 1), strict=True))
        yield "coh", prn_bytes(setup.years, terms)
        yield "abd", prn_bytes(setup.years, {name: v.sum(axis=1, keepdims=True) for name, v in terms.items()})


def _stock_prn(model: Model) -> Files:
    outcome, choice, stocks = model.outcome, model.recipe.reports, model.base.stocks
    if not model.reported_stocks:
        return
    landed = outcome.deaths[0]
    deaths = {"total mortality": outcome.mortality, "catch": landed, "incidental mortality": outcome.mortality - landed}
    values = (deaths[choice.by_stock] * (outcome.in_adults if choice.in_adults else 1)).sum(axis=2)
    for s in model.reported_stocks:
        fisheries = np.flatnonzero(outcome.setup.rates[s].any(axis=0)).tolist()
        yield stocks[s], stock_prn_bytes(outcome.setup.years, fisheries, values[:, s])


def _ccc(model: Model) -> Files:
    """A fishery is AABM by its name, never by its number."""
    outcome, setup, run = model.outcome, model.outcome.setup, model.outcome.run
    trolls = [f for name, f in outcome.index_fisheries.items() if name in INDICES]
    is_aabm = [f in trolls or current_name(name) in AABM_FISHERIES for f, name in enumerate(setup.fisheries)]
    for regime, wanted in (("AABM", True), ("ISBM", False)):
        if fisheries := [f for f, each in enumerate(is_aabm) if each == wanted]:
            yield f"_fish_{regime}_CCC.csv", fishery_ccc_bytes(setup.years, outcome.deaths, setup.terminal, fisheries)
    numbers = np.arange(len(setup.stocks)) + 1
    yield (
        "_stock_CCC.csv",
        stock_ccc_bytes(StockCcc(setup.years, numbers, setup.aeq, run.ocean, run.true_terminal, run.spawners)),
    )


def _adjusted_fpa(model: Model) -> Files:
    at, setup = model.inputs.problem.terminal_catches, model.outcome.setup
    for f in np.unique(at.fishery).tolist() if at else ():
        scalars = setup.fp[..., f].transpose(1, 2, 0)
        blocks = {s + 1: block for s, block in enumerate(scalars) if setup.rates[s, :, f].any()}
        fpa = Fpa(f + 1, setup.fisheries[f], setup.years, {0: np.ones(scalars.shape[1:])} | blocks)
        yield f"_fishery_{f + 1}.fpa", fpa_bytes(fpa)


def legacy_files(model: Model, name: str, *, ccc: bool = True) -> dict[str, bytes]:
    files = {f"{name}.EVO": evo_bytes(model.years[0], model.outcome.solution.evs[:, EARLY_BROODS:])}
    files |= {f"{name}{kind}.prn": data for kind, data in (*_prn(model), *_stock_prn(model))}
    return files | {name + ending: data for ending, data in (*(_ccc(model) if ccc else ()), *_adjusted_fpa(model))}
