"""A straight line with an intercept for each level of some factors, which may be fixed or random."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from chinook_engine.values.arrays import Array


@dataclass(frozen=True, eq=False)
class Fit:
    intercept: float
    slope: float
    effects: dict[str, dict[int, float]]
    """By factor and level. A fixed factor's first level has 0."""
    variances: dict[str, float]
    """Of the random factors."""
    residual_variance: float
    rows: int
    converged: bool

    def predict(self, x: Array, factors: Mapping[str, Array]) -> Array:
        """A level with no training row has effect 0 if it is random, and gives NaN if it is fixed."""
        value = self.intercept + self.slope * x
        for name, effects in self.effects.items():
            unseen = 0.0 if name in self.variances else np.nan
            value = value + np.array([effects.get(level, unseen) for level in factors[name].tolist()])
        return value


def fit_line(x: Array, y: Array, factors: Mapping[str, Array], random: Collection[str]) -> Fit | None:
    """By REML, with independent normal effects. None if the rows are too few or too alike to settle the line."""
    levels = {name: np.unique(factor) for name, factor in factors.items()}
    dummies = {name: np.equal.outer(factors[name], levels[name]).astype(float) for name in factors}
    fixed = [name for name in factors if name not in random]
    design = np.column_stack([np.ones(len(x)), x, *(dummies[name][:, 1:] for name in fixed)])
    rank = np.linalg.matrix_rank(design) if len(x) > 2 else len(x)
    if len(x) <= rank or np.linalg.matrix_rank(np.delete(design, 1, axis=1)) == rank:
        return None
    # One level is all intercept: its variance cannot be told, and its effect is 0.
    drawn = {name: dummies[name] for name in factors if name in random and len(levels[name]) > 1}
    beta = np.linalg.lstsq(design, y)[0]
    residual = float(((y - design @ beta) ** 2).sum() / (len(x) - rank))
    variances: dict[str, float] = {}
    predicted: dict[str, Array] = {}
    converged = True
    if drawn and residual > 1e-20:
        if (mixed := _reml(y, design, drawn)) is None:
            return None
        beta, variances, predicted, residual, converged = mixed
    ends = np.cumsum([2, *(len(levels[name]) - 1 for name in fixed)])
    values = {name: np.r_[0, beta[start:end]] for name, start, end in zip(fixed, ends, ends[1:], strict=False)}
    values |= {name: predicted.get(name, np.zeros(len(levels[name]))) for name in factors if name in random}
    return Fit(
        float(beta[0]),
        float(beta[1]),
        {name: dict(zip(levels[name].tolist(), values[name].tolist(), strict=True)) for name in factors},
        {name: variances.get(name, 0.0) for name in factors if name in random},
        residual,
        len(x),
        converged,
    )


def _reml(
    y: Array, design: Array, dummies: dict[str, Array]
) -> tuple[Array, dict[str, float], dict[str, Array], float, bool] | None:
    """Crossed effects are variance components of one group that holds every row."""
    from statsmodels.regression.mixed_linear_model import MixedLM, VCSpec

    names = list(dummies)
    labels = [[[str(i) for i in range(dummies[name].shape[1])]] for name in names]
    components = VCSpec(names, labels, [[dummies[name]] for name in names])
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            result = MixedLM(y, design, np.zeros(len(y)), exog_vc=components).fit(method=["bfgs", "powell"])
            effects = next(iter(result.random_effects.values())).to_numpy()
        except (np.linalg.LinAlgError, ValueError):
            return None
    if not np.isfinite(np.r_[result.fe_params, effects]).all():
        return None
    parts = np.split(effects, np.cumsum([dummies[name].shape[1] for name in names])[:-1])
    variances = dict(zip(names, result.vcomp.tolist(), strict=True))
    return result.fe_params, variances, dict(zip(names, parts, strict=True)), float(result.scale), result.converged
