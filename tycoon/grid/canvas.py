"""Blending the solved windows of a baseband signal onto the original signal's times."""

import numpy as np

from tycoon.arrays import Real, Samples
from tycoon.grid.baseband import Baseband

OVERLAP = 192
_CHUNK = 2**20


class Canvas:
    """Collects every `hop`-th column of the rows `kept`, the chirp, and the fit at every baseband sample."""

    def __init__(self, base: Baseband, length: int, hop: int, rows: int, kept: slice, local: bool) -> None:
        self._base, self._kept, self._local = base, kept, local
        self._turn = np.linspace(0, np.pi, rows)[kept]
        self.columns = np.arange(0, length, hop)
        self.cells = np.zeros((len(self.columns), len(self._turn)), np.complex64)
        self.chirp = np.zeros((len(self.columns), len(self._turn) if local else 1))
        self._fit = np.zeros(len(base.samples))
        self._length = length

    def add(self, window: slice, cells: np.ndarray, chirp: Real) -> None:
        weight = self._fade(window)[:, None]
        cells = cells[:, self._kept] * weight
        chirp = (chirp[:, self._kept] if self._local else chirp) * weight
        self._fit[window] += cells.real.sum(axis=1)
        positions = self.columns * self._base.rate - window.start
        first, last = np.searchsorted(positions, [-1e-9, len(cells) - 1 + 1e-9])
        step = max(1, _CHUNK // cells.shape[1])
        for start in range(first, last, step):
            part = slice(start, min(start + step, last))
            self.cells[part] += self._between(cells, positions[part]) * self._carrier(self.columns[part])
            self.chirp[part] += chirp[np.rint(positions[part]).astype(int)]

    def fitted(self) -> Samples:
        """The sum of the kept rows, at every original sample."""
        return self._base.restore(self._fit, self._length)

    def _fade(self, window: slice) -> np.ndarray:
        """Weights that sum to one over windows, and ignore the outer sixth of an overlap."""
        rise = np.sin(np.pi / 2 * np.clip(np.linspace(-0.25, 1.25, OVERLAP), 0, 1)) ** 2
        weight = np.ones(window.stop - window.start, np.float32)
        if window.start > 0:
            weight[:OVERLAP] = rise
        if window.stop < len(self._base.samples):
            weight[-OVERLAP:] = 1 - rise
        return weight

    def _between(self, cells: np.ndarray, positions: Real) -> np.ndarray:
        """Interpolate in time, letting each row turn at its own frequency."""
        if self._base.rate == 1:
            return cells[positions.astype(int)]
        before = np.clip(positions.astype(int), 0, len(cells) - 2)
        share = (positions - before)[:, None]
        later = cells[before + 1] * np.exp(-1j * self._turn)
        return (cells[before] * (1 - share) + later * share) * np.exp(1j * share * self._turn)

    def _carrier(self, samples: np.ndarray) -> np.ndarray:
        return np.exp(2j * np.pi * self._base.shift * samples).astype(np.complex64)[:, None]
