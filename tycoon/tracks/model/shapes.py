"""Fitting the slow complex amplitude of each harmonic. The arrays are as in `waves`."""

import math

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import kernel
from tycoon.tracks.model.waves import ramp_of, turn

Single = np.ndarray

# In nats: saying that a harmonic is present in a channel, how strong it is and how steady.
_HARMONIC_PRICE = 5.0
# From one knot to the next an amplitude loses one of these shares of its correlation.
_DRIFTS = np.array([1e-8, 1e-6, 2e-5, 2e-4, 2e-3, 1e-2, 5e-2, 0.25])


@kernel
def fit_shapes(
    misfit: Real,
    weights: Real,
    envelope: Real,
    fundamental: np.ndarray,
    shapes: Complex,
    spacing: int,
    gain: Real,
) -> tuple[Complex, Real, float]:
    """Fit each harmonic in turn to what the others leave. One that does not pay is set to zero.

    `misfit` is what `shapes` leave. Returns new shapes, the degrees of freedom of each, and their cost.
    """
    (channels, parts, length), knots = misfit.shape, shapes.shape[2]
    ramp, gram = ramp_of(spacing), _gram(weights, envelope, spacing, knots, parts)
    residual, weight = misfit.astype(np.float32), weights.astype(np.float32)
    cos, sin = np.empty(length, np.float32), np.empty(length, np.float32)
    for n in range(length):
        cos[n], sin[n] = fundamental[0, n] * envelope[n], fundamental[1, n] * envelope[n]
    fitted, freedom, cost = np.zeros_like(shapes), np.zeros((len(shapes), channels)), 0.0
    for h in range(len(shapes)):
        if h:
            turn(cos, sin, fundamental)
        for c in range(channels):
            old, factor = shapes[h, c], gain[h, c]
            diagonal, beside, vector = np.zeros(knots), np.zeros(knots + 1), np.zeros(knots, np.complex128)
            for k in range(knots - 1):
                square = factor[k] ** 2
                early, cross, late = square * gram[c, k, 0], square * gram[c, k, 1], square * gram[c, k, 2]
                diagonal[k], diagonal[k + 1], beside[k + 1] = diagonal[k] + early, late, cross
                vector[k] += early * old[k] + cross * old[k + 1]
                vector[k + 1] += cross * old[k] + late * old[k + 1]
            for p in range(parts):
                _project(vector, residual[c, p], weight[c], cos, sin, factor, ramp, 1j if p else 1 + 0j)
            new, freedom[h, c], price = _smooth(diagonal, beside, vector)
            cost += price
            for k in range(knots):
                if factor[max(k - 1, 0)] and factor[min(k, knots - 2)]:
                    fitted[h, c, k] = new[k]
                new[k] = old[k] - fitted[h, c, k]
            for p in range(parts):
                _add_wave(residual[c, p], new, cos, sin, factor, ramp, -1j if p else 1 + 0j)
    return fitted, freedom, cost


@kernel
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


@kernel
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


@kernel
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


@kernel
def _smooth(diagonal: Real, beside: Real, vector: Complex) -> tuple[Complex, float, float]:
    """The amplitude, its degrees of freedom and its cost, under the likeliest first-order autoregression.

    The data give the tridiagonal matrix (`beside`[k] joins knots k − 1 and k) and the vector.
    """
    size, total, local = len(vector), 1e-300, 0.0
    for k in range(size):
        mass = diagonal[k] + beside[k] + beside[k + 1]
        total, local = total + mass, local + (vector[k].real ** 2 + vector[k].imag ** 2) / (mass + 1e-300)
    # Of a real or an imaginary part: as the knots see it one by one, less the noise's share, or all together.
    variance = max(local / 2 - 0.7 * size, abs(vector.sum()) ** 2 / total / 2, 1.0) / total
    evidence, factors = _factorised(diagonal, beside, vector, variance)
    best, amplitude = np.argmax(evidence), np.zeros(size, np.complex128)
    if not evidence[best] > _HARMONIC_PRICE:
        return amplitude, 0.0, 0.0
    freedom, explained, spread, following, lower = 0.0, 0.0, 0.0, 0j, 0.0
    for k in range(size - 1, -1, -1):
        inverse, shared = factors[k + 1, 0, best], -lower * spread
        amplitude[k] = complex(factors[k + 1, 2, best], factors[k + 1, 3, best]) * inverse - lower * following
        spread = inverse - lower * shared
        freedom += 2 * (diagonal[k] * spread + 2 * beside[k + 1] * shared)
        pull = vector[k] - diagonal[k] / 2 * amplitude[k] - beside[k + 1] * following
        explained += (amplitude[k].conjugate() * pull).real
        following, lower = amplitude[k], factors[k + 1, 1, best]
    return amplitude, freedom, max(explained - evidence[best] - freedom / 2, 0.0) + _HARMONIC_PRICE


@kernel
def _factorised(diagonal: Real, beside: Real, vector: Complex, variance: float) -> tuple[Real, Real]:
    """For all drifts side by side: the log evidence against a zero amplitude, and the forward pass of L D Lᵀ.

    That is (1 + knots) × 4 × drifts: 1 / D, L, and the real and imaginary parts of L⁻¹ vector.
    """
    factors = np.zeros((len(vector) + 1, 4, len(_DRIFTS)))
    evidence, product, precision = np.empty(len(_DRIFTS)), np.ones(len(_DRIFTS)), np.empty(len(_DRIFTS))
    for d in range(len(_DRIFTS)):
        evidence[d] = math.log(1 - (1 - _DRIFTS[d]) ** 2)
        precision[d] = 1 / (variance * (1 - (1 - _DRIFTS[d]) ** 2))
    for k in range(len(vector)):
        inner, own, shared, value = 0 < k < len(vector) - 1, diagonal[k], beside[k], vector[k]
        for d in range(len(_DRIFTS)):
            memory = 1 - _DRIFTS[d]
            joint = shared - memory * precision[d]
            lower = joint * factors[k, 0, d]
            pivot = own + (1 + inner * memory**2) * precision[d] - lower * joint
            real, imag = value.real - lower * factors[k, 2, d], value.imag - lower * factors[k, 3, d]
            factors[k + 1, 0, d], factors[k + 1, 1, d] = 1 / pivot, lower
            factors[k + 1, 2, d], factors[k + 1, 3, d] = real, imag
            evidence[d] += (real * real + imag * imag) / (2 * pivot)
            product[d] *= pivot / precision[d]
        if k % 16 == 15 or k == len(vector) - 1:
            for d in range(len(_DRIFTS)):
                evidence[d], product[d] = evidence[d] - math.log(product[d]), 1.0
    return evidence, factors


@kernel
def common_turn(shapes: Complex, gain: Real) -> Real:
    """At each knot, the angle δ such that harmonic h has turned by h δ since the first knot.

    Low harmonics go first, since each tells which of its several angles the next one has turned by.
    """
    angle = np.zeros(shapes.shape[2])
    for k in range(1, len(angle)):
        step, firmness = 0.0, 1e-300
        for h in range(len(shapes)):
            change = 0j
            for c in range(shapes.shape[1]):
                change += gain[h, c, k - 1] ** 2 * shapes[h, c, k] * shapes[h, c, k - 1].conjugate()
            weight = abs(change) * (h + 1) ** 2
            if weight:
                firmness += weight
                step += weight / firmness * np.angle(change * np.exp(-1j * (h + 1) * step)) / (h + 1)
        angle[k] = angle[k - 1] + step
    return angle
