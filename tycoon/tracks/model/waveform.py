"""The parameters of one source, and the statistics of their fit. In channel c its waveform is

    y_c(t) = A(t) Σ_h Re[s_hc(t) exp(i h φ(t))]

with envelope A, phase φ and wave shape s. The order h runs over 1, 2, 3..., or over the orders given.
"""

from typing import NamedTuple

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.tracks.model import waves
from tycoon.tracks.model.spline import Spline

# A pulse a hundredth of a cycle wide needs about so many.
MAX_HARMONICS = 100
WHOLE_ORDERS = np.arange(1.0, MAX_HARMONICS + 1)


class WaveformModel(NamedTuple):
    """Time is counted from the source's start. A single sinusoid in one channel has the shape 1."""

    phase: Spline
    envelope: Spline
    # Harmonics × channels × knots, linear between knots `shape_spacing` samples apart.
    shapes: Complex
    shape_spacing: int
    # One for each row of `shapes`, if they are not 1, 2, 3...
    given_orders: Real | None = None
    # If it was found by its pulses: φ is 2πk at the k-th of these samples, within `pulse_phase_sd` radians.
    pulse_times: Real = np.zeros(0)
    pulse_phase_sd: float = 1.0
    # Whether the prior on φ is centred on the rough rate that was given, as a tachometer's.
    follows_rough_rate: bool = False
    # Whether it is a Gabor atom, or one of a train of tones, which takes less describing than another source.
    is_burst: bool = False

    @property
    def orders(self) -> Real:
        return WHOLE_ORDERS[: len(self.shapes)] if self.given_orders is None else self.given_orders

    def carriers(self, phase: Real) -> np.ndarray:
        return waves.carriers(phase, WHOLE_ORDERS[:1] if self.given_orders is None else self.given_orders)

    def analytic(self, phase: Real, samples: Real) -> Complex:
        """Channels × samples: Σ_h s_hc exp(i h φ), for φ = `phase`."""
        out = np.zeros((self.shapes.shape[1], len(samples)), complex)
        waves.resample(self.carriers(phase), self.shapes, np.maximum(samples, 0) / self.shape_spacing, out)
        return out

    def synthesise(self, parts: int) -> Real:
        """Channels × parts × time: y."""
        samples = np.arange(float(self.phase.length))
        total = self.analytic(self.phase.values(), samples) * self.envelope.values()
        return np.stack([total.real, total.imag][:parts], axis=1)


class FitStatistics(NamedTuple):
    # The divergence of its posterior from its prior, plus its penalties.
    cost: float = 0.0
    # The misfit that it removes less its cost, if the noise stays as it is.
    evidence_by_sample: Real = np.zeros(1)
    # In the middle of each interval of the shapes.
    rates: Real = np.zeros(1)
    # The energy that it took from the noise: channels × bands, and channels × its samples.
    absorbed_by_band: Real = np.zeros((1, 1))
    absorbed_in_time: Real = np.zeros((1, 1))
    # Harmonics × channels: the posterior variance of each shape.
    shape_variance: Real = np.zeros((1, 1))
