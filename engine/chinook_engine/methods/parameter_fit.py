"""Fit the fishery parameters that an STK was made with.

Within a stock and age, `catch / rate` is the vulnerable abundance, so its ratios between fisheries give PNV.
Maturation rates then fix the incidental deaths, and with them the mortality rates. All are fitted together.
"""

from dataclasses import dataclass, replace

import numpy as np

from chinook_engine.methods.discrepancy import PARAMETERS, Account, Discrepancy, decode, within_bounds
from chinook_engine.values.arrays import Array

PRECISION = 1e-4
_NOISE = 1e-7 / 2e-5
"""The least that a stock's residuals are taken to be: the STK's last digit, in units of tolerance."""


@dataclass(frozen=True, eq=False)
class Fitted:
    """By parameter and fishery."""

    values: Array
    determined: Array
    agreeing: Array
    """By stock: whether the values reproduce it."""


def fit_parameters(problem: Discrepancy, account: Account, known: int, stocks: Array) -> Fitted:
    """Fit every fishery but the `known` one to these stocks, starting from the account's values."""
    free = np.ones(account.coded.shape, dtype=bool)
    free[:, known] = False
    index = np.arange(free.size).reshape(free.shape)
    # What the data leave open stays near where it started, with an uncertainty that shows it.
    ridge = np.eye(free.sum())
    misfits: list[float] = []
    for _ in range(40):
        residuals = problem.residuals(account)[stocks]
        misfits.append(float(np.log((residuals**2).sum(axis=1) + _NOISE**2).mean()))
        normal, gradient = np.zeros((free.size, free.size)), np.zeros(free.size)
        for s in stocks:
            slopes = problem.slopes(account, s)
            rows, by_parameter = (
                index[:, slopes.columns].ravel(),
                slopes.by_parameter.reshape(PARAMETERS * len(slopes.columns), -1),
            )
            # A stock's errors move together, so it is weighted as one observation, not as many.
            weight = 1 / (slopes.residual @ slopes.residual + len(slopes.residual) * _NOISE**2)
            normal[np.ix_(rows, rows)] += weight * by_parameter @ by_parameter.T
            gradient[rows] += weight * by_parameter @ slopes.residual
        covariance = np.linalg.inv(normal[np.ix_(free.ravel(), free.ravel())] + ridge * 100)
        step, error = -covariance @ gradient[free.ravel()], np.sqrt(np.abs(np.diag(covariance)))
        coded = account.coded.copy()
        coded[free] += np.clip(step, -1, 1)
        account = replace(account, coded=within_bounds(coded))
        stalled = len(misfits) > 4 and min(misfits[-4:]) > min(misfits[:-4]) - 0.1
        if stalled or (np.abs(residuals).max() <= 1 and np.all(np.abs(step) < np.maximum(error, 1e-6))):
            break
    determined = np.zeros(free.shape, dtype=bool)
    determined[free] = error < PRECISION / 2
    return Fitted(np.clip(decode(account.coded), 0, 1), determined, problem.agrees(account))
