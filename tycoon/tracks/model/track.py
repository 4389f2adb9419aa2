"""One source in one window."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.tracks.model import fitting, waves
from tycoon.tracks.model.fitting import Fit, Form
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.spline import Curve, Spline

# A pulse a hundredth of a cycle wide needs about so many.
MOST_HARMONICS = 100
# The wave shape has a knot every so many cycles, so that a harmonic cannot stand in for its neighbour.
_SHAPE_CYCLES = 3
# Or every so many, if it must not follow a neighbour: the gains of several channels, and a pulse's shape.
STEADY_CYCLES = 16
# In nats for each degree of freedom of the phase. In white noise a faint source has many paths that are
# nearly as good as the one fitted, and the cost counts only that one.
_OTHER_PATHS = 0.75
# A source is faint if it gains no more than so many nats for each. The credit fades beyond that.
_FAINT = 6
# Degrees of freedom a cycle: with more, a phase bends a sinusoid into any wave, which is the harmonics' job.
_BENT = 3
# The penalties leave a straight envelope and a linear chirp free.
_ENVELOPE_ORDER, _PHASE_ORDER = 2, 3

_UNFITTED = Fit(0.0, np.zeros(1), np.zeros(1), np.zeros((1, 1)), np.zeros((1, 1)), np.zeros((1, 1)))


@dataclass(frozen=True, eq=False)
class Track:
    """A form that begins at sample `start`, and was found with a window of `scale` samples.

    `waveform` is what has been taken out of the residual for it: nothing, until it is placed.
    """

    start: int
    scale: float
    form: Form
    waveform: Real = field(default_factory=lambda: np.zeros((0, 0, 0)))
    fit: Fit = _UNFITTED

    @classmethod
    def along(
        cls, problem: Problem, phase: Curve, span: slice, scale: float, spacing: float, harmonics: int = 1
    ) -> "Track":
        """A silent source that has this phase, in radians at the window's samples."""
        length, spacing = span.stop - span.start, max(2, round(spacing))
        shaped = harmonics > 1 or len(problem.signal) > 1
        return cls.of(
            problem,
            Spline.through(lambda n: phase(n + span.start), length, spacing, _PHASE_ORDER, scale / 2),
            Spline.through(lambda n: 0 * n + shaped, length, 2 * spacing, _ENVELOPE_ORDER, 2 * scale),
            span.start,
            scale,
            harmonics,
        )

    @classmethod
    def of(
        cls, problem: Problem, phase: Spline, envelope: Spline, start: int, scale: float, harmonics: int
    ) -> "Track":
        """With room for as many of the harmonics as the band mostly holds."""
        rates = np.abs(phase.coefficients[1:] - phase.coefficients[:-1]) / (2 * np.pi * phase.spacing) + 1e-12
        cycles = _SHAPE_CYCLES if len(problem.signal) == 1 else STEADY_CYCLES
        spacing = max(round(min(cycles * len(rates) / rates.sum(), 4 * phase.length)), 2 * _SHAPE_CYCLES)
        if harmonics > 1:
            slow = np.sort(rates)[len(rates) // 10]
            harmonics = int(min(max(max(-problem.band[0], problem.band[1]) / slow, 1), harmonics))
        shapes = np.zeros((harmonics, len(problem.signal), (phase.length - 1) // spacing + 2), complex)
        if shapes.shape[:2] == (1, 1):
            shapes += 1
        return cls(int(start), scale, Form(phase, envelope, shapes, spacing))

    def reformed(self, **parts: object) -> "Track":
        """With other parts in its form, and not yet placed."""
        return Track(self.start, self.scale, self.form._replace(**parts))  # type: ignore[arg-type]

    def placed(self, residual: Real) -> "Track":
        """Take its form out of the window's residual, in place of what was taken before."""
        waveform = fitting.exchange(residual, self.start, self.waveform, self.form)
        return Track(self.start, self.scale, self.form, waveform, self.fit)

    def refitted(self, problem: Problem, residual: Real, flat: Real, noise: Noise, steps: int) -> "Track":
        """As `fitting.fitted`. Both the residual and its flattened twin are kept up to date."""
        arrays, bands = (noise.spectrum, noise.level, noise.weights), (problem.band, problem.band_edges)
        form, fit = fitting.fitted(self.form, self.start, flat, arrays, bands, steps)
        return Track(self.start, self.scale, form, self.waveform, fit).placed(residual)

    def bare(self) -> "Track":
        """Without the arrays that have a value for each sample."""
        fit = _UNFITTED._replace(
            gains=np.array([self.fit.gains.sum()]), shape_variance=self.fit.shape_variance
        )
        return replace(self.reformed(), fit=fit)

    def oscillates(self, problem: Problem) -> bool:
        """Whether it has one of the rates sought, and is no blip, drift or bent sinusoid."""
        cycles = np.abs(self.phase.coefficients[2:-1] - self.phase.coefficients[1:-2]) / (2 * np.pi)
        sought = problem.rates[0] <= self.rate <= problem.rates[1]
        wiggles = self.phase.freedom - self.phase.free
        bent = not problem.signed and len(self.orders) == 1 and wiggles > _BENT * cycles.sum()
        return bool(
            sought and not bent and cycles.sum() >= 2 and len(self) >= FEWEST_VALUES and len(self.orders)
        )

    def __len__(self) -> int:
        return self.form.phase.length

    @property
    def phase(self) -> Spline:
        return self.form.phase

    @property
    def envelope(self) -> Spline:
        return self.form.envelope

    @property
    def shapes(self) -> Complex:
        return self.form.shapes

    @property
    def stop(self) -> int:
        return self.start + len(self)

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @cached_property
    def rate(self) -> float:
        """The median, in cycles a sample."""
        return float(np.sort(self.fit.rates)[len(self.fit.rates) // 2])

    @cached_property
    def orders(self) -> np.ndarray:
        """Of the harmonics that are present. The fundamental's is 1."""
        return 1 + np.flatnonzero(self.shapes.any(axis=(1, 2)))

    @cached_property
    def energy(self) -> float:
        return float(np.vdot(self.waveform, self.waveform))

    @cached_property
    def credit(self) -> float:
        wiggles = max(self.phase.freedom - self.phase.free, 0)
        return _OTHER_PATHS * wiggles * min(1, _FAINT * wiggles / max(float(self.fit.gains.sum()), 1e-9))

    @cached_property
    def evidence(self) -> float:
        """In nats, against its absence in the same noise."""
        return float(self.fit.gains.sum()) + self.credit

    def phase_at(self, samples: Real) -> Real:
        """In radians, at samples of the window."""
        return self.phase.at(samples - self.start)

    def rate_at(self, samples: Real) -> Real:
        """In cycles a sample."""
        return self.phase.slope(samples - self.start) / (2 * np.pi)

    def shape_at(self, samples: Real, order: int) -> Complex:
        """Channels × samples: a harmonic's complex amplitude, with the envelope."""
        return self._between_knots(self.shapes[order - 1], samples) * self.envelope.at(samples - self.start)

    def analytic_at(self, samples: Real) -> Complex:
        """Channels × samples: the sum of its harmonics, as complex exponentials."""
        local = samples - self.start
        places = np.maximum(local, 0) / self.form.shape_spacing
        return waves.resample(waves.carrier(self.phase.at(local)), self.shapes, places) * self.envelope.at(
            local
        )

    def amplitude_deviation(self, samples: Real, order: int) -> Real:
        """Channels × samples: the standard error of a harmonic's amplitude, from envelope and shape."""
        local, size = samples - self.start, self._between_knots(np.abs(self.shapes[order - 1]), samples)
        own = self.fit.shape_variance[order - 1][:, None] * self.envelope.at(local) ** 2
        return np.sqrt((size * self.envelope.deviation(local)) ** 2 + own)

    def _between_knots(self, rows: np.ndarray, samples: Real) -> np.ndarray:
        knots = self.start + np.arange(rows.shape[1]) * self.form.shape_spacing
        return np.array([np.interp(samples, knots, row) for row in rows])
