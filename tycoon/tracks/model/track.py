"""A track: one source in one window, y_c(t) on the samples from `start` to `stop` and 0 outside them.

Its evidence is the logarithm of its odds against its absence, with the noise's variance v held:

    evidence = Σ [(r + y)² − r²] / 2v − dof / 2 − cost + credit

where r is the residual. The credit stands for the many phase curves that are nearly as good as the fitted φ.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.tracks.constants import Penalties
from tycoon.tracks.model.fitting import Fitter
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.spline import Curve, Spline
from tycoon.tracks.model.waveform import FitStatistics, WaveformModel

# Of the differences that are penalised: a straight envelope and a linear chirp cost nothing.
ENVELOPE_ORDER, PHASE_ORDER = 2, 3
# A phase may also have the order at which only a steady tone costs nothing, or the one above.
STEADY_ORDER = 2


@dataclass(frozen=True, eq=False)
class Track:
    prior: SourcePrior
    start: int
    # Of the Gaussian window through which it was found, in samples.
    sigma: float
    model: WaveformModel
    # What has been subtracted from the residual for it: nothing, until `subtract_from`.
    waveform: Real = field(default_factory=lambda: np.zeros((0, 0, 0)))
    fit: FitStatistics = FitStatistics()  # noqa: RUF009

    @classmethod
    def from_phase(
        cls,
        problem: Problem,
        prior: SourcePrior,
        phase: Curve,
        span: slice,
        sigma: float,
        knot_spacing: float,
        harmonics: int = 1,
    ) -> "Track":
        """A track of zero amplitude that has this phase, in radians at the window's samples."""
        length, spacing = span.stop - span.start, max(2, round(knot_spacing))
        # A single sinusoid's amplitude is fitted first in its envelope, and any other's in its shape.
        has_shape = harmonics > 1 or len(problem.signal) > 1 or prior.orders is not None
        phase_spline = Spline.through(
            lambda n: phase(n + span.start), length, spacing, PHASE_ORDER, sigma / 2
        )
        envelope = Spline.through(lambda n: 0 * n + has_shape, length, 2 * spacing, ENVELOPE_ORDER, 2 * sigma)
        return cls.from_splines(problem, prior, phase_spline, envelope, span.start, sigma, harmonics)

    @classmethod
    def from_splines(
        cls,
        problem: Problem,
        prior: SourcePrior,
        phase: Spline,
        envelope: Spline,
        start: int,
        sigma: float,
        harmonics: int,
    ) -> "Track":
        """With the orders that were given, or with room for as many harmonics as the band mostly holds."""
        priors = problem.constants.priors
        rates = np.abs(phase.coefficients[1:] - phase.coefficients[:-1]) / (2 * np.pi * phase.spacing) + 1e-12
        cycles = priors.shape_cycles if len(problem.signal) == 1 else priors.steady_shape_cycles
        if prior.orders is not None:
            harmonics = len(prior.orders)
            cycles /= min(np.diff(prior.orders, prepend=0).min(), 1)
        elif harmonics > 1:
            low_rate = np.sort(rates)[len(rates) // 10]
            in_band = max(max(-problem.band[0], problem.band[1]) / low_rate, 1)
            harmonics = int(min(in_band, harmonics, prior.max_harmonics))
        # A shape that changed faster could carry the source out of a narrow range.
        spacing = max(cycles * len(rates) / rates.sum(), 5 * prior.min_sigma, 2 * priors.shape_cycles, 1)
        spacing = round(min(spacing, 4 * phase.length))
        shapes = np.zeros((harmonics, len(problem.signal), (phase.length - 1) // spacing + 2), complex)
        if shapes.shape[:2] == (1, 1):
            shapes += 1
        return cls(prior, int(start), sigma, WaveformModel(phase, envelope, shapes, spacing, prior.orders))

    def with_model(self, **changes: object) -> "Track":
        """A new track, not yet subtracted, with these fields of its model changed."""
        return Track(self.prior, self.start, self.sigma, self.model._replace(**changes))  # type: ignore[arg-type]

    def without_samples(self) -> "Track":
        """Without the arrays that have a value for each sample, to save memory."""
        fit = FitStatistics(rates=self.fit.rates, shape_variance=self.fit.shape_variance)
        return Track(self.prior, self.start, self.sigma, self.model, fit=fit)

    def subtract_from(self, residual: Real) -> "Track":
        """Take a new track out of the window's residual, in place."""
        waveform = np.zeros((*residual.shape[:2], len(self)))
        if self.envelope.coefficients.any() and self.shapes.any():
            waveform = self.model.synthesise(residual.shape[1])
            residual[..., self.span] -= waveform
        return Track(self.prior, self.start, self.sigma, self.model, waveform)

    def refit(
        self,
        problem: Problem,
        residual: Real,
        prewhitened: Real,
        noise: Noise,
        steps: int,
        with_statistics: bool = True,
    ) -> "Track":
        """Take so many Gauss–Newton steps, or for 0 fit the amplitudes alone. Both residuals are updated."""
        fitter = Fitter(problem, self.model, self.start, prewhitened, noise)
        for _ in range(max(steps, 1)):
            fitter.fit_amplitudes()
            if steps:
                fitter.fit_phase(self.prior)
        model, fit, waveform = fitter.finish(with_statistics)
        residual[..., self.span] += self.waveform - waveform
        track = Track(self.prior, self.start, self.sigma, model, waveform, fit)
        if with_statistics and track.common_order > 1 and self.prior.allows(track.common_order * track.rate):
            faster = replace(track.at_multiple(track.common_order), waveform=waveform)
            return faster.refit(problem, residual, prewhitened, noise, steps)
        return track

    def at_multiple(self, k: int) -> "Track":
        """A new track of every k-th harmonic."""
        phase, envelope, shapes = self.phase.scale_by(k), self.envelope, self.shapes[k - 1 :: k].copy()
        if shapes.shape[:2] == (1, 1):
            # A single sinusoid's shape is neither fitted nor charged for, so it must be 1.
            knots, shape = np.arange(shapes.shape[2]) * self.model.shape_spacing, shapes[0, 0]
            rotation = np.interp(phase.knots, knots, np.unwrap(np.angle(shape)))
            size = np.interp(envelope.knots, knots, np.abs(shape))
            phase = phase._replace(coefficients=phase.coefficients + rotation)
            envelope, shapes = envelope._replace(coefficients=envelope.coefficients * size), shapes**0
        return self.with_model(phase=phase, envelope=envelope, shapes=shapes, pulse_times=np.zeros(0))

    def is_admissible(self, problem: Problem) -> bool:
        """A track that is not is dropped, whatever its cost. A requested one is spared most constraints."""
        if self.common_order > 1:
            return False
        if self.prior.is_requested:
            return True
        if not 0 < self.phase.dof < len(self.phase.coefficients) + 1:  # The fit diverged.
            return False
        priors = problem.constants.priors
        is_real_sinusoid = not problem.is_complex and len(self.orders) == 1
        if is_real_sinusoid and self.phase.penalised_dof > priors.max_phase_dof_per_cycle * self.cycles:
            return False
        is_long_enough = self.cycles >= priors.min_cycles and len(self) >= FEWEST_VALUES
        return bool(is_long_enough and self.prior.allows(self.rate) and len(self.orders))

    def __len__(self) -> int:
        return self.model.phase.length

    @property
    def phase(self) -> Spline:
        return self.model.phase

    @property
    def envelope(self) -> Spline:
        return self.model.envelope

    @property
    def shapes(self) -> Complex:
        return self.model.shapes

    @property
    def stop(self) -> int:
        return self.start + len(self)

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def is_sinusoid(self) -> bool:
        """Whether it is one sinusoid, with no room for harmonics."""
        return len(self.shapes) == 1 and self.prior.orders is None

    @property
    def is_pulse_train(self) -> bool:
        return len(self.model.pulse_times) > 0

    @property
    def is_comb(self) -> bool:
        return self.prior.has_only_range and len(self.orders) > 3 and not self.is_pulse_train

    @cached_property
    def rate(self) -> float:
        """The median."""
        return float(np.sort(self.fit.rates)[len(self.fit.rates) // 2])

    @cached_property
    def cycles(self) -> float:
        rises = np.abs(self.phase.coefficients[2:-1] - self.phase.coefficients[1:-2])
        return float(rises.mean()) * len(self) / (2 * np.pi * self.phase.spacing)

    @cached_property
    def rows(self) -> np.ndarray:
        """Of the harmonics that are present, in `shapes`."""
        return np.flatnonzero(self.shapes.any(axis=(1, 2)))

    @property
    def orders(self) -> Real:
        """Of the harmonics that are present. The fundamental's is 1."""
        return self.model.orders[self.rows]

    @cached_property
    def common_order(self) -> int:
        """The greatest common divisor of its orders."""
        return int(np.gcd.reduce(self.rows + 1)) if self.prior.orders is None and len(self.shapes) > 1 else 1

    @cached_property
    def energy(self) -> float:
        return float(np.einsum("cpn,cpn", self.waveform, self.waveform))

    @cached_property
    def evidence_before_credit(self) -> float:
        return float(self.fit.evidence_by_sample.sum())

    def credit(self, penalties: Penalties) -> float:
        # A phase that wavers in every cycle has no ridge to stray from: it is narrow-band noise.
        dof = min(max(self.phase.penalised_dof, 0), self.cycles / 2)
        faintness = min(1, penalties.faint_evidence * dof / max(self.evidence_before_credit, 1e-9))
        return penalties.path_credit * dof * faintness

    def evidence(self, penalties: Penalties) -> float:
        return self.evidence_before_credit + self.credit(penalties)

    def phase_at(self, samples: Real) -> Real:
        """In radians, at samples of the window."""
        return self.phase.at(samples - self.start)

    def rate_at(self, samples: Real) -> Real:
        return self.phase.slope(samples - self.start) / (2 * np.pi)

    def amplitude_at(self, samples: Real, row: int) -> Complex:
        """Channels × samples: a harmonic's complex amplitude, A s_hc."""
        return self._between_knots(self.shapes[row], samples) * self.envelope.at(samples - self.start)

    def analytic_at(self, samples: Real) -> Complex:
        """Channels × samples: the sum of its harmonics, as complex exponentials."""
        local = samples - self.start
        return self.model.analytic(self.phase.at(local), local) * self.envelope.at(local)

    def amplitude_sd(self, samples: Real, row: int) -> Real:
        """Channels × samples: the standard error of a harmonic's amplitude, from envelope and shape."""
        local, size = samples - self.start, self._between_knots(np.abs(self.shapes[row]), samples)
        from_shape = self.fit.shape_variance[row][:, None] * self.envelope.at(local) ** 2
        return np.sqrt((size * self.envelope.posterior_sd(local)) ** 2 + from_shape)

    def _between_knots(self, rows: np.ndarray, samples: Real) -> np.ndarray:
        knots = self.start + np.arange(rows.shape[1]) * self.model.shape_spacing
        return np.array([np.interp(samples, knots, row) for row in rows])
