"""Kernels for the sum of a source's harmonics, and for its derivative by the phase:

    Σ_h g_hc s_hc(t) exp(i h φ(t))   and   Σ_h i h g_hc s_hc(t) exp(i h φ(t))

`shapes` is s, as harmonics × channels × knots, linear between knots `spacing` samples apart.
`gain` is g = S(h φ′ / 2π)^(−1/2), that of the prewhitening filter, as harmonics × channels × intervals.
It is 0 where the harmonic is out of the band.
`carriers` holds cos h φ and sin h φ for each order; for the orders 1, 2, 3... only for the first.
"""

import math

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import in_order, piece


@in_order
def carriers(phase: Real, orders: Real) -> np.ndarray:
    """Orders × 2 × time, in single precision: series of the half angle, which vectorise."""
    out = np.empty((len(orders), 2, len(phase)), np.float32)
    for h in range(len(orders)):
        _fill(out[h, 0], out[h, 1], phase, orders[h] * (0.5 / np.pi))
    return out


@piece
def _fill(cos: np.ndarray, sin: np.ndarray, phase: Real, factor: float) -> None:
    for n in range(len(phase)):
        turns = phase[n] * factor
        x = np.pi * (turns - np.floor(turns + 0.5))
        u = x * x
        s = 1 - u * (1 / 110) * (1 - u * (1 / 156) * (1 - u * (1 / 210)))
        s = x * (1 - u * (1 / 6) * (1 - u * (1 / 20) * (1 - u * (1 / 42) * (1 - u * (1 / 72) * s))))
        c = 1 - u * (1 / 90) * (1 - u * (1 / 132) * (1 - u * (1 / 182)))
        c = 1 - u * (1 / 2) * (1 - u * (1 / 12) * (1 - u * (1 / 30) * (1 - u * (1 / 56) * c)))
        cos[n], sin[n] = 1 - 2 * s * s, 2 * s * c


@piece
def advance(cos: np.ndarray, sin: np.ndarray, carriers: np.ndarray, h: int, factor: Real) -> None:
    """From harmonic h − 1's carrier to harmonic h's, times `factor`."""
    by_cos, by_sin = carriers[min(h, len(carriers) - 1), 0], carriers[min(h, len(carriers) - 1), 1]
    if h < len(carriers):
        for n in range(len(cos)):
            cos[n], sin[n] = by_cos[n] * factor[n], by_sin[n] * factor[n]
    else:
        for n in range(len(cos)):
            cos[n], sin[n] = cos[n] * by_cos[n] - sin[n] * by_sin[n], sin[n] * by_cos[n] + cos[n] * by_sin[n]


@piece
def ramp_of(spacing: int) -> np.ndarray:
    ramp = np.empty(spacing, np.float32)
    for j in range(spacing):
        ramp[j] = j * (1 / spacing)
    return ramp


@in_order
def synthesise(
    carriers: np.ndarray, orders: Real, shapes: Complex, spacing: int, gain: Real, parts: int, ones: Real
) -> np.ndarray:
    """At unit envelope: the filtered wave, and its derivative by phase. With a gain of 1, the wave itself."""
    length, ramp = carriers.shape[2], ramp_of(spacing)
    out = np.zeros((2, shapes.shape[1], parts, length), np.float32)
    cos, sin = np.empty(length, np.float32), np.empty(length, np.float32)
    for h in range(len(shapes)):
        advance(cos, sin, carriers, h, ones)
        order = np.float32(orders[h])
        for c in range(shapes.shape[1]):
            for p in range(parts):
                wave, slope = out[0, c, p], out[1, c, p]
                for k in range(shapes.shape[2] - 1):
                    if shapes[h, c, k] == 0 and shapes[h, c, k + 1] == 0:
                        continue
                    first, unit = np.uint64(k * spacing), gain[h, c, k] * (-1j if p else 1 + 0j)
                    start = np.complex64(unit * shapes[h, c, k])
                    rise = np.complex64(unit * (shapes[h, c, k + 1] - shapes[h, c, k]))
                    for j in range(np.uint64(min(spacing, length - k * spacing))):
                        n = first + j
                        real, imag = start.real + ramp[j] * rise.real, start.imag + ramp[j] * rise.imag
                        wave[n] += real * cos[n] - imag * sin[n]
                        slope[n] -= order * (real * sin[n] + imag * cos[n])
    return out


@in_order
def filter_gains(rates: Real, orders: Real, band: tuple[float, float], edges: Real, spectrum: Real) -> Real:
    out = np.zeros((len(orders), len(spectrum), len(rates)))
    for h in range(len(orders)):
        index = 0
        for k in range(len(rates)):
            frequency = orders[h] * rates[k]
            if h == 0 or band[0] <= frequency <= band[1]:
                index = band_of(frequency, edges, index)
                for c in range(len(spectrum)):
                    out[h, c, k] = 1 / math.sqrt(spectrum[c, index])
    return out


@piece
def band_of(frequency: float, edges: Real, nearby: int) -> int:
    while nearby < len(edges) - 2 and edges[nearby + 1] < frequency:
        nearby += 1
    while nearby and edges[nearby] >= frequency:
        nearby -= 1
    return nearby


@in_order
def resample(carriers: np.ndarray, shapes: Complex, positions: Real, out: Complex) -> None:
    """Add Σ_h shape_h · carrier_h at any `positions`, in knots, to channels × time."""
    for n in range(len(positions)):
        k = min(int(positions[n]), shapes.shape[2] - 2)
        u, first = min(positions[n] - k, 1.0), complex(carriers[0, 0, n], carriers[0, 1, n])
        for c in range(shapes.shape[1]):
            rotor = 1 + 0j
            for h in range(len(shapes)):
                rotor = complex(carriers[h, 0, n], carriers[h, 1, n]) if h < len(carriers) else rotor * first
                out[c, n] += (shapes[h, c, k] + u * (shapes[h, c, k + 1] - shapes[h, c, k])) * rotor
