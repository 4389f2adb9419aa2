"""Penalised least squares for one track, amplitude(t) · cos(phase(t)), both being cubic B-splines.

Sample n of a track lies in knot interval (n + skip) // spacing. `basis` is 4 × spacing: the four
splines that are alive in an interval. A banded matrix holds H[i, i - k] at [i, k], for k up to 3.
"""

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import inlined, kernel

AMPLITUDE_ORDER, PHASE_ORDER = 2, 3
_DIFFERENCES = ((0.0, 0.0, 0.0, 0.0), (-1.0, 1.0, 0.0, 0.0), (1.0, -2.0, 1.0, 0.0), (-1.0, 3.0, -3.0, 1.0))
# The ratio of penalty to data above which the factorisation would lose its digits.
_STIFFEST = 1e9
SAMPLE_ROWS, KNOT_COLUMNS = 6, 5


@inlined
def _interval(index: int, skip: int, spacing: int, length: int) -> tuple[np.uint64, np.uint64, np.uint64]:
    """The first sample of an interval, its place in the interval, and the number of samples.

    Unsigned indices spare Numba's test for negative ones, which would stop the loops vectorising.
    """
    first = max(index * spacing - skip, 0)
    last = min((index + 1) * spacing - skip, length)
    return np.uint64(first), np.uint64(first + skip - index * spacing), np.uint64(max(last - first, 0))


@kernel
def evaluate(coefficients: Real, basis: Real, skip: int, out: Real) -> None:
    for i in range(len(coefficients) - 3):
        first, place, count = _interval(i, skip, basis.shape[1], len(out))
        c0, c1, c2, c3 = coefficients[i], coefficients[i + 1], coefficients[i + 2], coefficients[i + 3]
        for n in range(count):
            j = place + n
            out[first + n] = c0 * basis[0, j] + c1 * basis[1, j] + c2 * basis[2, j] + c3 * basis[3, j]


@kernel
def cos_sin(phase: Real, cos: Real, sin: Real) -> None:
    """Good to 1e-9, and vectorised, unlike the C library's: Taylor series of the half angle."""
    for n in range(len(phase)):
        turns = phase[n] * (0.5 / np.pi)
        x = np.pi * (turns - np.floor(turns + 0.5))
        u = x * x
        s = 1 - u / 110 * (1 - u / 156 * (1 - u / 210))
        s = x * (1 - u / 6 * (1 - u / 20 * (1 - u / 42 * (1 - u / 72 * s))))
        c = 1 - u / 90 * (1 - u / 132 * (1 - u / 182))
        c = 1 - u / 2 * (1 - u / 12 * (1 - u / 30 * (1 - u / 56 * c)))
        cos[n], sin[n] = 1 - 2 * s * s, 2 * s * c


@kernel
def synthesise(amplitude: Real, phase: Real, basis: Real, skip: int, waveform: Real, work: Real) -> None:
    evaluate(phase, basis, skip, work[0])
    cos_sin(work[0], waveform, work[1])
    evaluate(amplitude, basis, skip, work[0])
    for n in range(len(waveform)):
        waveform[n] *= work[0, n]


@kernel
def _normal_equations(slope: Real, error: Real, basis: Real, skip: int, system: Real) -> None:
    """Fill the banded matrix Σ slope² b bᵀ and, in the last column, the vector Σ slope · error · b."""
    for i in range(len(system)):
        for k in range(KNOT_COLUMNS):
            system[i, k] = 0.0
    for i in range(len(system) - 3):
        first, place, count = _interval(i, skip, basis.shape[1], len(slope))
        h00 = h10 = h11 = h20 = h21 = h22 = h30 = h31 = h32 = h33 = g0 = g1 = g2 = g3 = 0.0
        for n in range(count):
            j, s, e = place + n, slope[first + n], error[first + n]
            b0, b1, b2, b3 = s * basis[0, j], s * basis[1, j], s * basis[2, j], s * basis[3, j]
            h00, h10, h11, h20, h21 = (
                h00 + b0 * b0,
                h10 + b1 * b0,
                h11 + b1 * b1,
                h20 + b2 * b0,
                h21 + b2 * b1,
            )
            h22, h30, h31, h32, h33 = (
                h22 + b2 * b2,
                h30 + b3 * b0,
                h31 + b3 * b1,
                h32 + b3 * b2,
                h33 + b3 * b3,
            )
            g0, g1, g2, g3 = g0 + b0 * e, g1 + b1 * e, g2 + b2 * e, g3 + b3 * e
        _add_row(system, i, (h00, 0.0, 0.0, 0.0, g0))
        _add_row(system, i + 1, (h11, h10, 0.0, 0.0, g1))
        _add_row(system, i + 2, (h22, h21, h20, 0.0, g2))
        _add_row(system, i + 3, (h33, h32, h31, h30, g3))


