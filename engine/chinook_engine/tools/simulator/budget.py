"""What tags and sampling buy: the budget's tables and plots."""

from collections.abc import Mapping

import numpy as np

from chinook_engine.methods import scoring
from chinook_engine.tools.simulator.estimating import INDICES
from chinook_engine.tools.simulator.setup import FISHERIES, Setup
from chinook_engine.tools.simulator.trials import Trial
from chinook_engine.tools.simulator.views import PRECISION, overall, rounded
from chinook_engine.values.arrays import Array
from chinook_engine.values.views import Cell, Chart, Table, lines

_TYPICAL = "Typical error (%)"

Plan = tuple[float, float]
"""The number tagged and the sampling rate."""
Plans = Mapping[Plan, Trial]


def _plan_errors(setup: Setup, trial: Trial) -> Array:
    """Without the base years, whose errors are small by construction, unless no other is scored."""
    later = ~setup.is_base[setup.is_scored]
    return trial.relative_error[..., later] if later.any() else trial.relative_error


def _estimated(errors: Array) -> float:
    return 100 * float(np.isfinite(errors).mean())


def plan_table(setup: Setup, plans: Plans) -> Table:
    rows = []
    for (tagged, rate), trial in plans.items():
        errors = _plan_errors(setup, trial)
        for i, name in enumerate(INDICES):
            for fishery, fs in (("All", slice(None)), *((str(f + 1), slice(f, f + 1)) for f in range(FISHERIES))):
                own = errors[:, i, fs]
                spread = overall(own - scoring.known_mean(own))
                figures = scoring.median_size(own), overall(own), spread, _estimated(own)
                rows.append((tagged, rate, name, fishery, *rounded(*figures, trial.stock_ages[:, fs].mean())))
    columns = [
        "Tagged",
        "Sampling rate",
        "Index",
        "Fishery",
        _TYPICAL,
        PRECISION,
        "SD (%)",
        "Estimated (%)",
        "Stock-ages",
    ]
    return Table.of("Budget", columns, rows)


def doubling(setup: Setup, plans: Plans, scenario: int) -> Table:
    """From each plan that the budget also tried with twice the tags or twice the sampling. The recipe's own leads."""
    tags = setup.recipe.tags

    def errors(plan: Plan, i: int) -> Array:
        return _plan_errors(setup, plans[plan])[:, i].reshape(setup.recipe.design.histories, -1)

    def row(n: float, rate: float, i: int) -> tuple[Cell, ...]:
        four = (n, rate), (2 * n, rate), (n, 2 * rate), (2 * n, 2 * rate)
        typical = [scoring.median_size(errors(plan, i)) if plan in plans else np.nan for plan in four]
        gap = typical[1] - typical[2]
        margin = scoring.gap_margin(errors(four[1], i), errors(four[2], i)) if np.isfinite(gap) else np.nan
        better = "too close to call" if abs(gap) <= margin else "sampling" if gap > 0 else "tags"
        return n, rate, INDICES[i], *np.round([*typical, margin], 2).tolist(), better if np.isfinite(margin) else None

    rows = (
        row(n, rate, i)
        for n, rate in sorted(plans, key=lambda plan: plan != (tags.tagged, tags.sampling_rate))
        if (2 * n, rate) in plans or (n, 2 * rate) in plans
        for i in range(len(INDICES))
    )
    doubled = "With twice the tags", "Twice the sampling", "Both", "Margin", "Better buy"
    return Table.of(f"Doubling, scenario {scenario}", ["Tagged", "Sampling rate", "Index", _TYPICAL, *doubled], rows)


def charts(setup: Setup, plans: Plans, index: str, f: int | None = None) -> list[Chart]:
    """For one fishery, or else for all together."""
    own, subject = (slice(None), index) if f is None else (slice(f, f + 1), f"{index}, fishery {f + 1}")
    tagged, rates = (np.unique(values) for values in zip(*plans, strict=True))
    errors = [[_plan_errors(setup, plans[n, rate])[:, INDICES.index(index), own] for rate in rates] for n in tagged]
    typical, estimated = (np.array([list(map(f, row)) for row in errors]) for f in (scoring.median_size, _estimated))

    def by_tags(title: str, y_label: str, values: Array) -> Chart:
        by_rate = {f"{100 * rate:g}% sampled": values[:, r] for r, rate in enumerate(rates)}
        return lines(f"{title}: {subject}", "Tagged, each stock and brood (thousands)", y_label, tagged / 1000, by_rate)

    by_number = {f"{n:,.0f} tagged": row for n, row in zip(tagged, typical, strict=True)}
    return [
        by_tags("What tags buy", _TYPICAL, typical),
        lines(f"What sampling buys: {subject}", "Catch sampled (%)", _TYPICAL, 100 * rates, by_number),
        *([by_tags("Samples with an index", "Share (%)", estimated)] if (estimated < 100).any() else []),
    ]
