"""A signal explained as tracks, a slow trend and white noise, and the cost of that explanation."""

from collections.abc import Sequence

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.problem import Problem
from tycoon.tracks.track import Track

# Degrees of freedom below which a track has no allowance.
_SHORT = 10.0


class Model:
    """`cost` is minus the log evidence, in nats: the misfit, plus what it takes to describe each track."""

    def __init__(self, problem: Problem, variance: float) -> None:
        self._trend, self._other_paths = problem.trend, problem.allowance
        self.residual, self.variance = problem.trend.removed(problem.signal), variance
        self.tracks: list[Track] = []
        # The finest detail that a track may have, in its scales. Too much too soon and it
        # would absorb its neighbours.
        self.smoothing = 1.0
        # Times and frequencies of the meetings that need no more looks.
        self.examined: list[tuple[float, float]] = []

    @property
    def cost(self) -> float:
        return self._cost(self.residual, self.tracks)

    def swap(self, old: Sequence[Track], new: Sequence[Track]) -> None:
        self._commit(self.residual_with(old, new), old, new)

    def residual_with(self, old: Sequence[Track], new: Sequence[Track]) -> Real:
        """What the residual would be with the new tracks in place of the old."""
        residual = self.residual.copy()
        for track in old:
            residual[track.span] += track.waveform
        for track in new:
            residual[track.span] -= track.waveform
        return residual

    def propose(self, old: Sequence[Track], *options: Sequence[Track], sweeps: int) -> bool:
        """Fit each list of new tracks in place of the old, and keep the best if it lowers the cost."""
        best, winner = self._cost(self.residual, old), None
        for new in options:
            residual = self.residual_with(old, new)
            cost = np.inf
            for left in range(sweeps, 0, -1):
                for track in new:
                    track.refit(residual, self.variance, self.smoothing)
                previous, cost = cost, self._cost(residual, new)
                hopeless = cost - best > (previous - cost) * left
                if hopeless or (cost < best and len(options) == 1):
                    break
            if cost < best and sum(t.wild for t in new) <= sum(t.wild for t in old):
                best, winner = cost, (residual, old, new)
        if winner:
            self._commit(*winner)
        return winner is not None

    def prefers(self, old: Sequence[Track], new: Sequence[Track]) -> bool:
        """Whether the new tracks, as they stand, explain more than the old."""
        rise = self._cost(self.residual_with(old, new), new) - self._cost(self.residual, old)
        return rise < (sum(map(self._allowance, new)) - sum(map(self._allowance, old)))

    def settle(self, sweeps: int, tolerance: float) -> bool:
        """Refit the tracks in turn. Returns whether the cost stopped changing by `tolerance` of itself."""
        cost = self.cost
        for _ in range(sweeps):
            for track in self.tracks:
                track.refit(self.residual, self.variance, self.smoothing)
            self.residual = self._trend.removed(self.residual)
            previous, cost = cost, self.cost
            if abs(previous - cost) <= tolerance * cost:
                return True
        return False

    def gain(self, track: Track) -> float:
        """How much the cost would rise without the track."""
        overlap = float(self.residual[track.span] @ track.waveform)
        return (overlap + track.energy / 2) / self.variance - track.cost + self._allowance(track)

    def residual_variance(self) -> float:
        """The noise variance that the residual implies, allowing for the noise that the tracks absorb."""
        spare = len(self.residual) - sum(track.freedom for track in self.tracks)
        return float(self.residual @ self.residual) / max(spare, 1.0)

    def _allowance(self, track: Track) -> float:
        return self._other_paths * max(track.freedom - _SHORT, 0)

    def _cost(self, residual: Real, tracks: Sequence[Track]) -> float:
        return float(residual @ residual) / (2 * self.variance) + sum(track.cost for track in tracks)

    def _commit(self, residual: Real, old: Sequence[Track], new: Sequence[Track]) -> None:
        self.residual = residual
        self.tracks = [track for track in self.tracks if track not in old] + list(new)