@inlined
def _add_row(system: Real, i: int, values: tuple[float, float, float, float, float]) -> None:
    for k in range(KNOT_COLUMNS):
        system[i, k] += values[k]


@inlined
def _difference(c: Real, i: int, order: int) -> float:
    if order == 2:
        return (c[i + 2] - c[i + 1]) - (c[i + 1] - c[i])
    return (c[i + 3] - c[i]) - 3 * (c[i + 2] - c[i + 1])


@kernel
def _update(
    c: Real, system: Real, order: int, stiffness: float, least: float, variance: float
) -> tuple[float, float, float, bool]:
    """Take the Gauss-Newton step on c under the penalty stiffness · Σ (differences of `order`)².

    The stiffness is first held above `least` times the data's weight on a knot. Returns the
    stiffness that the evidence asks for next, the cost of describing c in nats, its degrees of
    freedom, and whether it was held.
    """
    size = len(c)
    d0, d1, d2, d3 = _DIFFERENCES[order]
    weight = 1e-12 * variance
    for i in range(size):
        weight += (system[i, 0] + 2 * (system[i, 1] + system[i, 2] + system[i, 3])) / size
    penalty = min(max(stiffness * variance, least * weight), _STIFFEST * weight)
    held = stiffness * variance < least * weight
    for i in range(size - order):
        pull = -_difference(c, i, order)
        for k in range(order + 1):
            row = ((d0, 0.0, 0.0, 0.0), (d1, d0, 0.0, 0.0), (d2, d1, d0, 0.0), (d3, d2, d1, d0))[k]
            p = penalty * row[0]
            _add_row(system, i + k, (p * row[0], p * row[1], p * row[2], p * row[3], p * pull))

    # H = L D Lᵀ, stored as 1/D and L, with the forward substitution in the same pass.
    log_determinant, product = 0.0, 1.0
    r1 = r2 = r3 = y1 = y2 = y3 = l11 = l12 = l21 = 0.0
    for i in range(size):
        u3 = system[i, 3]
        u2 = system[i, 2] - u3 * l21
        u1 = system[i, 1] - u3 * l12 - u2 * l11
        l1, l2, l3 = u1 * r1, u2 * r2, u3 * r3
        pivot = max(system[i, 0] - u3 * l3 - u2 * l2 - u1 * l1, 1e-9 * weight)
        y = system[i, 4] - l3 * y3 - l2 * y2 - l1 * y1
        r1, r2, r3, y1, y2, y3, l11, l12, l21 = 1 / pivot, r1, r2, y, y1, y2, l1, l2, l11
        system[i, 0], system[i, 1], system[i, 2], system[i, 3], system[i, 4] = r1, l1, l2, l3, y
        product *= pivot / penalty
        if i % 8 == 7 or i == size - 1:
            log_determinant, product = log_determinant + np.log(product), 1.0

    # Back substitution, with Takahashi's recurrence for the band of H⁻¹ that the penalty touches.
    x1 = x2 = x3 = s11 = s12 = s13 = s22 = s23 = s33 = spread = rough = 0.0
    for i in range(size - 1, -1, -1):
        l1 = system[i + 1, 1] if i + 1 < size else 0.0
        l2 = system[i + 2, 2] if i + 2 < size else 0.0
        l3 = system[i + 3, 3] if i + 3 < size else 0.0
        x1, x2, x3 = system[i, 4] * system[i, 0] - l3 * x3 - l2 * x2 - l1 * x1, x1, x2
        c[i] += x1
        s01 = -(l1 * s11 + l2 * s12 + l3 * s13)
        s02 = -(l1 * s12 + l2 * s22 + l3 * s23)
        s03 = -(l1 * s13 + l2 * s23 + l3 * s33)
        s00 = system[i, 0] - (l1 * s01 + l2 * s02 + l3 * s03)
        if i < size - order:
            rough += _difference(c, i, order) ** 2
            spread += d0 * (d0 * s00 + 2 * (d1 * s01 + d2 * s02 + d3 * s03)) + d3 * d3 * s33
            spread += d1 * (d1 * s11 + 2 * (d2 * s12 + d3 * s13)) + d2 * (d2 * s22 + 2 * d3 * s23)
        s11, s12, s13, s22, s23, s33 = s00, s01, s02, s11, s12, s22

    used = penalty / variance
    freedom = max(size - order - penalty * spread, 1e-3)
    cost = 0.5 * (used * rough + log_determinant + order * np.log(used / (2 * np.pi)))
    return min(freedom / (rough + 1e-300), 1e3 * used), cost, freedom + order, held


