"""The time-frequency picture that every method returns."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Complex, Real
from tycoon.component import Component

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class TimeFrequency:
    """Power over time and frequency, on any ascending axes.

    `times` is in seconds from the first sample and `freqs` in Hz; `power` is len(freqs) × len(times).
    A method that can rebuild the signal also gives `coefficients`, of the same shape, scaled so that
    the real part of a column's sum is the sample at that time. One that separates the signal gives
    `components`, strongest first.
    """

    def __init__(
        self,
        times: ArrayLike,
        freqs: ArrayLike,
        power: ArrayLike,
        coefficients: ArrayLike | None = None,
        components: Sequence[Component] | None = None,
    ) -> None:
        self.times = _axis("times", times)
        self.freqs = _axis("freqs", freqs)
        self.components = None if components is None else list(components)
        if not all(isinstance(component, Component) for component in self.components or ()):
            raise ValueError("components must each be a tycoon.Component(analytic, ridge, fs, first, length)")
        self._power = _power(power, self.shape)
        self._coefficients = None if coefficients is None else np.asarray(coefficients, dtype=complex)
        if self._coefficients is not None:
            _check_grid("coefficients", self._coefficients, self.shape)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.freqs), len(self.times)

    @property
    def power(self) -> Real:
        return self._power

    @property
    def coefficients(self) -> Complex | None:
        return self._coefficients

    def reconstruct(self, curve: ArrayLike | None = None, half_width: float | None = None) -> Real:
        """Rebuild the signal, or only what lies within `half_width` Hz of `curve`.

        `curve` is one frequency in Hz, or one for each of `times` (NaN where nothing is wanted).
        """
        if curve is None and half_width is None:
            return self._whole_signal()
        centre = np.asarray(curve, dtype=float)
        if curve is None or centre.shape not in ((), self.times.shape):
            raise ValueError(f"curve must be one frequency in Hz, or {len(self.times)}: one for each time")
        inside = np.abs(self.freqs[:, None] - centre) <= checks.positive("half_width", half_width)
        return self._invertible().real.sum(axis=0, where=inside)

    def plot(self, ax: "Axes | None" = None, *, clip: float = 0.999, cmap: str = "gray_r") -> "Axes":
        """Draw the power on a linear scale, clipped at the quantile `clip` as in the paper."""
        from tycoon.plotting import draw

        return draw(self.times, self.freqs, self.power, ax, clip, cmap)

    def _whole_signal(self) -> Real:
        if self._coefficients is None and self.components:
            return np.sum([component.signal for component in self.components], axis=0)
        return self._invertible().real.sum(axis=0)

    def _invertible(self) -> Complex:
        if self.coefficients is None:
            raise ValueError("this method gives no coefficients, so the signal cannot be rebuilt from it")
        return self.coefficients

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {len(self.freqs)} rows "
            f"from {self.freqs[0]:g} to {self.freqs[-1]:g} Hz, "
            f"{len(self.times)} columns from {self.times[0]:g} to {self.times[-1]:g} s>"
        )


def _axis(name: str, values: ArrayLike) -> Real:
    axis = np.asarray(values)
    if axis.dtype.kind not in "iuf" or axis.ndim != 1 or len(axis) == 0:
        raise ValueError(
            f"{name} must be a one-dimensional array of real numbers, not {axis.dtype} {axis.shape}"
        )
    axis = axis.astype(float)
    if not np.isfinite(axis).all():
        raise ValueError(f"{name} holds NaN or infinity")
    if (np.diff(axis) <= 0).any():
        raise ValueError(f"{name} must be strictly ascending: sort it, and the power with it")
    return axis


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
        raise ValueError("power has negative values: pass linear power, not decibels")
    return power.astype(float, copy=False)
