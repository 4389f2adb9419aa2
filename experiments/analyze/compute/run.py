"""Running one method on a recording, to a time-frequency representation (TFR) of bounded size."""

import math
import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np
from tqdm import tqdm

from experiments.analyze.compute.baseline import Detrended
from experiments.analyze.compute.counting import strongest_components
from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.shown_source import ShownSource
from experiments.analyze.compute.units import Units
from experiments.analyze.request.priors import Priors
from experiments.catalog import Entry
from experiments.errors import UserError, describe
from tycoon import Doubt, FrequencyCurve, TimeFrequency
from tycoon.arrays import Real, Samples
from tycoon.blocks import block_means
from tycoon.resampling import decimate, decimation_factor

MAX_COLUMNS = 4000
MAX_ROWS = 1024
_NO_PRIORS = Priors()
# In samples: above this, the grid solver gets only a band that the user gave.
_LONG = 2**20
_SMALLER = "crop with --start and --end, or narrow the band with --band LOW HIGH"
# Past the first number of harmonics in the band, their rows merge. Then only the second number is kept.
_MERGING_HARMONICS, MANY_HARMONICS = 80, 16


def run_method(
    method: Entry,
    signal: Detrended,
    display: Display,
    priors: Priors = _NO_PRIORS,
    may_zoom: bool = False,
    quiet: bool = False,
) -> MethodResult:
    """With `may_zoom`, the TFR may cover a narrower band than the display's, which is the one searched."""
    started, recording = time.perf_counter(), signal.recording
    samples, notes = _usable_samples(method, recording.samples)
    arguments = _arguments(method, signal, priors, has_gaps=bool(np.isnan(samples).any()))
    fs = recording.fs
    if not arguments and _needs_decimation(method):
        factor = decimation_factor(recording.length, fs, display.highest)
        if factor > 1:
            samples, fs, units = decimate(samples, factor), fs / factor, display.units
            notes.append(
                f"resampled to {fs / units.hertz:.6g} {units.frequency.replace('cycles', 'samples')}"
            )
    # A method that removes drift itself gets what a caller in Python would give it.
    given = _usable_samples(method, signal.original.samples)[0] if "keep_trend" in arguments else samples
    returned = _call(method, given, fs, display, arguments, quiet)
    tfr = _draw_curve(returned, display.band) if isinstance(returned, FrequencyCurve) else returned

    components = tfr.components
    if priors.count and not method.takes("count") and tfr.sources is None:
        try:
            first, band = np.atleast_2d(samples)[0], priors.fundamental or display.band
            components, note = strongest_components(returned, first, fs, priors.count, band)
        except ValueError as error:
            raise UserError(f"{method.name} with --count {priors.count}: {error}") from None
        notes.append(note)

    drawn = tfr
    if may_zoom and hasattr(tfr, "render") and (zoomed_band := _band_of_first_harmonics(tfr, display.band)):
        drawn = tfr.render(hop=math.ceil(samples.shape[-1] / MAX_COLUMNS), band=zoomed_band)
        notes.append(f"tfr.npz holds only the first {MANY_HARMONICS} harmonics or so (--band gives more)")
    times, freqs, power = _crop_and_shrink(method, drawn, display.band)

    origin, expect = recording.origin, arguments.get("expect", [])
    doubts = [_on_files_clock(doubt, origin, display.units) for doubt in getattr(tfr, "doubts", ())]
    blank = signal.blank_stretches() if tfr.sources else np.empty((0, 2))
    shown_sources = [
        ShownSource.of(k, source, doubts, blank, origin, k < len(expect) and expect[k].orders is not None)
        for k, source in enumerate(tfr.sources or ())
    ]
    return MethodResult(
        method=method,
        settings=_settings(method, tfr),
        times=times + origin,
        freqs=freqs,
        power=power,
        components=components,
        shown_sources=shown_sources,
        sources_were_described=bool(expect),
        doubts=doubts,
        notes=notes,
        fs=fs,
        # A source goes on through a gap, so the energy that it is a share of must too.
        energy=float(np.nanmean(np.abs(samples) ** 2) * samples.size),
        seconds=time.perf_counter() - started,
    )


def _on_files_clock(doubt: Doubt, origin: float, units: Units) -> Doubt:
    """A solver counts seconds from its first sample, in its sentence too."""
    start, end = origin + doubt.start, origin + doubt.end
    # A thousandth of its length, however far from 0 it lies.
    digits = 4 + math.ceil(math.log10(max(abs(start), abs(end), 1e-300) / (end - start or abs(end) or 1)))
    first, last = (f"{time / units.seconds:.{max(digits, 4)}g}" for time in (start, end))
    said, meant = f"from {doubt.start:.4g} to {doubt.end:.4g} s", f"from {first} to {last} {units.time}"
    text = doubt.text.replace(said, meant) if said in doubt.text else f"{doubt.text} ({meant.capitalize()}.)"
    return replace(doubt, start=start, end=end, text=text)


def _usable_samples(method: Entry, samples: Samples) -> tuple[Samples, list[str]]:
    """A copy of as much as the method takes, and notes on the rest."""
    notes = []
    # A method that can ignore channels can take several.
    if samples.ndim > 1 and not method.takes("ignore"):
        samples = samples[0]
        notes.append("it takes one channel, and was given the first")
    if np.isnan(samples).any() and not method.takes("nan_policy"):
        samples = np.nan_to_num(samples)
        notes.append("it cannot leave samples out, and was given zeros in the gaps")
    return samples.copy(), notes