@kernel
def refit(
    amplitude: Real,
    phase: Real,
    stiffness: Real,
    least: tuple[float, float],
    basis: Real,
    skip: int,
    waveform: Real,
    residual: Real,
    variance: float,
    work: Real,
    system: Real,
) -> tuple[float, float, bool]:
    """Improve the amplitude, then the phase, updating their stiffnesses, the waveform and the residual.

    Returns the cost of describing both splines, in nats, their degrees of freedom, and whether the
    phase wants to be less smooth.
    """
    angle, cos, sin, height, error, slope = work[0], work[1], work[2], work[3], work[4], work[5]
    evaluate(phase, basis, skip, angle)
    cos_sin(angle, cos, sin)
    evaluate(amplitude, basis, skip, height)
    for n in range(len(waveform)):
        residual[n] += waveform[n]
        error[n] = residual[n] - height[n] * cos[n]
    _normal_equations(cos, error, basis, skip, system)
    stiffness[0], amplitude_cost, amplitude_freedom, _ = _update(
        amplitude, system, AMPLITUDE_ORDER, stiffness[0], least[0], variance
    )

    evaluate(amplitude, basis, skip, height)
    for n in range(len(waveform)):
        error[n], slope[n] = residual[n] - height[n] * cos[n], -height[n] * sin[n]
    _normal_equations(slope, error, basis, skip, system)
    stiffness[1], phase_cost, phase_freedom, held = _update(
        phase, system, PHASE_ORDER, stiffness[1], least[1], variance
    )

    evaluate(phase, basis, skip, angle)
    cos_sin(angle, cos, sin)
    for n in range(len(waveform)):
        waveform[n] = height[n] * cos[n]
        residual[n] -= waveform[n]
    return amplitude_cost + phase_cost, amplitude_freedom + phase_freedom, held


@kernel
def shape(amplitude: Real, phase: Real) -> tuple[float, float, float, float, float, float]:
    """Σ (Δ² amplitude)², Σ (amplitude Δ² phase)², Σ amplitude², max |Δ² phase|, and the range of Δ phase."""
    shaking = sweeping = power = sharpest = 0.0
    low = high = phase[2] - phase[1]
    for i in range(len(phase) - 2):
        bend = _difference(phase, i, 2)
        shaking += _difference(amplitude, i, 2) ** 2
        sweeping += (amplitude[i + 1] * bend) ** 2
        power += amplitude[i + 1] ** 2
        if 0 < i < len(phase) - 3:
            step = phase[i + 1] - phase[i]
            sharpest, low, high = max(sharpest, abs(bend)), min(low, step), max(high, step)
    return shaking, sweeping, power, sharpest, low, high


@kernel
def sample(
    amplitude: Real, phase: Real, spacing: int, places: Real, ends: tuple[float, float], out: Real
) -> None:
    """Rows of `out`: phase, frequency, chirp rate and amplitude at `places`, in samples from the first knot.

    Beyond `ends` a track goes on at the frequency and amplitude that it had there.
    """
    for n in range(len(places)):
        inside = min(max(places[n], ends[0]), ends[1])
        i = min(int(inside / spacing), len(phase) - 4)
        u = inside / spacing - i
        v = 1 - u
        b0, b3 = v * v * v / 6, u * u * u / 6
        b1, b2 = 2 / 3 - u * u + 3 * b3, 2 / 3 - v * v + 3 * b0
        d0, d1, d2 = phase[i + 1] - phase[i], phase[i + 2] - phase[i + 1], phase[i + 3] - phase[i + 2]
        frequency = (v * v / 2 * d0 + (0.5 + u * v) * d1 + u * u / 2 * d2) / spacing
        out[0, n] = phase[i + 1] - b0 * d0 + b2 * d1 + b3 * (d1 + d2) + frequency * (places[n] - inside)
        out[1, n] = frequency
        out[2, n] = (v * (d1 - d0) + u * (d2 - d1)) / spacing**2
        out[3, n] = b0 * amplitude[i] + b1 * amplitude[i + 1] + b2 * amplitude[i + 2] + b3 * amplitude[i + 3]
