"""Small tools for making a phase curve out of points. An angular frequency is in radians a sample."""

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.model.spline import Curve


def interpolate_phase(times: Real, phase: Real, first_omega: float, last_omega: float) -> Curve:
    """The phase through the given points, which goes on beyond them at these angular frequencies."""

    def curve(at: Real) -> Real:
        beyond = first_omega * np.minimum(at - times[0], 0) + last_omega * np.maximum(at - times[-1], 0)
        return np.interp(at, times, phase) + beyond

    return curve


def extend_phase(times: Real, phase: Real) -> Curve:
    """The same for points one sample apart, at the frequencies of its first and last two."""
    return interpolate_phase(times, phase, phase[1] - phase[0], phase[-1] - phase[-2])


def integrate_frequency(times: Real, omega: Real) -> Curve:
    """The phase that has these angular frequencies at these times."""
    phase = np.append(0, np.cumsum((omega[1:] + omega[:-1]) / 2 * (times[1:] - times[:-1])))
    return interpolate_phase(times, phase, omega[0], omega[-1])


def unwrap(angle: Real) -> Real:
    """As NumPy's, in a fifth of the time."""
    return angle - 2 * np.pi * np.append(0, np.cumsum(np.rint((angle[1:] - angle[:-1]) / (2 * np.pi))))


def parabolic_offset(around: Real, limit: float = 0.4) -> Real:
    """Where the parabola through three values peaks, from the middle one; 0 if it has no peak."""
    before, top, after = around
    curvature = 2 * top - before - after
    return np.clip((after - before) / np.where(curvature > 0, 2 * curvature, np.inf), -limit, limit)
