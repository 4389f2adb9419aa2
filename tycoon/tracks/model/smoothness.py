"""The prior on a spline's coefficients, and one step of the fit that also tunes that prior.

A curve's `swing` is its (order − 2)-th difference less a straight line: the frequency of a phase, or an
envelope itself. The swing is taken for a randomly driven oscillator, of the swing's own mean frequency.
When that is 0 the penalty is the usual one, on the differences of `order`. A `periodic` curve's
oscillator is undamped, and its swing one difference higher, so that it may ride on a slow drift.
"""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import kernel
from tycoon.tracks.model import banded

# The oscillator's damping ratio: its spectrum is then about flat up to its frequency.
_DAMPING = 0.4
# Its driving force follows Student's t with so many degrees, which lets a note change abruptly.
_TAILS = 4.0
# The penalty over the data's weight on a knot. Below, the curve is not determined where the data are
# silent; above, the factorisation loses its digits.
_LOOSEST, _STIFFEST = 1e-3, 1e11


@kernel
def swing_of(coefficients: Real, differences: int) -> Real:
    swing = coefficients.copy()
    for _ in range(differences):
        swing = swing[1:] - swing[:-1]
    return swing


@kernel
def levelled(values: Real) -> Real:
    """Less the straight line that fits best."""
    middle, mean, slope = (len(values) - 1) / 2, values.mean(), 0.0
    for i in range(len(values)):
        slope += (i - middle) * (values[i] - mean)
    slope *= 12 / (len(values) ** 3 - len(values) + 1e-9)
    out = np.empty(len(values))
    for i in range(len(values)):
        out[i] = values[i] - mean - slope * (i - middle)
    return out


@kernel
def frequency_of(swing: Real) -> float:
    """The θ, in radians a knot, at which swing[i − 1] + swing[i + 1] is nearest to 2 cos θ · swing[i]."""
    if len(swing) < 8:
        return 0.0
    own, beside = levelled(swing[2:-2]), levelled(swing[1:-3] + swing[3:-1])
    return np.arccos(min(max(np.sum(own * beside) / (2 * np.sum(own * own) + 1e-300), -1.0), 1.0))


@kernel
def oscillator(frequency: float, periodic: bool) -> Real:
    damping = 0.0 if periodic else _DAMPING
    radius = np.exp(-damping * frequency)
    return np.array([radius**2, -2 * radius * np.cos(frequency * np.sqrt(1 - damping**2)), 1.0])


@kernel
def step(
    c: Real,
    differences: int,
    force: Real,
    stiffness: float,
    loose: float,
    firmness: Real,
    weight: Real,
    pull: Real,
    basis: Real,
) -> tuple[Real, float, Real, Real, Real, float]:
    """Returns the coefficients, the next stiffness and firmness, the covariance, the leverages and the cost.

    A `stiffness` of 0 stands for `loose` times the data's weight on a knot.
    """
    stencil = np.zeros(len(force) + differences)
    stencil[: len(force)] = force
    for _ in range(differences):
        for a in range(len(stencil) - 1, -1, -1):
            stencil[a] = (stencil[a - 1] if a else 0.0) - stencil[a]
    free = len(stencil) - 1
    count = len(c) - free
    if len(firmness) != count:
        firmness = np.ones(count)
    data, vector = banded.normal_equations(weight, pull, basis, len(c))
    typical = (weight.sum() + _LOOSEST) / len(c)
    stiffness = min(max(stiffness or loose * typical, _LOOSEST * typical), _STIFFEST * typical)
    matrix, driving = data.copy(), banded.differences(swing_of(c, differences), force)
    if force.sum():
        driving = levelled(driving)
    for i in range(len(matrix)):
        matrix[i, 0] += _LOOSEST / len(c)
    banded.add_penalty(matrix, vector, stencil, stiffness * firmness, driving)
    change, covariance, log_determinant = banded.solve(matrix, vector, typical / _STIFFEST)
    driving += banded.differences(change, stencil)
    leverage, doubt = banded.leverages(covariance, data), banded.variances(covariance, stencil)

    roughness, tails, product, next_firmness = 0.0, 0.0, 1.0, np.empty(count)
    for i in range(count):
        roughness += firmness[i] * driving[i] ** 2
        next_firmness[i] = (_TAILS + 1) / (_TAILS + stiffness * (driving[i] ** 2 + max(doubt[i], 0.0)))
        tails += _TAILS * (firmness[i] - 1)
    for i in range(count):
        product *= firmness[i]
        if i % 8 == 7 or i == count - 1:
            tails, product = tails - (_TAILS + 1) * np.log(product), 1.0
    freedom = leverage.sum()
    prior = stiffness * roughness + tails - count * np.log(stiffness) - free * np.log(2 * np.pi)
    # MacKay's update: the degrees of freedom that the penalty governs, over the roughness that they took.
    wanted = min(max(freedom - free, 1e-3) / (roughness + 1e-300), 1e3 * stiffness)
    return c + change, wanted, next_firmness, covariance, leverage, (prior + log_determinant - freedom) / 2
