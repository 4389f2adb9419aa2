"""Fitting one source to a window's residual: its shapes, its envelope and its phase, in turn."""

import math
from typing import NamedTuple

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import kernel
from tycoon.tracks.model import absorption, banded, waves
from tycoon.tracks.model.shapes import common_turn, fit_shapes
from tycoon.tracks.model.smoothness import moved, stepped
from tycoon.tracks.model.spline import Spline

# In nats: saying that a source exists, and how smooth it is. An end inside the window costs more.
_BIRTH_PRICE = 14.0
# In nats, by the square of the number of missing harmonics under the lowest. Any two tones lie on some comb.
_ROOT_PRICE = 10.0


class Form(NamedTuple):
    """envelope(t) · Σ_h Re[shape_h(t) · exp(i h phase(t))], with time counted from the source's start.

    `shapes` is as in `waves`. A lone sinusoid in one channel has the shape 1.
    """

    phase: Spline
    envelope: Spline
    shapes: Complex
    shape_spacing: int
    # The samples of its pulses, one a cycle, if it was found by them, and how sure each is, in radians.
    marks: Real = np.zeros(0)
    mark_deviation: float = 1.0


class Fit(NamedTuple):
    """What follows from a form in a given noise."""

    # In nats.
    cost: float
    # By sample, in nats: the misfit that it removes less its cost, if the noise stays as it is.
    gains: Real
    # In cycles a sample, in the middle of each interval of the shapes.
    rates: Real
    # The energy that it took from the noise: channels × bands, and channels × its samples.
    absorbed_by_band: Real
    absorbed_in_time: Real
    # Harmonics × channels: the posterior variance of each shape.
    shape_variance: Real


@kernel
def fitted(
    form: Form,
    start: int,
    flat: Real,
    noise: tuple[Real, Real, Real],
    bands: tuple[tuple[float, float], Real],
    steps: int,
) -> tuple[Form, Fit]:
    """After so many steps; with 0, after one that holds the phase.

    `flat` is what the form leaves of the window, filtered as in `waves`, and is kept up to date.
    `noise` is the spectrum, level and weights of a `Noise`; `bands` are the problem's band and band edges.
    """
    phase, envelope, shapes, spacing = form.phase, form.envelope, form.shapes, form.shape_spacing
    length, parts, shaped = phase.length, flat.shape[1], shapes.shape[0] * shapes.shape[1] > 1
    level, weights = noise[1][:, start : start + length].copy(), noise[2][:, start : start + length].copy()
    rates = _middle_rates(phase, shapes.shape[2] - 1, spacing)
    gain = waves.gains(rates, len(shapes), bands[0], bands[1], noise[0])
    carrier, size = waves.carrier(_values(phase)), _values(envelope)
    wave = waves.synthesise(carrier, shapes, spacing, gain, parts)
    target = _less(flat[:, :, start : start + length].copy(), -size, wave[0])
    if not shapes.any() and not len(form.marks):
        phase, envelope = _locked(
            form, fit_shapes(target, weights, size, carrier, shapes, spacing, gain)[0], gain
        )
        carrier, size = waves.carrier(_values(phase)), _values(envelope)

    shape_freedom, shape_cost = np.zeros(shapes.shape[:2]), 0.0
    for _ in range(max(steps, 1)):
        if shaped:
            misfit = _less(target, size, wave[0])
            shapes, shape_freedom, shape_cost = fit_shapes(
                misfit, weights, size, carrier, shapes, spacing, gain
            )
            wave = waves.synthesise(carrier, shapes, spacing, gain, parts)
        envelope = stepped(envelope, *_forces(target, weights, size, wave[0], wave[0], np.ones(length)))
        size = _values(envelope)
        if steps:
            weight, pull = _forces(target, weights, size, wave[0], wave[1], size)
            _hold_to_marks(weight, pull, phase, form.marks, form.mark_deviation)
            phase = stepped(phase, weight, pull)
            carrier = waves.carrier(_values(phase))
            wave = waves.synthesise(carrier, shapes, spacing, gain, parts)
    _put(flat, start, _less(target, size, wave[0]))

    inner_ends = (start > 0) + (start + length < flat.shape[2])
    cost = _curves_cost(phase, envelope, size) + _BIRTH_PRICE + inner_ends * math.log(flat.shape[2])
    cost += shape_cost + _ROOT_PRICE * _missing_below(shapes) ** 2
    density = np.zeros(length)
    absorption.spread(density, envelope.leverage, envelope.spacing)
    absorption.spread(density, phase.leverage, phase.spacing)
    by_band, in_time = absorption.absorbed(
        density, rates, shapes, spacing, shape_freedom, gain, bands[1], level
    )
    gains = _forces(target, weights, size / 2, wave[0], wave[0], size)[1]
    gains -= density / 2 + (cost + shape_freedom.sum() / 2) / length
    variance = _shape_variance(shape_freedom, gain, weights, size, parts)
    form = Form(phase, envelope, shapes, spacing, form.marks, form.mark_deviation)
    return form, Fit(cost, gains, rates, by_band, in_time, variance)


