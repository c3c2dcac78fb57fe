"""The simulator's plots and tables."""

from collections.abc import Mapping

import numpy as np

from chinook_engine.methods import scoring
from chinook_engine.tools.simulator.estimating import INDICES
from chinook_engine.tools.simulator.setup import FISHERIES, Setup
from chinook_engine.tools.simulator.trials import Trial
from chinook_engine.values.arrays import Array
from chinook_engine.values.views import Chart, Series, Table, lines

FISHERY_NAMES = tuple(f"Fishery {f + 1}" for f in range(FISHERIES))
_BOX = (0.05, 0.25, 0.5, 0.75, 0.95)
PRECISION = "RMS relative error (%)"

Trials = Mapping[int, Trial]
"""By scenario."""


def rounded(*values: float) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _scored_years(setup: Setup) -> list[int]:
    return setup.index_years[setup.is_scored].tolist()


def _boxes(title: str, y_label: str, setup: Setup, values: Mapping[str, Array]) -> Chart:
    """Of replicates by scored year."""
    series = []
    for name, each in values.items():
        low, lower, median, upper, high = scoring.quantiles(each, _BOX)
        series.append(Series(name, np.arange(len(median)), median, "box", low, high, (lower, upper)))
    return Chart(title, "Year", y_label, series, list(map(str, _scored_years(setup))))


def error_boxes(setup: Setup, trials: Trials, f: int) -> list[Chart]:
    return [
        _boxes(
            f"{FISHERY_NAMES[f]}, scenario {scenario}",
            "Relative error (%)",
            setup,
            {name: trial.relative_error[:, i, f] for i, name in enumerate(INDICES)},
        )
        for scenario, trial in trials.items()
    ]


def truth_boxes(setup: Setup, trials: Trials, f: int) -> Chart:
    scored = np.isin(setup.years, _scored_years(setup))
    rates = {f"Scenario {scenario}": trial.harvest_rate[:, f, scored] for scenario, trial in trials.items()}
    return _boxes(f"True rate of fishery {f + 1}", "Harvest rate", setup, rates)


def true_rates(setup: Setup, trials: Trials) -> list[Chart]:
    return [
        lines(
            f"True rates, scenario {scenario}",
            "Year",
            "Mean harvest rate",
            setup.years,
            dict(zip(FISHERY_NAMES, trial.harvest_rate.mean(axis=0), strict=True)),
        )
        for scenario, trial in trials.items()
    ]


def distribution(setup: Setup) -> Chart:
    coast = setup.as_given
    shares = scoring.known_mean(coast.distribution[:, 1:].swapaxes(0, 1))
    names = (f"{f}. {name}" for f, name in enumerate(setup.fishery_names, 1))
    series = [Series(name, np.arange(len(shares)), shares[:, f], "bars") for f, name in enumerate(names)]
    return Chart("Where the stocks are", "", "Mean share, ages 3 to 5", series, [r.stock for r in setup.used], True)


def steps_in_force(setup: Setup) -> Table:
    quotas = setup.quotas
    rows = (
        (f + 1, n + 1, *rounded(x, float(quotas.multipliers[f, n]))) for (f, n), x in np.ndenumerate(quotas.triggers)
    )
    return Table.of("Steps in force", ["Fishery", "Step", "Expected catch from", "Multiplier"], rows)


def overall(errors: Array) -> float:
    return float(scoring.root_mean_square(errors.ravel()))


def summary(trials: Trials) -> Table:
    rows = (
        (
            scenario,
            name,
            round(float(scoring.known_mean(trial.median_error[i].ravel())), 3),
            round(overall(trial.relative_error[:, i]), 3),
            (trial.rank[i] == 1).sum(),
            trial.rank[i].size,
        )
        for scenario, trial in trials.items()
        for i, name in enumerate(INDICES)
    )
    columns = ["Scenario", "Index", "Mean of median errors (%)", PRECISION, "First by RMSE", "Fishery-years"]
    return Table.of("Summary", columns, rows)


def scores(setup: Setup, trials: Trials) -> Table:
    rows, years = [], _scored_years(setup)
    for scenario, trial in trials.items():
        errors, known = trial.relative_error, np.isfinite(trial.estimate).sum(axis=0)
        spread = scoring.quantiles(errors, (0, 0.25, 0.5, 0.75, 1))
        table = np.stack([*spread, scoring.known_mean(errors), trial.rmse, trial.log_likelihood, trial.aic], axis=-1)
        for f, y, i in np.ndindex(FISHERIES, len(years), len(INDICES)):
            rank = int(trial.rank[i, f, y]) if np.isfinite(trial.rank[i, f, y]) else None
            rows.append((scenario, f + 1, years[y], INDICES[i], known[i, f, y], *rounded(*table[i, f, y]), rank))
    errors_in = (
        f"{name} error (%)" for name in ("Least", "Lower quartile", "Median", "Upper quartile", "Most", "Mean")
    )
    columns = ["Scenario", "Fishery", "Year", "Index", "Estimates", *errors_in, "RMSE", "Log likelihood", "AIC", "Rank"]
    return Table.of("Scores", columns, rows)


def truth(setup: Setup, trials: Trials) -> Table:
    rows = (
        (scenario, f + 1, year, *rounded(catch.mean(), catch.std(), rate.mean(), rate.std()))
        for scenario, trial in trials.items()
        for f in range(FISHERIES)
        for year, catch, rate in zip(setup.years, trial.catch[:, f].T, trial.harvest_rate[:, f].T, strict=True)
    )
    columns = ["Scenario", "Fishery", "Year", "Mean catch", "SD of catch", "Mean harvest rate", "SD of harvest rate"]
    return Table.of("Truth", columns, rows)


def fates(trials: Trials) -> Table:
    names = list(next(iter(trials.values())).fates)
    rows = ((name.capitalize(), *(trial.fates[name] for trial in trials.values())) for name in names)
    return Table.of("Every fish", ["Over all histories", *(f"Scenario {scenario}" for scenario in trials)], rows)


def estimates(setup: Setup, trials: Trials) -> Table:
    years, samples = _scored_years(setup), setup.recipe.design.samples
    rows = (
        (
            *(scenario, r // samples + 1, r % samples + 1, f + 1, years[y], trial.stock_ages[r, f]),
            *rounded(true, *trial.estimate[r, :, f, y]),
        )
        for scenario, trial in trials.items()
        for (r, f, y), true in np.ndenumerate(trial.truth[:, 0])
    )
    columns = ["Scenario", "History", "Sample", "Fishery", "Year", "Stock-ages", "True index", *INDICES]
    return Table.of("Estimates", columns, rows)