def _arguments(method: Entry, signal: Detrended, priors: Priors, has_gaps: bool) -> dict[str, Any]:
    """Those that go with the samples as they are, and so rule out resampling."""
    arguments, ignore = dict[str, Any](), signal.original.ignore
    if method.takes("keep_trend"):
        arguments["keep_trend"] = signal.keep_trend
    if ignore is not None and method.takes("ignore"):
        if not (method.takes("keep_trend") and method.takes("nan_policy")):
            ignore = np.nan_to_num(ignore - np.nanmean(ignore, axis=1, keepdims=True))
        arguments["ignore"] = ignore
        has_gaps = has_gaps or bool(np.isnan(ignore).any())
    if has_gaps:
        arguments["nan_policy"] = "omit"
    if priors.expect and method.takes("expect"):
        arguments["expect"] = list(priors.expect)
    return arguments


def _needs_decimation(method: Entry) -> bool:
    """Our own solvers lower the rate themselves."""
    return method.takes("band") and not method.function.__module__.startswith("tycoon.")


def _band_argument(method: Entry, length: int, display: Display) -> tuple[float, float] | None:
    """A band that we chose must not let the grid solver into an hour's work that nobody asked for."""
    on_grid = method.function.__module__.startswith("tycoon.grid")
    return None if on_grid and length > _LONG and not display.band_given else display.band


def _call(
    method: Entry, samples: Samples, fs: float, display: Display, inputs: dict[str, Any], quiet: bool
) -> TimeFrequency | FrequencyCurve:
    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}<{remaining}"
    with tqdm(
        total=1.0,
        desc=method.name,
        bar_format=layout,
        delay=1,
        mininterval=progress_interval(),
        leave=False,
        disable=quiet,
    ) as bar:
        offered = {
            "hop": math.ceil(samples.shape[-1] / MAX_COLUMNS),
            "progress": lambda done: bar.update(min(done, 1) - bar.n),
        }
        # A config's hop of 1 is only its default, and would not fit.
        given = {key: value for key, value in method.params.items() if key != "hop" or value not in (None, 1)}
        arguments = {key: value for key, value in offered.items() if method.takes(key)} | given | inputs
        if method.takes("band"):
            arguments["band"] = _band_argument(method, samples.shape[-1], display)
        try:
            result = method.function(samples, fs, **arguments)
            if isinstance(result, FrequencyCurve):
                return result
            if isinstance(result, np.ndarray) and result.shape == samples.shape:
                raise ValueError("it returns a waveform, which has no picture: choose another method")
            if not isinstance(result, TimeFrequency):
                raise TypeError(f"it returned {type(result).__name__}, not a tycoon.TimeFrequency")
            result.power  # noqa: B018 (a TFR may be rendered, and so refused, only when asked for)
        except MemoryError:
            raise UserError(f"{method.name} ran out of memory: {_SMALLER}") from None
        except ValueError as error:
            advice = f". Here, {_SMALLER}" if "crop" in str(error) else ""
            raise UserError(f"{method.name}: {error}{advice}") from None
        except Exception as error:
            raise UserError(f"{method.name} failed: {describe(error)}") from None
    return result


def progress_interval() -> float:
    """The seconds between updates of a progress bar. In a log, each update is a line."""
    return 0.2 if sys.stderr.isatty() else 5


def _settings(method: Entry, tfr: TimeFrequency) -> dict[str, Any]:
    """Those that the method was given, and those that it chose."""
    chosen = {
        key: value for key, value in getattr(tfr, "settings", {}).items() if key not in ("band", "expect")
    }
    return {key: value for key, value in (method.params | chosen).items() if value is not None}


def _band_of_first_harmonics(tfr: TimeFrequency, band: tuple[float, float]) -> tuple[float, float] | None:
    """A band in which the harmonics of a pulse-like source stand apart, if they would merge in this one."""
    if not tfr.sources or len(tfr.sources[0].harmonics) <= MANY_HARMONICS:
        return None
    rate = float(np.nanmedian(np.abs(tfr.sources[0].ridge)))
    if not 0 < _MERGING_HARMONICS * rate < band[1]:
        return None
    return max(band[0], -MANY_HARMONICS * rate), MANY_HARMONICS * rate


def _draw_curve(curve: FrequencyCurve, band: tuple[float, float]) -> TimeFrequency:
    freqs = np.linspace(*band, MAX_ROWS // 2)
    kept = slice(None, None, math.ceil(len(curve.times) / MAX_COLUMNS))
    near = np.abs(freqs[:, None] - curve.frequency[kept]) <= freqs[1] - freqs[0]
    return TimeFrequency(curve.times[kept], freqs, near)


def _crop_and_shrink(method: Entry, tfr: TimeFrequency, band: tuple[float, float]) -> tuple[Real, Real, Real]:
    """The times, frequencies and power within the band, with neighbours averaged down to the largest size."""
    margin = 1e-9 * (band[1] - band[0])
    rows = slice(*np.searchsorted(tfr.freqs, [band[0] - margin, band[1] + margin]))
    if rows.start == rows.stop:
        raise UserError(f"{method.name} gives no frequency inside the band: widen the band")
    power = block_means(block_means(tfr.power[rows], MAX_COLUMNS).T, MAX_ROWS).T
    return block_means(tfr.times, MAX_COLUMNS), block_means(tfr.freqs[rows], MAX_ROWS), power
