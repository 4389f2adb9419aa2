"""Running one method on a recording, to a picture of bounded size."""

import math
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from tqdm import tqdm

from experiments.analyze import counting
from experiments.analyze.baseline import Detrended
from experiments.analyze.course import Course
from experiments.analyze.knowledge import Knowledge
from experiments.analyze.view import View
from experiments.catalog import Entry
from experiments.errors import UserError, describe
from tycoon import Component, Doubt, FrequencyCurve, TimeFrequency
from tycoon.arrays import Real
from tycoon.io import Recording

MAX_COLUMNS = 4000
MAX_ROWS = 1024
_NOTHING = Knowledge()
_FAINT = 0.01
_LONG = 2**20
_RATE_OVER_BAND = 2.5
_FEWEST_RESAMPLED = 256
_SMALLER = "crop with --start and --end, or narrow the band with --band LOW HIGH"
# A long stretch is two of this many blocks, and one that is this much fainter than the loudest is silence.
_BLOCKS, _SILENCE = 32, 1e-4
# Past the first number of harmonics in the band, their lines merge. Then only the second number is drawn.
_MERGING_HARMONICS, _DRAWN_HARMONICS = 80, 16


@dataclass(frozen=True)
class Panel:
    """`times` is in seconds on the recording's clock; a component's times count from its first sample.

    `energy` is that of the samples which the method was given, at the rate `fs`.
    """

    method: Entry
    times: Real
    freqs: Real
    power: Real
    components: list[Component] | None
    settings: dict[str, Any]
    fs: float
    seconds: float
    energy: float
    sources: list[Any] | None = None
    notes: tuple[str, ...] = ()
    closer_band: tuple[float, float] | None = None
    doubts: Sequence[Doubt] = ()
    courses: Sequence[Course] = ()
    expected: bool = False

    @property
    def headline(self) -> Course:
        """The first source that the data support, or else the first."""
        return next((course for course in self.courses if course.supported), self.courses[0])

    def sets_scale(self, course: Course) -> bool:
        """Whether an axis of rates should reach it. Faint mains hum would flatten a heart's rate."""
        is_strong = course.source.energy >= _FAINT * self.headline.source.energy
        return course.supported and (self.expected or is_strong)


def leading(panels: list[Panel]) -> Panel:
    """The first that has sources, or else components, or else the first."""
    return min(panels, key=lambda panel: (not panel.sources, not panel.components))


