"""What the track solver returns: sources, their components, and a picture drawn from them on demand."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Complex, Real, Samples
from tycoon.deferred import Deferred, check_size
from tycoon.doubt import Doubt
from tycoon.jit import in_order
from tycoon.result import TimeFrequency
from tycoon.source import Source
from tycoon.tracks.sources import Axes, FittedSource, Harmonic

# The narrowest Gaussian, in rows, whose power does not depend on where it falls between rows.
_WIDTH, _REACH = 0.8, 3


class RenderedTracks(TimeFrequency):
    """What `TrackResult.render` returns: it shares that result's `components`, `sources` and `doubts`."""

    doubts: list[Doubt]


class TrackResult(Deferred):
    """The result of `track_transform`.

    Attributes
    ----------
    sources : list of Source
        Strongest first, or in the order of `expect`.
    doubts : list of Doubt
        Reasons to distrust this result; empty if none was found.
    components : list of Component
        The harmonics of all sources, strongest first.
    residual : numpy.ndarray
        The input less the components: noise, interference, offset and trend. NaN at a missing sample.
    settings : dict
        The `noise`, `sigma` and `band` that were given or chosen. `scale` repeats `sigma`.
    converged : bool
        Whether the search ran out of improvements in every window, and not out of rounds or trials.

    Examples
    --------
    >>> import numpy as np
    >>> import tycoon
    >>> x = 5 + np.cos(np.arange(500.0))
    >>> tfr = tycoon.track_transform(x, fs=1)
    >>> len(tfr.sources), bool(np.allclose(tfr.reconstruct() + tfr.residual, x))
    (1, True)
    """

    sources: list[Source]
    doubts: list[Doubt]

    def __init__(
        self,
        x: Samples,
        axes: Axes,
        sources: list[FittedSource],
        hop: int,
        rows: int,
        settings: dict[str, Any],
        converged: bool,
        as_expected: bool,
    ) -> None:
        fitted, top = np.zeros_like(np.atleast_2d(x)), 0.0
        for source in sources:
            waveform = source.waveform()
            fitted[:, source.span] += waveform
            source.energy = float(np.sum(np.abs(waveform) ** 2))
            top = max(top, float(np.abs(source.harmonics[-1].ridge).max()))
        if settings["band"] is None:
            high = 1.5 * top if 0 < top < axes.fs / 8 else axes.fs / 2
            settings["band"] = 0.0 if axes.real else -high, high
        low, high = settings["band"]
        times, fitted = np.arange(0, x.shape[-1], hop) / axes.fs, axes.like_input(fitted)
        super().__init__(times, np.linspace(low, high, rows), fitted, x - fitted, settings)
        self.sources = [*sorted(sources, key=lambda s: (s.prior.request or 0) if as_expected else -s.energy)]
        harmonics = [
            harmonic for source in sources for harmonic in source.harmonics if isinstance(harmonic, Harmonic)
        ]
        self._harmonics = sorted(harmonics, key=lambda harmonic: -harmonic.approximate_norm())
        self.components = list(self._harmonics)
        self.converged = converged
        self.doubts = []
        self._axes, self._hop = axes, hop
        self._strongest = int(np.argmax(np.linalg.norm(np.atleast_2d(fitted), axis=1)))

    def render(
        self, *, hop: int = 1, band: ArrayLike | None = None, rows: int | None = None
    ) -> RenderedTracks:
        """Another picture of the same components.

        Parameters
        ----------
        hop : int
            A column is drawn for one in so many samples.
        band : (float, float), optional
            The frequencies drawn, in Hz; by default those of this picture.
        rows : int, optional
            How many frequencies; by default as many as this picture has.

        Returns
        -------
        TimeFrequency
            With the same `components`, `sources` and `doubts`.

        Examples
        --------
        >>> import numpy as np
        >>> import tycoon
        >>> tfr = tycoon.track_transform(np.cos(np.arange(500.0)), fs=1)
        >>> tfr.render(hop=10, band=(0.1, 0.2), rows=21).shape
        (21, 50)
        """
        hop = checks.count("hop", hop)
        rows = len(self.freqs) if rows is None else checks.count("rows", rows, 2)
        check_size(rows, -(-self._axes.shape[-1] // hop))
        limits = checks.band(
            self.settings["band"] if band is None else band, self._axes.fs, signed=not self.real
        )
        freqs, times = np.linspace(*limits, rows), np.arange(0, self._axes.shape[-1], hop) / self._axes.fs
        picture = RenderedTracks(
            times,
            freqs,
            self._power_at(hop, freqs),
            self._draw(hop, freqs, self._strongest),
            self.components,
            real=self.real,
        )
        picture.sources, picture.doubts = self.sources, self.doubts
        return picture

    @property
    def power(self) -> Real:
        """Summed over the channels."""
        if "_power" not in vars(self):
            self._power = self._power_at(self._hop, self.freqs)
        return self._power

    def _cells(self) -> tuple[np.ndarray, float]:
        return self._draw(self._hop, self.freqs, self._strongest), 1.0

    def _power_at(self, hop: int, freqs: Real) -> Real:
        columns = -(-self._axes.shape[-1] // hop)
        check_size(len(freqs), columns)
        power = np.zeros((len(freqs), columns))
        curves = list(self._curves(hop, freqs))
        for channel in range(len(np.atleast_2d(self.residual))):
            cells = np.zeros(power.shape, complex)
            for column, values, places in curves:
                _paint(cells, column, values[channel], places)
            for column, _, places in curves:
                _collect(power, cells, column, places)
        return power

    def _draw(self, hop: int, freqs: Real, channel: int) -> Complex:
        """Sum the components coherently, each as a narrow Gaussian whose rows add up to its value."""
        columns = -(-self._axes.shape[-1] // hop)
        check_size(len(freqs), columns)
        cells = np.zeros((len(freqs), columns), complex)
        for column, values, places in self._curves(hop, freqs):
            _paint(cells, column, values[channel], places)
        return cells

    def _curves(self, hop: int, freqs: Real) -> Iterator[tuple[int, Complex, Real]]:
        """For each section of each component: its first column, its values, and its fractional rows."""
        for harmonic in self._harmonics:
            for samples, values, hertz in harmonic.sample_sections(hop):
                if len(samples):
                    yield samples[0] // hop, values, (hertz - freqs[0]) / (freqs[1] - freqs[0])


@in_order
def _paint(cells: Complex, column: int, values: Complex, positions: Real) -> None:
    weights = np.empty(2 * _REACH + 1)
    for n, position in enumerate(positions):
        if -0.5 < position < len(cells) - 0.5:
            first, stop = max(round(position) - _REACH, 0), min(round(position) + _REACH + 1, len(cells))
            total = 0.0
            for row in range(first, stop):
                weights[row - first] = math.exp(-0.5 * ((row - position) / _WIDTH) ** 2)
                total += weights[row - first]
            for row in range(first, stop):
                cells[row, column + n] += weights[row - first] / total * values[n]


@in_order
def _collect(power: Real, cells: Complex, column: int, positions: Real) -> None:
    """Move the power of the painted cells alone, as nearly all others are empty."""
    for n, position in enumerate(positions):
        if -0.5 < position < len(cells) - 0.5:
            for row in range(max(round(position) - _REACH, 0), min(round(position) + _REACH + 1, len(cells))):
                power[row, column + n] += cells[row, column + n].real ** 2 + cells[row, column + n].imag ** 2
                cells[row, column + n] = 0
