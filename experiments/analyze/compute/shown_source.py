"""A source as it is shown: its curves at a bounded number of samples, and where they are reliable."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tycoon import Component, Doubt, Source
from tycoon.arrays import Real
from tycoon.fit_statistics import central_range

# A 95% band reaches so many standard errors to each side.
Z_95 = 1.96
# The figure and the page draw at most so many sources.
MOST_DRAWN = 300
_POINTS = 12_000
# In cycles. A clean pulse train is blank between its pulses, but not for so long.
_LONGEST_REST = 2
_COLOURS = ("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#17becf")
COLOURED = len(_COLOURS)


def colour(index: int) -> str:
    return _COLOURS[index] if index < COLOURED else "#a6a6a6"


@dataclass(frozen=True)
class ShownSource:
    """The curves hold one in `stride` samples of the source's span, with `times` on the file's clock.

    `central_range` (of 98%), `median` and `extremes` are rates in Hz, taken where the source is present.
    It is `supported` if the data bear out its rate for over half of its time. `present` has every sample
    of the span. `gaps` holds the first and last time of each blank stretch of the recording that it crosses.
    """

    number: int
    source: Source
    supported: bool
    has_orders: bool
    stride: int
    times: Real
    rate: Real
    rate_sd: Real
    present: np.ndarray
    gaps: Real
    central_range: tuple[float, float]
    median: float
    extremes: tuple[float, float]

    @classmethod
    def of(
        cls, index: int, source: Source, doubts: Sequence[Doubt], blank: Real, origin: float, has_orders: bool
    ) -> "ShownSource":
        """`doubts` and the `blank` stretches of the recording are on the file's clock."""

        def sample(times: ArrayLike) -> np.ndarray:
            places = np.rint((np.asarray(times) - origin) * source.fs).astype(int) - source.span.start
            return np.clip(places, 0, len(ridge))

        ridge = source.ridge
        is_gap, guessed = _find_gaps(sample(blank), np.abs(ridge) / source.fs)
        # Such a doubt may concern only a stretch, as a pause of a voice. No rate is then taken from there.
        doubted = np.zeros(len(ridge), bool)
        for doubt in doubts:
            if doubt.kind == "unsupported" and doubt.source == index:
                first, last = sample([doubt.start, doubt.end])
                doubted[first : last + 1] = True
        present = source.present[source.span] & ~doubted & ~guessed
        supported = bool(doubted.mean() < 0.5 and source.evidence > 0 and present.any())
        counted = present if present.any() else ~present
        stride, rates = math.ceil(len(ridge) / _POINTS), ridge[counted]
        times = origin + np.arange(source.span.start, source.span.stop, stride) / source.fs
        return cls(
            index + 1,
            source,
            supported,
            has_orders,
            stride,
            times,
            rate=ridge[::stride].copy(),
            rate_sd=source.frequency_sd[source.span][::stride].copy(),
            present=present,
            gaps=blank[is_gap],
            central_range=central_range(
                ridge, counted, source.fs, len(source.harmonics) > 1 and not has_orders
            ),
            median=np.nanmedian(rates),
            extremes=(np.nanmin(rates), np.nanmax(rates)),
        )

    @property
    def colour(self) -> str:
        return colour(self.number - 1)

    @property
    def share_present(self) -> float:
        return float(self.present.mean())

    @property
    def reliable(self) -> np.ndarray:
        """At each of `times`."""
        return self.present[:: self.stride] & self.supported

    def amplitude(self, harmonic: Component) -> tuple[Real, Real]:
        """That of one of its harmonics, with the standard error, in the channel where it is strongest."""
        if hasattr(harmonic, "excerpt"):
            samples = np.arange(harmonic.span.start, harmonic.span.stop, self.stride)
            sizes, errors = harmonic.excerpt(samples)[3:5]
        else:
            sizes, errors = (
                np.atleast_2d(x)[:, :: self.stride] for x in (abs(harmonic.analytic), harmonic.envelope_sd)
            )
        channel = np.argmax(sizes.sum(axis=1))
        return sizes[channel], errors[channel]


def _find_gaps(blank: np.ndarray, rate: Real) -> tuple[np.ndarray, np.ndarray]:
    """Which blank stretches are too long for a rest between cycles, and at which samples a rate is a guess.

    `blank` holds their starts and stops, and `rate` is in cycles a sample.
    """
    lengths = blank[:, 1] - blank[:, 0]
    is_gap = lengths * np.nanmax(rate, initial=0) > _LONGEST_REST
    cycles, guessed = np.nancumsum(rate), np.zeros(len(rate), bool)
    for k in np.flatnonzero(is_gap):
        (start, stop), length = blank[k], lengths[k]
        # Within a gap the rate may be far off, so most of this window lies outside it.
        usual = np.nanmedian(rate[max(start - 2 * length, 0) : stop + 2 * length])
        is_gap[k] = length * usual > _LONGEST_REST
        if is_gap[k]:
            # The cycles that reach into a gap are guesses too.
            first, last = np.searchsorted(cycles, [cycles[start] - 1, cycles[stop - 1] + 1])
            guessed[first : last + 1] = True
    return is_gap, guessed