def compute(
    method: Entry,
    signal: Detrended,
    view: View,
    may_zoom: bool = False,
    known: Knowledge = _NOTHING,
    quiet: bool = False,
) -> Panel:
    """With `may_zoom`, the picture may cover a `closer_band` than the view's, which was searched."""
    started, recording = time.perf_counter(), signal.recording
    samples, offered, notes = _inputs(method, recording)
    if known.expect and method.takes("expect"):
        offered["expect"] = list(known.expect)
    factor = 1 if offered or method.takes("keep_trend") else _decimation(method, recording, view)
    fs = recording.fs / factor
    if factor > 1:
        from scipy.signal import resample_poly

        samples = resample_poly(samples, 1, factor, axis=-1, window=("kaiser", 6.5), padtype="antireflect")
        notes.append(
            f"resampled to {fs / view.units.hertz:.6g} {view.units.frequency.replace('cycles', 'samples')}"
        )
    given = samples
    if method.takes("keep_trend"):
        # It removes the drift itself, and so gets what a caller in Python would give it.
        given = _inputs(method, signal.original)[0]
        offered["keep_trend"] = signal.keep_trend
        if "ignore" in offered and method.takes("nan_policy"):
            offered |= {"ignore": recording.ignore, "nan_policy": "omit"}
    returned = _call(method, given, fs, view, offered, quiet)
    result = _as_picture(returned, view.band) if isinstance(returned, FrequencyCurve) else returned
    components = result.components
    if known.count and not method.takes("count") and result.sources is None:
        try:
            first, band = np.atleast_2d(samples)[0], known.fundamental or view.band
            components, note = counting.components(returned, first, fs, known.count, band)
        except ValueError as error:
            raise UserError(f"{method.name} with --count {known.count}: {error}") from None
        notes.append(note)
    picture, closer = result, None
    if may_zoom and hasattr(result, "render") and (closer := _closer_band(result, view.band)):
        picture = result.render(hop=math.ceil(samples.shape[-1] / MAX_COLUMNS), band=closer)
        notes.append(f"only the first {_DRAWN_HARMONICS} harmonics or so are drawn (--band draws more)")
    rows = _inside(picture.freqs, view.band)
    if rows.start == rows.stop:
        raise UserError(f"{method.name} gives no frequency inside the band: widen the band")
    times, power = _pool(picture.times, picture.power[rows], MAX_COLUMNS)
    freqs, power = _pool(picture.freqs[rows], power.T, MAX_ROWS)
    chosen = {
        key: value for key, value in getattr(result, "settings", {}).items() if key not in ("band", "expect")
    }
    settings = {key: value for key, value in (method.params | chosen).items() if value is not None}
    # A source goes on through a gap, so the energy that it is a share of must too.
    seconds, energy = time.perf_counter() - started, float(np.nanmean(np.abs(samples) ** 2) * samples.size)
    found = (components, settings, fs, seconds, energy, result.sources, tuple(notes), closer)
    doubts, told = tuple(getattr(result, "doubts", ())), offered.get("expect", [])
    courses = [
        Course.of(k, source, doubts, recording.origin, k < len(told) and told[k].orders is not None)
        for k, source in enumerate(result.sources or ())
    ]
    return Panel(method, times + recording.origin, freqs, power.T, *found, doubts, courses, bool(told))


def _closer_band(result: TimeFrequency, band: tuple[float, float]) -> tuple[float, float] | None:
    """A band in which the harmonics of a pulse-like source stand apart, if they would merge in this one."""
    if not result.sources or len(result.sources[0].harmonics) <= _DRAWN_HARMONICS:
        return None
    rate = float(np.nanmedian(np.abs(result.sources[0].ridge)))
    if not 0 < _MERGING_HARMONICS * rate < band[1]:
        return None
    return max(band[0], -_DRAWN_HARMONICS * rate), _DRAWN_HARMONICS * rate


