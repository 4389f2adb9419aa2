"""Short-time spectra, a block of columns at a time so that memory does not grow with the signal."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from baselines import window
from baselines.canvas import Canvas, Picture, squared
from tycoon.arrays import Complex, Real

BLOCK_CELLS = 1 << 16
# About a minute's work for each window.
MAX_TRANSFORMED = 2_000_000_000
# Bins closer than the window's bandwidth over five add time and no detail.
MAX_SIZE_IN_WIDTHS = 32
# Bins this many of the window's bandwidths outside the band may still hold energy that belongs in it.
MARGIN = 8
# On a signal of peak 1, the phase of anything smaller comes from the window's cut ends.
NEGLIGIBLE = 1e-7


class Frames:
    """The windowed stretches of a signal, one centred on each column. Beyond its ends it is zero."""

    def __init__(
        self,
        canvas: Canvas,
        sigma: float | None,
        sigma_samples: float | None,
        share: float = 1.0,
        reach: float = window.REACH,
    ) -> None:
        self.canvas = canvas
        self.width = window.width_in_samples(canvas, sigma, sigma_samples, share)
        self.offsets = window.offsets(self.width, reach)
        self.gaussian = np.exp(-(self.offsets**2) / 2)
        # The standard deviation of the window's spectrum, in cycles a sample.
        self.bandwidth = 1 / (2 * np.pi * self.width)
        self.size = self._transform_size()
        if self.size * canvas.columns > MAX_TRANSFORMED:
            raise ValueError(
                f"{canvas.columns:,} columns under a window of {self.sigma:g} s would take too long: "
                f"raise hop to {-(-self.size * canvas.length // MAX_TRANSFORMED)} or more, or crop the signal"
            )
        half = self.size // 2
        every = (np.arange(half + 1) if canvas.real else np.arange(self.size) - half) / self.size
        margin = MARGIN * self.bandwidth
        self._kept = slice(*np.searchsorted(every, [canvas.low - margin, canvas.high + margin]))
        self.frequency = every[self._kept]
        # Times the Gaussian's spectrum, these sum to the sample at its centre.
        self.weights = np.where(self.frequency % 0.5 == 0, 1, canvas.sides) / self.size

    @property
    def sigma(self) -> float:
        """The window's standard deviation, in seconds."""
        return self.width / self.canvas.fs

    def spectra(self, windows: Sequence[Real], shift: int = 0) -> Iterator[tuple[slice, list[Complex]]]:
        """For each block of columns, its spectra under each window: columns × bins, phased at the centre.

        The centres lie `shift` samples after the columns.
        """
        from scipy.signal import ShortTimeFFT

        canvas, half = self.canvas, len(self.offsets) // 2
        mode = "onesided" if canvas.real else "centered"
        transforms = [ShortTimeFFT(taper, 1, 1, fft_mode=mode, mfft=self.size) for taper in windows]
        padded = np.pad(canvas.samples, half + abs(shift))[abs(shift) + shift :]
        frames = sliding_window_view(padded, 2 * half + 1)[:: canvas.hop]
        step = max(1, BLOCK_CELLS // self.size)
        for first in range(0, canvas.columns, step):
            canvas.report(first / canvas.columns)
            block = slice(first, min(first + step, canvas.columns))
            # Passed as signals of one column each, the frames skip SciPy's Python loop over columns.
            yield block, [t.stft(frames[block], 0, 1, k_offset=half)[:, self._kept, 0] for t in transforms]

    def above_noise(self, spectrum: Complex, taper: Real | None = None) -> Complex:
        """What the threshold keeps of a spectrum under `taper`, or a window with the Gaussian's energy."""
        gain = np.linalg.norm(self.gaussian if taper is None else taper)
        return self.canvas.threshold.apply(spectrum, float(gain))

    def shares(self) -> Any:
        """Each bin's part in each row, as a sparse matrix: pooled if bins are finer, else interpolated."""
        from scipy.sparse import csr_array

        canvas = self.canvas
        place = (self.frequency - canvas.low) / canvas.spacing
        reach = max(1.0, 1 / (self.size * canvas.spacing))
        if reach > canvas.rows:
            rows = np.tile(np.arange(canvas.rows), (len(place), 1))
        else:
            rows = np.rint(place).astype(int)[:, None] + np.arange(-int(reach + 1), int(reach + 2))
        shares = (1 - np.abs(rows - place[:, None]) / reach) / reach
        kept = (shares > 1e-12) & (rows >= 0) & (rows < canvas.rows)
        return csr_array((shares[kept], (np.nonzero(kept)[0], rows[kept])), shape=(len(place), canvas.rows))

    def moments(self, count: int) -> list[Real]:
        """The Gaussian times 1, u, u²..., with u in standard deviations."""
        return [self.gaussian * self.offsets**order for order in range(count)]

    def squeezed(
        self, windows: Sequence[Real], estimate: Callable[..., Real]
    ) -> Iterator[tuple[slice, Complex]]:
        """Move the first window's spectrum to the frequencies that `estimate` finds from all the spectra."""
        for block, spectra in self.spectra(windows):
            yield block, self.canvas.squeeze(estimate(*spectra), self.above_noise(spectra[0]) * self.weights)

    def picture(self, blocks: Iterator[tuple[slice, Complex]]) -> Picture:
        return self.canvas.finish(*self.gathered(blocks), sigma=self.sigma)

    def gathered(self, blocks: Iterator[tuple[slice, Complex]]) -> tuple[Real, Complex | None]:
        """The power of all the blocks, and their coefficients if those fit."""
        power, coefficients = self.canvas.blank_power(), self.canvas.blank_coefficients()
        for block, cells in blocks:
            power[block] = squared(cells)
            if coefficients is not None:
                coefficients[block] = cells
        return power, coefficients

    def _transform_size(self) -> int:
        """A whole number of bins for each row of a full band; for a narrow one, as many as are of use."""
        from scipy.fft import next_fast_len

        one_a_row = round(1 / self.canvas.spacing)
        if self.canvas.high - self.canvas.low == 1 / self.canvas.sides:
            return one_a_row * -(-len(self.offsets) // one_a_row)
        useful = min(one_a_row, max(1024, int(MAX_SIZE_IN_WIDTHS * self.width)))
        return int(next_fast_len(max(useful, len(self.offsets)), real=True))


def ratio(top: Complex, bottom: Complex) -> Complex:
    """top / bottom, and 0 where the bottom is negligible."""
    return np.divide(top, bottom, out=np.zeros_like(top), where=squared(bottom) > NEGLIGIBLE**2)
