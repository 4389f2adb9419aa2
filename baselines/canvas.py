"""What every baseline starts from and ends with: a checked signal, and the grid it is drawn on."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import Component, TimeFrequency, checks
from tycoon.arrays import Complex, Real, Samples
from tycoon.threshold import Threshold, equal_share

Band = Sequence[float] | None
Progress = Callable[[float], object] | None

ROWS = 401
MAX_CELLS = 50_000_000
# Coefficients take twice the memory of the power, so a large picture goes without.
MAX_CELLS_WITH_COEFFICIENTS = 10_000_000


class Picture(TimeFrequency):
    """A baseline's `tycoon.TimeFrequency`. `settings` holds what it chose for itself, in seconds and Hz."""

    settings: dict[str, Any]
    # The window of each column, in seconds, if it varies.
    sigmas: Real | None = None


class Canvas:
    """Methods work on `samples`, which have a peak of 1 and, if real, no offset, and in cycles a sample.

    That keeps the caller's units, and the absolute thresholds of other libraries, out of the result.
    Arrays here are columns × rows; `finish` turns them round and restores the units.
    """

    def __init__(
        self,
        x: ArrayLike,
        fs: float,
        band: Band,
        hop: int,
        rows: int | None,
        progress: Progress,
        *,
        allow_complex: bool = False,
        drawn: bool = True,
        threshold: float = 0.0,
    ) -> None:
        self.samples, self.fs = checks.signal(x, fs, allow_complex=allow_complex)
        self.real = not np.iscomplexobj(self.samples)
        # A real tone has half its amplitude at the negative frequency, which is not drawn.
        self.sides = 2 if self.real else 1
        self.length = len(self.samples)
        self.band = checks.band(band, self.fs, signed=not self.real)
        self.hop = min(checks.count("hop", hop), self.length)
        self.rows = ROWS if rows is None else checks.count("rows", rows, 2)
        self.columns = -(-self.length // self.hop)
        if drawn and self.rows * self.columns > MAX_CELLS:
            raise ValueError(
                f"a picture of {self.rows:,} rows × {self.columns:,} columns is above the limit of "
                f"{MAX_CELLS:,} cells: raise hop, lower rows or crop the signal"
            )
        self.low, self.high = (limit / self.fs for limit in self.band)
        self.spacing = (self.high - self.low) / (self.rows - 1)
        self.report = progress or (lambda fraction: None)
        # In IQ data, 0 Hz is a frequency like any other.
        self.offset = _offset(self.samples) if self.real else 0.0
        self.samples -= self.offset
        self.peak = float(np.abs(self.samples).max())
        self.samples /= self.peak or 1.0
        self.threshold = Threshold(threshold, self.samples)

    def limit_length(self, method: str, most: int) -> None:
        if self.length > most:
            raise ValueError(
                f"{method} takes at most {most:,} samples, not {self.length:,}: "
                "crop or decimate the signal, or use stft or sst with a hop"
            )

    def passes(self, count: int) -> Iterator[int]:
        """Count the passes of a method that makes several, so that each reports its share of the progress."""
        report = self.report
        for done in range(count):
            self.report = lambda fraction, done=done: report((done + fraction) / count)  # type: ignore[misc]
            yield done
        self.report = report

    def blank_power(self) -> Real:
        return np.zeros((self.columns, self.rows))

    def blank_coefficients(self) -> Complex | None:
        fits = self.rows * self.columns <= MAX_CELLS_WITH_COEFFICIENTS
        return np.zeros((self.columns, self.rows), complex) if fits else None

    def deposit(self, cells: np.ndarray, columns: np.ndarray, frequency: Real, mass: np.ndarray) -> None:
        """Add each mass to `cells`, in its column and the row nearest its frequency, if on the grid."""
        rows = np.rint((frequency - self.low) / self.spacing)
        inside = (rows >= 0) & (rows < self.rows) & (columns >= 0) & (columns < len(cells))
        np.add.at(cells.reshape(-1), (columns * self.rows + rows)[inside].astype(np.intp), mass[inside])

    def squeeze(self, frequency: Real, mass: Complex) -> Complex:
        """Move the masses of each column along frequency."""
        cells = np.zeros((len(mass), self.rows), complex)
        self.deposit(cells, np.arange(len(mass))[:, None], self.aliased(frequency), mass)
        return cells

    def aliased(self, frequency: Real) -> Real:
        """A spectrum repeats at the sampling rate, and a real signal's is mirrored at 0 and Nyquist."""
        with np.errstate(invalid="ignore"):
            wrapped = frequency - np.rint(frequency)
        return np.abs(wrapped) if self.real else wrapped

    def component(self, analytic: Complex, frequency: Real, first: int = 0) -> Component:
        return Component(analytic, frequency * self.fs, self.fs, first, self.length, real=self.real)

    def finish_with_components(self, components: list[Component], **settings: Any) -> Picture:
        """Draw each component as a line of its squared amplitude: the Hilbert spectrum."""
        power = self.blank_power()
        for component in components:
            shown = np.arange(-component.first % self.hop, len(component.ridge), self.hop)
            kept = self.threshold.apply(component.analytic[shown], equal_share(len(components), self.real))
            columns, mass = (component.first + shown) // self.hop, np.abs(kept) ** 2
            self.deposit(power, columns, component.ridge[shown] / self.fs, mass)
        picture = self.finish(power, **settings)
        strongest_first = sorted(components, key=lambda component: -component.energy)
        picture.components = [
            Component(each.analytic * self.peak, each.ridge, each.fs, each.first, each.length, real=self.real)
            for each in strongest_first
        ]
        return picture

    def finish(self, power: Real, coefficients: Complex | None = None, **settings: Any) -> Picture:
        power *= self.peak**2
        if coefficients is not None:
            coefficients *= self.peak
            if self.low == 0:
                coefficients[:, 0] += self.offset
        times, freqs = np.arange(self.columns) * self.hop / self.fs, np.linspace(*self.band, self.rows)
        picture = Picture(
            times, freqs, power.T, None if coefficients is None else coefficients.T, real=self.real
        )
        picture.settings = settings
        self.report(1.0)
        return picture


def squared(values: Complex) -> Real:
    return values.real**2 + values.imag**2


def _offset(samples: Samples) -> float:
    if np.ptp(samples) == 0:
        return float(samples[0])
    # A plain mean would mistake an unfinished cycle for an offset.
    return float(np.average(samples, weights=np.hanning(len(samples))))
