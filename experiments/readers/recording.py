"""What a reader is asked for, and what it returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from experiments.errors import UserError
from experiments.readers import limits
from experiments.readers.units import SECONDS
from tycoon.arrays import Real
from tycoon.checks import MIN_SAMPLES

RATE_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Request:
    """The options of `analyze` that say how to read a file. Messages name them as options."""

    fs: float | None = None
    column: str | None = None
    variable: str | None = None
    sheet: str | None = None
    time_column: str | None = None
    time_unit: str | None = None
    decimal: str | None = None
    skip_rows: int = 0
    beats: bool = False
    start: float | None = None
    end: float | None = None
    interpolate: bool = False

    def rate(self, stated: float | None) -> float:
        """The sampling rate, given the one that the file states, if any."""
        if stated is None:
            if self.fs is None:
                raise UserError(
                    "the file has no sampling rate and no time column: give the rate with --fs HZ"
                )
            return self.fs
        if not 0 < stated < math.inf:
            raise UserError(f"the file states an impossible sampling rate, {stated:g} Hz: correct the file")
        if self.fs is not None and abs(self.fs / stated - 1) > RATE_TOLERANCE:
            raise UserError(
                f"--fs {self.fs:g} contradicts the file, which says {stated:g} Hz: leave out --fs"
            )
        return stated

    def window(self, length: int, rate: float, origin: float = 0.0, unit: str = "s") -> slice:
        """The samples from --start to --end, where `rate` and `origin` are in the unit of those two."""
        enough(length, "the recording")
        first, stop = 0, length
        if self.start is not None:
            first = math.ceil(np.clip((self.start - origin) * rate - 1e-6, 0, length))
        if self.end is not None:
            stop = math.ceil(np.clip((self.end - origin) * rate - 1e-6, 0, length))
        self.check_kept(stop - first, origin, origin + length / rate, unit)
        limits.within(stop - first, limits.MAX_SAMPLES, "samples", "crop with --start and --end")
        return slice(first, stop)

    def check_kept(self, kept: int, first: float, last: float, unit: str) -> None:
        if kept < MIN_SAMPLES:
            raise UserError(
                f"--start and --end leave {max(kept, 0)} samples, and at least {MIN_SAMPLES} are needed: "
                f"the recording runs from {first:.8g} to {last:.8g} {unit}"
            )


@dataclass(frozen=True)
class Recording:
    """Evenly spaced, finite, real samples. `fs` is in Hz and `origin`, the first sample's time, in seconds.

    `time_unit` is the unit in which people would speak of it, and `epoch` the date of time zero.
    `highest` is the frequency above which it can hold nothing real, if that is below Nyquist.
    """

    samples: Real = field(repr=False)
    fs: float
    label: str
    origin: float = 0.0
    time_unit: str = "s"
    epoch: str | None = None
    highest: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def unit_seconds(self) -> float:
        return SECONDS[self.time_unit]

    @property
    def frequency_unit(self) -> str:
        return "Hz" if self.time_unit == "s" else f"cycles/{self.time_unit}"

    @cached_property
    def energy(self) -> float:
        """The integral of the squared signal, less its mean."""
        return float(self.samples.var()) * len(self.samples) / self.fs

    def noting(self, *notes: str) -> "Recording":
        """The same with earlier notes put first."""
        return replace(self, notes=(*notes, *self.notes))


def enough(length: int, what: str) -> None:
    if length < MIN_SAMPLES:
        raise UserError(f"{what} is too short: {length} samples, and at least {MIN_SAMPLES} are needed")


def listing(names: Sequence[str], among: Sequence[int] | None = None) -> str:
    """Number the names from 1, as the options do."""
    shown = [f"{i + 1} {names[i]!r}" if names[i] else str(i + 1) for i in among or range(len(names))]
    return ", ".join(shown[:24]) + (f" and {len(shown) - 24} more" if len(shown) > 24 else "")


def choose(names: Sequence[str], wanted: str | None, noun: str, option: str | None = None) -> int:
    """The index that a name, or a number counted from 1, stands for."""
    option = option or f"--{noun}"
    if wanted is None:
        if len(names) == 1:
            return 0
        raise UserError(f"there are {len(names)} {noun}s ({listing(names)}): choose one with {option}")
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        if wanted in names and names[int(wanted) - 1] != wanted:
            return names.index(wanted)
        return int(wanted) - 1
    key = wanted.strip().casefold()
    for matches in (
        [i for i, name in enumerate(names) if name == wanted],
        [i for i, name in enumerate(names) if name.casefold() == key],
        [i for i, name in enumerate(names) if name.casefold().startswith((f"{key} (", f"{key} ["))],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise UserError(f"{option} {wanted} fits several ({listing(names, matches)}): give the number")
    raise UserError(f"there is no {noun} {wanted!r}: {option} takes a name or a number from {listing(names)}")


def fill(samples: Real, request: Request, places: Sequence[int] | np.ndarray, noun: str) -> tuple[str, ...]:
    """Interpolate the missing samples in place, if that was asked for, and return a note of it."""
    missing = ~np.isfinite(samples)
    count = int(missing.sum())
    if count == 0:
        return ()
    where = f"{count:,} of {len(samples):,} samples are missing, NaN or infinite"
    if count == len(samples):
        raise UserError("every sample is missing, NaN or infinite: choose another --column")
    where += f", the first at {noun} {places[int(np.argmax(missing))]}"
    if count > len(samples) / 2:
        raise UserError(f"{where}, too many for --interpolate: crop with --start and --end")
    if not request.interpolate:
        raise UserError(f"{where}: fill them with --interpolate, or crop with --start and --end")
    samples[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), samples[~missing])
    return (f"{count:,} missing samples filled by linear interpolation",)
