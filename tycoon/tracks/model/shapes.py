"""Fitting the wave shape: the slow complex amplitude s_hc of each harmonic. The arrays are as in `waves`.

From knot to knot it is a stationary autoregression of order one:

    s_(k+1) = a s_k + √(1 − a²) e_k,   with independent complex Gaussian e

The posterior is Gaussian, with a tridiagonal precision. The correlation a is the one of greatest evidence
among a few. A harmonic whose log evidence is below its penalty is set to 0.
"""

import math

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import in_order, piece, summing
from tycoon.tracks.model.waves import advance, ramp_of

Single = np.ndarray

# From one knot to the next an amplitude loses one of these shares of its correlation: 1 − a.
_DECORRELATIONS = np.array([1e-8, 1e-6, 2e-5, 2e-4, 2e-3, 1e-2, 5e-2, 0.25])
# About what noise alone adds at each knot to the estimate of an amplitude's variance.
_NOISE_PER_KNOT = 0.7


@in_order
def fit_shapes(
    misfit: Single,
    weights: Single,
    envelope: Real,
    carriers: Single,
    shapes: Complex,
    spacing: int,
    gain: Real,
    penalty: float,
    dof: Real,
) -> float:
    """Fit each harmonic in turn to what the others leave. This is backfitting.

    `misfit` is what `shapes` leave; both are changed. Fills in each one's `dof`, and returns their cost.
    """
    (channels, parts, length), knots = misfit.shape, shapes.shape[2]
    ramp, gram, cost = ramp_of(spacing), _gram(weights, envelope, spacing, knots, parts), 0.0
    cos, sin = np.empty(length, np.float32), np.empty(length, np.float32)
    for h in range(len(shapes)):
        advance(cos, sin, carriers, h, envelope)
        for c in range(channels):
            old, factor = shapes[h, c], gain[h, c]
            diagonal, off_diagonal, vector = (
                np.zeros(knots),
                np.zeros(knots + 1),
                np.zeros(knots, np.complex128),
            )
            for k in range(knots - 1):
                square = factor[k] ** 2
                early, cross, late = square * gram[c, k, 0], square * gram[c, k, 1], square * gram[c, k, 2]
                diagonal[k], diagonal[k + 1], off_diagonal[k + 1] = diagonal[k] + early, late, cross
                vector[k] += early * old[k] + cross * old[k + 1]
                vector[k + 1] += cross * old[k] + late * old[k + 1]
            for p in range(parts):
                _project(vector, misfit[c, p], weights[c], cos, sin, factor, ramp, 1j if p else 1 + 0j)
            change, dof[h, c], harmonic_cost = _posterior(diagonal, off_diagonal, vector, penalty)
            cost += harmonic_cost
            for k in range(knots):
                new = change[k] if factor[max(k - 1, 0)] and factor[min(k, knots - 2)] else 0j
                change[k], old[k] = old[k] - new, new
            for p in range(parts):
                _add_wave(misfit[c, p], change, cos, sin, factor, ramp, -1j if p else 1 + 0j)
    return cost


@summing
def _gram(weights: Real, envelope: Real, spacing: int, knots: int, parts: int) -> Real:
    """Channels × intervals × 3: the weight of an interval's first knot, of both together, and of its last."""
    gram = np.zeros((len(weights), knots - 1, 3))
    for c in range(len(weights)):
        for k in range(knots - 1):
            early = cross = late = 0.0
            for j in range(min(spacing, len(envelope) - k * spacing)):
                w, u = weights[c, k * spacing + j] * envelope[k * spacing + j] ** 2 * parts / 2, j / spacing
                early, cross, late = early + w * (1 - u) ** 2, cross + w * u * (1 - u), late + w * u * u
            gram[c, k, 0], gram[c, k, 1], gram[c, k, 2] = early, cross, late
    return gram


@summing
def _project(
    vector: Complex, x: Real, weight: Real, cos: Single, sin: Single, gain: Real, ramp: Single, unit: complex
) -> None:
    """vector += unit · Σ gain · weight · x · (cos − i sin), shared between the knots on either side."""
    for k in range(len(gain)):
        first = np.uint64(k * len(ramp))
        real = imag = late_real = late_imag = np.float32(0)
        for j in range(np.uint64(min(len(ramp), len(x) - k * len(ramp)) if gain[k] else 0)):
            value = weight[first + j] * x[first + j]
            a, b = value * cos[first + j], value * sin[first + j]
            real, imag = real + a, imag - b
            late_real, late_imag = late_real + ramp[j] * a, late_imag - ramp[j] * b
        vector[k] += unit * gain[k] * complex(real - late_real, imag - late_imag)
        vector[k + 1] += unit * gain[k] * complex(late_real, late_imag)


@piece
def _add_wave(
    x: Real, shape: Complex, cos: Single, sin: Single, gain: Real, ramp: Single, unit: complex
) -> None:
    """x += Re[unit · gain · shape · (cos + i sin)]."""
    for k in range(len(gain)):
        if shape[k] == 0 and shape[k + 1] == 0:
            continue
        first, start = np.uint64(k * len(ramp)), np.complex64(unit * gain[k] * shape[k])
        rise = np.complex64(unit * gain[k] * (shape[k + 1] - shape[k]))
        for j in range(np.uint64(min(len(ramp), len(x) - k * len(ramp)))):
            real, imag = start.real + ramp[j] * rise.real, start.imag + ramp[j] * rise.imag
            x[first + j] += real * cos[first + j] - imag * sin[first + j]


