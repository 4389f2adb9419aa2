"""Baseline drift: the slow part of a signal that does not oscillate.

A signal drifts if its spectrum falls from 0 Hz, and is there nearly as strong as at its strongest
oscillation. The drift is then the simplest least-squares curve that leaves no such spectrum: a line, a step,
or a cubic spline whose knots are doubled in turn. Frequencies are in cycles a sample, and `cycles` are
counted over the whole signal.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import fft

from tycoon.arrays import Real, Samples
from tycoon.blocks import block_means
from tycoon.dropouts import find_dropouts

# Drift is slower than this frequency.
_FASTEST = 0.005
# A spline is fitted to at most so many block means, with at least 16 of them to a piece.
_BLOCKS = 2**15
_MOST_PIECES = _BLOCKS // 16
# Drift's spectrum falls from 0 Hz by this factor, and has this share (-15 dB) of the strongest peak's power.
_FALL, _LEAST_POWER = 6.0, 0.03
# A steady tone stands this factor above the spectrum on both sides, and has so many cycles to a piece.
_TONE_HEIGHT, _TONE_CYCLES_PER_PIECE = 30.0, 4
# A spline is broken at a jump if that leaves at most this share of the energy that it left whole.
_BROKEN_SHARE = 0.8
# A slow sinusoid has so many cycles, and leaves at most this share in so many terms of a cosine series.
_WAVE_CYCLES, _WAVE_MISFIT, _SLOW_TERMS, _WAVE_BLOCKS = np.arange(1.4, 4, 0.02), 0.005, 14, 1024
# A longer signal is padded to a length at which the FFT is quick, and small in memory.
_LONGEST_UNPADDED = 2**20


@dataclass(frozen=True, eq=False)
class Drift:
    """`curve` has a value for each sample. A spline has so many cubic `pieces`."""

    curve: Samples
    kind: Literal["line", "step", "spline", "broken spline"]
    pieces: int = 0

    @property
    def cutoff(self) -> float:
        """The frequency up to which a spline follows the signal."""
        return (self.pieces + 1) / 2 / len(self.curve)

    @property
    def peak_to_peak(self) -> float:
        return max(np.ptp(self.curve.real), np.ptp(self.curve.imag))


def remove_drift(x: Samples, lowest: float = 0.0) -> tuple[Samples, Drift | None]:
    """One channel less its drift, and that drift. A dropout neither bends the curve nor is bent by it."""
    usable = np.ones(len(x), bool)
    for dropout in find_dropouts(x):
        usable[dropout] = False
    drift = find_drift(np.where(usable, x, np.nan), lowest)
    return (x if drift is None else x - np.where(usable, drift.curve, 0)), drift


def find_drift(x: Samples, lowest: float = 0.0) -> Drift | None:
    """The drift of one channel, with NaN at its missing samples. An offset counts: remove the mean first.

    `lowest`, unless it is 0, is the lowest frequency of interest. The drift stays below half of it.
    """
    if np.isnan(x).all():
        return None
    scale = np.nanmax(np.abs(x)) or 1.0
    drift = _fit_simplest_curve(_bridge_gaps(x / scale), len(x) * lowest / 2)
    return drift and Drift(scale * drift.curve, drift.kind, drift.pieces)


def _fit_simplest_curve(x: Samples, unwanted_cycles: float) -> Drift | None:
    """Anything of fewer than `unwanted_cycles` may go, even if it oscillates."""
    window = np.hanning(len(x) + 2)[1:-1]
    most_cycles = min(_FASTEST * len(x), unwanted_cycles or np.inf)
    drift = Drift(_fit_spline(x, 0), "line")
    # A faster tone than this would not limit the pieces.
    last_tone = _TONE_CYCLES_PER_PIECE * min(most_cycles, _MOST_PIECES) + 8
    tone = _slowest_tone(_periodogram(x - drift.curve, window), last_tone)
    most_pieces = min(max(2 * most_cycles, 1), tone / _TONE_CYCLES_PER_PIECE, _MOST_PIECES)

    def drifts(rest: Samples, pieces: int) -> bool:
        """Whether there is drift at the frequencies that a spline of so many pieces would take."""
        power, edge = _periodogram(rest, window), int(min(pieces + 3, tone - 1))
        below, above = power[pieces // 4 : edge], power[edge:]
        falls = below.mean() > _FALL * np.median(above[: 3 * edge + 6])
        return bool(falls and below.max() > _LEAST_POWER * above.max())

    if not drifts(x, 0):
        return None
    cycles, sinusoid = _fit_slow_sinusoid(x)
    if cycles > unwanted_cycles:
        # So few cycles look like drift to a spectrum, and any spline would take them.
        return Drift(_fit_spline(x - sinusoid, 0), "line") if drifts(x - sinusoid, 0) else None
    while (pieces := max(2 * drift.pieces, 1)) <= most_pieces and drifts(x - drift.curve, pieces):
        # A spline would ring on both sides of a step in level.
        if pieces == 2 and not drifts(x - (step := _fit_step(x)), pieces):
            return Drift(step, "step")
        drift = Drift(_fit_spline(x, pieces), "spline", pieces)
    if drift.pieces > 1:
        broken = _fit_broken_spline(x, drift.pieces)
        if np.var(x - broken) < _BROKEN_SHARE * np.var(x - drift.curve):
            return Drift(broken, "broken spline", drift.pieces)
    return drift


def _bridge_gaps(x: Samples) -> Samples:
    """Each gap as a line between the means on its two sides. One from a lone peak would pass for drift."""
    if np.isfinite(x).all():
        return x
    known, missing = np.flatnonzero(np.isfinite(x)), np.flatnonzero(~np.isfinite(x))
    after = np.searchsorted(known, missing)
    reach = np.minimum(np.diff(np.r_[-1, known, len(x)])[after] - 1, round(1 / _FASTEST))
    sums, places = (np.append(0, np.cumsum(each)) for each in (x[known], known))

    def means(first: np.ndarray) -> list[np.ndarray]:
        first = np.clip(first, 0, np.maximum(len(known) - reach, 0))
        stop = np.minimum(first + reach, len(known))
        return [(each[stop] - each[first]) / (stop - first) for each in (sums, places)]

    (early, start), (late, end) = means(after - reach), means(after)
    x = x.copy()
    x[missing] = early + (late - early) * np.clip((missing - start) / np.maximum(end - start, 1), 0, 1)
    return x


def _fit_slow_sinusoid(x: Samples) -> tuple[float, Samples | float]:
    """The cycles and samples of a sinusoid that, with a line, is all that is slow in x; or else zeros."""
    places, means = block_means(np.arange(len(x)), _WAVE_BLOCKS) / len(x), block_means(x, _WAVE_BLOCKS)
    if len(means) < 4 * _SLOW_TERMS:
        return 0.0, 0.0

    def sinusoids(cycles: float, at: Real) -> Real:
        return np.column_stack([np.cos(2 * np.pi * cycles * at), np.sin(2 * np.pi * cycles * at)])

    def slow_terms(values: Samples) -> Samples:
        """Tapered, so that faster oscillations do not leak in."""
        return fft.dct(values.T * np.sqrt(np.hanning(len(values))))[..., :_SLOW_TERMS].T

    fits = {}
    for cycles in _WAVE_CYCLES:
        basis = np.column_stack([sinusoids(cycles, places), places, np.ones(len(places))])
        coefficients, misfit = np.linalg.lstsq(slow_terms(basis), slow_terms(means))[:2]
        fits[cycles] = coefficients[:2], misfit.sum()
    cycles = min(fits, key=lambda each: fits[each][1])
    amplitudes, misfit = fits[cycles]
    energy = np.sum(np.abs(slow_terms(sinusoids(cycles, places) @ amplitudes)) ** 2)
    if cycles == _WAVE_CYCLES[0] or misfit > _WAVE_MISFIT * energy:
        return 0.0, 0.0
    return cycles, sinusoids(cycles, np.arange(len(x)) / len(x)) @ amplitudes


def _fit_spline(x: Samples, pieces: int) -> Samples:
    """The least-squares cubic spline or, with no pieces, the straight line."""
    from scipy.interpolate import make_lsq_spline

    if np.iscomplexobj(x):
        return _fit_spline(x.real, pieces) + 1j * _fit_spline(x.imag, pieces)
    samples = np.arange(len(x), dtype=float)
    middles, means = block_means(samples, _BLOCKS), block_means(x, _BLOCKS)
    degree = 3 if pieces else 1
    knots = np.pad(np.linspace(0, len(x) - 1, max(pieces, 1) + 1), degree, "edge")
    # Tapered, a single polynomial is not pulled by the broken cycles at the ends.
    weights = None if pieces > 1 else np.sqrt(np.hanning(len(means) + 2)[1:-1])
    return make_lsq_spline(middles, means, knots, degree, weights)(samples)


def _fit_broken_spline(x: Samples, pieces: int) -> Samples:
    """A spline on each side of the sharpest jump, such as a blow or a switch gives to the baseline."""
    reach = len(x) // (4 * pieces)
    sums = np.append(0, np.cumsum(x))
    rises = sums[2 * reach :] - 2 * sums[reach:-reach] + sums[: -2 * reach]
    first = int(np.argmax(np.abs(rises)))
    at = int(np.clip(first + _change_point(x[first : first + 2 * reach]), reach, len(x) - reach))
    sides = x[:at], x[at:]
    return np.concatenate([_fit_spline(side, round(pieces * len(side) / len(x))) for side in sides])


def _fit_step(x: Samples) -> Samples:
    """The two levels that fit best."""
    at = _change_point(x)
    return np.repeat([x[:at].mean(), x[at:].mean()], [at, len(x) - at])


def _change_point(x: Samples) -> int:
    """Where the mean changes, by the CUSUM statistic."""
    before = np.arange(1.0, len(x))
    return 1 + int(np.argmax(np.abs(np.cumsum(x - x.mean())[:-1]) ** 2 / (before * (len(x) - before))))


def _periodogram(x: Samples, window: Real) -> Real:
    """Power by cycles in the signal, of either sign."""
    size = len(x) if len(x) <= _LONGEST_UNPADDED else fft.next_fast_len(len(x), real=True)
    power = np.abs(fft.rfft(x.real * window, size)) ** 2
    if np.iscomplexobj(x):
        power += np.abs(fft.rfft(x.imag * window, size)) ** 2
    return power


def _slowest_tone(power: Real, last: float) -> float:
    """The cycles of the slowest steady oscillation below `last`, which no spline may come near."""
    for k in range(3, int(min(last, len(power) // 2))):
        if power[k - 1] <= power[k] >= power[k + 1]:
            sides = np.median(power[k // 2 : k - 1]), np.quantile(power[k + 2 : 2 * k + 1], 0.4)
            if power[k] > _TONE_HEIGHT * max(sides):
                return k
    return np.inf
