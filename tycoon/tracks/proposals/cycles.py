"""A wave whose every cycle has a length of its own, as breathing has. No window would resolve its harmonics.

Its cycles are counted by the phase of the analytic signal, which needs a fundamental that dominates.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import interpolate_phase, unwrap
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.proposals.ridges import KNOTS_PER_SIGMA


def propose_cycles(residual: Residual) -> Iterator[Change]:
    problem, constants = residual.problem, residual.problem.constants.cycles
    if residual.is_minor or problem.is_complex or not residual.prior.has_only_range:
        return
    x, size = residual.beamformed[0, 0], fft.next_fast_len(problem.length * 5 // 4)
    spectrum, freqs = fft.rfft(x, size), fft.rfftfreq(size)
    energy = np.cumsum(np.abs(spectrum) ** 2)
    low, rate, high = freqs[np.searchsorted(energy, energy[-1] * np.array([0.2, 0.5, 0.8]))]
    is_irregular = constants.spread[0] * rate < high - low < constants.spread[1] * rate
    if not (is_irregular and residual.prior.allows(rate) and rate < constants.max_rate):
        return
    # Flat up to twice the usual rate, and 0 from three times.
    analytic = fft.ifft(spectrum * np.clip(3 - freqs / rate, 0, 1), size)[: problem.length]
    if np.abs(analytic).std() > constants.max_variation * np.abs(analytic).mean():
        return
    samples, omega = np.arange(float(problem.length)), 2 * np.pi * rate
    phase = interpolate_phase(samples, unwrap(np.angle(analytic)), omega, omega)
    spacing, span = 1 / (rate * constants.knots_per_cycle), slice(0, problem.length)
    track = Track.from_phase(
        problem, residual.prior, phase, span, KNOTS_PER_SIGMA * spacing, spacing, constants.harmonics
    )
    yield Change([], [track])
