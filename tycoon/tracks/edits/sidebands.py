"""From evenly spaced lines to one modulated tone, and from a tone that beats to close lines."""

from collections.abc import Iterator

import numpy as np

from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.lines import find_close_lines
from tycoon.tracks.proposals.phase import extend_phase
from tycoon.tracks.proposals.ridges import KNOTS_PER_SIGMA


def split_beats(current: Explanation, track: Track) -> Iterator[Change]:
    """Part it into close lines. Those that last through the window have been proposed already."""
    is_modulated = track.phase.penalised_dof + track.envelope.penalised_dof > 1
    if is_modulated and len(track) < current.problem.length and not track.is_pulse_train:
        x = current.residual_without([track])
        if lines := find_close_lines(current.problem, track.prior, x, track.span, track.rate * track.orders):
            yield Change([track], lines)


def merge_sidebands(current: Explanation, track: Track) -> Iterator[Change]:
    """Merge it with the lines beside it; or merge its own harmonics, as sidebands may lie on a comb."""
    problem, constants = current.problem, current.problem.constants.edits
    if len(track.orders) > 1:
        group, period = [track], 1 / abs(track.rate * float(np.median(np.diff(track.orders))))
    else:
        group, period = _find_evenly_spaced(current, track)
        # A sideband may be found after its carrier, from which the spacing is best judged.
        if (strongest := max(group, key=lambda each: each.energy)) is not track:
            group, period = _find_evenly_spaced(current, strongest)
    if sum(len(each.orders) for each in group) < 3:
        return
    channel = int(np.argmax(np.abs(track.shapes).sum(axis=(0, 2))))
    if not problem.is_complex and _carrier_frequency(group, channel) * period < constants.min_carrier_cycles:
        return
    span = slice(min(each.start for each in group), max(each.stop for each in group))
    samples = np.arange(span.start, span.stop, dtype=float)
    analytic = sum(each.analytic_at(samples)[channel] for each in group)
    # Full modulation makes an envelope vary by √½ of its mean. More is a pulse.
    if np.abs(analytic).std() > np.abs(analytic).mean() * np.sqrt(0.5):
        return
    phase, spacing = (
        extend_phase(samples, np.unwrap(np.angle(analytic))),
        period / constants.knots_per_modulation,
    )
    tone = Track.from_phase(problem, track.prior, phase, span, spacing * KNOTS_PER_SIGMA, spacing)
    fm, am = (s.with_periodic_prior(2 * np.pi * s.spacing / period) for s in (tone.phase, tone.envelope))
    yield Change(group, [tone.with_model(phase=fm)])
    yield Change(group, [tone.with_model(envelope=am)])
    yield Change(group, [tone.with_model(phase=fm, envelope=am)])


def _carrier_frequency(group: list[Track], channel: int) -> float:
    """The harmonic mean of the lines' frequencies by power, which a strong fundamental lowers."""
    lines = [(each, order) for each in group for order in each.orders]
    powers = np.array(
        [np.mean(np.abs(t.shapes[int(order) - 1, channel]) ** 2) * t.energy for t, order in lines]
    )
    return powers.sum() / np.sum(powers / [abs(order * t.rate) + 1e-12 for t, order in lines])


def _find_evenly_spaced(current: Explanation, track: Track) -> tuple[list[Track], float]:
    """It and the most sinusoids that are evenly spaced round it; and the period of their beats."""
    middle = (track.start + track.stop) / 2
    lines = [t for t in current.tracks_except([track]) if len(t.orders) == 1 and t.start <= middle < t.stop]
    best: list[Track] = []
    period = np.inf
    if len(lines) < 2:
        return [track], period
    samples = np.linspace(track.start, track.stop, 17)[1:-1]
    offsets = np.array([np.median(t.rate_at(samples) - track.rate_at(samples)) for t in lines])
    # The carrier, or any one sideband, may be missing.
    for spacing in (np.sort(np.abs(offsets))[:2, None] / [1, 2]).ravel():
        if spacing * len(track) > 1:
            orders = np.rint(offsets / spacing)
            on_grid = np.abs(offsets / spacing - orders) < current.problem.constants.edits.mistuning
            taken = np.unique(np.append(orders[on_grid], 0))
            run = next(run for run in np.split(taken, 1 + np.flatnonzero(np.diff(taken) > 2)) if 0 in run)
            group = [
                t for t, order, fits in zip(lines, orders, on_grid, strict=True) if fits and order in run
            ]
            if len(group) > len(best):
                best, period = group, 1 / spacing
    return [track, *best], period
