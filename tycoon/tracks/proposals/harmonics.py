"""Sources with harmonics: voices, machines, and waves with a weak or missing fundamental.

Every proposal here is the same search: Viterbi's best path through a table of `Salience`, integrated to a
phase. They differ in what is known: nothing, a range, the orders, or a rough rate.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates, uniform_filter1d

from tycoon.arrays import Real
from tycoon.tracks.model.source_prior import MIN_SIGMA_BANDWIDTH, ROUGH_RATE_FACTOR
from tycoon.tracks.model.spline import Curve
from tycoon.tracks.model.track import Track
from tycoon.tracks.model.waveform import MAX_HARMONICS, WHOLE_ORDERS
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import extend_phase, integrate_frequency
from tycoon.tracks.proposals.residual import Residual, sigma_of_strongest_band
from tycoon.tracks.proposals.salience import Salience, comb_salience, order_salience
from tycoon.tracks.proposals.spectrogram import octave_sigmas
from tycoon.tracks.proposals.viterbi import best_path, stretches


class _Path(NamedTuple):
    times: np.ndarray
    rates: Real
    sigma: float
    # Its salience less its transitions, on a scale on which windows compare.
    score: float
    reaches_the_end: bool

    @property
    def phase(self) -> Curve:
        return integrate_frequency(self.times, 2 * np.pi * self.rates)


def propose_combs(residual: Residual) -> Iterator[Change]:
    """Along the harmonics 1, 2, 3..., under each of a few windows."""
    low, high = residual.unsigned_range
    if 1.05 * low >= high or not residual.prior.has_only_range:
        return
    if residual.prior.range_given:
        for cycles in residual.problem.constants.harmonics.sigma_cycles:
            yield Change([], _find_combs(residual, low, high, cycles / np.sqrt(low * high), cycles))
        return
    short = residual.given_sigma or sigma_of_strongest_band(residual.problem, residual.whitened)
    for sigma in dict.fromkeys([*residual.sigmas[:2], short]):
        yield Change([], find_resolved_combs(residual, sigma))


def propose_orders(residual: Residual) -> Iterator[Change]:
    """Along the orders that were given, with and without the lines that never move."""
    prior = residual.prior
    if prior.orders is None or prior.rough_rate is not None:
        return
    for moving, count in ((False, 4), (True, 2)):
        for path in _follow_orders(residual, residual.whitened, prior.orders, prior.rate_range, moving)[
            :count
        ]:
            yield _whole_window(residual, path.phase, path.sigma)


def propose_moving_harmonics(residual: Residual) -> Iterator[Change]:
    """Along the first harmonics, past a strong line that never moves."""
    prior, problem = residual.prior, residual.problem
    power = np.sum(problem.spectrum(residual.whitened[0]) ** 2, axis=0)
    strongest_line = 8 * uniform_filter1d(power, 8).max()
    has_line = strongest_line > problem.constants.harmonics.steady_line_share * power.sum()
    if prior.has_only_range and prior.range_given and has_line:
        best = _follow_orders(residual, residual.whitened, WHOLE_ORDERS[:8], prior.rate_range, moving=True)[0]
        yield _whole_window(residual, best.phase, best.sigma)


def propose_rough_rate(residual: Residual) -> Iterator[Change]:
    """Along the rough rate itself, and near it by order tracking: the signal is resampled by its angle."""
    if (rough := residual.prior.rough_rate) is None:
        return
    samples, mean = np.arange(float(len(rough))), float(np.abs(rough).mean())
    period = min(1 / mean, len(rough) / 8)
    yield _whole_window(residual, integrate_frequency(samples, 2 * np.pi * rough), 8 * period, period)

    warped_time = np.cumsum(np.maximum(np.abs(rough), mean / 20)) / mean
    positions = np.interp(np.arange(warped_time[-1]), warped_time, samples)
    warped = np.array(
        [[map_coordinates(part, [positions], mode="nearest") for part in row] for row in residual.whitened]
    )
    low, high = np.sort(np.sign(rough.mean()) * mean * np.array([1 / ROUGH_RATE_FACTOR, ROUGH_RATE_FACTOR]))
    orders = WHOLE_ORDERS[:4] if residual.prior.orders is None else residual.prior.orders
    for rank, path in enumerate(_follow_orders(residual, warped, orders, (low, high), favour_middle=True)):
        phase = extend_phase(samples, path.phase(warped_time))
        yield _whole_window(residual, phase, path.sigma)
        if rank < 2:
            yield _whole_window(residual, phase, path.sigma, period)


def find_resolved_combs(residual: Residual, sigma: float) -> list[Track]:
    """At the rates whose harmonics this window resolves."""
    constants = residual.problem.constants.harmonics
    low = constants.min_cycles_per_sigma / sigma
    high = min(residual.unsigned_range[1] / 2, constants.max_cycles_per_sigma / sigma)
    return _find_combs(residual, low, high, sigma) if low < high else []


def _best_paths(salience: Salience, may_pause: bool) -> list[_Path]:
    """The stretches of the best path, in order. One that may pause starts afresh at the cost of a leap."""
    birth = salience.leap if may_pause else np.inf
    rows, paths = best_path(salience.score, salience.transitions, salience.leap, birth, False), []
    step_costs = np.append(salience.transitions, salience.leap)
    for frames in stretches(rows):
        own, count = rows[frames], frames.stop - frames.start
        steps = np.minimum(np.abs(np.diff(own)), len(salience.transitions))
        total = salience.score[frames][np.arange(count), own].sum() - step_costs[steps].sum()
        # Between the mean, which would favour long windows, and the sum, which would favour short ones.
        score = float(total / count) * count**0.25
        times, rates = salience.times[frames], salience.rates[own]
        paths.append(_Path(times, rates, salience.sigma, score, frames.stop == len(rows)))
    return paths


def _find_combs(
    residual: Residual, low: float, high: float, sigma: float, cycles: float = 0.0
) -> list[Track]:
    problem, prior = residual.problem, residual.prior
    signs = [sign for sign in (-1, 1) if max(sign * prior.rate_range[0], sign * prior.rate_range[1]) > low]
    salience = comb_salience(
        residual.whitened, (low, high), signs, sigma, cycles, problem.constants.harmonics
    )
    tracks = []
    for path in _best_paths(salience, may_pause=not prior.is_requested):
        stop = problem.length if path.reaches_the_end else path.times[-1] + 1
        span = problem.snap_span(path.times[0], stop, sigma)
        period = 2 * np.pi / np.median(np.abs(2 * np.pi * path.rates))
        tracks.append(Track.from_phase(problem, prior, path.phase, span, sigma, period, MAX_HARMONICS))
    return tracks


def _follow_orders(
    residual: Residual,
    x: Real,
    orders: Real,
    limits: tuple[float, float],
    moving: bool = False,
    favour_middle: bool = False,
) -> list[_Path]:
    """A smoothed path for each window that tells the orders apart, the best first."""
    constants, sigmas = residual.problem.constants.harmonics, octave_sigmas(x.shape[2])
    resolving = constants.min_cycles_per_sigma / (max(np.abs(limits)) * np.diff(orders, prepend=0).min())
    shortest = min(max(resolving, MIN_SIGMA_BANDWIDTH / (limits[1] - limits[0])), sigmas[-1])
    paths = []
    for sigma in [residual.given_sigma] if residual.given_sigma else sigmas[sigmas >= shortest][:6]:
        salience = order_salience(x, orders, limits, sigma, moving, constants)
        if favour_middle:
            # A log-normal prior on the rate, with the limits at two standard deviations.
            log_ratio = np.log(np.abs(salience.rates) / np.sqrt(limits[0] * limits[1]))
            salience.score[:] -= (2 * log_ratio / np.log(ROUGH_RATE_FACTOR)) ** 2 / 2
        (path,) = _best_paths(salience, may_pause=False)
        paths.append(path._replace(rates=gaussian_filter1d(path.rates, 1, mode="nearest")))
    return sorted(paths, key=lambda path: -path.score)


def _whole_window(residual: Residual, phase: Curve, sigma: float, rough_period: float = 0.0) -> Change:
    """Given the period of the rough rate, it has a knot in each, and its prior is centred on that rate."""
    problem, spacing = residual.problem, rough_period or sigma / 2
    span = slice(0, problem.length)
    track = Track.from_phase(problem, residual.prior, phase, span, sigma, spacing, MAX_HARMONICS)
    return Change([], [track.with_model(follows_rough_rate=rough_period > 0)], residual.explanation.noise)
