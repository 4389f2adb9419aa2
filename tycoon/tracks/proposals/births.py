"""The proposals for new sources in a residual, and the windows through which they are sought."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from scipy.signal import find_peaks

from tycoon.arrays import Real
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.beam import beam
from tycoon.tracks.proposals.combs import RESOLVING, combs
from tycoon.tracks.proposals.pulses import pulse_rate, pulses
from tycoon.tracks.proposals.repeats import repeats
from tycoon.tracks.proposals.ridges import ridges
from tycoon.tracks.proposals.spectrogram import octave_scales, sampled_power

# In cycles: the windows for a comb, from one that follows speech to one that finds a hum in noise.
_COMB_CYCLES = (0.8, 1.2, 3.0)
# In cycles a scale: a faster comb is left to a shorter window.
_FASTEST_COMB = 10
# Pulses are sought within this factor of their typical rate.
_PULSE_RANGE = 2.6
# A residual with less than this share of the signal holds only leftovers, for which fewer proposals are made.
_LEFTOVERS = 0.1


def births(
    problem: Problem, residual: Real, noise: Noise, scale: float | None
) -> Iterator[tuple[str, Iterable[Track]]]:
    """Rival proposals, each with its kind. A list is taken whole; an iterator gives its best tracks first."""
    whitened = noise.whitened(problem, residual)
    low, high = problem.speeds
    scales = [scale] if scale else _sparse_scales(whitened)
    leftovers = np.mean(residual**2) < _LEFTOVERS
    views = [(whitened, scales)]
    if len(whitened) > 1:
        summed = beam(whitened)
        views.append((summed, [scale] if scale else _sparse_scales(summed)))
    for view, own_scales in views:
        for each in own_scales[:2] if leftovers else own_scales:
            found = ridges(problem, view, each)
            yield "ridges", list(islice(found, 1)) if problem.count else found
    if not (problem.count or leftovers):
        yield "struck", ridges(problem, whitened, scales[0], struck=True)
    if low >= high:
        return
    yield "repeats", repeats(problem, residual)
    if problem.rates_given:
        for cycles in _COMB_CYCLES:
            yield "comb", combs(problem, whitened, low, high, cycles=cycles)
        yield "pulses", pulses(problem, residual, low, high)
        return
    widths = [scale] if scale else dict.fromkeys([*scales[:2], _scale_of_strongest(problem, whitened)])
    for each in widths:
        yield "comb", combs_at(problem, whitened, each)
    if rate := pulse_rate(residual):
        yield "pulses", pulses(problem, residual, rate / _PULSE_RANGE, rate * _PULSE_RANGE)


def combs_at(problem: Problem, whitened: Real, scale: float) -> list[Track]:
    """At the rates whose harmonics a window of this scale resolves."""
    low, high = RESOLVING / scale, min(problem.speeds[1] / 2, _FASTEST_COMB / scale)
    return combs(problem, whitened, low, high, scale=scale) if low < high else []


def _scale_of_strongest(problem: Problem, x: Real) -> float:
    """A cycle or two of the strongest band. Vibrato looks sparser in a long window, as steady sidebands."""
    power = sum(np.sum(problem.spectrum(channel) ** 2, axis=0) for channel in x)
    band = int(np.argmax(np.add.reduceat(power, problem.band_starts[:-1])))
    scales, rate = octave_scales(problem.length), abs(problem.band_edges[band : band + 2].mean())
    return float(scales[min(np.searchsorted(scales, 1 / rate), len(scales) - 1)])


def emptiest_noise(problem: Problem) -> Real:
    """Each channel's variance, were the lowest quarter of its cells white noise, in its best window."""
    if problem.variance is not None:
        return problem.variance
    scales = octave_scales(problem.length)[::2]
    # The cells outside the band are empty, and come first.
    share = 1 - 0.75 * (problem.band[1] - problem.band[0]) * (2 - problem.signed)
    quartiles = [min(_quantile(sampled_power(x, s), share) for s in scales) for x in problem.signal[:, None]]
    return np.array(quartiles) / np.log(4 / 3)


def _quantile(power: np.ndarray, share: float) -> float:
    place = min(int(power.size * share), power.size - 1)
    return float(np.partition(power.ravel(), place)[place])


def _sparse_scales(whitened: Real) -> list[float]:
    """The two windows that give the sparsest spectrograms, then their neighbours.

    A spectrogram is sparser if it takes fewer nats to write down. Shorter windows follow a ridge better.
    """
    scales = octave_scales(whitened.shape[2])
    nats = np.array([np.log1p(sampled_power(whitened, s) / 2).mean() for s in scales])
    # By depth and not by level: long windows have few frames, and so shallow dips by chance.
    dips, found = find_peaks(-np.pad(nats, 1, constant_values=nats.max() + 1), prominence=0)
    dips = dips[np.argsort(-found["prominences"])][:2] - 1
    chosen = [*dips, *(dips - 1), dips[0] + 1]
    return [float(scales[k]) for k in dict.fromkeys(chosen) if 0 <= k < len(scales)]