@kernel
def exchange(residual: Real, start: int, old: Real, form: Form) -> Real:
    """The form's waveform, which takes the place of `old` in the window's residual."""
    carrier, unfiltered = waves.carrier(_values(form.phase)), np.ones(form.shapes.shape)
    wave = waves.synthesise(carrier, form.shapes, form.shape_spacing, unfiltered, residual.shape[1])
    size, new = _values(form.envelope), np.empty(wave.shape[1:])
    for c in range(len(new)):
        for p in range(residual.shape[1]):
            row = residual[c, p, start:]
            for n in range(len(size)):
                new[c, p, n] = size[n] * wave[0, c, p, n]
                row[n] += (old[c, p, n] if old.size else 0.0) - new[c, p, n]
    return new


@kernel
def _values(spline: Spline) -> Real:
    return banded.evaluate(spline.coefficients, spline.spacing, spline.length)


@kernel
def _middle_rates(phase: Spline, intervals: int, spacing: int) -> Real:
    middles = np.empty(intervals)
    for k in range(intervals):
        middles[k] = min((k + 0.5) * spacing, phase.length - 1) / phase.spacing
    return banded.sample(phase.coefficients, middles)[1] / (2 * np.pi * phase.spacing)


@kernel
def _less(x: Real, size: Real, wave: np.ndarray) -> Real:
    out = np.empty(x.shape)
    for c in range(x.shape[0]):
        for p in range(x.shape[1]):
            for n in range(len(size)):
                out[c, p, n] = x[c, p, n] - size[n] * wave[c, p, n]
    return out


@kernel
def _put(x: Real, start: int, part: Real) -> None:
    for c in range(x.shape[0]):
        for p in range(x.shape[1]):
            row = x[c, p, start:]
            for n in range(part.shape[2]):
                row[n] = part[c, p, n]


@kernel
def _forces(
    target: Real, weights: Real, envelope: Real, wave: np.ndarray, slope: np.ndarray, size: Real
) -> tuple[Real, Real]:
    """The misfit's curvature and descent at each sample, for a change of the fit by size · slope."""
    weight, pull = np.zeros(len(envelope)), np.zeros(len(envelope))
    for c in range(target.shape[0]):
        for p in range(target.shape[1]):
            w, x, fit, change = weights[c], target[c, p], wave[c, p], slope[c, p]
            for n in range(len(envelope)):
                weight[n] += w[n] * (size[n] * change[n]) ** 2
                pull[n] += w[n] * size[n] * change[n] * (x[n] - envelope[n] * fit[n])
    return weight, pull


@kernel
def _hold_to_marks(weight: Real, pull: Real, phase: Spline, marks: Real, deviation: float) -> None:
    """A pulse starts a cycle even if it has another shape than the rest, and so cannot be fitted."""
    reached = banded.sample(phase.coefficients, marks / phase.spacing)[0]
    for cycle in range(len(marks)):
        nearest = round(marks[cycle])
        if 0 <= nearest < len(weight):
            weight[nearest] += 1 / deviation**2
            pull[nearest] += (2 * np.pi * cycle - reached[cycle]) / deviation**2


@kernel
def _locked(form: Form, shapes: Complex, gain: Real) -> tuple[Spline, Spline]:
    """The phase and the envelope with what all these shapes do together, which they would otherwise keep."""
    sizes = np.zeros(shapes.shape[2])
    for h in range(shapes.shape[0]):
        for c in range(shapes.shape[1]):
            for k in range(len(sizes)):
                sizes[k] += shapes[h, c, k].real ** 2 + shapes[h, c, k].imag ** 2
    phase = form.phase.coefficients + _at_knots(common_turn(shapes, gain), form.shape_spacing, form.phase)
    envelope = form.envelope.coefficients * _at_knots(np.sqrt(sizes), form.shape_spacing, form.envelope)
    return moved(form.phase, phase), moved(form.envelope, envelope)


@kernel
def _at_knots(values: Real, spacing: int, spline: Spline) -> Real:
    out = np.empty(len(spline.coefficients))
    for i in range(len(out)):
        place = min(max((i - 1) * spline.spacing / spacing, 0.0), len(values) - 1.0)
        k = min(int(place), len(values) - 2)
        out[i] = values[k] + (place - k) * (values[k + 1] - values[k])
    return out


@kernel
def _missing_below(shapes: Complex) -> int:
    for h in range(len(shapes)):
        if shapes[h].any():
            return h
    return 0


@kernel
def _curves_cost(phase: Spline, envelope: Spline, size: Real) -> float:
    """The first coefficients of a spline have flat priors, which cost the logarithms of their ranges."""
    height = math.sqrt((size * size).mean()) + 1e-12
    of_phase = phase.cost + math.log(2 * np.pi**2 * phase.spacing)
    of_envelope = envelope.cost + (envelope.order + envelope.periodic) * math.log(height)
    # Where the data say less than a range does, the approximation would pay a source for existing.
    return max(of_phase, 0) + max(of_envelope, 0) + (phase.periodic + envelope.periodic) * math.log(len(size))


@kernel
def _shape_variance(freedom: Real, gain: Real, weights: Real, size: Real, parts: int) -> Real:
    variance = np.empty(freedom.shape)
    for c in range(len(weights)):
        information = parts * (weights[c] * size * size).sum()
        for h in range(len(freedom)):
            variance[h, c] = freedom[h, c] / ((gain[h, c] * gain[h, c]).mean() * information + 1e-30)
    return variance
