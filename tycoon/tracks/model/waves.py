"""The harmonics of a source along its phase, and their sum.

Samples are channels × parts × time, where a real signal has one part and a complex signal two.
`shapes` is harmonics × channels × knots, and is linear between knots `spacing` samples apart.
The fit is made on samples whose noise has been filtered to a flat spectrum. That filter scales each
harmonic by its `gain`: harmonics × channels × intervals, and 0 where the harmonic is out of the band.
"""

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import inlined, kernel


@kernel
def carrier(phase: Real) -> np.ndarray:
    """Cosine and sine in single precision. Vectorised, unlike the C library's: series of the half angle."""
    out = np.empty((2, len(phase)), np.float32)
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
def turn(cos: np.ndarray, sin: np.ndarray, by: np.ndarray) -> None:
    """From one harmonic's carrier to the next one's."""
    by_cos, by_sin = by[0], by[1]
    for n in range(len(cos)):
        cos[n], sin[n] = cos[n] * by_cos[n] - sin[n] * by_sin[n], sin[n] * by_cos[n] + cos[n] * by_sin[n]


@kernel
def ramp_of(spacing: int) -> np.ndarray:
    ramp = np.empty(spacing, np.float32)
    for j in range(spacing):
        ramp[j] = j / spacing
    return ramp


@kernel
def synthesise(fundamental: np.ndarray, shapes: Complex, spacing: int, gain: Real, parts: int) -> np.ndarray:
    """At unit envelope: the filtered wave, and its derivative by phase. With a gain of 1, the wave itself."""
    length, ramp, top = fundamental.shape[1], ramp_of(spacing), len(shapes)
    while top and not shapes[top - 1].any():
        top -= 1
    out = np.zeros((2, shapes.shape[1], parts, length), np.float32)
    cos, sin = fundamental[0].copy(), fundamental[1].copy()
    for h in range(top):
        if h:
            turn(cos, sin, fundamental)
        order = np.float32(h + 1)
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


@kernel
def gains(rates: Real, harmonics: int, band: tuple[float, float], edges: Real, spectrum: Real) -> Real:
    out = np.zeros((harmonics, len(spectrum), len(rates)))
    for h in range(harmonics):
        place = 0
        for k in range(len(rates)):
            frequency = (h + 1) * rates[k]
            if h == 0 or band[0] <= frequency <= band[1]:
                place = band_of(frequency, edges, place)
                for c in range(len(spectrum)):
                    out[h, c, k] = 1 / np.sqrt(spectrum[c, place])
    return out


@inlined
def band_of(frequency: float, edges: Real, nearby: int) -> int:
    while nearby < len(edges) - 2 and edges[nearby + 1] < frequency:
        nearby += 1
    while nearby and edges[nearby] >= frequency:
        nearby -= 1
    return nearby


@kernel
def resample(fundamental: np.ndarray, shapes: Complex, places: Real) -> Complex:
    """Σ_h shape_h · exp(i h phase) at any `places`, in knots: channels × time."""
    out = np.zeros((shapes.shape[1], len(places)), np.complex128)
    for n in range(len(places)):
        k = min(int(places[n]), shapes.shape[2] - 2)
        u, rotor = min(places[n] - k, 1.0), complex(fundamental[0, n], fundamental[1, n])
        for c in range(shapes.shape[1]):
            total = 0j
            for h in range(len(shapes) - 1, -1, -1):
                total = (total + shapes[h, c, k] + u * (shapes[h, c, k + 1] - shapes[h, c, k])) * rotor
            out[c, n] = total
    return out
