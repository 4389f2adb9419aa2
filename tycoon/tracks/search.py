"""The search over scales: sketch at several, and keep for each component the one that tells it best."""

from collections.abc import Sequence

import numpy as np

from tycoon.spectra import SHORTEST_SCALE
from tycoon.tracks.fitting import sketch
from tycoon.tracks.fusion import adopt
from tycoon.tracks.model import Model
from tycoon.tracks.problem import Problem
from tycoon.tracks.track import Track

# In octaves: scales closer than this give the same sketch.
_DISTINCT = 0.3
# How many times longer than its origin a scale may get on suspicion alone.
_FURTHEST = 16


class Search:
    def __init__(self, problem: Problem, first: float, longest: float) -> None:
        self._problem, self._longest = problem, longest
        self.model: Model = sketch(problem, first, np.inf)
        self.tried = [first]

    def attempt(self, scale: float, only_sidebands: bool = False) -> bool:
        """Sketch at one more scale. Returns whether much of that sketch was adopted."""
        scale = max(min(scale, self._longest), SHORTEST_SCALE)
        if np.abs(np.log2(np.divide(self.tried, scale))).min() < _DISTINCT:
            return False
        if not only_sidebands:
            self.tried.append(scale)
        rival = sketch(self._problem, scale, most_pieces=2 * len(self.model.tracks) + 6)
        return adopt(self.model, rival.tracks, self._problem.sparsest, only_sidebands)

    def explore(self, origins: Sequence[float]) -> None:
        """Try the scales round each origin, going further while that helps."""
        for origin in origins:
            self.attempt(origin)
            self.attempt(origin / np.sqrt(2))
            if self.attempt(origin / 2):
                self.attempt(origin / np.sqrt(8))
            scale = 2 * origin
            while self.attempt(scale) or (scale < min(self._longest, _FURTHEST * origin) and self._beats()):
                scale *= 2
        # Under a far shorter window any band of noise is one cheap, shaking track.
        scale = min(self.tried)
        while scale > SHORTEST_SCALE and self._may_be_sidebands(scale := scale / 2):
            self.attempt(scale, only_sidebands=True)

    def _beats(self) -> bool:
        """Whether a strong, long track flutters, as two close tones do under too short a window."""
        tracks = self.model.tracks
        least = 0.1 * sum(track.energy for track in tracks)
        return any(
            t.energy > least and len(t) > 30 * t.scale and not t.calm_over(8 * t.scale) for t in tracks
        )

    def _may_be_sidebands(self, scale: float) -> bool:
        """Whether there are steady lines, and a window of this scale is not far too short for them."""
        lines = np.sort([t.low for t in self.model.tracks if t.steady and (t.high - t.low) * t.scale < 0.3])
        return len(lines) >= 3 and scale * np.median(np.diff(lines)) > 0.15


def scales_by_energy(tracks: Sequence[Track], least_share: float = 0.0) -> list[float]:
    """The scales at which the tracks were found, the one with the most energy first."""
    energies: dict[float, float] = {}
    for track in tracks:
        energies[track.scale] = energies.get(track.scale, 0.0) + track.energy
    least = least_share * sum(energies.values())
    return sorted(
        (scale for scale in energies if energies[scale] >= least), key=lambda scale: -energies[scale]
    )
