"""Harmonic summation: for each frame and each rate f, how strongly the frequencies h f sound.

There are two measures of that. `comb_salience` needs the harmonics 1, 2, 3... to be resolved, and so can tell
a rate from its half. `order_salience` takes any orders, and can ignore the lines that never move.
"""

from typing import NamedTuple

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order
from tycoon.tracks.constants import Harmonics
from tycoon.tracks.proposals.spectrogram import Spectrogram

# Rates 1.5% apart keep the highest tooth of a comb within a tenth of a spacing of its harmonic.
_RATES_PER_OCTAVE, _TEETH = 48, 12
# The odds of a harmonic are read from a table of so many steps.
_TABLE_STEPS = 64
# Frames closer than so many sigma overlap, and count for less.
_INDEPENDENT_HOP = 2.6
# A spectrogram's floor is taken over so many bins. Noise has a mean power of 2.5 times its lower tercile.
_FLOOR_BINS, _MEAN_OVER_TERCILE = 32, 2.5
_MAX_RATES = 4000


class Salience(NamedTuple):
    """A table of frames × rates, and the costs of a path through it, as `best_path` takes them."""

    score: np.ndarray
    times: np.ndarray
    rates: Real
    sigma: float
    transitions: Real
    leap: float = np.inf


def comb_salience(
    x: Real, limits: tuple[float, float], signs: list[int], sigma: float, cycles: float, constants: Harmonics
) -> Salience:
    """For |rate| within `limits`, of the better sign. Each window lasts so many `cycles`, or else `sigma`."""
    rates = limits[0] * 2 ** np.arange(0, np.log2(limits[1] / limits[0]) + 1e-9, 1 / _RATES_PER_OCTAVE)
    third_octaves = np.array_split(np.arange(len(rates)), max(1, 3 * len(rates) // _RATES_PER_OCTAVE))
    hop = max(1, round(sigma))
    times = np.arange(0, x.shape[2], hop)
    score, spectrogram = np.empty((len(signs), len(times), len(rates)), np.float32), None
    for group in third_octaves:
        width = cycles / rates[group].mean() or sigma
        if spectrogram is None or spectrogram.sigma != width:
            spectrogram = Spectrogram(x, width, times)
            by_bin = np.ascontiguousarray(spectrogram.power.T)
            floor = constants.dynamic_range * spectrogram.power.max(axis=1) + 1e-30
        origin = -spectrogram.lowest_frequency / spectrogram.bin_width
        weight = min(1, hop / (_INDEPENDENT_HOP * width))
        for side, sign in enumerate(signs):
            spacings = sign * rates[group] / spectrogram.bin_width
            score[side][:, group] = weight * _sum_teeth(by_bin, floor, origin, spacings, _LOG_ODDS).T
    side = int(np.argmax(score.max(axis=2).sum(axis=1)))
    steps = np.arange(int(constants.step_sd * np.sqrt(2 * constants.leap_penalty)) + 1) / constants.step_sd
    return Salience(score[side], times, signs[side] * rates, sigma, steps**2 / 2, constants.leap_penalty)


def order_salience(
    x: Real, orders: Real, limits: tuple[float, float], sigma: float, moving: bool, constants: Harmonics
) -> Salience:
    """For rates within `limits`. With `moving`, a line counts only by its excess over its median in time."""
    spectrogram = Spectrogram(x, sigma, np.arange(0, x.shape[2], round(sigma)))
    heights = _heights_above_floor(spectrogram.power, moving, constants)
    rates_per_bin = min(max(orders.mean(), 1), 4)
    count = np.clip(rates_per_bin * (limits[1] - limits[0]) / spectrogram.bin_width, 3, _MAX_RATES)
    rates = np.linspace(*limits, int(count))
    resolved = np.abs(rates) * sigma > constants.min_cycles_per_sigma / 2
    score = np.zeros((len(heights), len(rates)), np.float32)
    for order in orders:
        bins = np.rint((order * rates - spectrogram.lowest_frequency) / spectrogram.bin_width).astype(int)
        inside = (bins >= 0) & (bins < heights.shape[1]) & resolved
        score += heights[:, np.where(inside, bins, 0)] * inside
    steps = np.arange(int(3 * rates_per_bin) + 1) / rates_per_bin
    return Salience(score, spectrogram.centres, rates, float(sigma), steps**2 / 2)


def _tabulate_log_odds() -> np.ndarray:
    """Teeth × steps of peak / (peak + both valleys): the odds that a harmonic is there, against noise.

    Harmonic h is there with probability 0.9 / √h, and then stands 5, 11 or 18 dB above the noise.
    """
    share = (np.arange(_TABLE_STEPS + 1) + 0.5) / (_TABLE_STEPS + 1.5)
    ratio, powers = (share / (1 - share))[:, None], 1 + np.array([3.0, 12.0, 60.0])
    odds = np.mean(((1 + ratio) / (1 + ratio / powers)) ** 3 / powers, axis=1)
    present = 0.9 / np.sqrt(np.arange(1, _TEETH + 1))[:, None]
    return np.log(1 - present + present * odds).astype(np.float32)


_LOG_ODDS = _tabulate_log_odds()


@in_order
def _sum_teeth(
    by_bin: np.ndarray, floor: np.ndarray, origin: float, spacings: Real, log_odds: np.ndarray
) -> np.ndarray:
    """Rates × frames. Each tooth is set against the valleys beside it, which needs no noise level."""
    bins, frames = by_bin.shape
    score = np.zeros((len(spacings), frames), np.float32)
    for r, spacing in enumerate(spacings):
        for h in range(1, _TEETH + 1):
            if not 0 <= origin + (h + 0.25) * spacing <= bins - 1:
                break
            middle = origin + h * spacing
            at, part = int(middle), np.float32(middle - int(middle))
            below, above = round(middle - spacing / 2), min(max(round(middle + spacing / 2), 0), bins - 1)
            for f in range(frames):
                peak = by_bin[at, f] + part * (by_bin[at + 1, f] - by_bin[at, f]) + floor[f]
                share = peak / (peak + by_bin[below, f] + by_bin[above, f] + 2 * floor[f])
                score[r, f] += log_odds[h - 1, np.uint64(share * _TABLE_STEPS)]
    return score


def _heights_above_floor(power: np.ndarray, moving: bool, constants: Harmonics) -> np.ndarray:
    """Frames × bins: the logarithm of each cell's ratio to its floor, softly capped, less that of noise."""
    frames, bins = power.shape
    blocks = np.pad(power, ((0, 0), (0, -bins % _FLOOR_BINS)), "symmetric").reshape(frames, -1, _FLOOR_BINS)
    terciles = np.partition(blocks, _FLOOR_BINS // 3, axis=2)[..., _FLOOR_BINS // 3]
    floor = _MEAN_OVER_TERCILE * np.repeat(terciles, _FLOOR_BINS, axis=1)[:, :bins]
    floor = np.maximum(floor, np.median(power, axis=0) if moving else 0)
    heights, cap = np.log1p(power / (floor + 1e-30)), constants.max_height
    return (cap * np.tanh(heights / cap) - constants.neutral_height).astype(np.float32)
