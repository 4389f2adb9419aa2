"""The harmonics of a source along its phase: their slow complex amplitudes, and their sum.

Samples are channels × parts × time, where a real signal has one part and a complex signal two.
`shapes` is harmonics × channels × knots, and is linear between knots `spacing` samples apart.
The fit is made on samples whose noise has been filtered to a flat spectrum. That filter scales each
harmonic by its `gain`: harmonics × channels × intervals, and 0 where the harmonic is out of the band.
"""

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import kernel

# In nats: saying that a harmonic is present in a channel, how strong it is and how steady.
_HARMONIC_PRICE = 5.0
# From one knot to the next an amplitude loses one of these shares of its correlation.
_DRIFTS = (1e-8, 1e-6, 2e-5, 2e-4, 2e-3, 1e-2, 5e-2, 0.25)


@kernel
def carrier(phase: Real) -> Real:
    """Cosine and sine. Good to 1e-9, and vectorised, unlike the C library's: series of the half angle."""
    out = np.empty((2, len(phase)))
    cos, sin = out[0], out[1]
    for n in range(len(phase)):
        turns = phase[n] * (0.5 / np.pi)
        x = np.pi * (turns - np.floor(turns + 0.5))
        u = x * x
        s = 1 - u / 110 * (1 - u / 156 * (1 - u / 210))
        s = x * (1 - u / 6 * (1 - u / 20 * (1 - u / 42 * (1 - u / 72 * s))))
        c = 1 - u / 90 * (1 - u / 132 * (1 - u / 182))
        c = 1 - u / 2 * (1 - u / 12 * (1 - u / 30 * (1 - u / 56 * c)))
        cos[n], sin[n] = 1 - 2 * s * s, 2 * s * c
    return out


@kernel
def _turn(cos: Real, sin: Real, by: Real) -> None:
    """From one harmonic's carrier to the next one's."""
    by_cos, by_sin = by[0], by[1]
    for n in range(len(cos)):
        cos[n], sin[n] = cos[n] * by_cos[n] - sin[n] * by_sin[n], sin[n] * by_cos[n] + cos[n] * by_sin[n]


@kernel
def _add_wave(out: Real, cos: Real, sin: Real, shape: Complex, gain: Real, ramp: Real) -> None:
    """out += Re[gain · shape · (cos + i sin)]."""
    for k in range(len(shape) - 1):
        first, start, rise = np.uint64(k * len(ramp)), gain[k] * shape[k], gain[k] * (shape[k + 1] - shape[k])
        for j in range(np.uint64(min(len(ramp), len(out) - k * len(ramp)))):
            real, imag = start.real + ramp[j] * rise.real, start.imag + ramp[j] * rise.imag
            out[first + j] += real * cos[first + j] - imag * sin[first + j]


@kernel
def synthesise(fundamental: Real, shapes: Complex, spacing: int, gain: Real, parts: int) -> Real:
    """At unit envelope: the wave, the filtered wave, and the filtered wave's derivative by phase."""
    length, ramp = fundamental.shape[1], np.arange(spacing) / spacing
    out = np.zeros((3, shapes.shape[1], parts, length))
    cos, sin = fundamental[0].copy(), fundamental[1].copy()
    for h in range(len(shapes)):
        if h:
            _turn(cos, sin, fundamental)
        for c in range(shapes.shape[1]):
            for p in range(parts):
                wave, filtered, slope = out[0, c, p], out[1, c, p], out[2, c, p]
                for k in range(shapes.shape[2] - 1):
                    start, stop = shapes[h, c, k], shapes[h, c, k + 1]
                    if start == 0 and stop == 0:
                        continue
                    if p:
                        start, stop = -1j * start, -1j * stop
                    first, rise, factor = np.uint64(k * spacing), stop - start, gain[h, c, k]
                    for j in range(np.uint64(min(spacing, length - k * spacing))):
                        n = first + j
                        real, imag = start.real + ramp[j] * rise.real, start.imag + ramp[j] * rise.imag
                        value = real * cos[n] - imag * sin[n]
                        wave[n] += value
                        filtered[n] += factor * value
                        slope[n] -= factor * (h + 1) * (real * sin[n] + imag * cos[n])
    return out