def unexplained(panel: Panel, recording: Recording) -> tuple[float, float] | None:
    """The longest stretch, if it is long, in which the components hold less than half of the energy."""
    edges = np.linspace(0, recording.length, min(_BLOCKS, recording.length // 8) + 1).astype(int)
    samples = np.atleast_2d(recording.samples)
    fitted = np.zeros(samples.shape, samples.dtype)
    # A source sums its harmonics for the cost of one.
    for part in panel.sources or panel.components or ():
        fitted[:, part.span] += part.signal[..., part.span]
    whole, left = (
        np.add.reduceat(np.nansum(np.abs(x) ** 2, axis=0), edges[:-1]) for x in (samples, samples - fitted)
    )
    is_open = (left > whole / 2) & (whole > _SILENCE * whole.max())
    runs = np.flatnonzero(np.diff(is_open, prepend=False, append=False)).reshape(-1, 2)
    first, stop = max(runs, key=np.ptp, default=(0, 0))
    if stop - first < 2 and left.sum() <= whole.sum() / 2:
        return None
    return recording.origin + edges[first] / recording.fs, recording.origin + edges[stop] / recording.fs


def _inputs(method: Entry, recording: Recording) -> tuple[np.ndarray, dict[str, Any], list[str]]:
    """As much of the recording as the method takes: samples, further arguments, and notes on the rest."""
    samples, arguments, notes = recording.samples, dict[str, Any](), []
    # A method that can ignore channels can take several.
    if samples.ndim > 1 and not method.takes("ignore"):
        samples = samples[0]
        notes.append("it takes one channel, and was given the first")
    if recording.ignore is not None and method.takes("ignore"):
        arguments["ignore"] = np.nan_to_num(
            recording.ignore - np.nanmean(recording.ignore, axis=1, keepdims=True)
        )
    if np.isnan(samples).any() and method.takes("nan_policy"):
        arguments["nan_policy"] = "omit"
    elif np.isnan(samples).any():
        samples = np.nan_to_num(samples)
        notes.append("it cannot leave samples out, and was given zeros in the gaps")
    return samples.copy(), arguments, notes


def _decimation(method: Entry, recording: Recording, view: View) -> int:
    """The factor by which the rate is lowered. Our own solvers do that themselves."""
    if not method.takes("band") or method.function.__module__.startswith("tycoon."):
        return 1
    allowed = int(recording.fs / (_RATE_OVER_BAND * max(-view.band[0], view.band[1])))
    return max(min(allowed, recording.length // _FEWEST_RESAMPLED), 1)


def _band(method: Entry, length: int, view: View) -> tuple[float, float] | None:
    """A band that we chose must not let the grid solver into an hour's work that nobody asked for."""
    on_grid = method.function.__module__.startswith("tycoon.grid")
    return None if on_grid and length > _LONG and not view.band_given else view.band


def _call(
    method: Entry, samples: np.ndarray, fs: float, view: View, inputs: dict[str, Any], quiet: bool
) -> TimeFrequency | FrequencyCurve:
    # In a log, a bar is a line for each update.
    interval = 0.2 if sys.stderr.isatty() else 5
    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}<{remaining}"
    with tqdm(
        total=1.0,
        desc=method.name,
        bar_format=layout,
        delay=1,
        mininterval=interval,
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
            arguments["band"] = _band(method, samples.shape[-1], view)
        try:
            result = method.function(samples, fs, **arguments)
            if isinstance(result, FrequencyCurve):
                return result
            if isinstance(result, np.ndarray) and result.shape == samples.shape:
                raise ValueError("it returns a waveform, which has no picture: choose another method")
            if not isinstance(result, TimeFrequency):
                raise TypeError(f"it returned {type(result).__name__}, not a tycoon.TimeFrequency")
            result.power  # noqa: B018 (a picture may be rendered, and so refused, only when asked for)
        except MemoryError:
            raise UserError(f"{method.name} ran out of memory: {_SMALLER}") from None
        except ValueError as error:
            advice = f". Here, {_SMALLER}" if "crop" in str(error) else ""
            raise UserError(f"{method.name}: {error}{advice}") from None
        except Exception as error:
            raise UserError(f"{method.name} failed: {describe(error)}") from None
    return result


def _as_picture(curve: FrequencyCurve, band: tuple[float, float]) -> TimeFrequency:
    freqs = np.linspace(*band, MAX_ROWS // 2)
    kept = slice(None, None, math.ceil(len(curve.times) / MAX_COLUMNS))
    near = np.abs(freqs[:, None] - curve.frequency[kept]) <= freqs[1] - freqs[0]
    return TimeFrequency(curve.times[kept], freqs, near)


def _inside(freqs: Real, band: tuple[float, float]) -> slice:
    margin = 1e-9 * (band[1] - band[0])
    return slice(*np.searchsorted(freqs, [band[0] - margin, band[1] + margin]))


def _pool(axis: Real, power: Real, most: int) -> tuple[Real, Real]:
    """Average neighbouring columns, down to at most `most`."""
    if len(axis) <= most:
        return axis, power
    starts = np.arange(0, len(axis), math.ceil(len(axis) / most))
    sizes = np.diff(starts, append=len(axis))
    return np.add.reduceat(axis, starts) / sizes, np.add.reduceat(power, starts, axis=1) / sizes
