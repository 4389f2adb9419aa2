"""A cubic B-spline on even knots, Σ_k θ_k B(t / spacing − k + 1): the phase φ or the envelope A of a source.

It carries its prior and its Gaussian posterior, which `smoothness` defines and fits.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model import banded

Curve = Callable[[Real], Real]


class Spline(NamedTuple):
    """Its arrays are never changed."""

    coefficients: Real
    spacing: int
    length: int
    # Of the differences that the prior penalises.
    difference_order: int
    # While `precision` is 0, the curve is smoothed over about so many samples.
    initial_smoothing: float
    periodic: bool = False
    # The prior's Ω, in radians a knot.
    modulation_frequency: float = 0.0
    # The prior's λ. A negative one is in units of the curvature that the data will give to a knot.
    precision: float = 0.0
    # The prior's u_k: small where the curve turns abruptly.
    student_weights: Real = np.ones(0)
    # The band of the posterior covariance.
    covariance: Real = np.zeros((0, 0))
    # The degrees of freedom that each coefficient takes, and their sum.
    leverage: Real = np.zeros(0)
    dof: float = 0.0
    # The divergence of its posterior from its prior, given the unpenalised coefficients.
    cost: float = 0.0

    @classmethod
    def through(
        cls, curve: Curve, length: int, spacing: int, difference_order: int, smoothing: float
    ) -> "Spline":
        values = curve(np.arange(-2.0, (length - 1) // spacing + 4) * spacing)
        # Values less a sixth of their second difference are the coefficients, to fourth order.
        coefficients = (8 * values[1:-1] - values[2:] - values[:-2]) / 6
        return cls(coefficients, int(spacing), int(length), difference_order, float(smoothing))

    def with_curve(self, curve: Curve, length: int, spacing: int | None = None) -> "Spline":
        """Another curve under the same prior."""
        other = Spline.through(
            curve, length, spacing or self.spacing, self.difference_order, self.initial_smoothing
        )
        ratio = other.spacing / self.spacing
        return other._replace(
            precision=self.precision / ratio ** (2 * self.unpenalised - 1),
            periodic=self.periodic,
            modulation_frequency=self.modulation_frequency * ratio,
        )

    def with_periodic_prior(self, frequency: float) -> "Spline":
        """If it has not been fitted, its prior starts by passing only a few bins round that frequency."""
        stopband = 2 * np.sin(frequency) * 4 * np.pi / len(self.coefficients)
        precision = self.precision or -(
            (stopband * (2 * np.sin(frequency / 2)) ** (self.difference_order - 1)) ** -2.0
        )
        return self._replace(
            periodic=True, modulation_frequency=float(frequency), precision=precision, leverage=np.zeros(0)
        )

    def scale_by(self, factor: float) -> "Spline":
        return self._replace(coefficients=self.coefficients * factor, precision=self.precision / factor**2)

    @property
    def knots(self) -> Real:
        """The sample at which each coefficient is centred."""
        return np.arange(-1.0, len(self.coefficients) - 1) * self.spacing

    @property
    def is_fitted(self) -> bool:
        return len(self.leverage) > 0

    @property
    def unpenalised(self) -> int:
        """The dimension of the prior's null space."""
        return self.difference_order + self.periodic

    @property
    def penalised_dof(self) -> float:
        return self.dof - self.unpenalised

    def values(self) -> Real:
        return banded.evaluate(self.coefficients, self.spacing, self.length)

    def at(self, samples: Real) -> Real:
        return banded.sample(self.coefficients, samples / self.spacing)[0]

    def slope(self, samples: Real) -> Real:
        return banded.sample(self.coefficients, samples / self.spacing)[1] / self.spacing

    def posterior_sd(self, samples: Real, of_slope: bool = False) -> Real:
        at_knot = np.array([-0.5, 0, 0.5]) / self.spacing if of_slope else np.array([1, 4, 1]) / 6
        variance = np.maximum(banded.variances(self.covariance, at_knot), 0)
        return np.sqrt(np.interp(samples, self.knots[1:-1], variance))
