"""What is kept of a window's best explanation."""

from typing import NamedTuple

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.checking.findings import Finding, check_explanation
from tycoon.tracks.checking.presence import find_presence
from tycoon.tracks.model.track import Track
from tycoon.tracks.search.window import Outcome


class Found(NamedTuple):
    """A track, its evidence in nats, and the stretches of the window on which the data support it."""

    track: Track
    evidence: float
    present: list[slice]


class Solution(NamedTuple):
    found: list[Found]
    # Of each channel's amplitudes, and the noise's typical standard deviation, in the caller's unit.
    unit: Real
    noise: float
    converged: bool
    findings: list[Finding]

    @classmethod
    def of(cls, outcome: Outcome, unit: Real) -> "Solution":
        best, problem, noise = outcome.best, outcome.best.problem, outcome.best.noise
        spectrum = np.median(noise.spectrum[:, slice(*problem.searched)], axis=1)
        variance = np.median((spectrum[:, None] * noise.level - problem.floor) * problem.loudness**2, axis=1)
        noise_sd = unit * np.sqrt(np.maximum(variance, 0) * problem.signal.shape[1])
        found = [
            Found(track.without_samples(), track.evidence(problem.penalties), find_presence(problem, track))
            for track in best.tracks
            if not track.prior.is_interference
        ]
        findings = check_explanation(best, outcome.alternatives)
        return cls(found, unit, float(np.median(noise_sd)), outcome.converged, findings)
