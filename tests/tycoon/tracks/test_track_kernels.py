"""The spline kernels against SciPy's B-splines and dense linear algebra."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

from tycoon.tracks import kernels
from tycoon.tracks.track import Track, _basis


def wavering(start, stop, scale):
    return Track.along(lambda t: (0.9 * t + 2 * np.sin(t / 15), 1 + 0.3 * np.cos(t / 40)), start, stop, scale)


def spline(track, coefficients):
    knots = (np.arange(len(coefficients) + 4) + track.start // track.spacing - 3.0) * track.spacing
    return BSpline(knots, coefficients, 3)


def dense_step(design, slope, error, coefficients, order, stiffness, variance):
    """The Gauss-Newton step, the next stiffness, the cost and the degrees of freedom, from their formulas."""
    size = len(coefficients)
    jacobian, difference = slope[:, None] * design, np.diff(np.eye(size), order, axis=0)
    data, prior = jacobian.T @ jacobian / variance, stiffness * difference.T @ difference
    new = coefficients + np.linalg.solve(data + prior, jacobian.T @ error / variance - prior @ coefficients)
    freedom, rough = np.trace(np.linalg.solve(data + prior, data)), np.sum((difference @ new) ** 2)
    volume = (
        np.linalg.slogdet(data + prior)[1] - (size - order) * np.log(stiffness) - order * np.log(2 * np.pi)
    )
    return new, (freedom - order) / rough, (stiffness * rough + volume) / 2, freedom


def test_cos_sin_matches_numpy():
    phase = np.random.default_rng(0).uniform(-1e4, 1e4, 1001)
    cos, sin = np.empty((2, 1001))
    kernels.cos_sin(phase, cos, sin)
    np.testing.assert_allclose(cos + 1j * sin, np.exp(1j * phase), atol=1e-8)


@pytest.mark.parametrize(("start", "stop", "scale"), [(0, 120, 3), (7, 201, 7), (33, 300, 30)])
def test_values_and_derivatives_match_scipy(start, stop, scale):
    track = wavering(start, stop, scale)
    times = np.linspace(start, stop - 1, 57)
    state, phase = track.at(times), spline(track, track.phase)
    for order, values in enumerate((state.phase, state.frequency, state.chirp)):
        np.testing.assert_allclose(values, phase(times, order), atol=1e-10)
    np.testing.assert_allclose(state.amplitude, spline(track, track.amplitude)(times), atol=1e-12)


@pytest.mark.parametrize(("start", "stop", "scale"), [(0, 120, 3), (7, 201, 7), (33, 300, 30)])
def test_refit_matches_a_dense_numpy_form(start, stop, scale):
    track, variance, stiffness = wavering(start, stop, scale), 0.04, np.array([300.0, 80.0])
    data = track.waveform + 0.2 * np.random.default_rng(1).standard_normal(len(track))
    design = spline(track, np.eye(len(track.phase)))(np.arange(start, stop))
    cos, sin = np.cos(design @ track.phase), np.sin(design @ track.phase)
    amplitude = dense_step(design, cos, data - track.waveform, track.amplitude, 2, stiffness[0], variance)
    height = design @ amplitude[0]
    phase = dense_step(design, -height * sin, data - height * cos, track.phase, 3, stiffness[1], variance)

    residual = data - track.waveform
    work = np.empty((kernels.SAMPLE_ROWS, len(track))), np.empty((len(track.phase), kernels.KNOT_COLUMNS))
    splines = (
        track.amplitude,
        track.phase,
        stiffness,
        (0.0, 0.0),
        _basis(track.spacing),
        start % track.spacing,
    )
    cost, freedom, _ = kernels.refit(*splines, track.waveform, residual, variance, *work)

    np.testing.assert_allclose(track.amplitude, amplitude[0], atol=1e-6)
    np.testing.assert_allclose(track.phase, phase[0], atol=1e-6)
    np.testing.assert_allclose(residual, data - height * np.cos(design @ phase[0]), atol=1e-6)
    expected = [amplitude[1], phase[1], amplitude[2] + phase[2], amplitude[3] + phase[3]]
    np.testing.assert_allclose([*stiffness, cost, freedom], expected, rtol=1e-5)
