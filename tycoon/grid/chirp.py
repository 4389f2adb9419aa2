"""The chirp step: the α(t), or G(t, ω), that minimises the functional for fixed coefficients."""

import numpy as np
from scipy.linalg import solveh_banded

from tycoon.arrays import Real
from tycoon.grid.problem import Moments, Weights

# G is also charged for varying across rows. Left free in every cell, it explains away any
# smear, and the picture spreads over the whole plane.
_SMOOTHNESS = 5.0


def best_chirp(moments: Moments, weights: Weights) -> Real:
    ridge = weights.rho / weights.kappa
    rows = moments.cross.shape[1]
    if rows == 1:
        return -moments.cross / (moments.square + ridge)
    coupling = _SMOOTHNESS / rows**2
    bands = np.zeros((2, *moments.square.shape))
    bands[0] = moments.square + ridge / rows + 2 * coupling
    bands[0, :, [0, -1]] -= coupling
    bands[1, :, :-1] = -coupling
    solution = solveh_banded(bands.reshape(2, -1), -moments.cross.ravel(), lower=True, check_finite=False)
    return solution.reshape(moments.cross.shape)


def chirp_penalty(chirp: Real, weights: Weights) -> float:
    rows = chirp.shape[1]
    variation = np.sum(np.diff(chirp, axis=1) ** 2)
    return float(weights.rho * np.sum(chirp**2) / rows + weights.kappa * _SMOOTHNESS / rows**2 * variation)
