"""The baseline: drift is removed before the search, and the model's trend term takes what is left of it."""

import numpy as np

from tycoon.arrays import Real, Samples
from tycoon.drift import find_drift
from tycoon.tracks.model.problem import detrend
from tycoon.tracks.prepare.resampling import energy_quantile

# Where no rate is given, anything quicker is left to the noise's lowest bands.
_MOST_INTERVALS = 6
# The knots are so many cycles apart: of the slowest rate that is given, or else that is seen.
_GIVEN_CYCLES, _SEEN_CYCLES = 1.3, 4
# The slowest rate that is seen has this share of the energy below it.
_SLOW_SHARE = 0.05
# The trend spares a sinusoid of so many cycles, with at most this share of misfit, and this share of energy.
_FEWEST_CYCLES, _SINUSOID_MISFIT, _NEGLIGIBLE = 1.85, 0.05, 0.01
# Drift is removed if that leaves at most this share of the variance, which sets the floors under the noise.
# Weaker drift is left to the model: a spline would spread a burst of slow noise over its neighbours.
_MOSTLY_DRIFT = 0.5


def subtract_drift(
    x: Samples, steps: Samples, units: Real, band: tuple[float, float], slowest: float
) -> None:
    """From each channel, in place. `slowest` is the lowest rate sought, or 0.

    `steps` holds the steps in level that were taken out of x, before it was divided by its `units`. It is
    NaN where a sample is missing.
    """
    lowest = min((each for each in (band[0], slowest) if each > 0), default=0.0)
    for channel, step, unit in zip(x, steps, units, strict=True):
        known = ~np.isnan(step)
        if not (drift := find_drift(np.where(known, channel, np.nan), lowest)):
            continue
        rest = channel - drift.curve
        if step[known].any():
            # A baseline that jumps and then recovers is left with a kink. A spline breaks only at a jump.
            whole = channel + (step - np.nanmean(step)) / unit
            if drift := find_drift(whole, lowest):
                rest = min(rest, whole - drift.curve, key=lambda each: np.var(each[known]))
        if np.var(rest[known]) > _MOSTLY_DRIFT * np.var(channel[known]):
            continue
        channel[known] = rest[known]
        if not known.all():
            # Gaps are bridged anew, or a filter would ring.
            channel[~known] = np.interp(np.flatnonzero(~known), np.flatnonzero(known), rest[known])


def trend_spacing(x: Real, present: Real, slowest: float) -> int:
    """The samples between the trend's knots, too many for it to imitate an oscillation; or 0 for a line."""
    length = x.shape[2]
    if slowest * length > _GIVEN_CYCLES:
        return -(-length // int(slowest * length / _GIVEN_CYCLES))
    most = min(_MOST_INTERVALS, 1 + length // 64)
    less_line, less_spline = detrend(x, present, 0), detrend(x, present, -(-length // most))
    intervals = min(int(energy_quantile(less_spline, _SLOW_SHARE) * length // _SEEN_CYCLES) - 2, most)
    return 0 if intervals < 1 or _takes_a_sinusoid(less_line, less_spline) else -(-length // intervals)


def _takes_a_sinusoid(less_line: Real, less_spline: Real) -> bool:
    """Whether the spline would take a few cycles of a sinusoid, which the search could find as a source."""
    length = less_line.shape[2]
    taken = (less_line - less_spline).reshape(-1, length)[:, :: max(1, length // 64)]
    if np.mean(taken**2) < _NEGLIGIBLE * np.mean(less_spline**2):
        return False
    # Untapered, unlike the fit that spares a sinusoid from the drift: a burst of noise would pass that one.
    times, misfits = np.linspace(0, 1, taken.shape[1]), {}
    for cycles in np.arange(1.1, 3.6, 0.1):
        angle = 2 * np.pi * cycles * times
        basis = np.array([times**0, times, np.cos(angle), np.sin(angle)])
        misfits[cycles] = np.linalg.lstsq(basis.T, taken.T, rcond=None)[1].sum()
    best = min(misfits, key=misfits.__getitem__)
    return bool(best > _FEWEST_CYCLES and misfits[best] < _SINUSOID_MISFIT * np.sum(taken**2))
