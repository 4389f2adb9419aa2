"""Signs, in one window, that its best explanation may be wrong. Each becomes one of the result's `doubts`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.signal import fftconvolve, find_peaks
from scipy.signal.windows import gaussian

from tycoon.arrays import Real
from tycoon.doubt import Kind
from tycoon.tracks.constants import Checks
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.residual import analytic_signal
from tycoon.tracks.search.acceptance import Alternative


class Finding(NamedTuple):
    """Samples of the window, frequencies in cycles a sample, and the track concerned."""

    kind: Kind
    span: slice
    band: tuple[float, float] | None = None
    track: Track | None = None


def check_explanation(best: Explanation, alternatives: list[Alternative]) -> list[Finding]:
    returned = [track for track in best.tracks if not track.prior.is_interference]
    supported = [track for track in returned if _is_supported(best, track)]
    found = [Finding("unsupported", track.span, None, track) for track in returned if track not in supported]
    found += _find_rates_at_limits(best, supported)
    found += _find_close_alternative(supported, alternatives, best.problem.constants.checks)
    found += _find_leftover(best, returned)
    return [each._replace(track=each.track and each.track.without_samples()) for each in found]


def _is_supported(best: Explanation, track: Track) -> bool:
    """Its evidence is measured in a noise that it has lowered. So also compare with noise alone."""
    if not track.prior.is_requested:
        return True
    margin = min(best.without([track]).cost - best.cost, track.evidence_before_credit)
    return not margin < best.problem.constants.checks.decisive_margin


def _find_rates_at_limits(best: Explanation, tracks: list[Track]) -> Iterator[Finding]:
    """In a pause a rate may be anywhere. So it counts only where the source, or another, sounds."""
    problem, constants = best.problem, best.problem.constants.checks
    squares = np.sum(problem.equalise_loudness(best.residual) ** 2, axis=(0, 1))
    for track in (each for each in tracks if each.prior.range_given):
        # In blocks of two cycles, since a pulse's phase advances unevenly within one.
        block = int(min(2 / max(abs(track.rate), 1e-9), len(track)))
        edges = np.arange(0, len(track) + 1, block)
        rates = np.diff(track.phase.at(edges.astype(float))) / (2 * np.pi * block)
        evidence = np.add.reduceat(track.fit.evidence_by_sample, edges[:-1])
        misfit = np.add.reduceat(squares[track.span], edges[:-1])
        is_misfitted = misfit > max(3 * np.quantile(misfit, 0.25), block * problem.signal[..., 0].size / 4)
        counts = is_misfitted | (evidence > np.maximum(evidence, 0).mean() / 4)
        low, high = track.prior.rate_range
        for limit in (low, high):
            is_near = np.abs(rates - limit) < constants.at_limit * min(high - low, 3 * abs(limit))
            at_limit = np.flatnonzero(is_near & counts)
            if len(at_limit) > constants.at_limit_time_share * len(rates):
                span = slice(track.start + edges[at_limit[0]], track.start + edges[at_limit[-1] + 1])
                yield Finding("range", span, (limit, limit), track)


def _find_close_alternative(
    tracks: list[Track], alternatives: list[Alternative], constants: Checks
) -> Iterator[Finding]:
    """The cheapest rejected track that has another rate than the one kept, if it was nearly as good."""
    for rejected, kept, excess_cost, reduction in sorted(alternatives, key=lambda each: each.excess_cost):
        is_close = excess_cost <= max(constants.decisive_margin, constants.close_share * reduction)
        # Where several tracks were added at once, the losers have mostly found other parts of the same
        # answer.
        if not is_close or len(rejected) > 1 or (reduction and len(kept) > 1):
            continue
        other, survivors = rejected[0], [_find_same_rate(each, tracks, constants) for each in kept]
        if other.prior.is_interference or not all(survivors):
            continue
        if len(set(survivors)) == 1 and _find_same_rate(other, tracks, constants):
            continue
        track = max(filter(None, survivors), key=lambda each: each.energy)
        low, high = np.quantile(other.fit.rates, (0.1, 0.9))
        if track.prior.is_requested:
            competes = not low < track.rate < high
        else:
            competes = 0.5 < other.energy / sum(each.energy for each in kept) < 2
        if competes:
            yield Finding("rival", other.span, (float(low), float(high)), track)
            return


def _find_same_rate(track: Track, others: list[Track], constants: Checks) -> Track | None:
    """One of them that has its rate nearly wherever it is loud."""
    energy = np.cumsum(np.sum(track.waveform**2, axis=(0, 1)))
    samples = track.start + np.searchsorted(energy, energy[-1] * np.linspace(0.02, 0.98, 40)).astype(float)
    period = 1 / max(abs(track.rate), 1e-9)

    def advance(one: Track) -> Real:
        return one.phase_at(samples + period) - one.phase_at(samples - period)

    for other in others:
        agrees = np.abs(advance(other) - advance(track)) < constants.same_rate * np.abs(advance(track))
        if (
            np.mean(agrees & (samples >= other.start) & (samples < other.stop))
            > constants.same_rate_time_share
        ):
            return other
    return None


def _find_leftover(best: Explanation, tracks: list[Track]) -> Iterator[Finding]:
    """The strongest peak of the residual's spectrum, at a rate that was sought."""
    problem, constants = best.problem, best.problem.constants.checks
    least = constants.leftover_share
    if problem.has_requests:
        weakest = min((track.energy for track in tracks), default=0)
        least = max(least, constants.leftover_share_of_source * weakest / problem.signal.size)
    if best.residual_share < least or not all(prior.has_only_range for prior in problem.source_priors):
        return
    tapered = analytic_signal(problem.equalise_loudness(best.residual)) * problem.taper
    spectrum, freqs = fft.fftshift(fft.fft(tapered), axes=-1), fft.fftshift(fft.fftfreq(problem.length))
    power, in_band = (
        np.sum(np.abs(spectrum) ** 2, axis=0),
        (freqs >= problem.band[0]) & (freqs <= problem.band[1]),
    )
    shares = power * best.residual_share / (power.sum() + 1e-300)
    excess, low, high = max(_spectral_peaks(problem, freqs[in_band], shares[in_band]), default=(0, 0, 0))
    if not excess > least:
        return
    filtered = fft.ifft(fft.ifftshift(spectrum * ((freqs >= low) & (freqs <= high)), axes=-1))
    in_time = np.sum(np.abs(filtered) ** 2, axis=0)
    first, last = np.searchsorted(np.cumsum(in_time), in_time.sum() * np.array([0.02, 0.98]))
    span = slice(int(first), int(last) + 1)
    if in_time[span].std() < constants.leftover_max_variation * in_time[span].mean():
        yield Finding("leftover", span, (low, high))