@kernel
def fit_shapes(
    residual: Real,
    weights: Real,
    envelope: Real,
    fundamental: Real,
    shapes: Complex,
    spacing: int,
    gain: Real,
) -> tuple[Complex, Real, float]:
    """Fit each harmonic in turn, keeping `residual` up to date. One that does not pay is set to zero.

    Returns the new shapes, the degrees of freedom of each, and their cost in nats.
    """
    (channels, parts, length), knots = residual.shape, shapes.shape[2]
    ramp, fitted = np.arange(spacing) / spacing, np.zeros_like(shapes)
    gram = np.zeros((channels, knots - 1, 3))
    for c in range(channels):
        for k in range(knots - 1):
            early = cross = late = 0.0
            for j in range(min(spacing, length - k * spacing)):
                w, u = weights[c, k * spacing + j] * envelope[k * spacing + j] ** 2 * parts / 2, ramp[j]
                early, cross, late = early + w * (1 - u) ** 2, cross + w * u * (1 - u), late + w * u * u
            gram[c, k, 0], gram[c, k, 1], gram[c, k, 2] = early, cross, late

    cos, sin = fundamental[0] * envelope, fundamental[1] * envelope
    freedom, cost = np.zeros((len(shapes), channels)), 0.0
    for h in range(len(shapes)):
        if h:
            _turn(cos, sin, fundamental)
        for c in range(channels):
            old, weight = shapes[h, c], weights[c]
            diagonal, beside, vector = np.zeros(knots), np.zeros(knots), np.zeros(knots, np.complex128)
            for k in range(knots - 1):
                w, first = gain[h, c, k] ** 2, np.uint64(k * spacing)
                early, cross, late = w * gram[c, k, 0], w * gram[c, k, 1], w * gram[c, k, 2]
                diagonal[k], diagonal[k + 1], beside[k + 1] = diagonal[k] + early, late, cross
                vector[k] += early * old[k] + cross * old[k + 1]
                vector[k + 1] += cross * old[k] + late * old[k + 1]
                for p in range(parts if w else 0):
                    row, real, imag, late_real, late_imag = residual[c, p], 0.0, 0.0, 0.0, 0.0
                    for j in range(np.uint64(min(spacing, length - k * spacing))):
                        r = weight[first + j] * row[first + j]
                        a, b = r * cos[first + j], -r * sin[first + j]
                        real, imag = real + a, imag + b
                        late_real, late_imag = late_real + ramp[j] * a, late_imag + ramp[j] * b
                    factor = gain[h, c, k] * (1j if p else 1 + 0j)
                    vector[k] += factor * complex(real - late_real, imag - late_imag)
                    vector[k + 1] += factor * complex(late_real, late_imag)
            fitted[h, c], freedom[h, c], price = _smooth(diagonal, beside, vector)
            cost += price
            for k in range(knots - 1):
                if gain[h, c, k] == 0:
                    fitted[h, c, k] = fitted[h, c, k + 1] = 0
            if price or old.any():
                for p in range(parts):
                    _add_wave(
                        residual[c, p],
                        cos,
                        sin,
                        (old - fitted[h, c]) * (-1j if p else 1 + 0j),
                        gain[h, c],
                        ramp,
                    )
    return fitted, freedom, cost


@kernel
def _smooth(diagonal: Real, beside: Real, vector: Complex) -> tuple[Complex, float, float]:
    """The amplitude, its degrees of freedom and its cost, under the likeliest first-order autoregression.

    The data give the tridiagonal matrix (`beside`[k] joins knots k − 1 and k) and the vector.
    """
    size = len(vector)
    amplitude, pivots, lower = np.zeros(size, np.complex128), np.empty(size), np.zeros(size + 1)
    mass = diagonal + beside + np.append(beside[1:], 0.0)
    total, local = mass.sum() + 1e-300, np.sum((vector.real**2 + vector.imag**2) / (mass + 1e-300))
    # Of a real or an imaginary part: as the knots see it one by one, or all together if that is more.
    variance = max(local / 2 - 0.7 * size, abs(vector.sum()) ** 2 / total / 2, 1.0) / total
    best, best_drift = _HARMONIC_PRICE, 0.0
    for drift in _DRIFTS:
        gain = _factorise(diagonal, beside, vector, variance, drift, amplitude, pivots, lower)
        if gain > best:
            best, best_drift = gain, drift
    if not best_drift:
        return np.zeros(size, np.complex128), 0.0, 0.0
    _factorise(diagonal, beside, vector, variance, best_drift, amplitude, pivots, lower)
    freedom, explained, spread, following = 0.0, 0.0, 0.0, 0j
    for k in range(size - 1, -1, -1):
        amplitude[k] = amplitude[k] / pivots[k] - lower[k + 1] * following
        shared, joint = -lower[k + 1] * spread, beside[k + 1] if k + 1 < size else 0.0
        spread = 1 / pivots[k] - lower[k + 1] * shared
        freedom += 2 * (diagonal[k] * spread + 2 * joint * shared)
        pull = vector[k] - diagonal[k] / 2 * amplitude[k] - joint * following
        explained += (amplitude[k].conjugate() * pull).real
        following = amplitude[k]
    return amplitude, freedom, max(explained - best - freedom / 2, 0.0) + _HARMONIC_PRICE


