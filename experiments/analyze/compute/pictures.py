"""For the figure and the page: an axis that reaches all that was found, and sources on a spectrogram."""

import math
from dataclasses import replace

import numpy as np

from experiments.analyze.compute.baseline import Detrended
from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.run import MANY_HARMONICS, MAX_COLUMNS, run_method
from experiments.analyze.request.methods import spectrogram_method
from experiments.errors import UserError

# An axis reaches this factor beyond a source or a doubt. A logarithmic one covers between these ratios.
_HEADROOM, _LOG_HEADROOM, _LEAST_RATIO, _MOST_RATIO = 1.05, 1.4, 100, 10_000
# The standard deviation of the spectrogram's window, in cycles of the main source.
_WINDOW_CYCLES = 1.5
# For a logarithmic axis, each part of the spectrogram covers this ratio of frequencies.
_PART_RATIO = 8


def is_crowded(result: MethodResult) -> bool:
    """Whether the main source has so many harmonics, as an ECG does, that its own TFR is one block."""
    return bool(result.shown_sources) and len(result.main_source.source.harmonics) > MANY_HARMONICS


def fit_axis(display: Display, results: list[MethodResult], is_log: bool) -> Display:
    """The axis of frequency holds the band, each supported source's fundamental, and each doubt.

    A logarithmic one does not reach down for a faint source, which could be a decade below the rest.
    """
    sources = [(result, shown) for result in results for shown in result.shown_sources if shown.supported]
    doubted = [doubt.band for result in results for doubt in result.doubts if doubt.band]
    found = np.ravel([shown.central_range for _, shown in sources] + doubted)
    low, high = display.band
    high = max([high, *(_HEADROOM * found[found > high])])
    if is_log:
        strong = np.ravel(
            [shown.central_range for result, shown in sources if result.sets_scale(shown)] + doubted
        )
        below = strong[(strong > 0) & (strong < (low or high))]
        low = min([low or high / _LEAST_RATIO, *np.maximum(below / _LOG_HEADROOM, high / _MOST_RATIO)])
    else:
        low = min([low, *(found - (_HEADROOM - 1) * np.abs(found))[found < low]])
    return replace(display, axis_limits=(low, high), is_log=is_log)


def log_ticks(low: float, high: float) -> list[float]:
    """At 1, 2 and 5 in each decade or, if there are many decades, at 1."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = (k * 10.0**n for n in decades for k in ((1, 2, 5) if high < 2000 * low else (1,)))
    return [tick for tick in ticks if low <= tick <= high]


def on_spectrogram(results: list[MethodResult], signal: Detrended, display: Display) -> MethodResult:
    """The first result, with a spectrogram in place of its TFR: the second result, if there is one."""
    try:
        drawn = results[1] if len(results) > 1 else _spectrogram(results[0], signal, display)
    except UserError:  # The recording is past the spectrogram's limits.
        return results[0]
    return replace(results[0], times=drawn.times, freqs=drawn.freqs, power=drawn.power, on_spectrogram=True)


def _spectrogram(result: MethodResult, signal: Detrended, display: Display) -> MethodResult:
    """Its window parts the harmonics of the main source. For a logarithmic axis, low rows lie closer."""
    recording = signal.recording
    has_harmonics = result.shown_sources and len(result.main_source.source.harmonics) > 1
    rate = abs(result.main_source.median) / _WINDOW_CYCLES if has_harmonics else 0
    # A window much shorter than a column would miss most of a long recording.
    rates = (rate, rate) if 0 < rate * recording.length / recording.fs < 4 * MAX_COLUMNS else None
    method = spectrogram_method(recording, rates)
    whole = run_method(method, signal, display, quiet=True)
    sigma = whole.settings["sigma"]
    method, bandwidth = method.with_params({"sigma": sigma}), 1 / (2 * np.pi * sigma)
    freqs, power, top = whole.freqs, whole.power, display.band[1] / _PART_RATIO
    while (
        display.is_log and top > max(display.axis_limits[0], freqs[0]) and freqs[1] - freqs[0] > bandwidth / 4
    ):
        part = run_method(method, signal, replace(display, band=(display.band[0], top)), quiet=True)
        columns = np.rint(np.interp(whole.times, part.times, np.arange(len(part.times)))).astype(int)
        finer, above = part.power[:, columns], freqs > part.freqs[-1]
        # Its scale depends on the sampling rate and the rows. It must match the rows that it replaces.
        finer *= power[~above].mean() / (finer.mean() or 1)
        freqs, power = np.append(part.freqs[:-1], freqs[above]), np.vstack([finer[:-1], power[above]])
        top /= _PART_RATIO
    return replace(whole, freqs=freqs, power=power)
