"""One track: a smooth amplitude and a smooth phase over a stretch of samples."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from tycoon.arrays import Complex, Real
from tycoon.tracks import kernels

_KNOTS_PER_SCALE = 1.4
STEADY, FLAT, CALM = 0.05, 5e-4, 0.12
# The steepest chirp, in units of 1 / scale².
STEEPEST = 5.0
# A track that is not steady gets no finer detail than its window shows.
UNSTEADY_SMOOTHING = 0.8
_FINEST = 0.7
# Amplitudes are held this much smoother than phases.
AMPLITUDE_SMOOTHING = 1.5
# The cost, in nats, of saying where a track starts and ends and how smooth it is.
BIRTH = 10.0

# Phase and amplitude at given times.
Curve = Callable[[Real], tuple[Real, Real]]


class State(NamedTuple):
    """In radians and samples."""

    phase: Real
    frequency: Real
    chirp: Real
    amplitude: Real

    def carrier(self) -> Complex:
        """exp(i phase)."""
        cos, sin = np.empty((2, len(self.phase)))
        kernels.cos_sin(self.phase, cos, sin)
        return cos + 1j * sin


@dataclass(eq=False)
class Track:
    """Lives on samples start to stop − 1, and was found with a window of `scale` samples.

    `amplitude` and `phase` are B-spline coefficients on knots at the multiples of `spacing`, and
    `stiffness` the inverse variances of their differences. `waveform` and `cost` follow each refit.
    """

    start: int
    stop: int
    scale: float
    spacing: int
    amplitude: Real
    phase: Real
    stiffness: Real
    waveform: Real = field(default_factory=lambda: np.zeros(0))
    energy: float = 0.0
    # The range of its frequency, in radians a sample.
    low: float = 0.0
    high: float = 0.0
    # Whether it turns somewhere faster than its window could have shown, or runs backwards.
    wild: bool = False
    # Whether its amplitude is slow, in itself or beside its frequency, as the paper's model has it.
    # Echoes, unresolved neighbours and bands of noise shake both alike.
    steady: bool = False
    cost: float = 0.0
    freedom: float = 0.0
    held: bool = False

    @classmethod
    def along(cls, curve: Curve, start: int, stop: int, scale: float, like: "Track | None" = None) -> "Track":
        """The track that follows a curve, as stiff as `like` or else as loose as it may be."""
        scale = float(scale)
        spacing = max(2, round(scale / _KNOTS_PER_SCALE))
        knots = np.arange(start // spacing - 2, (stop - 1) // spacing + 4) * np.float64(spacing)
        # Values less a sixth of their second difference are the coefficients, to fourth order.
        phase, amplitude = ((8 * v[1:-1] - v[2:] - v[:-2]) / 6 for v in curve(knots))
        stiffness = np.zeros(2)
        if like is not None:
            stiffness = like.stiffness * (like.spacing / spacing) ** np.array([3.0, 5.0])
        track = cls(start, stop, scale, spacing, amplitude, phase, stiffness)
        track.waveform = np.empty(stop - start)
        kernels.synthesise(
            amplitude, phase, _basis(spacing), start % spacing, track.waveform, np.empty((2, stop - start))
        )
        track._describe()
        return track

    def copy(self) -> "Track":
        twin = object.__new__(Track)
        for name, value in vars(self).items():
            setattr(twin, name, value.copy() if isinstance(value, np.ndarray) else value)
        return twin

    def __len__(self) -> int:
        return self.stop - self.start

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def knots(self) -> Real:
        """The time at which each coefficient is centred."""
        return (np.arange(len(self.phase)) + (self.start // self.spacing - 1.0)) * self.spacing

    def at(self, times: ArrayLike, within: tuple[float, float] | None = None) -> State:
        """Beyond its ends, or the times `within`, it goes on at a steady frequency and amplitude."""
        skip = self.start % self.spacing
        places = np.asarray(times, dtype=float) - (self.start - skip)
        out = np.empty((4, len(places)))
        first, last = within or (self.start, self.stop - 1)
        ends = float(first - self.start + skip), float(last - self.start + skip)
        kernels.sample(self.amplitude, self.phase, self.spacing, places, ends, out)
        return State(*out)

    def calm_over(self, scale: float) -> bool:
        """Whether the amplitude hardly changes within a window of that scale."""
        height = self.amplitude[1:-1]
        flutter = height - uniform_filter1d(height, 1 + 2 * round(1.5 * scale / self.spacing), mode="reflect")
        return bool(flutter @ flutter < CALM**2 * (height @ height))

    def curve(self, times: Real, within: tuple[float, float] | None = None) -> tuple[Real, Real]:
        state = self.at(times, within)
        return state.phase, state.amplitude

    def refit(self, residual: Real, variance: float, smoothing: float) -> None:
        """One step towards the best fit, with detail finer than `smoothing` scales held back."""
        if smoothing < UNSTEADY_SMOOTHING and not self.steady:
            smoothing = UNSTEADY_SMOOTHING
        # Detail finer than the oscillation itself has no meaning.
        radian = (len(self.phase) - 3) / max(abs(self.phase.item(-2) - self.phase.item(1)), 2 * np.pi)
        knots = max(smoothing * self.scale / self.spacing, _FINEST * radian)
        least = (
            (AMPLITUDE_SMOOTHING * knots) ** (2 * kernels.AMPLITUDE_ORDER),
            knots ** (2 * kernels.PHASE_ORDER),
        )
        splines = self.amplitude, self.phase, self.stiffness, least, _basis(self.spacing)
        work = np.empty((kernels.SAMPLE_ROWS, len(self))), np.empty((len(self.phase), kernels.KNOT_COLUMNS))
        skip = self.start % self.spacing
        cost, self.freedom, self.held = kernels.refit(
            *splines, skip, self.waveform, residual[self.span], variance, *work
        )
        self._describe()
        # The penalties leave phase, frequency, chirp rate, amplitude and its slope free: flat priors.
        ranges = 2 * np.pi * np.pi * self.spacing * (self.energy / len(self) + variance / len(self))
        self.cost = cost + math.log(ranges) + BIRTH

    def _describe(self) -> None:
        shaking, sweeping, power, sharpest, low, high = kernels.shape(self.amplitude, self.phase)
        self.energy = float(self.waveform @ self.waveform)
        self.low, self.high = low / self.spacing, high / self.spacing
        self.wild = not (sharpest * (self.scale / self.spacing) ** 2 < STEEPEST and low > 0)
        self.steady = shaking < STEADY * sweeping + FLAT * power


@lru_cache(maxsize=64)
def _basis(spacing: int) -> Real:
    u = np.arange(spacing) / spacing
    v = 1 - u
    return np.array([v**3, 4 - 6 * u**2 + 3 * u**3, 4 - 6 * v**2 + 3 * v**3, u**3]) / 6
