"""The prior of a pulse train's phase: the times t_k of its pulses, and a curve through φ(t_k) = 2πk.

The smoothness prior is centred on that curve, so it charges only for what the times leave unexplained.
Each interval is Gaussian about the mean or about the one before, with a variance σ² in radians. If a pulse
holds the information J on its phase, its time costs log(1 + J σ²) / 2.
"""

import numpy as np

from tycoon.arrays import Real


def phase_through_pulses(times: Real, samples: Real) -> Real:
    """A pulse does not stretch with its cycle: this passes each at one rate, unless it would turn back."""
    intervals = np.diff(times)
    period = np.median(intervals)
    rates = 1 / np.maximum(period, np.maximum(np.append(intervals, 0), np.append(0, intervals)) / 2.1)
    k, inside = np.searchsorted(times[1:-1], samples), np.clip(samples, times[0], times[-1])
    u = (inside - times[k]) / intervals[k]
    # From the line through one pulse to the line through the next, by a step that is flat at both.
    early, late = rates[k] * intervals[k] * u, 1 + rates[k + 1] * intervals[k] * (u - 1)
    turn = early + (late - early) * u**3 * (10 - 15 * u + 6 * u * u)
    return 2 * np.pi * (k + turn + (samples - inside) * np.where(samples < inside, rates[0], rates[-1]))


def cost_of_times(times: Real, information: float) -> float:
    """In nats, for the information on the phase that all these pulses hold together."""
    if len(times) < 3:
        return 0.0
    angles = 2 * np.pi * np.diff(times) / np.median(np.diff(times))
    variance = min(np.var(angles), np.mean(np.diff(angles) ** 2))
    return len(times) * float(np.log1p(information / len(times) * variance)) / 2