@kernel
def _factorise(
    diagonal: Real,
    beside: Real,
    vector: Complex,
    variance: float,
    drift: float,
    y: Complex,
    pivots: Real,
    lower: Real,
) -> float:
    """Fill in the forward pass of L D Lᵀ, and return the log evidence against a zero amplitude."""
    memory = 1 - drift
    fresh = variance * (1 - memory**2)
    gain, product, pivot, carried = -np.log(variance / fresh), 1.0, 1.0, 0j
    for k in range(len(vector)):
        prior = (1 if k in (0, len(vector) - 1) else 1 + memory**2) / fresh
        joint = beside[k] - memory / fresh if k else 0.0
        lower[k] = joint / pivot
        pivot, carried = diagonal[k] + prior - lower[k] * joint, vector[k] - lower[k] * carried
        pivots[k], y[k] = pivot, carried
        gain += (carried.real**2 + carried.imag**2) / (2 * pivot)
        product *= pivot * fresh
        if k % 8 == 7:
            gain, product = gain - np.log(product), 1.0
    return gain - np.log(product)


@kernel
def common_turn(shapes: Complex, gain: Real) -> Real:
    """At each knot, the angle δ such that harmonic h has turned by h δ since the first knot.

    Low harmonics go first, since each tells which of its several angles the next one has turned by.
    """
    turn = np.zeros(shapes.shape[2])
    for k in range(1, len(turn)):
        step, firmness = 0.0, 1e-300
        for h in range(len(shapes)):
            change = 0j
            for c in range(shapes.shape[1]):
                change += gain[h, c, k - 1] ** 2 * shapes[h, c, k] * shapes[h, c, k - 1].conjugate()
            weight = abs(change) * (h + 1) ** 2
            if weight:
                firmness += weight
                step += weight / firmness * np.angle(change * np.exp(-1j * (h + 1) * step)) / (h + 1)
        turn[k] = turn[k - 1] + step
    return turn


@kernel
def forces(
    target: Real, weights: Real, envelope: Real, wave: Real, slope: Real, size: Real
) -> tuple[Real, Real]:
    """The misfit's curvature and descent at each sample, for a change of the fit by size · slope."""
    weight, pull = np.zeros(len(envelope)), np.zeros(len(envelope))
    for c in range(target.shape[0]):
        for p in range(target.shape[1]):
            w, x, fit, change = weights[c], target[c, p], wave[c, p], slope[c, p]
            for n in range(len(envelope)):
                weight[n] += w[n] * (size[n] * change[n]) ** 2
                pull[n] += w[n] * size[n] * change[n] * (x[n] - envelope[n] * fit[n])
    return weight, pull


@kernel
def gains(rates: Real, harmonics: int, band: tuple[float, float], edges: Real, spectrum: Real) -> Real:
    out = np.zeros((harmonics, len(spectrum), len(rates)))
    for h in range(harmonics):
        for k in range(len(rates)):
            frequency = (h + 1) * rates[k]
            if h == 0 or band[0] <= frequency <= band[1]:
                place = min(max(np.searchsorted(edges, frequency) - 1, 0), len(edges) - 2)
                for c in range(len(spectrum)):
                    out[h, c, k] = spectrum[c, place] ** -0.5
    return out


@kernel
def resample(fundamental: Real, shapes: Complex, places: Real) -> Complex:
    """Σ_h shape_h · exp(i h phase) at any `places`, in knots: channels × time."""
    out = np.zeros((shapes.shape[1], len(places)), np.complex128)
    for n in range(len(places)):
        k = min(int(places[n]), shapes.shape[2] - 2)
        u, turn = min(places[n] - k, 1.0), complex(fundamental[0, n], fundamental[1, n])
        for c in range(shapes.shape[1]):
            total = 0j
            for h in range(len(shapes) - 1, -1, -1):
                total = (total + shapes[h, c, k] + u * (shapes[h, c, k + 1] - shapes[h, c, k])) * turn
            out[c, n] = total
    return out
