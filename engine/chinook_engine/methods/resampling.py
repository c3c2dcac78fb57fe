"""Sampling error in tag recoveries, by parametric bootstrap."""

import numpy as np

from chinook_engine.values.arrays import Array


def resample(estimated: Array, sampling_rate: Array, count: int, rng: np.random.Generator) -> Array:
    """Draw the tags that samplers saw again, as Poisson counts, and expand them. Draws go on a new first axis."""
    rate = np.broadcast_to(sampling_rate, estimated.shape)
    cells = np.flatnonzero(estimated)
    draws = np.zeros((count, estimated.size))
    draws[:, cells] = rng.poisson((estimated * rate).flat[cells], (count, len(cells))) / rate.flat[cells]
    return draws.reshape(count, *estimated.shape)


def interval(draws: Array, level: float) -> Array:
    """The lower and upper percentile bounds over the first axis."""
    flat = draws.reshape(len(draws), -1)
    varying = np.flatnonzero(flat.any(axis=0))
    bounds = np.zeros((2, flat.shape[1]))
    if varying.size:
        bounds[:, varying] = np.quantile(flat[:, varying], [(1 - level) / 2, (1 + level) / 2], axis=0)
    return bounds.reshape(2, *draws.shape[1:])
