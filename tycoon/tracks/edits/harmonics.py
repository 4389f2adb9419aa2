"""Changes to how lines are grouped into harmonic series."""

from collections.abc import Iterator

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.edits.cutting import recut
from tycoon.tracks.model import waves
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.model.waveform import MAX_HARMONICS
from tycoon.tracks.proposals.change import Change


def add_harmonics(current: Explanation, track: Track) -> Iterator[Change]:
    """Make it the first, second or third harmonic of a source, which takes in the tracks on its others."""
    if not track.prior.has_only_range or track.is_pulse_train:
        return
    problem, already_offered = current.problem, set[Track]()
    for order in (1, 2, 3) if track.is_sinusoid else (2, 3):
        if not track.prior.allows(track.rate / order) or track.cycles < 2 * order:
            continue
        on_comb = [t for t in current.tracks_except([track]) if is_on_harmonic(problem, t, track, order)]
        if set(on_comb) - already_offered or _residual_has_harmonics(current, track, order):
            already_offered.update(on_comb)
            phase = track.phase.scale_by(1 / order)
            comb = Track.from_splines(
                problem, track.prior, phase, track.envelope, track.start, track.sigma, MAX_HARMONICS
            )
            if len(comb.shapes) > 1:
                yield Change([track, *on_comb], [comb])


def is_on_harmonic(problem: Problem, other: Track, track: Track, order: int = 1) -> bool:
    """Whether `other` mostly lies within `track`'s span, on a multiple of its rate over `order`."""
    start, stop = max(track.start, other.start), min(track.stop, other.stop)
    if stop - start < len(other) / 2 or other.prior.is_requested:
        return False
    samples = np.linspace(start, stop - 1, 16)
    multiple = order * other.rate_at(samples) / track.rate_at(samples)
    whole = np.rint(np.median(multiple))
    # A phase that wanders may have slipped a cycle. Steady tones that beat, or a string's partials, have not.
    drift = np.ptp(other.phase_at(samples) - whole / order * track.phase_at(samples))
    if max(other.phase.penalised_dof, track.phase.penalised_dof) < 2 and drift > np.pi:
        return False
    return bool(whole >= 1 and np.median(np.abs(multiple - whole)) < problem.constants.edits.mistuning)


def _residual_has_harmonics(current: Explanation, track: Track, order: int) -> bool:
    """Whether it follows the lowest multiples of the phase over `order`; for 1, those above the first."""
    problem = current.problem
    multiples = np.array([k / order for k in range(1, 2 * order + 3) if (k % order if order > 1 else k > 1)])
    multiples = multiples[multiples * abs(track.rate) < 0.5]
    residual = current.noise.without_peaks(problem).whiten(problem, current.residual)[..., track.span]
    cos, sin = waves.carriers(track.phase.values(), multiples).transpose(1, 0, 2)
    by_part = np.einsum("cpn,kn->cpk", residual, cos - 1j * sin)
    log_odds = np.abs(by_part[:, 0] + 1j * by_part[:, 1:].sum(axis=1)) ** 2 / (len(track) * residual.shape[1])
    # A subharmonic must explain much of the residual: a little alternation is common in real rhythms.
    least = 0 if order == 1 else np.sum(residual**2) * problem.constants.edits.subharmonic_share / 2
    return bool(np.maximum(log_odds - problem.penalties.harmonic, 0).sum() > max(least, 2))


def split_comb(current: Explanation, track: Track) -> Iterator[Change]:
    """Two voices near a ratio p : q also lie on one comb. Part them, each only where it sounds."""
    if not track.is_comb:
        return
    constants, orders = current.problem.constants.edits, track.model.orders
    knots = np.arange(track.shapes.shape[2], dtype=float) * track.model.shape_spacing
    power = np.sum(np.abs(track.shapes) ** 2, axis=1) * track.envelope.at(knots) ** 2
    multiples = _fundamentals(orders, power.sum(axis=1) / power.sum(), constants.split_leftover_share)
    if not multiples or multiples[0] == 1 or not all(track.prior.allows(k * track.rate) for k in multiples):
        return
    unshared, voices = np.sum([orders % k == 0 for k in multiples], axis=0) == 1, []
    for k in multiples:
        own_power = power[unshared & (orders % k == 0)].sum(axis=0)
        voices.append(_extract_voice(track, k, own_power >= constants.sounding_share * own_power.max()))
    # Two that start and stop together are one wave without its fundamental.
    if len(voices) == 1 or voices[0].span != voices[1].span:
        # The comb's spare teeth may hold a part of another voice. Fitted first, that one takes it back.
        beside = [t for t in current.tracks_except([track]) if t.start < track.stop and track.start < t.stop]
        yield Change([track, *beside], [t.with_model() for t in beside] + voices)


def _fundamentals(orders: Real, shares: Real, leftover: float) -> list[int]:
    """One or two orders whose multiples hold all but `leftover` of the energy, if there are any."""
    found: list[int] = []
    while shares.sum() > leftover:
        if len(found) == 2:
            return []
        found.append(int(orders[np.argmax(np.cumsum(shares) > leftover / 2)]))
        shares = np.where(orders % found[-1] == 0, 0, shares)
    return found


def _extract_voice(comb: Track, multiple: int, sounding: np.ndarray) -> Track:
    """`sounding` is for each knot of the comb's shape. An end lies between two knots."""
    ends = np.flatnonzero(sounding)[[0, -1]] + [-0.5, 0.5]
    start, stop = comb.start + np.clip(ends * comb.model.shape_spacing, 0, len(comb)).astype(int)
    return recut(comb, start, stop).at_multiple(multiple)
