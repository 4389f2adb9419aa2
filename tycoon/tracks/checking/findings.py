"""Signs, in one window, that its best explanation may be wrong. Each becomes one of the result's `doubts`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from tycoon.arrays import Real
from tycoon.doubt import Kind
from tycoon.tracks.checking.leftover import find_ridges
from tycoon.tracks.constants import Checks
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.spectrogram import octave_sigmas
from tycoon.tracks.search.acceptance import Alternative


class Finding(NamedTuple):
    """Samples of the window, frequencies in cycles a sample, and the track concerned."""

    kind: Kind
    span: slice
    band: tuple[float, float] | None = None
    track: Track | None = None


def check_explanation(best: Explanation, alternatives: list[Alternative]) -> list[Finding]:
    returned = [track for track in best.tracks if not track.prior.is_interference]
    # A track's evidence is measured in a noise that it has lowered. Its margin is over noise alone.
    margins = {t: best.without([t]).cost - best.cost for t in returned if t.prior.is_requested}
    constants = best.problem.constants.checks
    found = [each for track in margins for each in _find_unsupported(track, margins[track], constants)]
    supported = [t for t in returned if not any(each.track is t and each.span == t.span for each in found)]
    found += _find_rates_at_limits(best, supported)
    found += _find_rival(supported, alternatives, constants)
    found += _find_leftover(best, margins)
    return [each._replace(track=each.track and each.track.without_samples()) for each in found]


def _find_unsupported(track: Track, margin: float, constants: Checks) -> Iterator[Finding]:
    """Wholly, if noise is cheaper or its rate is vague; or else on the stretch that most lacks evidence."""
    # Each pulse is placed on its own, so some evidence for it can be found in any noise.
    least = constants.pulse_evidence * len(track.model.pulse_times)
    rate_sd = np.median(track.phase.posterior_sd(track.phase.knots[1:-1], of_slope=True)) / (2 * np.pi)
    is_vague = rate_sd > constants.same_rate * abs(track.rate) and not track.is_pulse_train
    if margin < 0 or track.evidence_before_credit <= least or is_vague:
        yield Finding("unsupported", track.span, None, track)
    elif not track.is_comb:  # A voice has pauses.
        width = int(min(8 * len(track) / max(track.cycles, 1e-9), len(track)))
        is_weak = uniform_filter1d(track.fit.evidence_by_sample, max(width, 1)) < 0
        if is_weak.mean() > constants.good_part:
            excess = np.append(0, np.cumsum(is_weak - constants.good_part))
            stop = int(np.argmax(excess - np.minimum.accumulate(excess)))
            yield Finding("unsupported", slice(int(np.argmin(excess[:stop])), stop), None, track)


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


def _find_rival(tracks: list[Track], alternatives: list[Alternative], constants: Checks) -> Iterator[Finding]:
    """The cheapest rejected track that has another rate than those kept, if it was nearly as good."""
    for rejected, kept, excess_cost, reduction in sorted(alternatives, key=lambda each: each.excess_cost):
        is_close = excess_cost <= max(constants.decisive_margin, constants.close_share * reduction)
        # Where several tracks were added at once, the losers have mostly found other parts of one answer.
        if not is_close or len(rejected) > 1 or (reduction and len(kept) > 1):
            continue
        other, survivors = rejected[0], [_find_same_rate(each, tracks, constants) for each in kept]
        if other.prior.is_interference or not all(survivors) or _find_same_rate(other, tracks, constants):
            continue
        track = max(filter(None, survivors), key=lambda each: each.energy)
        low, high = np.quantile(other.fit.rates, (0.1, 0.9))
        is_as_loud = 0.5 < other.energy / (sum(each.energy for each in kept) + 1e-300) < 2
        if track.prior.is_requested or is_as_loud:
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
        if np.mean(agrees & (samples >= other.start) & (samples < other.stop)) > 1 - constants.good_part:
            return other
    return None


def _find_leftover(best: Explanation, margins: dict[Track, float]) -> Iterator[Finding]:
    """The clearest ridge in each range. Beside a requested source, it must be half as loud and as clear."""
    problem, constants = best.problem, best.problem.constants.checks
    strongest = max((track.energy for track in best.tracks), default=0) / problem.signal.size
    # A window of many times the usual length, as a voice's is, gets every other sigma to bound the time.
    stride = 1 + (problem.length > 2 * problem.constants.preparation.window_samples)
    for band in dict.fromkeys(prior.rate_range for prior in problem.source_priors if prior.has_only_range):
        share = constants.leftover_share * min(best.residual_share, strongest)
        share, surprise = max(share, problem.constants.preparation.lost_line_share), constants.decisive_margin
        if answers := [track for track in margins if track.prior.rate_range == band]:
            share = max(share, min(track.energy for track in answers) / problem.signal.size / 2)
            surprise = max(surprise, min(margins[track] for track in answers) / 2)
        if best.residual_share > share:
            ridges = find_ridges(best, band, octave_sigmas(problem.length)[1::stride])
            if clear := [each for each in ridges if each.surprise > surprise and each.share > share]:
                clearest = max(clear, key=lambda each: each.surprise)
                yield Finding("leftover", clearest.span, clearest.band)
