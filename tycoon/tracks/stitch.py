"""Components from the tracks of overlapping windows."""

from typing import NamedTuple

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.tracks.track import Track

# Two tracks are one component if they differ by less than this share of their energy in the overlap.
_DIFFERENT = 0.5


class Piece(NamedTuple):
    """Samples start to stop − 1 of the signal, from a track of the window that begins at `offset`."""

    track: Track
    offset: int
    start: int
    stop: int

    def at(self, samples: np.ndarray) -> tuple[Complex, Real]:
        """amplitude · exp(i phase), and the frequency in cycles a sample."""
        state = self.track.at(samples - self.offset)
        value = state.amplitude * state.carrier()
        # A frequency that strays past 0 or Nyquist is the alias of one inside.
        cycles = state.frequency / (2 * np.pi)
        cycles -= np.rint(cycles)
        return np.conjugate(value, out=value, where=cycles < 0), np.abs(cycles)


class Stitcher:
    """Takes windows in order. Each chain is one component's pieces, end to end."""

    def __init__(self) -> None:
        self._closed: list[list[Piece]] = []
        self._open: list[list[Piece]] = []
        self._reached = 0

    @property
    def chains(self) -> list[list[Piece]]:
        return self._closed + self._open

    def add(self, window: slice, tracks: list[Track]) -> None:
        pieces = [Piece(t, window.start, window.start + t.start, window.start + t.stop) for t in tracks]
        # Tracks are least sure near a window's ends, so only the middle of the overlap is used.
        quarter = (self._reached - window.start) // 4
        first, last = window.start + quarter, self._reached - quarter
        middle, earlier, self._open, self._reached = (first + last) // 2, self._open, [], window.stop
        matched: set[int] = set()
        unmatched = set(range(len(pieces)))
        for _, i, j, switch in sorted(_matches([chain[-1] for chain in earlier], pieces, first, last)):
            if i not in matched and j in unmatched:
                matched.add(i)
                unmatched.remove(j)
                self._open.append([*_until(earlier[i], switch), pieces[j]._replace(start=switch)])
        cut = (_until(chain, middle) for i, chain in enumerate(earlier) if i not in matched)
        self._closed.extend(chain for chain in cut if chain)
        fresh = (pieces[j] for j in sorted(unmatched) if pieces[j].stop > middle)
        self._open.extend([piece._replace(start=max(piece.start, middle))] for piece in fresh)


def _until(chain: list[Piece], stop: int) -> list[Piece]:
    *rest, last = chain
    return [*rest, last._replace(stop=min(last.stop, stop))] if last.start < stop else rest


def _matches(old: list[Piece], new: list[Piece], first: int, last: int) -> list[tuple[float, int, int, int]]:
    """Pairs that agree, as (difference, old index, new index, the sample where they agree best)."""
    samples = np.unique(np.linspace(first, last - 1, 128).astype(int))

    def seen(pieces: list[Piece]) -> list[tuple[int, np.ndarray, Complex, Real]]:
        alive = ((k, (piece.start <= samples) & (samples < piece.stop)) for k, piece in enumerate(pieces))
        return [(k, inside, *pieces[k].at(samples)) for k, inside in alive if inside.any()]

    matches = []
    later = seen(new) if old else []
    for i, inside, value, cycles in seen(old):
        for j, other_inside, other_value, other_cycles in later:
            both = np.flatnonzero(inside & other_inside)
            if not len(both):
                continue
            a, b = value[both], other_value[both]
            detuning = 2 * np.pi * new[j].track.scale * (cycles[both] - other_cycles[both])
            gaps = np.abs(a - b) ** 2 + np.abs(a * b) * detuning**2
            difference = gaps.sum() / (np.sum(np.abs(a) ** 2 + np.abs(b) ** 2) + 1e-300)
            if difference < _DIFFERENT:
                matches.append((float(difference + 1 / len(both)), i, j, int(samples[both[np.argmin(gaps)]])))
    return matches