@piece
def _posterior(
    diagonal: Real, off_diagonal: Real, vector: Complex, penalty: float
) -> tuple[Complex, float, float]:
    """The amplitude, its degrees of freedom and its cost, under the likeliest first-order autoregression.

    The data give the tridiagonal matrix (`off_diagonal`[k] joins knots k − 1 and k) and the vector.
    """
    size, total, incoherent, coherent = len(vector), 1e-300, 0.0, 0j
    for k in range(size):
        mass, coherent = diagonal[k] + off_diagonal[k] + off_diagonal[k + 1], coherent + vector[k]
        total, incoherent = (
            total + mass,
            incoherent + (vector[k].real ** 2 + vector[k].imag ** 2) / (mass + 1e-300),
        )
    # Of a real or an imaginary part: as the knots see it one by one, less the noise's share, or all together.
    variance = (
        max(incoherent / 2 - _NOISE_PER_KNOT * size, (coherent.real**2 + coherent.imag**2) / total / 2, 1.0)
        / total
    )
    evidence, factors = _factorise(diagonal, off_diagonal, vector, variance)
    best, amplitude = 0, np.zeros(size, np.complex128)
    for d in range(len(evidence)):
        best = d if evidence[d] > evidence[best] else best
    if not evidence[best] > penalty:
        return amplitude, 0.0, 0.0
    dof, explained, marginal, following, lower = 0.0, 0.0, 0.0, 0j, 0.0
    for k in range(size - 1, -1, -1):
        inverse, shared = factors[k + 1, 0, best], -lower * marginal
        amplitude[k] = complex(factors[k + 1, 2, best], factors[k + 1, 3, best]) * inverse - lower * following
        marginal = inverse - lower * shared
        dof += 2 * (diagonal[k] * marginal + 2 * off_diagonal[k + 1] * shared)
        descent = vector[k] - diagonal[k] / 2 * amplitude[k] - off_diagonal[k + 1] * following
        explained += (amplitude[k].conjugate() * descent).real
        following, lower = amplitude[k], factors[k + 1, 1, best]
    return amplitude, dof, max(explained - evidence[best] - dof / 2, 0.0) + penalty


@piece
def _factorise(diagonal: Real, off_diagonal: Real, vector: Complex, variance: float) -> tuple[Real, Real]:
    """For each correlation: the log evidence against a zero amplitude, and the forward pass of L D Lᵀ.

    That is (1 + knots) × 4 × correlations: 1 / D, L, and the real and imaginary parts of L⁻¹ vector.
    """
    factors = np.zeros((len(vector) + 1, 4, len(_DECORRELATIONS)))
    evidence, product, precision = (
        np.empty(len(_DECORRELATIONS)),
        np.empty(len(_DECORRELATIONS)),
        np.empty(len(_DECORRELATIONS)),
    )
    for d in range(len(_DECORRELATIONS)):
        evidence[d], product[d] = math.log(1 - (1 - _DECORRELATIONS[d]) ** 2), 1.0
        precision[d] = 1 / (variance * (1 - (1 - _DECORRELATIONS[d]) ** 2))
    for k in range(len(vector)):
        inner, data_term, shared, value = 0 < k < len(vector) - 1, diagonal[k], off_diagonal[k], vector[k]
        for d in range(len(_DECORRELATIONS)):
            correlation = 1 - _DECORRELATIONS[d]
            joint = shared - correlation * precision[d]
            lower = joint * factors[k, 0, d]
            pivot = data_term + (1 + inner * correlation**2) * precision[d] - lower * joint
            inverse = 1 / pivot
            real, imag = value.real - lower * factors[k, 2, d], value.imag - lower * factors[k, 3, d]
            factors[k + 1, 0, d], factors[k + 1, 1, d] = inverse, lower
            factors[k + 1, 2, d], factors[k + 1, 3, d] = real, imag
            evidence[d] += (real * real + imag * imag) * inverse / 2
            product[d] *= pivot * variance * (1 - correlation**2)
        if k % 16 == 15 or k == len(vector) - 1:
            for d in range(len(_DECORRELATIONS)):
                evidence[d], product[d] = evidence[d] - math.log(product[d]), 1.0
    return evidence, factors


@in_order
def common_rotation(shapes: Complex, orders: Real, gain: Real) -> Real:
    """At each knot, the angle δ such that harmonic h has rotated by h δ since the first knot.

    Low harmonics go first, since each tells which of its several angles the next one has turned by.
    """
    angle = np.zeros(shapes.shape[2])
    for k in range(1, len(angle)):
        step, precision, least_weight = 0.0, 1e-300, 0.0
        for h in range(len(shapes)):
            for c in range(shapes.shape[1]):
                least_weight += (
                    0.02 * (gain[h, c, k - 1] * math.hypot(shapes[h, c, k].real, shapes[h, c, k].imag)) ** 2
                )
        for h in range(len(shapes)):
            change = 0j
            for c in range(shapes.shape[1]):
                change += gain[h, c, k - 1] ** 2 * shapes[h, c, k] * shapes[h, c, k - 1].conjugate()
            weight = math.hypot(change.real, change.imag) * orders[h] ** 2
            # A weak harmonic is a poor first guess.
            if weight and (precision > 1e-300 or weight > least_weight * orders[h] ** 2):
                precision += weight
                turns = (math.atan2(change.imag, change.real) - orders[h] * step) / (2 * np.pi)
                step += weight / precision * 2 * np.pi * (turns - np.floor(turns + 0.5)) / orders[h]
        angle[k] = angle[k - 1] + step
    return angle
