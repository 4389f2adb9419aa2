"""The time-frequency picture that every method returns."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Complex, Real, Samples
from tycoon.component import Component
from tycoon.curve import FrequencyCurve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from tycoon.source import Source


class TimeFrequency:
    """Power over time and frequency, on any ascending axes.

    Parameters
    ----------
    times : array_like
        Seconds from the first sample.
    freqs : array_like
        In Hz; signed for a complex signal.
    power : array_like
        Linear and not negative, of shape (len(freqs), len(times)).
    coefficients : array_like, optional
        From a method that can rebuild the signal: of the same shape, and scaled so that a column's sum
        (its real part, if `real`) is the sample at that time.
    components : sequence of Component, optional
        From a method that separates the signal, strongest first.
    real : bool, optional
        Whether the signal was real. By default it was, unless a frequency is negative.

    Attributes
    ----------
    sources : list of Source or None
        From a method that groups components into rhythms with harmonics, strongest first.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.signal import spectrogram
    >>> from tycoon import TimeFrequency
    >>> freqs, times, power = spectrogram(np.cos(0.5 * np.pi * np.arange(1000)), fs=100, nperseg=100)
    >>> tfr = TimeFrequency(times, freqs, power)
    >>> float(tfr.freqs[tfr.power[:, 0].argmax()])
    25.0
    """

    sources: "list[Source] | None" = None

    def __init__(
        self,
        times: ArrayLike,
        freqs: ArrayLike,
        power: ArrayLike,
        coefficients: ArrayLike | None = None,
        components: Sequence[Component] | None = None,
        *,
        real: bool | None = None,
    ) -> None:
        self.times = checks.axis("times", times)
        self.freqs = checks.axis("freqs", freqs)
        self.real = bool(self.freqs[0] >= 0) if real is None else real
        self.components = None if components is None else list(components)
        if not all(isinstance(component, Component) for component in self.components or ()):
            raise ValueError("components must each be a tycoon.Component(analytic, ridge, fs, first, length)")
        self._power = _power(power, self.shape)
        self._coefficients = None if coefficients is None else np.asarray(coefficients, dtype=complex)
        if self._coefficients is not None:
            _check_grid("coefficients", self._coefficients, self.shape)

    @property
    def shape(self) -> tuple[int, int]:
        """(rows, columns) of the picture."""
        return len(self.freqs), len(self.times)

    @property
    def power(self) -> Real:
        """The picture: a row for each of `freqs`, and a column for each of `times`."""
        return self._power

    @property
    def coefficients(self) -> Complex | None:
        """The complex picture that `reconstruct` sums, if the method gives one."""
        return self._coefficients

    def ridges(self, count: int) -> Real:
        """The strongest curves of the picture, each on one mode even where modes cross.

        It reads `power` alone, by the same rule for every method. `tycoon.modes` gives their waveforms.

        Parameters
        ----------
        count : int
            How many, at most 64. Ask for no more than there are: a spare one may split a mode at a crossing.

        Returns
        -------
        numpy.ndarray
            In Hz, of shape (count, len(times)), strongest first. A curve goes straight on where its mode is
            not seen. It is NaN throughout if the picture has nothing left for it.

        Examples
        --------
        >>> import numpy as np
        >>> from tycoon import TimeFrequency
        >>> freqs = np.arange(40.0)[:, None]
        >>> power = np.exp(-((freqs - [10, 10.4, 10.8]) ** 2) / 8) + 2 * np.exp(-((freqs - 30) ** 2) / 8)
        >>> TimeFrequency([0, 1, 2], freqs[:, 0], power).ridges(2).round(1)
        array([[30. , 30. , 30. ],
               [10. , 10.4, 10.8]])
        """
        from tycoon.ridges.extraction import extract

        return extract(self.times, self.freqs, self.power, checks.count("count", count))

    def reconstruct(
        self, curve: ArrayLike | FrequencyCurve | None = None, half_width: float | None = None
    ) -> Samples:
        """Rebuild the signal, or only what lies within `half_width` Hz of `curve`.

        Parameters
        ----------
        curve : float, array_like or FrequencyCurve, optional
            One frequency in Hz, or one for each of `times` (NaN where nothing is wanted), or a curve on
            times of its own.
        half_width : float, optional
            In Hz. Give both or neither.

        Returns
        -------
        numpy.ndarray
            The waveform; complex if the signal was.

        Examples
        --------
        >>> from tycoon import TimeFrequency
        >>> tfr = TimeFrequency([0, 1], [5, 20], [[1, 4], [9, 16]], coefficients=[[1, 2], [3, 4]])
        >>> tfr.reconstruct(), tfr.reconstruct(20, half_width=2)
        (array([4., 6.]), array([3., 4.]))
        """
        if curve is None and half_width is None:
            return self._whole_signal()
        centre = curve.at(self.times) if isinstance(curve, FrequencyCurve) else np.asarray(curve, dtype=float)
        if curve is None or centre.shape not in ((), self.times.shape):
            raise ValueError(f"curve must be one frequency in Hz, or {len(self.times)}: one for each time")
        inside = np.abs(self.freqs[:, None] - centre) <= checks.positive("half_width", half_width)
        return self._invertible().sum(axis=0, where=inside)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        clip: float = 0.999,
        cmap: str = "gray_r",
        db: float | None = None,
        inset: Sequence[float] | None = None,
    ) -> "Axes":
        """Draw the power, by default on a linear scale and clipped at the quantile `clip` as in the paper.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default a new figure.
        clip : float
            Power above this quantile is drawn alike. 1 clips nothing.
        cmap : str
            A Matplotlib colour map.
        db : float, optional
            Draw in decibels, down to so many under the clipping level, with a colour bar.
        inset : (float, float, float, float), optional
            Show this box enlarged in a corner: its first and last time, and lowest and highest frequency.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> from tycoon import TimeFrequency
        >>> TimeFrequency([0, 1], [5, 20], [[1, 4], [9, 16]]).plot(Figure().subplots()).get_ylabel()
        'Frequency (Hz)'
        """
        from tycoon.plotting import draw

        return draw(self.times, self.freqs, self.power, ax, clip, cmap, db, inset)

    def to_dataframe(self, hop: int | None = None) -> "DataFrame":
        """The sources as a table or, from a method that gives none, the components.

        Parameters
        ----------
        hop : int, optional
            By default there is a row for each source. With `hop`, there is a row for one in so many
            samples of each: its `time_s`, `frequency_hz`, `frequency_sd_hz`, `phase_rad` and `present`.

        Returns
        -------
        pandas.DataFrame
            Its index is the place in `sources`, or in `components`.

        Examples
        --------
        >>> import numpy as np
        >>> import tycoon
        >>> tfr = tycoon.track_transform(np.cos(0.2 * np.pi * np.arange(500)), fs=100)
        >>> tfr.to_dataframe()[["end_s", "median_hz", "harmonics"]].round(2).to_dict("records")
        [{'end_s': 4.99, 'median_hz': 10.0, 'harmonics': 1}]
        """
        from tycoon import frames

        name, parts = ("component", self.components) if self.sources is None else ("source", self.sources)
        if parts is None:
            raise ValueError("this method separates nothing, so it has no table: try tycoon.track_transform")
        return (
            frames.overview(name, parts)
            if hop is None
            else frames.by_sample(name, parts, checks.count("hop", hop))
        )

    def _repr_html_(self) -> str:
        """What a notebook shows: any doubts, the picture and the sources."""
        from tycoon.plotting import as_html

        lines = [f"<p><code>{escape(repr(self))}</code></p>"]
        lines += [f"<p><b>Doubt:</b> {escape(str(doubt))}</p>" for doubt in getattr(self, "doubts", ())]
        picture = self._preview()
        lines.append(as_html(picture.times, picture.freqs, picture.power))
        if self.sources or self.components:
            lines.append(self.to_dataframe().to_html(max_rows=12, float_format="{:.5g}".format))
        return "\n".join(lines)

    def _preview(self) -> "TimeFrequency":
        return self

    def _whole_signal(self) -> Samples:
        if self._coefficients is None and self.components:
            return np.sum([component.signal for component in self.components], axis=0)
        return self._invertible().sum(axis=0)

    def _invertible(self) -> Samples:
        if self.coefficients is None:
            raise ValueError("this method gives no coefficients, so the signal cannot be rebuilt from it")
        return self.coefficients.real if self.real else self.coefficients

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {len(self.freqs)} rows "
            f"from {self.freqs[0]:g} to {self.freqs[-1]:g} Hz, "
            f"{len(self.times)} columns from {self.times[0]:g} to {self.times[-1]:g} s>"
        )


def _check_grid(name: str, grid: np.ndarray, shape: tuple[int, int]) -> None:
    if grid.shape != shape:
        hint = ": transpose it" if grid.shape[::-1] == shape else ""
        raise ValueError(f"{name} has shape {grid.shape}, not len(freqs) × len(times) = {shape}{hint}")
    if not np.isfinite(grid).all():
        raise ValueError(f"{name} holds NaN or infinity")


def _power(values: ArrayLike, shape: tuple[int, int]) -> Real:
    power = np.asarray(values)
    if power.dtype.kind not in "biuf":
        raise ValueError(f"power must be real, not {power.dtype}: pass abs(coefficients) ** 2")
    _check_grid("power", power, shape)
    if power.min() < 0:
        raise ValueError(
            "power has negative values. If it is a signed distribution, such as Wigner-Ville's, pass "
            "np.maximum(power, 0) or abs(power), and say which: they score differently. "
            "If it is in decibels, pass linear power"
        )
    return power.astype(float, copy=False)
