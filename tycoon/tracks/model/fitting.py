"""Fitting one source to a window's residual, by block coordinate descent on s, A and φ.

With the noise's weights w and the target z (the prewhitened residual, with this source put back), it lowers

    Σ_c Σ_t w_c(t) (z_c(t) − y_c(t))² / 2 + the priors on s, A and φ

y is linear in s and in A, and is linearised in φ. The source's cost is then

    KL(φ) + KL(A) + Σ_hc KL(s_hc) + its penalties

where KL is the divergence of the Gaussian posterior from the prior: see `smoothness` and `shapes`.
"""

import math
from functools import partial

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order
from tycoon.tracks.model import absorption, waves
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.pulse_times import cost_of_times, phase_through_pulses
from tycoon.tracks.model.shapes import common_rotation, fit_shapes
from tycoon.tracks.model.smoothness import gauss_newton_step
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.waveform import FitStatistics, WaveformModel


class Fitter:
    """Improves a model that begins at sample `start`, in one noise. `finish` updates `prewhitened`."""

    def __init__(
        self, problem: Problem, model: WaveformModel, start: int, prewhitened: Real, noise: Noise
    ) -> None:
        self.problem, self.model, self.prewhitened, self.noise = problem, model, prewhitened, noise
        self.phase, self.envelope, self.shapes = model.phase, model.envelope, model.shapes
        self.span, self.ones = slice(start, start + model.phase.length), np.ones(model.phase.length)
        self.weights = np.ascontiguousarray(noise.weights[:, self.span])
        middles = np.arange(0.5, self.shapes.shape[2] - 1) * model.shape_spacing
        self.rates = model.phase.slope(np.minimum(middles, model.phase.length - 1)) / (2 * np.pi)
        self.gain = waves.filter_gains(
            self.rates, model.orders, problem.band, problem.band_edges, noise.spectrum
        )
        self.shape_dof, self.shape_cost = np.zeros(self.shapes.shape[:2]), 0.0
        self.carriers, self.amplitude = model.carriers(self.phase.values()), self.envelope.values()
        # y / A, and its derivative by φ.
        self.wave, self.derivative = self._synthesise(self.gain)
        self.target = prewhitened[..., self.span].copy()
        _add(self.target, 0, self.amplitude, self.wave, 1.0)
        if not (len(model.pulse_times) or model.phase.is_fitted or self.shapes.any()):
            self._initialise_from_shapes()

    def fit_amplitudes(self) -> None:
        if self._has_shape:
            self._fit_shapes()
            self.wave, self.derivative = self._synthesise(self.gain)
        curvature, descent = self._linearise(self.amplitude, self.wave, self.ones)
        self.envelope = gauss_newton_step(self.envelope, curvature, descent, self.problem.constants.priors)
        self.amplitude = self.envelope.values()

    def fit_phase(self, prior: SourcePrior) -> None:
        curvature, descent = self._linearise(self.amplitude, self.derivative, self.amplitude)
        low, high = prior.rate_range if prior.range_given else (-np.inf, np.inf)
        if len(self.model.pulse_times):
            self._add_pulse_times(curvature, descent)
            low, high = -np.inf, np.inf  # The range holds for the intervals, not for the phase within them.
        slopes, priors = (2 * np.pi * low, 2 * np.pi * high), self.problem.constants.priors
        self.phase = gauss_newton_step(
            self.phase,
            curvature,
            descent,
            priors,
            self.problem.penalties.stiffest_credit,
            slopes,
            self._prior_mean(prior),
        )
        self.carriers = self.model.carriers(self.phase.values())
        self.wave, self.derivative = self._synthesise(self.gain)

    def finish(self, with_statistics: bool) -> tuple[WaveformModel, FitStatistics, Real]:
        """The fitted model, its statistics, and its waveform y."""
        self.prewhitened[..., self.span] = self.target
        _add(self.prewhitened, self.span.start, self.amplitude, self.wave, -1.0)
        waveform = np.zeros(self.target.shape)
        if self.noise.is_coloured:
            _add(waveform, 0, self.amplitude, self._synthesise(np.sign(self.gain))[0], 1.0)
        else:
            _add(waveform, 0, self.amplitude, self.wave, 1.0)
            waveform *= np.sqrt(self.noise.spectrum[:, :1, None])
        model = WaveformModel(self.phase, self.envelope, self.shapes, *self.model[3:])
        return model, self._statistics() if with_statistics else FitStatistics(rates=self.rates), waveform

    @property
    def _has_shape(self) -> bool:
        return self.shapes[..., 0].size > 1

    def _statistics(self) -> FitStatistics:
        model, amplitude, length = self.model, self.amplitude, len(self.amplitude)
        dof_by_sample, cost = np.zeros(length), self._cost()
        absorption.spread_dof(dof_by_sample, self.envelope.leverage, self.envelope.spacing)
        absorption.spread_dof(dof_by_sample, self.phase.leverage, self.phase.spacing)
        by_band, in_time = absorption.absorbed_energy(
            *(dof_by_sample, self.rates, model.orders, self.shapes, model.shape_spacing, self.shape_dof),
            *(self.gain, self.problem.band_edges, np.ascontiguousarray(self.noise.level[:, self.span])),
        )
        # The misfit that y removes is w y (z − y / 2).
        evidence = self._linearise(amplitude / 2, self.wave, amplitude)[1]
        evidence -= dof_by_sample / 2 + (cost + self.shape_dof.sum() / 2) / length
        variance = self.shape_dof
        if self._has_shape:
            information = self.target.shape[1] * np.einsum("cn,n,n->c", self.weights, amplitude, amplitude)
            variance = variance / (np.mean(self.gain**2, axis=2) * information + 1e-30)
        return FitStatistics(cost, evidence, self.rates, by_band, in_time, variance)

    def _cost(self) -> float:
        """A spline's unpenalised coefficients have flat priors, which cost the logarithms of their ranges."""
        phase, envelope, penalties = self.phase, self.envelope, self.problem.penalties
        length = len(self.amplitude)
        height = math.sqrt(np.einsum("n,n", self.amplitude, self.amplitude) / length) + 1e-12
        # Where the data say less than a range does, the approximation would reward a source for existing.
        ranges = 2 * np.pi**2 * phase.spacing
        if phase.difference_order > 3:  # A third difference adds up over the knots, so its range is smaller.
            ranges /= math.sqrt(len(phase.coefficients))
        cost = max(phase.cost + math.log(ranges), 0)
        cost += max(envelope.cost + envelope.unpenalised * math.log(height), 0)
        cost += (phase.periodic + envelope.periodic) * math.log(length) + self.shape_cost
        cost += penalties.burst if self.model.is_burst and phase.penalised_dof < 2 else penalties.source
        if self.model.given_orders is None and len(self.shapes) > 1:
            lowest_two = np.flatnonzero(self.shapes.any(axis=(1, 2)))[:2]
            # Between them, two may be missing: orders 1 and 4 are common in machines, but 1 and 12 are two
            # tones.
            missing = np.maximum(np.diff(lowest_two, prepend=-3) - 3, 0)
            cost += penalties.missing_harmonics * float(np.sum(missing**2))
        if len(times := self.model.pulse_times):
            information = self._linearise(self.amplitude, self.derivative, self.amplitude)[0].sum()
            cost += cost_of_times(times[(times >= 0) & (times < length)], information)
        return cost + self._cost_of_ends()

    def _cost_of_ends(self) -> float:
        """An end is placed to within the samples that hold a nat of the source: a soft one is cheap."""
        length, total = len(self.amplitude), self.problem.length
        steps = [step for step, end in ((1, self.span.start), (-1, total - self.span.stop)) if end]
        # A voice goes on through its soft pauses.
        if not steps or len(self.shapes) > 1:
            return len(steps) * math.log(total)
        nats = self._linearise(self.amplitude, self.wave, self.amplitude)[0] / 2
        widths = [1 + np.searchsorted(np.cumsum(nats[::step][: length // 4]), 1) for step in steps]
        # Given one end, the other is a duration, and each scale of duration is equally likely.
        choices = total if len(steps) == 1 else total * length * math.log(total)
        return math.log(choices / math.prod(widths))

    def _prior_mean(self, prior: SourcePrior) -> Real | None:
        """The coefficients of the pulses' phase, or of the rough rate's with as many turns as φ."""
        if len(times := self.model.pulse_times):
            return self.phase.with_curve(partial(phase_through_pulses, times), self.phase.length).coefficients
        rate = prior.rough_rate
        if rate is None or not self.model.follows_rough_rate:
            return None
        turns, knots = np.cumsum(rate) - rate / 2, self.phase.knots
        beyond = rate[0] * np.minimum(knots, 0) + rate[-1] * np.maximum(knots - len(turns) + 1, 0)
        given, fitted = np.interp(knots, np.arange(len(turns)), turns) + beyond, self.phase.coefficients
        return given * (fitted[-2] - fitted[1]) / (given[-2] - given[1] or np.inf)

    def _synthesise(self, gain: Real) -> tuple[np.ndarray, np.ndarray]:
        count = len(self.shapes)
        if count > 1:
            count = 1 + np.flatnonzero(self.shapes.any(axis=(1, 2))).max(initial=-1)
        model, parts = self.model, self.prewhitened.shape[1]
        both = waves.synthesise(
            self.carriers, model.orders, self.shapes[:count], model.shape_spacing, gain, parts, self.ones
        )
        return both[0], both[1]

    def _linearise(self, amplitude: Real, direction: np.ndarray, factor: Real) -> tuple[Real, Real]:
        return _linearise(self.target, self.weights, amplitude, self.wave, direction, factor)

    def _fit_shapes(self) -> None:
        misfit, self.shapes = self.target.copy(), self.shapes.copy()
        _add(misfit, 0, self.amplitude, self.wave, -1.0)
        data = misfit.astype(np.float32), self.weights.astype(np.float32), self.amplitude, self.carriers
        penalty = self.problem.penalties.harmonic
        self.shape_cost = fit_shapes(
            *data, self.shapes, self.model.shape_spacing, self.gain, penalty, self.shape_dof
        )

    def _initialise_from_shapes(self) -> None:
        """Move into φ and A what all the harmonics do together, or the shapes would keep it."""
        empty = self.shapes
        self._fit_shapes()
        knots = np.arange(empty.shape[2]) * self.model.shape_spacing
        rotation = np.interp(
            self.phase.knots, knots, common_rotation(self.shapes, self.model.orders, self.gain)
        )
        size = np.interp(self.envelope.knots, knots, np.sqrt(np.sum(np.abs(self.shapes) ** 2, axis=(0, 1))))
        self.phase = self.phase._replace(coefficients=self.phase.coefficients + rotation)
        self.envelope = self.envelope._replace(coefficients=self.envelope.coefficients * size)
        self.shapes, self.amplitude = empty, self.envelope.values()
        self.carriers = self.model.carriers(self.phase.values())

    def _add_pulse_times(self, curvature: Real, descent: Real) -> None:
        """As observations of φ, so that a pulse of another shape than the rest still starts a cycle."""
        times, precision = self.model.pulse_times, self.model.pulse_phase_sd**-2
        inside = np.flatnonzero((times >= 0) & (times <= len(curvature) - 1))
        nearest = np.rint(times[inside]).astype(int)
        curvature[nearest] += precision
        descent[nearest] += precision * (2 * np.pi * inside - self.phase.at(times[inside]))


@in_order
def _add(x: Real, start: int, amplitude: Real, wave: np.ndarray, sign: float) -> None:
    for c in range(x.shape[0]):
        for p in range(x.shape[1]):
            row, added, first = x[c, p], wave[c, p], np.uint64(start)
            for n in range(np.uint64(len(amplitude))):
                row[first + n] += sign * amplitude[n] * added[n]


@in_order
def _linearise(
    target: Real, weights: Real, amplitude: Real, wave: np.ndarray, direction: np.ndarray, factor: Real
) -> tuple[Real, Real]:
    """By sample, the misfit's curvature and negative gradient, for the Jacobian factor · direction."""
    curvature, descent = np.zeros(len(amplitude)), np.zeros(len(amplitude))
    for c in range(target.shape[0]):
        for p in range(target.shape[1]):
            w, z, fit, change = weights[c], target[c, p], wave[c, p], direction[c, p]
            for n in range(len(amplitude)):
                jacobian = factor[n] * change[n]
                curvature[n] += w[n] * jacobian * jacobian
                descent[n] += w[n] * jacobian * (z[n] - amplitude[n] * fit[n])
    return curvature, descent
