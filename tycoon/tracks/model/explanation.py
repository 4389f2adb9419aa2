"""A window explained as sources, a trend and noise, and the cost by which two explanations are compared.

    residual   r = x − trend − Σ_sources y
    cost         = Σ_samples (E[r²] / v + log v) / 2 + the noise's penalties + Σ_sources (cost − credit)

The noise's variance v is in `noise`, E[r²] in `absorption`, a source's cost in `fitting`, and its credit in
`track`. The credit is given only in white noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.noise import Noise, estimate_noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import Track


@dataclass(frozen=True, eq=False)
class Explanation:
    """It is never changed: each method returns another."""

    problem: Problem
    tracks: tuple[Track, ...]
    residual: Real
    # The residual, filtered so that the noise has a flat spectrum.
    prewhitened: Real
    noise: Noise
    cost: float

    @classmethod
    def empty(cls, problem: Problem) -> "Explanation":
        """The signal as trend and noise alone."""
        return cls.of(problem, [], problem.signal)

    @classmethod
    def of(
        cls, problem: Problem, tracks: Sequence[Track], residual: Real, weights: Real | None = None
    ) -> "Explanation":
        """With the noise that is likeliest beside these fitted tracks. `weights` are for the trend's fit."""
        by_band = np.zeros((len(residual), len(problem.band_starts) - 1))
        in_time = np.zeros(problem.present.shape)
        for track in tracks:
            by_band += track.fit.absorbed_by_band
            in_time[:, track.span] += track.fit.absorbed_in_time
        residual = problem.detrend(residual, weights)
        noise, prewhitened, cost = estimate_noise(problem, residual, by_band, in_time)
        is_white = noise.is_white_in_band(problem)
        cost += sum(track.fit.cost - is_white * track.credit(problem.penalties) for track in tracks)
        return cls(
            problem, tuple(tracks), residual, prewhitened, noise, cost if np.isfinite(cost) else np.inf
        )

    @cached_property
    def residual_share(self) -> float:
        """The residual's variance as a share of the signal's, with loud and quiet passages counting alike."""
        residual = self.problem.equalise_loudness(self.residual)
        return float(np.einsum("cpn,cpn", residual, residual)) / residual.size

    @cached_property
    def requests_met(self) -> frozenset[int]:
        return frozenset(track.prior.request for track in self.tracks if track.prior.request is not None)

    @property
    def noise_reaches_floor(self) -> bool:
        """If so, a lower floor would show more of the signal."""
        least = self.noise.spectrum.min(axis=1) * self.noise.level.min(axis=1)
        return bool(least.min() < self.problem.constants.search.near_floor_ratio * self.problem.floor)

    def residual_without(self, tracks: Sequence[Track]) -> Real:
        residual = self.residual.copy()
        for track in tracks:
            residual[..., track.span] += track.waveform
        return residual

    def tracks_except(self, tracks: Sequence[Track]) -> list[Track]:
        return [track for track in self.tracks if track not in tracks]

    def new_since(self, earlier: "Explanation") -> list[Track]:
        """The tracks that have been added or refitted."""
        return self.tracks_except(earlier.tracks)

    def without(self, tracks: Sequence[Track]) -> "Explanation":
        residual = self.residual_without(tracks)
        return Explanation.of(self.problem, self.tracks_except(tracks), residual, self.noise.weights)

    def at_floor(self, floor: float) -> "Explanation":
        """The same tracks, costed with another floor under the noise."""
        return Explanation.of(self.problem.with_floor(floor), self.tracks, self.residual, self.noise.weights)

    def replace(
        self, old: Sequence[Track], new: Sequence[Track], noise: Noise | None = None
    ) -> "Explanation":
        """Fit new tracks in place of the old. They come last in `tracks`."""
        if not new:
            return self.without(old)
        noise, residual = noise or self.noise, self.residual_without(old)
        new = [track.subtract_from(residual) for track in new]
        prewhitened = noise.prewhiten(self.problem, residual)
        # Each takes its amplitude first, or the first would bend its phase towards the others.
        if len(new) > 1:
            new = [
                track.refit(self.problem, residual, prewhitened, noise, 0, with_statistics=False)
                for track in new
            ]
        return self._fit(self.tracks_except(old), new, residual, prewhitened, noise)

    def refit(self, tracks: Sequence[Track], noise: Noise | None = None) -> "Explanation":
        """Improve these tracks, and then the noise. They come last in `tracks`."""
        prewhitened = (
            self.prewhitened.copy() if noise is None else noise.prewhiten(self.problem, self.residual)
        )
        return self._fit(
            self.tracks_except(tracks), tracks, self.residual.copy(), prewhitened, noise or self.noise
        )

    def _fit(
        self, kept: list[Track], tracks: Sequence[Track], residual: Real, prewhitened: Real, noise: Noise
    ) -> "Explanation":
        steps = self.problem.constants.search.gauss_newton_steps
        for track in tracks:
            track = track.refit(self.problem, residual, prewhitened, noise, steps)
            if track.is_admissible(self.problem):
                kept.append(track)
            else:
                residual[..., track.span] += track.waveform
        return Explanation.of(self.problem, kept, residual, noise.weights)
