"""The whole signal, mended and at the solver's sampling rate, from which each window's problem is cut."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from tycoon.arrays import Real, Samples
from tycoon.band import band_pass
from tycoon.interference import cancel_interference
from tycoon.tracks.constants import Constants, Preparation
from tycoon.tracks.model.problem import Problem, detrend
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.waveform import MAX_HARMONICS
from tycoon.tracks.prepare.artefacts import mend_artefacts
from tycoon.tracks.prepare.loudness import estimate_loudness
from tycoon.tracks.prepare.resampling import HIGHEST, choose_decimation, decimate, energy_quantile
from tycoon.tracks.prepare.trend import subtract_drift, trend_spacing
from tycoon.windows import overlapping

# A window is not magnified beyond this share of the whole signal's size, or rounding would become signal.
_QUIETEST = 1e-5
# With more edges of gaps than this for each sample, a signal is not decimated: the filter would smear them.
_MANY_GAPS = 0.005
# A loud or quiet passage need not be longer than the signal over this.
_PASSAGES = 6
# In samples. Fewer may lie on a straight line by the chance of quantisation.
_SHORTEST_SILENCE = 8

_SourcePriors = tuple[SourcePrior, ...]


@dataclass(frozen=True)
class PreparedSignal:
    """`signal` has one in `factor` of the caller's samples, in units of `unit` by channel.

    `sounding` is false in digital silence, and `dropouts` are in the caller's samples. The other fields are
    as in `Problem`.
    """

    signal: Real
    present: Real
    sounding: np.ndarray
    unit: Real
    factor: int
    band: tuple[float, float]
    source_priors: _SourcePriors
    variance: Real | None
    dropouts: list[slice]
    constants: Constants

    @classmethod
    def of(
        cls,
        x: Samples,
        references: Samples | None,
        band: tuple[float, float],
        priors: _SourcePriors,
        noise: float | None,
        constants: Constants,
        keep_trend: bool = False,
    ) -> "PreparedSignal":
        """From channels × time, with NaN where a sample is missing, and frequencies in cycles a sample."""
        rows, dropouts = zip(*map(mend_artefacts, x), strict=True)
        present = ~np.isnan(rows)
        steps = x - np.array(rows)
        x, unit = _standardise(np.array(rows))
        sounding = _is_sounding(x)
        if not keep_trend:
            subtract_drift(x, steps, unit, band, _lowest_frequency(priors))
        if references is not None:
            given = [prior.rate_range for prior in priors if prior.range_given]
            rate = np.abs(given).mean() if given else energy_quantile(_split_parts(x), 0.5)
            x = cancel_interference(x, _standardise(references)[0], rate)
        signal = _split_parts(np.array([band_pass(row, band) for row in x]))

        has_many_gaps = np.diff(present).mean() >= _MANY_GAPS
        factor = 1 if has_many_gaps else _decimation(signal, sounding, band, priors, constants.preparation)
        mask = (present if present.all() else minimum_filter1d(present, factor))[:, ::factor].astype(float)
        variance = None if noise is None else np.minimum(noise / unit, 1e6) ** 2 / factor / signal.shape[1]
        stretches = sorted({(each.start, each.stop) for row in dropouts for each in row})
        return cls(
            decimate(signal, factor) * mask[:, None],
            mask,
            np.ascontiguousarray(sounding[:, ::factor]),
            unit,
            factor,
            _decimate_band(band, factor),
            tuple(_decimate_prior(prior, factor) for prior in priors),
            variance,
            [slice(*each) for each in stretches],
            constants,
        )

    def windows(self, sigma: float | None) -> list[slice]:
        constants = self.constants.preparation
        period = 1 / (_lowest_frequency(self.source_priors) or energy_quantile(self.signal, 0.5))
        longest = max(period, 10 * max(prior.min_sigma for prior in self.source_priors), sigma or 0)
        size = np.clip(
            constants.window_cycles * longest, constants.window_samples, constants.max_window_samples
        )
        return overlapping(self.signal.shape[2], int(size), int(size) // 8)

    def excerpt(self, window: slice, factor: int) -> "PreparedSignal":
        """One in `factor` of the samples of a window that has no gaps, less the filter's aliased skirt."""
        low, high = _decimate_band(self.band, factor)
        band = max(low, -HIGHEST), min(high, HIGHEST)
        x = decimate(self.signal[..., window], factor)
        x = x[:, 0] + 1j * x[:, 1] if x.shape[1] == 2 else x[:, 0]
        return replace(
            self,
            signal=_split_parts(np.array([band_pass(row, band) for row in x])),
            present=self.present[:, window][:, ::factor],
            sounding=self.sounding[:, window][:, ::factor],
            factor=self.factor * factor,
            band=band,
            source_priors=tuple(_decimate_prior(prior, factor) for prior in self.source_priors),
            variance=None if self.variance is None else self.variance / factor,
        )

    def problem(self, window: slice) -> tuple[Problem, Real]:
        """With a variance of 1 in each channel, and that channel's unit."""
        x, present = self.signal[..., window], np.ascontiguousarray(self.present[:, window])
        constants, lowest = self.constants.preparation, _lowest_frequency(self.source_priors)
        spacing, loudness = trend_spacing(x, present, lowest), np.ones(present.shape)
        passage = constants.passage_cycles / lowest if lowest else constants.passage_samples
        sounding = present * self.sounding[:, window]
        # A loud passage bends the trend, and that hides the quiet ones beside it.
        for _ in range(3):
            x = detrend(x, present / loudness**2, spacing)
            loudness = estimate_loudness(x, sounding, min(passage, x.shape[2] / _PASSAGES), constants)
            if (loudness == 1).all():
                break
        size = np.sqrt(np.sum(x**2, axis=(1, 2)) / np.maximum(x.shape[1] * present.sum(axis=1), 1))
        size = np.maximum(size, _QUIETEST)
        problem = Problem(
            x / size[:, None, None],
            present,
            loudness,
            spacing,
            self.band,
            tuple(_slice_rough_rate(prior, window) for prior in self.source_priors),
            None if self.variance is None else self.variance / size**2,
            self.constants,
            floor=self.constants.penalties.model_error,
        )
        return problem, self.unit * size


