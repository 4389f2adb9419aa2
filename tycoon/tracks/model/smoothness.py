"""The prior on a spline's coefficients, and one step of the fit that also tunes that prior.

A curve's `swing` is its (order − 2)-th difference less a straight line: the frequency of a phase, or an
envelope itself. The swing is taken for a randomly driven oscillator, of the swing's own mean frequency.
When that is 0 the penalty is the usual one, on the differences of `order`. A `periodic` curve's
oscillator is undamped, and its swing one difference higher, so that it may ride on a slow drift.
"""

import math

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import kernel
from tycoon.tracks.model import banded
from tycoon.tracks.model.spline import Spline

# The oscillator's damping ratio: its spectrum is then about flat up to its frequency.
_DAMPING = 0.4
# Its driving force follows Student's t with so many degrees, which lets a note change abruptly.
_TAILS = 4.0
# The penalty over the data's weight on a knot. Below, the curve is not determined where the data are
# silent; above, the factorisation loses its digits.
_LOOSEST, _STIFFEST = 1e-3, 1e11
# A curve with fewer degrees of freedom shows no frequency of its own.
FEWEST_SWINGS = 8


@kernel
def _differenced(values: Real, times: int) -> Real:
    out = values.copy()
    for turn in range(times):
        for i in range(len(out) - 1 - turn):
            out[i] = out[i + 1] - out[i]
    return out[: len(out) - times]


@kernel
def _levelled(values: Real) -> Real:
    """Less the straight line that fits best."""
    middle, mean, slope = (len(values) - 1) / 2, values.mean(), 0.0
    for i in range(len(values)):
        slope += (i - middle) * (values[i] - mean)
    slope *= 12 / (float(len(values)) ** 3 - len(values) + 1e-9)
    out = np.empty(len(values))
    for i in range(len(values)):
        out[i] = values[i] - mean - slope * (i - middle)
    return out


@kernel
def _frequency_of(swing: Real) -> float:
    """The θ, in radians a knot, at which swing[i − 1] + swing[i + 1] is nearest to 2 cos θ · swing[i]."""
    if len(swing) < FEWEST_SWINGS:
        return 0.0
    own, shared, total = _levelled(swing[2:-2]), 0.0, 1e-300
    for i in range(len(own)):
        shared, total = shared + own[i] * (swing[i + 1] + swing[i + 3]), total + own[i] ** 2
    return math.acos(min(max(shared / (2 * total), -1.0), 1.0))


@kernel
def _oscillator(frequency: float, periodic: bool) -> Real:
    """The stencil that takes a swing to the force that drives it."""
    damping = 0.0 if periodic else _DAMPING
    radius = math.exp(-damping * frequency)
    return np.array([radius**2, -2 * radius * math.cos(frequency * math.sqrt(1 - damping**2)), 1.0])


@kernel
def stepped(spline: Spline, weight: Real, pull: Real) -> Spline:
    """After one Gauss–Newton step, given the misfit's curvature and descent at each sample."""
    c, free, frequency = spline.coefficients, spline.order + spline.periodic, spline.frequency
    swing, count = _differenced(c, free - 2), len(c) - free
    if len(spline.leverage):
        frequency = _frequency_of(swing) if spline.periodic or spline.leverage.sum() > FEWEST_SWINGS else 0.0
    force, stencil = _oscillator(frequency, spline.periodic), np.zeros(free + 1)
    stencil[0], stencil[1], stencil[2] = force[0], force[1], force[2]
    for _ in range(free - 2):
        for a in range(free, -1, -1):
            stencil[a] = (stencil[a - 1] if a else 0.0) - stencil[a]
    firmness = spline.firmness if len(spline.firmness) == count else np.ones(count)
    typical = (weight.sum() + _LOOSEST) / len(c)
    stiffness = spline.stiffness or typical * (spline.smoothing / spline.spacing) ** (2.0 * spline.order)
    stiffness = min(max(stiffness, _LOOSEST * typical), _STIFFEST * typical)

    data, vector = banded.normal_equations(weight, pull, spline.spacing, len(c))
    matrix, driving = data.copy(), banded.differences(swing, force)
    if frequency:
        driving = _levelled(driving)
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
            tails, product = tails - (_TAILS + 1) * math.log(product), 1.0
    freedom = leverage.sum()
    prior = stiffness * roughness + tails - count * math.log(stiffness) - free * math.log(2 * np.pi)
    # MacKay's update: the degrees of freedom that the penalty governs, over the roughness that they took.
    wanted = min(max(freedom - free, _LOOSEST) / (roughness + 1e-300), stiffness / _LOOSEST)
    fixed = spline.spacing, spline.length, spline.order, spline.smoothing, spline.periodic
    cost = (prior + log_determinant - freedom) / 2
    return Spline(c + change, *fixed, frequency, wanted, next_firmness, covariance, leverage, cost)


@kernel
def moved(spline: Spline, coefficients: Real) -> Spline:
    return Spline(coefficients, *spline[1:])
