"""The band and the dynamic range that show a recording well. They depend on no method."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from experiments.errors import UserError
from experiments.readers import Recording
from tycoon.arrays import Real

_LONGEST_FRAME = 16384
# How far below the strongest part a steady line, something lasting and something brief still count.
_LINE_DB, _LASTING_DB, _BRIEF_DB = 55, 38, 34
_ABOVE_NOISE = 6.0
_HEADROOM = 1.15
_MARGIN_DB, _SHARP_MARGIN_DB = 3, 13
_RANGE_DB = (20.0, 60.0)


@dataclass(frozen=True)
class View:
    """`band` is in Hz."""

    band: tuple[float, float]
    range_db: float
    band_given: bool


def choose_view(
    recording: Recording, band: list[float] | None, range_db: float | None, sharp: bool = False
) -> View:
    """`band`, if given, is in the recording's own unit of frequency.

    A `sharp` picture gathers strong ridges far more than weak ones, and so needs a deeper range.
    """
    freqs, lasting, brief, noise = _spectra(recording.samples, recording.fs)
    nyquist = recording.fs / 2
    if band is None:
        seen = _stands_out(lasting, _LASTING_DB, noise) | _stands_out(brief, _BRIEF_DB, 4 * noise)
        around = np.median(sliding_window_view(np.pad(lasting, 15, mode="edge"), 31), axis=1)
        seen |= _stands_out(lasting, _LINE_DB, noise) & (lasting > 100 * around)
        top = recording.highest or _HEADROOM * freqs[seen].max(initial=0)
        low, high = 0.0, top if 0 < top < 0.7 * nyquist else nyquist
    else:
        low, high = (limit / recording.unit_seconds for limit in band)
        if high > nyquist * 1.001 or low >= nyquist:
            raise UserError(
                f"--band must end at or below {nyquist * recording.unit_seconds:g} "
                f"{recording.frequency_unit}, half the sampling rate"
            )
        high = min(high, nyquist)
    inside = slice(max(np.searchsorted(freqs, low) - 1, 0), np.searchsorted(freqs, high) + 1)
    background = max(np.quantile(lasting[inside], 0.25), 1e-30)
    margin = _SHARP_MARGIN_DB if sharp else _MARGIN_DB
    depth = np.clip(10 * np.log10(max(brief[inside].max() / background, 1)) + margin, *_RANGE_DB)
    return View((low, high), range_db or 5 * round(depth / 5), band is not None)


def _spectra(samples: Real, fs: float) -> tuple[Real, Real, Real, float]:
    """The frequencies, the mean and the largest power of each over frames, and the noise's power."""
    size = int(np.clip(len(samples) // 4, min(len(samples), 64), _LONGEST_FRAME))
    window = np.hanning(size + 2)[1:-1] / np.ptp(samples)
    starts = np.linspace(0, len(samples) - size, 4 * len(samples) // size).astype(int)
    total, largest = np.zeros((2, size // 2 + 1))
    floors = []
    for start in starts:
        frame = samples[start : start + size]
        power = np.abs(np.fft.rfft((frame - frame.mean()) * window)) ** 2
        total += power
        np.maximum(largest, power, out=largest)
        floors.append(np.quantile(power[len(power) // 2 :], 0.25))
    # The lower quartile of noise's power is 0.29 of its mean, and is not raised by a signal here and there.
    noise = float(np.median(floors)) / 0.29
    return np.fft.rfftfreq(size, 1 / fs).astype(np.float64), total / len(starts), largest, noise


def _stands_out(power: Real, depth_db: float, noise: float) -> np.ndarray:
    # The lowest bins hold the drift, which may dwarf every oscillation.
    return power > max(power[2:].max() * 10 ** (-depth_db / 10), _ABOVE_NOISE * noise)