def _decimation(
    x: Real, sounding: np.ndarray, band: tuple[float, float], priors: _SourcePriors, constants: Preparation
) -> int:
    highest = needed = 0.0
    for prior in priors:
        top = max(np.abs(prior.rate_range)) * (1 if prior.orders is None else prior.orders[-1])
        highest = max(highest, top * (MAX_HARMONICS if prior.orders is None else 1.2))
        needed = max(needed, top * prior.range_given)
    # A trend or a loud passage would otherwise decide alone what may be lost.
    ones = np.ones(sounding.shape)
    if lowest := _lowest_frequency(priors):
        x = detrend(x, ones, trend_spacing(x, ones, lowest))
    x = x / estimate_loudness(x, sounding * ones, x.shape[2] / _PASSAGES, constants)[:, None]
    return choose_decimation(x, min(max(np.abs(band)), highest), needed, constants)


def _decimate_band(limits: tuple[float, float], factor: int) -> tuple[float, float]:
    return max(float(limits[0] * factor), -0.5), min(float(limits[1] * factor), 0.5)


def _decimate_prior(prior: SourcePrior, factor: int) -> SourcePrior:
    rough_rate = None if prior.rough_rate is None else factor * prior.rough_rate[::factor]
    return replace(prior, rate_range=_decimate_band(prior.rate_range, factor), rough_rate=rough_rate)


def _slice_rough_rate(prior: SourcePrior, window: slice) -> SourcePrior:
    return prior if prior.rough_rate is None else replace(prior, rough_rate=prior.rough_rate[window])


def _lowest_frequency(priors: _SourcePriors) -> float:
    """At which a source may sound; 0 if that is not known."""
    if any(prior.allows(0) or not prior.range_given for prior in priors):
        return 0.0
    orders = [1 if prior.orders is None else min(prior.orders[0], 1) for prior in priors]
    return float(min(min(np.abs(p.rate_range)) * order for p, order in zip(priors, orders, strict=True)))


def _is_sounding(x: Samples) -> np.ndarray:
    """Channels × time: false in digital silence, and on the straight line that fills a gap.

    Any filter would hide these, and they would then pass for the quietest of passages.
    """
    bends = np.abs(np.diff(x, 2, prepend=x[:, :1], append=x[:, -1:])) > 1e-12
    return maximum_filter1d(bends, _SHORTEST_SILENCE)


def _standardise(x: Samples) -> tuple[Samples, Real]:
    """Each channel with mean 0 and variance 1, and its unit. Gaps are bridged, or a filter would ring."""
    samples, peak = np.arange(x.shape[1]), np.maximum(np.abs(np.nan_to_num(x)).max(axis=1), 1e-300)
    # Dividing first keeps the squares of very large or small values in range.
    x = x / peak[:, None]
    for row, missing in zip(x, np.isnan(x), strict=True):
        if missing.all():
            row[:] = 0
        elif missing.any():
            row[missing] = np.interp(samples[missing], samples[~missing], row[~missing])
    x -= x.mean(axis=1, keepdims=True)
    spread = np.maximum(x.std(axis=1), 1e-13)
    return x / spread[:, None], peak * spread


def _split_parts(x: Samples) -> Real:
    return np.stack([x.real, x.imag], axis=1) if np.iscomplexobj(x) else x[:, None]
