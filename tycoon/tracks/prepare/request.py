"""A checked request, at the solver's rate and in its units, from which each window's problem is cut."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import minimum_filter1d

from tycoon.arrays import Real, Samples
from tycoon.band import band_pass
from tycoon.tracks.model.form import MOST_HARMONICS
from tycoon.tracks.model.problem import Problem, Role, detrended
from tycoon.tracks.prepare.interference import cancelled
from tycoon.tracks.prepare.loudness import loudness
from tycoon.tracks.prepare.mishaps import mended
from tycoon.tracks.prepare.resampling import decimated, decimation, energy_quantile
from tycoon.tracks.prepare.trend import subtract_drift, trend_spacing
from tycoon.tracks.settings import Effort, Prices
from tycoon.windows import overlapping

# A window has about the first number of samples, or more, up to the second, to hold enough cycles.
_WINDOW, _LONGEST_WINDOW, _CYCLES = 2**14, 2**18, 32
# A window is not magnified beyond this share of the whole signal's size, or rounding would become signal.
_QUIETEST = 1e-5
# A passage lasts so many of the slowest cycles; if no rate is told, so many samples or a sixth of the window.
_PASSAGE_CYCLES, _PASSAGE = 3, 1000


@dataclass(frozen=True)
class Request:
    """`signal` is channels × parts × time, with one in `factor` samples, in units of `unit` by channel.

    Frequencies are in cycles a sample at that rate, and `dropouts` in the caller's samples. The other fields
    are as in `Problem`.
    """

    signal: Real
    present: Real
    unit: Real
    factor: int
    band: tuple[float, float]
    roles: tuple[Role, ...]
    variance: Real | None
    dropouts: list[slice]

    @classmethod
    def of(
        cls,
        x: Samples,
        references: Samples | None,
        band: tuple[float, float],
        roles: tuple[Role, ...],
        noise: float | None,
        keep_trend: bool = False,
    ) -> "Request":
        """From channels × time, with NaN where a sample is missing, and frequencies in cycles a sample."""
        rows, dropouts = zip(*map(mended, x), strict=True)
        present = ~np.isnan(rows)
        steps = x - np.array(rows)
        x, unit = _standardised(np.array(rows))
        if not keep_trend:
            subtract_drift(x, steps, unit, band, _slowest(roles))
        told = [role for role in roles if role.told]
        if references is not None:
            rate = np.abs([role.rates for role in told]).mean() if told else energy_quantile(_parts(x), 0.5)
            x = cancelled(x, _standardised(references)[0], rate)
        signal = _parts(np.array([band_pass(row, band) for row in x]))

        tops = [max(np.abs(role.rates)) * (1 if role.orders is None else role.orders[-1]) for role in roles]
        highest = max(
            top * (MOST_HARMONICS if role.orders is None else 1.2)
            for top, role in zip(tops, roles, strict=True)
        )
        needed, factor = max(top * role.told for top, role in zip(tops, roles, strict=True)), 1
        # A filter would smear many gaps.
        if np.diff(present).mean() < 0.005:
            factor = decimation(_evened(signal, _slowest(roles)), min(max(np.abs(band)), highest), needed)

        def scaled(limits: tuple[float, float]) -> tuple[float, float]:
            return max(float(limits[0] * factor), -0.5), min(float(limits[1] * factor), 0.5)

        roles = tuple(
            replace(
                role,
                rates=scaled(role.rates),
                near=None if role.near is None else factor * role.near[::factor],
            )
            for role in roles
        )
        variance = None if noise is None else np.minimum(noise / unit, 1e6) ** 2 / factor / signal.shape[1]
        mask = (present if present.all() else minimum_filter1d(present, factor))[:, ::factor].astype(float)
        lost = sorted({(each.start, each.stop) for row in dropouts for each in row})
        signal = decimated(signal, factor) * mask[:, None]
        return cls(signal, mask, unit, factor, scaled(band), roles, variance, [slice(*each) for each in lost])

    def windows(self, scale: float | None) -> list[slice]:
        slow = _slowest(self.roles) or energy_quantile(self.signal, 0.5)
        slowly = 10 * max(role.least_scale for role in self.roles)
        size = int(np.clip(_CYCLES * max(1 / slow, slowly, scale or 0), _WINDOW, _LONGEST_WINDOW))
        return overlapping(self.signal.shape[2], size, size // 8)

    def problem(self, window: slice, prices: Prices, effort: Effort) -> tuple[Problem, Real]:
        """With a variance of 1 in each channel, and that channel's unit."""
        x, present = self.signal[..., window], np.ascontiguousarray(self.present[:, window])
        slowest, length = _slowest(self.roles), x.shape[2]
        spacing, level = trend_spacing(x, present, slowest), np.ones(present.shape)
        passage = min(_PASSAGE_CYCLES / slowest if slowest else _PASSAGE, length / 6)
        sounding = present * _sounding(x)
        # A loud passage bends the trend, and that hides the quiet ones beside it.
        for _ in range(3):
            x = detrended(x, present / level**2, spacing)
            if ((level := loudness(x, sounding, passage)) == 1).all():
                break
        size = np.sqrt(np.sum(x**2, axis=(1, 2)) / np.maximum(x.shape[1] * present.sum(axis=1), 1))
        size = np.maximum(size, _QUIETEST)
        variance = None if self.variance is None else self.variance / size**2
        roles = tuple(
            role if role.near is None else replace(role, near=role.near[window]) for role in self.roles
        )
        problem = Problem(
            x / size[:, None, None],
            present,
            level,
            spacing,
            self.band,
            roles,
            variance,
            prices,
            effort,
            prices.model_error,
        )
        return problem, self.unit * size


def _slowest(roles: tuple[Role, ...]) -> float:
    """The lowest frequency at which a source may sound, or 0."""
    lows = [0 if role.allows(0) or not role.told else min(np.abs(role.rates)) for role in roles]
    return float(
        min(
            low * (1 if r.orders is None else min(r.orders[0], 1)) for low, r in zip(lows, roles, strict=True)
        )
    )


def _evened(x: Real, slowest: float) -> Real:
    """Without a trend that was told or loud passages, which would decide alone what may be lost."""
    ones = np.ones((len(x), x.shape[2]))
    sounding = _sounding(x)
    x = detrended(x, ones, trend_spacing(x, ones, slowest)) if slowest else x
    return x / loudness(x, sounding, x.shape[2] / 6)[:, None]


def _sounding(x: Real) -> Real:
    """0 in digital silence."""
    return (np.abs(np.diff(x, append=np.inf)).sum(axis=1) > 1e-12).astype(float)


def _standardised(x: Samples) -> tuple[Samples, Real]:
    """Each channel with mean 0 and variance 1, and its unit. Gaps are bridged, or a filter would ring."""
    samples, peak = np.arange(x.shape[1]), np.maximum(np.abs(np.nan_to_num(x)).max(axis=1), 1e-300)
    # Dividing first keeps the squares of very large or small values in range.
    x = x / peak[:, None]
    for row, missing in zip(x, np.isnan(x), strict=True):
        if missing.any():
            row[missing] = (
                0 if missing.all() else np.interp(samples[missing], samples[~missing], row[~missing])
            )
    x -= x.mean(axis=1, keepdims=True)
    spread = np.maximum(x.std(axis=1), 1e-13)
    return x / spread[:, None], peak * spread


def _parts(x: Samples) -> Real:
    return np.stack([x.real, x.imag], axis=1) if np.iscomplexobj(x) else x[:, None]
