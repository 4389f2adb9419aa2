"""A checked request, at the solver's rate and in its units, from which each window's problem is cut."""

from dataclasses import dataclass, replace

import numpy as np

from tycoon.arrays import Real, Samples
from tycoon.band import band_pass
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.track import MOST_HARMONICS
from tycoon.tracks.prepare.interference import cancelled
from tycoon.tracks.prepare.resampling import decimated, decimation, energy_quantile
from tycoon.tracks.prepare.trend import trend_curves
from tycoon.windows import overlapping

# A window has about the first number of samples, or more, up to the second, to hold enough cycles.
_WINDOW, _LONGEST_WINDOW, _CYCLES = 2**14, 2**18, 32
# A window is not magnified beyond this share of the whole signal's size, or rounding would become signal.
_QUIETEST = 0.03


@dataclass(frozen=True)
class Request:
    """`signal` is channels × parts × time, with one in `factor` samples, in units of `unit` by channel.

    Frequencies are in cycles a sample at that rate; the other fields are as in `Problem`.
    """

    signal: Real
    present: Real
    unit: Real
    factor: int
    band: tuple[float, float]
    rates: tuple[float, float] | None
    variance: Real | None
    count: int | None

    @classmethod
    def of(
        cls,
        x: Samples,
        references: Samples | None,
        band: tuple[float, float],
        rates: tuple[float, float] | None,
        noise: float | None,
        count: int | None,
    ) -> "Request":
        """From channels × time, with NaN where a sample is missing, and frequencies in cycles a sample."""
        present = ~np.isnan(x)
        x, unit = _standardised(x, present)
        # A filter would ring at the edges of a gap that was left at 0.
        x = _bridged(x, present)
        if references is not None:
            rate = np.abs(rates).mean() if rates else energy_quantile(_parts(x), 0.5)
            x = cancelled(x, _bridged(*_standardised_present(references)), rate)
        signal = _parts(np.array([band_pass(row, band) for row in x]) * present)
        highest = min(max(np.abs(band)), MOST_HARMONICS * max(np.abs(rates or band)))
        # A filter would smear the gaps, and the rates sought must stay below Nyquist.
        factor = decimation(signal, highest, max(np.abs(rates)) if rates else 0.0) if present.all() else 1

        def scaled(limits: tuple[float, float]) -> tuple[float, float]:
            return max(float(limits[0] * factor), -0.5), min(float(limits[1] * factor), 0.5)

        variance = None if noise is None else np.minimum(noise / unit, 1e6) ** 2 / factor / signal.shape[1]
        signal, mask = decimated(signal, factor), present[:, ::factor].astype(float)
        return cls(signal, mask, unit, factor, scaled(band), rates and scaled(rates), variance, count)

    def windows(self, scale: float | None) -> list[slice]:
        slow = (
            min(np.abs(self.rates))
            if self.rates and min(np.abs(self.rates))
            else energy_quantile(self.signal, 0.5)
        )
        size = int(np.clip(_CYCLES * max(1 / slow, scale or 0), _WINDOW, _LONGEST_WINDOW))
        return overlapping(self.signal.shape[2], size, size // 8)

    def problem(self, window: slice) -> tuple[Problem, Real]:
        """With a variance of 1 in each channel, and that channel's unit."""
        x, present = self.signal[..., window].copy(), self.present[:, window].copy()
        rates = self.rates or self.band
        problem = Problem(
            x, present, trend_curves(x, present), self.band, rates, bool(self.rates), None, self.count
        )
        x = problem.detrended(x)
        size = np.sqrt(np.sum(x**2, axis=(1, 2)) / np.maximum(x.shape[1] * present.sum(axis=1), 1))
        size = np.maximum(
            size,
            _QUIETEST * size.max() if x.shape[2] == self.signal.shape[2] and size.max() > 1e-7 else _QUIETEST,
        )
        variance = None if self.variance is None else self.variance / size**2
        return replace(problem, signal=x / size[:, None, None], variance=variance), self.unit * size


def _standardised(x: Samples, present: np.ndarray) -> tuple[Samples, Real]:
    """Each channel with mean 0 and variance 1 where it is present and 0 elsewhere, and its unit."""
    x, number = np.where(present, x, 0), np.maximum(present.sum(axis=1, keepdims=True), 1)
    # Dividing first keeps the squares of very large or small values in range.
    peak = np.maximum(np.abs(x).max(axis=1, keepdims=True), 1e-300)
    x = x / peak
    x = (x - x.sum(axis=1, keepdims=True) / number) * present
    spread = np.maximum(np.linalg.norm(x, axis=1, keepdims=True) / np.sqrt(number), 1e-13)
    return x / spread, (peak * spread)[:, 0]


def _standardised_present(x: Samples) -> tuple[Samples, np.ndarray]:
    present = ~np.isnan(x)
    return _standardised(x, present)[0], present


def _bridged(x: Samples, present: np.ndarray) -> Samples:
    if present.all():
        return x
    samples = np.arange(x.shape[1])
    return np.array(
        [
            np.interp(samples, samples[seen], row[seen]) if seen.any() else row
            for row, seen in zip(x, present, strict=True)
        ]
    )


def _parts(x: Samples) -> Real:
    return np.stack([x.real, x.imag], axis=1) if np.iscomplexobj(x) else x[:, None]
