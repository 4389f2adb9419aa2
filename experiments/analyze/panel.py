"""Running one method on a recording, to a picture of bounded size."""

import math
import sys
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from tqdm import tqdm

from experiments.analyze.methods import takes
from experiments.analyze.view import View
from experiments.catalog import Entry
from experiments.errors import UserError, describe
from experiments.readers import Recording
from tycoon import Component, TimeFrequency
from tycoon.arrays import Real

MAX_COLUMNS = 4000
MAX_ROWS = 1024
_LONG = 2**20
_RATE_OVER_BAND = 2.5
_FEWEST_RESAMPLED = 256
_SMALLER = "crop with --start and --end, or narrow the band with --band LOW HIGH"


@dataclass(frozen=True)
class Panel:
    """`times` is in seconds on the recording's clock; a component's times count from its first sample."""

    method: Entry
    times: Real
    freqs: Real
    power: Real
    components: list[Component] | None
    settings: dict[str, Any]
    fs: float
    seconds: float


def compute(method: Entry, recording: Recording, view: View) -> Panel:
    factor = _decimation(method, recording, view)
    started = time.perf_counter()
    samples, fs = recording.samples - recording.samples.mean(), recording.fs / factor
    if factor > 1:
        from scipy.signal import resample_poly

        samples = resample_poly(samples, 1, factor, window=("kaiser", 6.5), padtype="antireflect")
    result = _call(method, samples, fs, view)
    rows = _inside(result.freqs, view.band)
    if rows.start == rows.stop:
        raise UserError(f"{method.name} gives no frequency inside the band: widen it with --band LOW HIGH")
    times, power = _pool(result.times, result.power[rows], MAX_COLUMNS)
    freqs, power = _pool(result.freqs[rows], power.T, MAX_ROWS)
    chosen = {key: value for key, value in getattr(result, "settings", {}).items() if key != "band"}
    settings = {key: value for key, value in (method.params | chosen).items() if value is not None}
    seconds = time.perf_counter() - started
    return Panel(method, times + recording.origin, freqs, power.T, result.components, settings, fs, seconds)


def _decimation(method: Entry, recording: Recording, view: View) -> int:
    """The factor by which the rate is lowered. Our own solvers do that themselves."""
    if not takes(method, "band") or method.function.__module__.startswith("tycoon."):
        return 1
    allowed = int(recording.fs / (_RATE_OVER_BAND * view.band[1]))
    return max(min(allowed, len(recording.samples) // _FEWEST_RESAMPLED), 1)


def _band(method: Entry, length: int, view: View) -> tuple[float, float] | None:
    """A band that we chose must not let the grid solver into an hour's work that nobody asked for."""
    on_grid = method.function.__module__.startswith("tycoon.grid")
    return None if on_grid and length > _LONG and not view.band_given else view.band


def _call(method: Entry, samples: Real, fs: float, view: View) -> TimeFrequency:
    # In a log, a bar is a line for each update.
    interval = 0.2 if sys.stderr.isatty() else 5
    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}<{remaining}"
    with tqdm(
        total=1.0, desc=method.name, bar_format=layout, delay=1, mininterval=interval, leave=False
    ) as bar:
        offered = {
            "hop": math.ceil(len(samples) / MAX_COLUMNS),
            "progress": lambda done: bar.update(min(done, 1) - bar.n),
        }
        # A config's hop of 1 is only its default, and would not fit.
        given = {key: value for key, value in method.params.items() if key != "hop" or value not in (None, 1)}
        arguments = {key: value for key, value in offered.items() if takes(method, key)} | given
        if takes(method, "band"):
            arguments["band"] = _band(method, len(samples), view)
        try:
            result = method.function(samples, fs, **arguments)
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


def _inside(freqs: Real, band: tuple[float, float]) -> slice:
    margin = 1e-9 * band[1]
    return slice(*np.searchsorted(freqs, [band[0] - margin, band[1] + margin]))


def _pool(axis: Real, power: Real, most: int) -> tuple[Real, Real]:
    """Average neighbouring columns, down to at most `most`."""
    if len(axis) <= most:
        return axis, power
    starts = np.arange(0, len(axis), math.ceil(len(axis) / most))
    sizes = np.diff(starts, append=len(axis))
    return np.add.reduceat(axis, starts) / sizes, np.add.reduceat(power, starts, axis=1) / sizes
