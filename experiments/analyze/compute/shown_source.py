"""A source as it is shown: its curves at a bounded number of samples, and where they are reliable."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tycoon import Component, Doubt, Source
from tycoon.arrays import Real
from tycoon.fit_statistics import central_range

# A 95% band reaches so many standard errors to each side.
Z_95 = 1.96
# The figure and the page draw at most so many sources.
MOST_DRAWN = 300
_POINTS = 12_000
_COLOURS = ("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#17becf")
COLOURED = len(_COLOURS)


def colour(index: int) -> str:
    return _COLOURS[index] if index < COLOURED else "#a6a6a6"


@dataclass(frozen=True)
class ShownSource:
    """The curves hold one in `stride` samples of the source's span, with `times` on the file's clock.

    `central_range` (of 98%), `median` and `extremes` are rates in Hz, taken where the source is present.
    It is `supported` if the data bear out its rate for over half of its time.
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
    share_present: float
    central_range: tuple[float, float]
    median: float
    extremes: tuple[float, float]

    @classmethod
    def of(
        cls, index: int, source: Source, doubts: Sequence[Doubt], origin: float, has_orders: bool
    ) -> "ShownSource":
        ridge, present = source.ridge, source.present[source.span]
        # Such a doubt may concern only a stretch, as a pause of a voice. No rate is then taken from there.
        doubted = np.zeros(len(ridge), bool)
        for doubt in doubts:
            if doubt.kind == "unsupported" and doubt.source == index:
                first, last = (
                    max(round(time * source.fs) - source.span.start, 0) for time in (doubt.start, doubt.end)
                )
                doubted[first : last + 1] = True
        present = present & ~doubted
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
            present=present[::stride].copy(),
            share_present=present.mean(),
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
    def reliable(self) -> np.ndarray:
        return self.present & self.supported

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
