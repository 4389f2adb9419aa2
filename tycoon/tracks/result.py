"""What the track solver returns: components, and a picture drawn from them on demand."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Complex, Real
from tycoon.component import Component
from tycoon.deferred import Deferred, check_size
from tycoon.result import TimeFrequency
from tycoon.tracks.stitch import Piece

# The narrowest Gaussian, in rows, whose power does not depend on where it falls between rows.
_WIDTH, _REACH = 0.8, 3


class _Stitched(Component):
    """A component kept as splines, which take far less room than its samples."""

    def __init__(self, pieces: list[Piece], unit: float, fs: float, length: int) -> None:
        self.fs, self.length, self.span = fs, length, slice(pieces[0].start, pieces[-1].stop)
        self._pieces, self._unit = pieces, unit

    @property
    def analytic(self) -> Complex:
        return self._unit * np.concatenate([value for _, value, _ in self.sampled(1)])

    @property
    def ridge(self) -> Real:
        return self.fs * np.concatenate([cycles for _, _, cycles in self.sampled(1)])

    def sampled(self, hop: int) -> Iterator[tuple[np.ndarray, Complex, Real]]:
        """Piece by piece, at the multiples of `hop`: samples, standardised values and cycles a sample."""
        for piece in self._pieces:
            samples = np.arange(-(-piece.start // hop) * hop, piece.stop, hop)
            yield samples, *piece.at(samples)


class TrackResult(Deferred):
    """`components` are strongest first. With `residual`, which keeps any trend, they sum to the input."""

    def __init__(
        self,
        x: Real,
        fs: float,
        chains: list[list[Piece]],
        unit: float,
        hop: int,
        rows: int,
        settings: dict[str, Any],
        converged: bool,
    ) -> None:
        parts = [_Stitched(chain, unit, fs, len(x)) for chain in chains]
        fitted, energies, top = np.zeros(len(x)), np.zeros(len(parts)), 0.0
        for k, part in enumerate(parts):
            for samples, value, cycles in part.sampled(1):
                fitted[samples[0] : samples[-1] + 1] += value.real
                energies[k] += value.real @ value.real
                top = max(top, cycles.max())
        fitted *= unit
        if settings["band"] is None:
            settings["band"] = 0.0, fs * (1.5 * float(top) if 0 < top < 0.125 else 0.5)
        low, high = settings["band"]
        super().__init__(
            np.arange(0, len(x), hop) / fs, np.linspace(low, high, rows), fitted, x - fitted, settings
        )
        self._parts = [parts[k] for k in np.argsort(-energies, kind="stable")]
        self.components = list(self._parts)
        self.converged = converged
        self._fs, self._unit, self._hop = fs, unit, hop

    def render(
        self, *, hop: int = 1, band: ArrayLike | None = None, rows: int | None = None
    ) -> TimeFrequency:
        """The picture with a column every `hop` samples, and `rows` frequencies over `band` (Hz)."""
        hop = checks.count("hop", hop)
        rows = len(self.freqs) if rows is None else checks.count("rows", rows, 2)
        check_size(rows, -(-len(self.residual) // hop))
        low, high = checks.band(self.settings["band"] if band is None else band, self._fs)
        freqs = np.linspace(low, high, rows)
        coefficients = np.multiply(self._draw(hop, freqs), self._unit, dtype=complex)
        times = np.arange(0, len(self.residual), hop) / self._fs
        return TimeFrequency(times, freqs, np.abs(coefficients) ** 2, coefficients, self.components)

    def _cells(self) -> tuple[np.ndarray, float]:
        return self._draw(self._hop, self.freqs), self._unit

    def _draw(self, hop: int, freqs: Real) -> np.ndarray:
        """Sum the components coherently, each as a narrow Gaussian whose rows add up to its value."""
        columns = -(-len(self.residual) // hop)
        check_size(len(freqs), columns)
        cells = np.zeros((len(freqs), columns), np.complex64)
        for part in self._parts:
            for samples, value, cycles in part.sampled(hop):
                place = (cycles * self._fs - freqs[0]) / (freqs[1] - freqs[0])
                shown = (place > -0.5) & (place < len(freqs) - 0.5)
                row = np.rint(place[shown]).astype(int) + np.arange(-_REACH, _REACH + 1)[:, None]
                inside = (row >= 0) & (row < len(freqs))
                weight = np.exp(-0.5 * ((row - place[shown]) / _WIDTH) ** 2) * inside
                column = np.broadcast_to(samples[shown] // hop, row.shape)
                cells[row[inside], column[inside]] += (weight * (value[shown] / weight.sum(axis=0)))[inside]
        return cells
