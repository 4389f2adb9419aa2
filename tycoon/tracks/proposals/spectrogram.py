"""Gaussian-window spectra of all channels, in which ridges and combs are sought."""

from functools import cached_property, lru_cache

import numpy as np
from scipy import fft

from tycoon.arrays import Real
from tycoon.jit import in_order

# In samples: a shorter window tells no frequency from another.
MIN_SIGMA = 2.0
# In sigmas: windows are cut at −60 dB, and padded to this length.
_REACH, _PADDED = 3.7, 12.0


class Spectrogram:
    """`values` is channels × frames × bins, with phases taken at the frames' `centres`.

    Bin b lies at `lowest_frequency` + b · `bin_width` cycles a sample.
    Unit white noise has an expected `power` of 1.
    """

    def __init__(self, x: Real, sigma: float, centres: np.ndarray) -> None:
        self.sigma, self.centres = sigma, centres
        size = 2 * fft.next_fast_len(int(np.ceil(_PADDED * sigma / 2)), real=True)
        frames = _frames(x, centres, gaussian_window(sigma, x.shape[1]), size)
        self.bin_width, self.lowest_frequency = 1 / size, 0.0
        if x.shape[1] == 1:
            self.values = fft.rfft(frames[:, 0], overwrite_x=True)
        else:
            self.values, self.lowest_frequency = (
                fft.fftshift(fft.fft(frames[:, 0] + 1j * frames[:, 1]), axes=-1),
                -0.5,
            )

    @cached_property
    def power(self) -> np.ndarray:
        """Frames × bins, averaged over the channels."""
        squares = np.square(self.values.view(np.float32))
        power = squares[..., ::2] + squares[..., 1::2]
        return power[0] if len(power) == 1 else power.mean(axis=0)

    @property
    def freqs(self) -> Real:
        return self.lowest_frequency + self.bin_width * np.arange(self.values.shape[2])


def octave_sigmas(length: int) -> Real:
    """Window widths (standard deviations, in samples) up to an eighth of the length."""
    return MIN_SIGMA * 2.0 ** np.arange(max(1, np.log2(length / 8 / MIN_SIGMA) + 0.5))


def sample_power(x: Real, sigma: float, cells: int = 2**13) -> np.ndarray:
    """Powers at evenly spread times clear of the ends, about `cells` of them at most."""
    length = x.shape[2]
    margin = min(2 * sigma, length / 4)
    frames = min((length - 2 * margin) / (1.5 * sigma) + 1, max(6, 2 * cells / (_PADDED * sigma)))
    return Spectrogram(x, sigma, np.linspace(margin, length - 1 - margin, int(frames)).astype(int)).power


@in_order
def _frames(x: Real, centres: np.ndarray, window: Real, size: int) -> np.ndarray:
    half, (channels, parts, length) = len(window) // 2, x.shape
    frames = np.zeros((channels, parts, len(centres), size), np.float32)
    for c in range(channels):
        for p in range(parts):
            for f, centre in enumerate(centres):
                for j in range(np.uint64(min(half + 1, length - centre))):
                    frames[c, p, f, j] = x[c, p, np.uint64(centre) + j] * window[np.uint64(half) + j]
                early = min(half, centre)
                into, source = np.uint64(size - early), np.uint64(centre - early)
                tap = np.uint64(half - early)
                for j in range(np.uint64(early)):
                    frames[c, p, f, into + j] = x[c, p, source + j] * window[tap + j]
    return frames


@lru_cache(maxsize=32)
def gaussian_window(sigma: float, parts: int) -> Real:
    window = np.exp(-0.5 * (np.arange(-int(_REACH * sigma), int(_REACH * sigma) + 1) / sigma) ** 2)
    return window / np.sqrt(parts * np.sum(window**2))