def _spectral_peaks(problem: Problem, freqs: Real, power: Real) -> Iterator[tuple[float, float, float]]:
    """Each one's power above its base, and its lowest and highest frequency; at two smoothings."""
    prominence = problem.constants.checks.leftover_prominence_db
    for smoothing in (4, max(4, problem.length / 100)) if len(power) > 16 else ():
        kernel = gaussian(8 * int(smoothing) + 1, smoothing)
        smooth = fftconvolve(np.pad(power, len(kernel) // 2, "symmetric"), kernel / kernel.sum(), "valid")
        level = 10 * np.log10(np.maximum(smooth, 1e-14 * power.max()) + 1e-300)
        peaks, shape = find_peaks(level, prominence=prominence, width=0, rel_height=0.6)
        sides = shape["left_ips"], shape["right_ips"]
        for peak, left, right, height in zip(peaks, *sides, shape["prominences"], strict=True):
            # The skirt of a drift is no oscillation.
            is_narrow = right - left < abs(freqs[peak]) * problem.length or problem.is_complex
            if is_narrow and any(prior.allows(freqs[peak]) for prior in problem.source_priors):
                part = slice(int(left), int(right) + 1)
                excess = np.sum(power[part] - 10 ** ((level[peak] - height) / 10))
                yield excess, float(freqs[part][0]), float(freqs[part][-1])
