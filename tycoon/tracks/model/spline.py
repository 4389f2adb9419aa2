"""A smooth curve whose smoothness is chosen by its evidence: the envelope or the phase of a source."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model import banded, smoothness

# A curve with fewer degrees of freedom shows no frequency of its own.
FEWEST_SWINGS = 8

Curve = Callable[[Real], Real]


@dataclass(eq=False)
class Spline:
    """A cubic B-spline over `length` samples, under the prior of `smoothness`.

    Until the first step `stiffness` is 0, and the curve is smoothed over about `smoothing` samples.
    Arrays are replaced and never changed, so copies may share them.
    """

    coefficients: Real
    spacing: int
    length: int
    order: int
    smoothing: float
    periodic: bool = False
    # Of its swing, in radians a knot.
    frequency: float = 0.0
    stiffness: float = 0.0
    # Each difference's share of the stiffness: small where the curve turns abruptly.
    firmness: Real = field(default_factory=lambda: np.ones(0))
    covariance: Real = field(default_factory=lambda: np.zeros((0, 0)))
    leverage: Real = field(default_factory=lambda: np.zeros(0))
    # In nats: the divergence of its posterior from its prior, given the first coefficients.
    cost: float = 0.0

    @classmethod
    def through(cls, curve: Curve, length: int, spacing: int, order: int, smoothing: float) -> "Spline":
        values = curve(np.arange(-2, (length - 1) // spacing + 4) * float(spacing))
        # Values less a sixth of their second difference are the coefficients, to fourth order.
        return cls((8 * values[1:-1] - values[2:] - values[:-2]) / 6, spacing, length, order, smoothing)

    def like(self, curve: Curve, length: int, spacing: int | None = None) -> "Spline":
        """Another curve under the same prior."""
        other = Spline.through(curve, length, spacing or self.spacing, self.order, self.smoothing)
        ratio = other.spacing / self.spacing
        other.stiffness = self.stiffness / ratio ** (2 * self.free - 1)
        other.periodic, other.frequency = self.periodic, self.frequency * ratio
        return other

    def made_periodic(self, frequency: float) -> "Spline":
        return replace(self, periodic=True, frequency=frequency, leverage=np.zeros(0))

    @property
    def knots(self) -> Real:
        """The sample at which each coefficient is centred."""
        return np.arange(-1.0, len(self.coefficients) - 1) * self.spacing

    @property
    def free(self) -> int:
        """How many coefficients the prior leaves free."""
        return self.order + self.periodic

    @property
    def swing(self) -> Real:
        return smoothness.swing_of(self.coefficients, self.free - 2)

    @property
    def freedom(self) -> float:
        return float(self.leverage.sum())

    def values(self) -> Real:
        return banded.evaluate(self.coefficients, _basis(self.spacing), self.length)

    def at(self, samples: Real) -> Real:
        return banded.sample(self.coefficients, samples / self.spacing)[0]

    def slope(self, samples: Real) -> Real:
        return banded.sample(self.coefficients, samples / self.spacing)[1] / self.spacing

    def deviation(self, samples: Real, of_slope: bool = False) -> Real:
        """The posterior's standard deviation."""
        at_knot = np.array([-0.5, 0, 0.5]) / self.spacing if of_slope else np.array([1, 4, 1]) / 6
        variance = np.maximum(banded.variances(self.covariance, at_knot), 0)
        return np.sqrt(np.interp(samples, self.knots[1:-1], variance))

    def step(self, weight: Real, pull: Real) -> None:
        """One Gauss–Newton step, given the misfit's curvature and descent at each sample."""
        loose = (self.smoothing / self.spacing) ** (2 * self.order)
        if len(self.leverage):
            shown = self.periodic or self.freedom > FEWEST_SWINGS
            self.frequency = smoothness.frequency_of(self.swing) if shown else 0.0
        force, basis = smoothness.oscillator(self.frequency, self.periodic), _basis(self.spacing)
        fit = smoothness.step(
            self.coefficients, self.free - 2, force, self.stiffness, loose, self.firmness, weight, pull, basis
        )
        self.coefficients, self.stiffness, self.firmness, self.covariance, self.leverage, self.cost = fit


@lru_cache(maxsize=64)
def _basis(spacing: int) -> Real:
    u = np.arange(spacing) / spacing
    v = 1 - u
    return np.array([v**3, 4 - 6 * u**2 + 3 * u**3, 4 - 6 * v**2 + 3 * v**3, u**3]) / 6
