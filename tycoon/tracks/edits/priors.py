"""Changes to a source's prior, and to the knots of its splines, that leave its curves as they are."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from tycoon.tracks.constants import Edits
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.smoothness import MIN_MODULATED_DOF
from tycoon.tracks.model.spline import Spline
from tycoon.tracks.model.track import ENVELOPE_ORDER, PHASE_ORDER, STEADY_ORDER, Track
from tycoon.tracks.proposals.change import Change

# Zero-padding places the frequency of a modulation finely enough for the fit to take over.
_PADDING = 8
_KNOTS_PER_DOF = 6


def make_periodic(current: Explanation, track: Track) -> Iterator[Change]:
    """Use the periodic prior for a vibrato or a tremolo."""
    if track.is_pulse_train:
        return
    for name, spline, order in (
        ("phase", track.phase, PHASE_ORDER),
        ("envelope", track.envelope, ENVELOPE_ORDER),
    ):
        if spline.dof >= MIN_MODULATED_DOF:
            periodic = try_periodic_prior(spline, order, current.problem.constants.edits)
            if periodic is not spline:
                yield Change([track], [track.with_model(**{name: periodic})])


def try_periodic_prior(spline: Spline, order: int, constants: Edits) -> Spline:
    """The spline itself, unless one peak dominates the periodogram of its modulation."""
    modulation = np.diff(spline.coefficients[1:-1], order - 1)
    if spline.periodic or len(modulation) < 2 * MIN_MODULATED_DOF:
        return spline
    size, lobe = fft.next_fast_len(_PADDING * len(modulation), real=True), 3 * _PADDING // 2
    power = np.abs(fft.rfft(modulation - modulation.mean(), size)) ** 2
    peak = int(np.argmax(power))
    repeats = peak >= _PADDING * constants.min_modulation_periods
    if repeats and power[peak - lobe : peak + lobe + 1].sum() > constants.periodic_share * power.sum():
        return spline._replace(difference_order=order).with_periodic_prior(2 * np.pi * peak / size)
    return spline


def change_order(current: Explanation, track: Track) -> Iterator[Change]:
    """Penalise a higher difference of a sinusoid's phase that curves, or a lower one of a steady phase."""
    phase, order = track.phase, track.phase.difference_order
    if phase.periodic or track.is_pulse_train or track.model.follows_rough_rate:
        return
    if phase.penalised_dof > 1 and order <= PHASE_ORDER and len(track.orders) == 1:
        # A stiff prior of high order would lose its digits on fine knots. It starts with the same bandwidth.
        spacing = max(phase.spacing, int(len(track) / (_KNOTS_PER_DOF * phase.dof)))
        coarser = phase.with_curve(phase.at, len(track), spacing) if spacing > phase.spacing else phase
        precision = coarser.precision * (len(coarser.coefficients) / (np.pi * phase.dof)) ** 2
        phase = coarser._replace(difference_order=order + 1, precision=precision)
    elif order == PHASE_ORDER and np.ptp(track.fit.rates) * len(track) < 1:
        phase = phase._replace(difference_order=STEADY_ORDER, modulation_frequency=0.0)
    if phase is not track.phase:
        yield Change([track], [track.with_model(phase=phase)])


def respace_knots(current: Explanation, track: Track) -> Iterator[Change]:
    """Double the knots of a spline that uses most of them, and quarter those of a phase that uses few."""
    constants = current.problem.constants.edits
    finest = max(2, constants.min_knot_cycles / max(abs(track.rate), 1e-9), track.prior.min_sigma)

    def respace(spline: Spline, least: float, may_coarsen: bool) -> Spline:
        used = spline.dof / len(spline.coefficients)
        if used > constants.too_few_knots and spline.spacing >= 1.5 * least:
            return spline.with_curve(spline.at, spline.length, max(spline.spacing // 2, 2))
        if may_coarsen and used < constants.too_many_knots and spline.penalised_dof > 0.1:
            return spline.with_curve(spline.at, spline.length, 4 * spline.spacing)
        return spline

    phase = respace(track.phase, finest, not (track.phase.periodic or track.model.follows_rough_rate))
    envelope = respace(track.envelope, 2 * finest, False)
    if phase is track.phase and envelope is track.envelope:
        return
    shapes = track.shapes
    if len(shapes) > 1 and phase.spacing < track.phase.spacing:
        # Empty shapes are fitted afresh, and then hand to the phase the detail that they were holding for it.
        shapes = 0 * shapes
    sigma = track.sigma * min(phase.spacing / track.phase.spacing, 1)
    yield Change(
        [track], [replace(track.with_model(phase=phase, envelope=envelope, shapes=shapes), sigma=sigma)]
    )
