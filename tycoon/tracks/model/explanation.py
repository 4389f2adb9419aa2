"""A window explained as sources, a trend and noise, and the cost of that explanation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track


@dataclass(frozen=True, eq=False)
class Explanation:
    """`cost` is a bound on minus the log evidence, in nats: the noise's cost and each source's."""

    problem: Problem
    tracks: tuple[Track, ...]
    residual: Real
    noise: Noise
    cost: float

    @classmethod
    def of(
        cls, problem: Problem, tracks: Sequence[Track], residual: Real, weights: Real | None = None
    ) -> "Explanation":
        """With the noise that is likeliest beside these fitted tracks."""
        by_band = np.zeros((len(residual), len(problem.band_starts) - 1))
        in_time = np.zeros(problem.present.shape)
        for track in tracks:
            by_band += track.absorbed_by_band
            in_time[:, track.span] += track.absorbed_in_time
        residual = problem.detrended(residual, weights)
        noise = Noise.of(problem, residual, by_band, in_time)
        cost = noise.cost + sum(track.cost for track in tracks)
        if not noise.coloured:
            cost -= sum(track.credit for track in tracks)
        return cls(problem, tuple(tracks), residual, noise, cost if np.isfinite(cost) else np.inf)

    def residual_without(self, tracks: Sequence[Track]) -> Real:
        residual = self.residual.copy()
        for track in tracks:
            residual[..., track.span] += track.waveform
        return residual

    def others(self, tracks: Sequence[Track]) -> list[Track]:
        return [track for track in self.tracks if track not in tracks]

    def without(self, tracks: Sequence[Track]) -> "Explanation":
        return Explanation.of(
            self.problem, self.others(tracks), self.residual_without(tracks), self.noise.trend_weights
        )

    def swapped(
        self, old: Sequence[Track], new: Sequence[Track], steps: int, noise: Noise | None = None
    ) -> "Explanation":
        """With the new tracks, which explain nothing yet, fitted in place of the old. They come last."""
        residual = self.residual_without(old)
        for track in new if len(new) > 1 else ():
            track.refit(self.problem, residual, noise or self.noise, hold_phase=True)
        return self._fitted(self.others(old), new, residual, noise or self.noise, steps)

    def refitted(self, tracks: Sequence[Track], steps: int) -> "Explanation":
        """With better copies of these tracks, which come last."""
        copies = [track.copy() for track in tracks]
        return self._fitted(self.others(tracks), copies, self.residual.copy(), self.noise, steps)

    def _fitted(
        self, fixed: list[Track], tracks: Sequence[Track], residual: Real, noise: Noise, steps: int
    ) -> "Explanation":
        for track in tracks:
            track.refit(self.problem, residual, noise, steps)
        return Explanation.of(self.problem, [*fixed, *tracks], residual, noise.trend_weights)
