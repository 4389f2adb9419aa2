"""How far up in frequency a signal reaches, and how far down in power, from Welch's periodogram."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tycoon.arrays import Real, Samples

# In samples. Between these, a frame is a quarter of the signal.
_SHORTEST_FRAME, _LONGEST_FRAME = 64, 16384
# So many frames cover each sample.
_OVERLAP = 4
# The lower quartile of white noise's power is this share of its mean.
_QUARTILE_OF_NOISE = 0.29
# How far below the strongest part a steady tone, something lasting and something brief still count, in dB.
_TONE_DB, _LASTING_DB, _BRIEF_DB = 55, 38, 34
# To count, a mean over frames exceeds the noise's power by the first factor, and a maximum by the second.
_MEAN_OVER_NOISE, _PEAK_OVER_NOISE = 6.0, 24.0
# A steady tone stands this factor above the median of so many bins on each side.
_TONE_HEIGHT, _TONE_REACH = 100, 15
# So many of the lowest bins hold the drift, which may dwarf every oscillation.
_DRIFT_BINS = 2


@dataclass(frozen=True)
class Spectrum:
    """The `mean` and the `peak` over frames of the power at `freqs`, in Hz, and white noise's power."""

    freqs: Real
    mean: Real
    peak: Real
    noise: float

    def highest_frequency(self) -> float:
        """Of all that stands out from the noise, be it lasting, brief or a faint steady tone; or 0."""
        lasting = _stands_out(self.mean, _LASTING_DB, _MEAN_OVER_NOISE * self.noise)
        brief = _stands_out(self.peak, _BRIEF_DB, _PEAK_OVER_NOISE * self.noise)
        neighbours = sliding_window_view(np.pad(self.mean, _TONE_REACH, mode="edge"), 2 * _TONE_REACH + 1)
        narrow = self.mean > _TONE_HEIGHT * np.median(neighbours, axis=1)
        tone = narrow & _stands_out(self.mean, _TONE_DB, _MEAN_OVER_NOISE * self.noise)
        return self.freqs[lasting | brief | tone].max(initial=0)

    def dynamic_range(self, band: tuple[float, float]) -> float:
        """In dB: from the strongest peak in a band, which may be signed, down to its lower quartile."""
        low, high = max(band[0], -band[1], 0), max(-band[0], band[1])
        inside = slice(max(np.searchsorted(self.freqs, low) - 1, 0), np.searchsorted(self.freqs, high) + 1)
        background = max(np.quantile(self.mean[inside], 0.25), 1e-30)
        return 10 * np.log10(max(self.peak[inside].max() / background, 1))


def estimate_spectrum(x: Samples, fs: float) -> Spectrum:
    """The channels are summed, each scaled by its range, and so are the two signs of frequency. NaN is 0."""
    channels = np.atleast_2d(x)
    parts = np.nan_to_num(np.vstack([channels.real, channels.imag]) if np.iscomplexobj(x) else channels)
    length = parts.shape[1]
    size = int(np.clip(length // 4, min(length, _SHORTEST_FRAME), _LONGEST_FRAME))
    window = np.hanning(size + 2)[1:-1] / np.maximum(np.ptp(parts, axis=1, keepdims=True), 1e-300)
    starts = np.linspace(0, length - size, _OVERLAP * length // size).astype(int)
    total, peak = np.zeros((2, size // 2 + 1))
    quartiles = []
    for start in starts:
        frame = parts[:, start : start + size]
        power = (np.abs(np.fft.rfft((frame - frame.mean(axis=1, keepdims=True)) * window)) ** 2).sum(axis=0)
        total += power
        np.maximum(peak, power, out=peak)
        # In the upper half of the spectrum, a signal here and there does not raise the quartile.
        quartiles.append(np.quantile(power[len(power) // 2 :], 0.25))
    noise = float(np.median(quartiles)) / _QUARTILE_OF_NOISE
    return Spectrum(np.fft.rfftfreq(size, 1 / fs).astype(np.float64), total / len(starts), peak, noise)


def _stands_out(power: Real, depth_db: float, floor: float) -> np.ndarray:
    return power > max(power[_DRIFT_BINS:].max() * 10 ** (-depth_db / 10), floor)
