"""Where the data support a requested source, which has a rate even in a pause."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.viterbi import runs


def find_presence(problem: Problem, track: Track) -> list[slice]:
    """Stretches of the window. A source that was not requested has ends of its own."""
    if not track.prior.is_requested:
        return [track.span]
    if track.evidence_before_credit <= 0:
        return []
    constants = problem.constants.checks
    for_cycles = constants.presence_cycles / max(abs(track.rate), 1e-9)
    for_evidence = constants.presence_evidence * len(track) / track.evidence_before_credit
    width = max(int(min(max(for_cycles, for_evidence), len(track))), 1)
    power = uniform_filter1d(np.sum((track.waveform / problem.loudness[:, None]) ** 2, axis=(0, 1)), width)
    is_audible = power > constants.presence_power_share * np.quantile(power, 0.9)
    is_supported = (uniform_filter1d(track.fit.evidence_by_sample, width) > 0) & is_audible
    return runs(uniform_filter1d(is_supported.astype(float), width) > 0.5)
