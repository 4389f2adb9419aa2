"""One source while it is being fitted: envelope(t) · Σ_h Re[shape_h(t) · exp(i h phase(t))]."""

import math
from copy import copy
from dataclasses import dataclass, field

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.tracks.model import absorption, waves
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.spline import Curve, Spline

MOST_HARMONICS = 100
# The wave shape has a knot every so many cycles, so that a harmonic cannot stand in for its neighbour.
_SHAPE_CYCLES = 3
# In nats: saying where a source starts and ends, and how smooth it is.
_BIRTH_PRICE = 3.0
_OTHER_PATHS = 0.5
# The penalties leave a straight envelope and a linear chirp free.
_ENVELOPE_ORDER, _PHASE_ORDER = 2, 3


@dataclass(eq=False)
class Track:
    """Lives on samples start to stop − 1, and was found with a window of `scale` samples.

    `shapes` is as in `waves`, with a mean square of 1. A lone sinusoid in one channel has the shape 1.
    The fields from `waveform` on follow each step. Arrays are replaced and never changed.
    """

    start: int
    stop: int
    scale: float
    phase: Spline
    envelope: Spline
    shapes: Complex
    shape_spacing: int
    # The samples of its pulses, one a cycle, if it was found by them, and how sure each is, in samples.
    marks: Real = field(default_factory=lambda: np.zeros(0))
    mark_deviation: float = 1.0
    waveform: Real = field(default_factory=lambda: np.zeros((1, 1, 1)))
    cost: float = 0.0
    # The energy that its fit took from the noise: channels × bands, and channels × its samples.
    absorbed_by_band: Real = field(default_factory=lambda: np.zeros((1, 1)))
    absorbed_in_time: Real = field(default_factory=lambda: np.zeros((1, 1)))
    shape_freedom: Real = field(default_factory=lambda: np.zeros((1, 1)))
    shape_variance: Real = field(default_factory=lambda: np.zeros((1, 1)))
    # By sample, in nats: the misfit that it removes less its cost, if the noise stays as it is.
    gains: Real = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def along(
        cls,
        problem: Problem,
        phase: Curve,
        start: int,
        stop: int,
        scale: float,
        spacing: float,
        harmonics: int = 1,
    ) -> "Track":
        """A source that has this phase, in radians at the window's samples, and as yet explains nothing."""
        length, spacing = stop - start, max(2, round(spacing))
        track = cls.of(
            problem,
            Spline.through(lambda n: phase(n + start), length, spacing, _PHASE_ORDER, scale / 2),
            Spline.through(np.ones_like, length, 2 * spacing, _ENVELOPE_ORDER, 2 * scale),
            start,
            scale,
            harmonics,
        )
        if not track.shaped:
            track.envelope.coefficients *= 0
        return track

    @classmethod
    def of(
        cls, problem: Problem, phase: Spline, envelope: Spline, start: int, scale: float, harmonics: int
    ) -> "Track":
        rates = np.abs(np.diff(phase.coefficients)) / (2 * np.pi * phase.spacing) + 1e-12
        spacing = round(min(_SHAPE_CYCLES / rates.mean(), 4 * phase.length))
        spacing = max(spacing, 2 * _SHAPE_CYCLES)
        if harmonics > 1:
            harmonics = int(np.clip(max(np.abs(problem.band)) / np.quantile(rates, 0.1), 1, harmonics))
        shapes = np.zeros((harmonics, len(problem.signal), (phase.length - 1) // spacing + 2), complex)
        track = cls(start, start + phase.length, scale, phase, envelope, shapes, spacing)
        if not track.shaped:
            track.shapes = shapes + 1
        return track

    def copy(self) -> "Track":
        twin = copy(self)
        twin.phase, twin.envelope = copy(self.phase), copy(self.envelope)
        return twin

    def blank(self) -> "Track":
        """A copy that explains nothing until it is refitted."""
        twin = self.copy()
        twin.waveform = np.zeros((1, 1, 1))
        return twin

    def __len__(self) -> int:
        return self.stop - self.start

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def shaped(self) -> bool:
        return self.shapes.shape[:2] != (1, 1)

    @property
    def energy(self) -> float:
        return float(np.vdot(self.waveform, self.waveform))

    @property
    def credit(self) -> float:
        return _OTHER_PATHS * max(self.phase.freedom - self.phase.free, 0)

    @property
    def evidence(self) -> float:
        return float(self.gains.sum())

    def phase_at(self, samples: Real) -> Real:
        """In radians, at samples of the window."""
        return self.phase.at(samples - self.start)

    def rate_at(self, samples: Real) -> Real:
        """In cycles a sample."""
        return self.phase.slope(samples - self.start) / (2 * np.pi)

    def shape_at(self, samples: Real, harmonic: int) -> Complex:
        """Channels × samples, with the envelope. The fundamental is harmonic 0."""
        local = samples - self.start
        knots = np.arange(self.shapes.shape[2]) * self.shape_spacing
        return np.array(
            [np.interp(local, knots, shape) for shape in self.shapes[harmonic]]
        ) * self.envelope.at(local)

    def amplitude_deviation(self, samples: Real, harmonic: int) -> Real:
        """Channels × samples: the standard error of a harmonic's amplitude, from its envelope and its shape."""
        local, knots = samples - self.start, np.arange(self.shapes.shape[2]) * self.shape_spacing
        size = np.array([np.interp(local, knots, np.abs(shape)) for shape in self.shapes[harmonic]])
        own = self.shape_variance[harmonic][:, None] * self.envelope.at(local) ** 2
        return np.sqrt((size * self.envelope.deviation(local)) ** 2 + own)

    def refit(
        self, problem: Problem, residual: Real, noise: Noise, steps: int = 1, hold_phase: bool = False
    ) -> None:
        """Improve the shapes, the envelope and the phase in turn, keeping the window's `residual` up to date."""
        weights = np.ascontiguousarray(noise.weights[:, self.span])
        rates = self._middle_rates()
        gain = waves.gains(rates, len(self.shapes), problem.band, problem.band_edges, noise.spectrum)
        parts, shape_cost, shape_freedom = residual.shape[1], 0.0, np.zeros(self.shapes.shape[:2])
        carrier, envelope = waves.carrier(self.phase.values()), self.envelope.values()
        wave, filtered, slope = waves.synthesise(carrier, self.shapes, self.shape_spacing, gain, parts)
        self._become(envelope * wave, residual)
        target = noise.flattened(problem, residual)[..., self.span] + envelope * filtered
        if not self.shapes.any() and not len(self.marks):
            self._lock(target, weights, gain)
            carrier, envelope = waves.carrier(self.phase.values()), self.envelope.values()
        for _ in range(steps):
            if self.shaped:
                self.shapes, shape_freedom, shape_cost = waves.fit_shapes(
                    target - envelope * filtered,
                    weights,
                    envelope,
                    carrier,
                    self.shapes,
                    self.shape_spacing,
                    gain,
                )
                wave, filtered, slope = waves.synthesise(
                    carrier, self.shapes, self.shape_spacing, gain, parts
                )
            self.envelope.step(
                *waves.forces(target, weights, envelope, filtered, filtered, np.ones(len(self)))
            )
            envelope = self.envelope.values()
            if hold_phase:
                return self._become(envelope * wave, residual)
            weight, pull = waves.forces(target, weights, envelope, filtered, slope, envelope)
            if len(self.marks):
                self._hold_to_marks(weight, pull)
            self.phase.step(weight, pull)
            carrier = waves.carrier(self.phase.values())
            wave, filtered, slope = waves.synthesise(carrier, self.shapes, self.shape_spacing, gain, parts)
        self._become(envelope * wave, residual)
        self.cost = self._curves_cost(envelope) + shape_cost + _BIRTH_PRICE + 2 * math.log(problem.length)
        density = sum(
            absorption.density(s.leverage, s.spacing, len(self)) for s in (self.phase, self.envelope)
        )
        level = np.ascontiguousarray(noise.level[:, self.span])
        self.absorbed_by_band, self.absorbed_in_time = absorption.absorbed(
            density, rates, self.shapes, self.shape_spacing, shape_freedom, gain**2, problem.band_edges, level
        )
        relief = waves.forces(target, weights, envelope / 2, filtered, filtered, envelope)[1]
        self.gains = relief - density / 2 - (self.cost - self.credit + shape_freedom.sum() / 2) / len(self)
        if not self._oscillates(problem, rates):
            self.cost, self.gains = np.inf, np.full(len(self), -1e9)
        self.shape_freedom = shape_freedom
        information = (gain**2).mean(axis=2) * (weights @ envelope**2) * parts
        self.shape_variance = shape_freedom / (information + 1e-30)

    def _hold_to_marks(self, weight: Real, pull: Real) -> None:
        """A pulse starts a cycle even if it has another shape than the rest, and so cannot be fitted."""
        local = self.marks - self.start
        firmness = (self.mark_deviation * 2 * np.pi / np.median(np.diff(local))) ** -2
        nearest = np.clip(np.rint(local), 0, len(self) - 1).astype(int)
        weight[nearest] += firmness
        pull[nearest] += firmness * (2 * np.pi * np.arange(len(local)) - self.phase.at(local))

    def _oscillates(self, problem: Problem, rates: Real) -> bool:
        """Whether it is anything but a blip or a drift, and its rate is one of those sought."""
        cycles = np.abs(np.diff(self.phase.coefficients[1:-1])).sum() / (2 * np.pi)
        sought = problem.rates[0] <= np.median(rates) <= problem.rates[1]
        return bool(
            problem.count or (sought and cycles >= 2 and len(self) >= FEWEST_VALUES and self.shapes.any())
        )

    def _become(self, waveform: Real, residual: Real) -> None:
        residual[..., self.span] += self.waveform - waveform
        self.waveform = waveform

    def _lock(self, target: Real, weights: Real, gain: Real) -> None:
        """Move to the phase what all harmonics turn by together, which the slow shapes would otherwise keep."""
        carrier, envelope = waves.carrier(self.phase.values()), self.envelope.values()
        shapes = waves.fit_shapes(
            target.copy(), weights, envelope, carrier, self.shapes, self.shape_spacing, gain
        )[0]
        knots = np.arange(shapes.shape[2]) * self.shape_spacing
        turn = np.interp(self.phase.knots, knots, waves.common_turn(shapes, gain))
        self.phase.coefficients = self.phase.coefficients + turn
        size = np.sqrt((np.abs(shapes) ** 2).sum(axis=(0, 1)))
        self.envelope.coefficients = self.envelope.coefficients * np.interp(self.envelope.knots, knots, size)

    def _middle_rates(self) -> Real:
        """In the middle of each interval of the shapes."""
        middles = np.minimum(np.arange(0.5, self.shapes.shape[2] - 1) * self.shape_spacing, len(self) - 1)
        return self.phase.slope(middles) / (2 * np.pi)

    def _curves_cost(self, envelope: Real) -> float:
        """The first coefficients of a spline have flat priors, which cost the logarithms of their ranges."""
        height = math.sqrt(envelope @ envelope / len(envelope)) + 1e-12
        phase = self.phase.cost + math.log(2 * np.pi**2 * self.phase.spacing)
        level = self.envelope.cost + self.envelope.free * math.log(height)
        periodic = self.phase.periodic + self.envelope.periodic
        # Where the data say less than a range does, the approximation would pay a source for existing.
        return max(phase, 0) + max(level, 0) + periodic * math.log(len(self))
