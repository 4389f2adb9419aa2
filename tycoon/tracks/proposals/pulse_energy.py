"""Detecting pulses of any shape and rhythm by their energy envelope, as a QRS detector does."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import (
    gaussian_filter1d,
    maximum_filter1d,
    median_filter,
    percentile_filter,
    uniform_filter1d,
)
from scipy.signal import resample_poly

from tycoon.arrays import Real
from tycoon.tracks.constants import Pulses
from tycoon.tracks.proposals.phase import parabolic_offset
from tycoon.tracks.proposals.pulse_sequence import best_sequence, block_peaks, interpolate_peaks

# In samples: a shorter cycle's pulse has too few to show a shape, and its energy would alias.
MIN_RESOLVED_PERIOD = 44


class Detection(NamedTuple):
    times: Real
    # The share of the pulses that stand out from what lies between them.
    clarity: float


def detect_by_energy(x: Real, low: float, high: float, constants: Pulses) -> Detection:
    """At a rate from `low` to `high`."""
    found = _detect(x, low, high, constants)
    if found.clarity > constants.min_clarity and np.median(np.diff(found.times)) < MIN_RESOLVED_PERIOD:
        times, clarity = _detect(resample_poly(x, 2, 1, axis=2, padtype="edge"), low / 2, high / 2, constants)
        return Detection(times / 2, clarity)
    return found


def energy_envelope(x: Real, period: float, constants: Pulses) -> tuple[Real, Real]:
    """The high-passed signal, and the root of its smoothed energy."""
    high_passed = x - gaussian_filter1d(x, constants.high_pass_cycles * period)
    energy = gaussian_filter1d(np.sum(high_passed**2, axis=(0, 1)), constants.smoothing_cycles * period)
    return high_passed, np.sqrt(energy)


def excerpts(x: Real, samples: np.ndarray, half: int) -> Real:
    """Channels × these samples × those within `half` of each."""
    return x[:, np.clip(samples[:, None] + np.arange(-half, half + 1), 0, x.shape[1] - 1)]


def lobe_size(x: Real, half: int) -> Real:
    """It peaks in the middle of a pulse. The energy of a wide or clipped one peaks at an edge."""
    lobes = sum((row - median_filter(row, 2 * half + 1, mode="nearest")) ** 2 for row in x)
    return gaussian_filter1d(np.sqrt(lobes), half / 2)


def _detect(x: Real, low: float, high: float, constants: Pulses) -> Detection:
    period = 1 / np.sqrt(low * high)
    high_passed, envelope = energy_envelope(x, period, constants)
    block = max(1, int(1 / high / 3))
    peaks, heights = block_peaks(envelope, block)
    cycle = max(1, round(period / block))
    usual = median_filter(maximum_filter1d(heights, 2 * cycle), 10 * cycle, mode="reflect")
    background = percentile_filter(heights, 35, 2 * cycle, mode="reflect")
    # The flank of a pulse in the next block is no pulse.
    heights *= heights >= maximum_filter1d(envelope, block // 2 * 2 + 1)[peaks]
    share = np.clip((heights - background) / (np.maximum(usual - background, usual / 3) + 1e-30), 0, 1)
    scores = share - constants.neutral_height
    peaks = best_sequence(peaks, scores, low, high, block, constants.any_rhythm_penalty)[0]
    clarity = _clarity(x, envelope, peaks) if len(peaks) > 7 else 0.0
    half = max(2, round(constants.template_cycles * period))
    lobes, reach = lobe_size(x.reshape(-1, x.shape[2]), half), min(half, block)
    middles = np.clip(
        peaks + excerpts(lobes[None], peaks, reach)[0].argmax(axis=1) - reach, 0, len(lobes) - 1
    )
    # Of two opposite lobes, the larger would draw the middle too far from the edge between them.
    times = (3 * interpolate_peaks(lobes, middles) + interpolate_peaks(envelope, peaks)) / 4
    return Detection(_align(high_passed, peaks, times, half, constants), clarity)


def _align(x: Real, peaks: np.ndarray, times: Real, half: int, constants: Pulses) -> Real:
    """If nearly all pulses are alike, time each by cross-correlation: its energy may peak on either lobe."""
    around, each = excerpts(x.reshape(-1, x.shape[2]), peaks, 2 * half), np.arange(len(peaks))
    # Channels × pulses × shifts × samples.
    shifted = sliding_window_view(around, 2 * half + 1, axis=2)
    # A median of pulses that are not yet aligned may be like none, so the nearest real one is taken.
    pulses = shifted[:, :, half]
    distances = np.sum((pulses - np.median(pulses, axis=1, keepdims=True)) ** 2, axis=(0, 2))
    template = pulses[:, np.argmin(distances)]
    for _ in range(2):
        correlation = np.einsum("cmsn,cn->ms", shifted, template)
        shift = 1 + np.argmax(correlation[:, 1:-1], axis=1)
        pulses = shifted[:, each, shift]
        template = np.median(pulses, axis=1)
    match = np.maximum(np.einsum("cmn,cn->m", pulses, template), 0)
    alike = match**2 > constants.min_squared_correlation * np.sum(template**2) * np.sum(
        pulses**2, axis=(0, 2)
    )
    if not alike.mean() > 0.9:
        return times
    matched = peaks + shift + parabolic_offset(correlation[each, shift + np.array([[-1], [0], [1]])], 0.5)
    aligned = np.where(alike, matched + np.median((times - matched)[alike]), times)
    return aligned if (np.diff(aligned) > 0).all() else times


def _clarity(x: Real, envelope: Real, peaks: np.ndarray) -> float:
    """The share that are twice as high as what follows them; 0 unless the signal is mostly at rest there."""
    guard = max(1, int(np.median(np.diff(peaks)) / 5))
    near = np.zeros(len(envelope))
    near[peaks] = 1
    near = maximum_filter1d(near, 2 * guard + 1) > 0
    highest_between = np.maximum.reduceat(np.where(near, 0, envelope), peaks)
    energy = np.sum((x - uniform_filter1d(x, 5 * guard)) ** 2, axis=(0, 1))
    rests_between = bool(energy[near].mean() > 2 * energy[~near].mean())
    return float(np.mean(envelope[peaks] > 2 * highest_between)) * rests_between
