"""Whether lines that lie close together come out apart, and clear of a method's own artefacts."""

import numpy as np

from experiments.metrics import Result
from experiments.metrics.blunder import LEAST_SHARE_OF_DUE, column_peaks, curves_near, rows_near
from experiments.metrics.columns import UNCOVERED, by_sample, column_of_each_sample
from experiments.signals import Signal, TrueComponent
from tycoon import FrequencyCurve, TimeFrequency, checks
from tycoon.arrays import Real

# In power. A sidelobe that falls on a true frequency has a twin as high on the other side of its line.
_OVER_SPURIOUS = 2.0


def resolved(tfr: Result, truth: Signal, tolerance: float = 0.03, held: float = 0.8) -> float | None:
    """1 if `time_resolved` reaches `held`; otherwise 0.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    tolerance : float
        As for `time_resolved`.
    held : float
        A share of the time.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> truth = Signal(np.zeros(100), 10, [TrueComponent(np.full(100, rate), 1) for rate in (2, 2.02)])
    >>> resolved(FrequencyCurve(truth.times, np.full(100, 2.01)), truth)
    0.0
    """
    share = time_resolved(tfr, truth, tolerance)
    return None if share is None else float(share >= checks.positive("held", held))


def time_resolved(tfr: Result, truth: Signal, tolerance: float = 0.03) -> float | None:
    """The share of its time for which the worst-served true line has a component or a peak of its own.

    That must have twice the power of any that is near no true line, and a tenth of the power due to it.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned. Its components are used if it has them, and else the peaks of its columns.
    truth : Signal
    tolerance : float
        As a share of the line's frequency, unless the signal sets a `line_tolerance`.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> truth = Signal(np.zeros(100), 10, [TrueComponent(np.repeat([2.0, 4.0], [75, 25]), 1)])
    >>> time_resolved(FrequencyCurve(truth.times, np.full(100, 2.0)), truth)
    0.75
    """
    tolerance = truth.line_tolerance or checks.positive("tolerance", tolerance)
    lines = [each for each in truth.components if each.amplitude.any()]
    if not lines or not isinstance(tfr, TimeFrequency | FrequencyCurve):
        return None
    if isinstance(tfr, TimeFrequency) and tfr.components is None:
        samples, frequency, power, near = _peaks(tfr, truth, lines, tolerance)
    else:
        samples, frequency, power, near = _components(tfr, truth, lines, tolerance)
    true_power = np.array([each.amplitude for each in lines]) ** 2
    near &= true_power[:, samples] > 0
    distance = np.where(near, [np.abs(frequency - each.frequency[samples]) for each in lines], np.inf)
    # The last row is for what lies near no line.
    highest = np.zeros((len(lines) + 1, truth.length))
    np.maximum.at(highest, (np.where(near.any(axis=0), distance.argmin(axis=0), -1), samples), power)
    due = highest.max(axis=0) * true_power / np.maximum(true_power.max(axis=0), 1e-300)
    is_clear = highest[:-1] > np.maximum(_OVER_SPURIOUS * highest[-1], LEAST_SHARE_OF_DUE * due)
    return float(np.min(np.mean(is_clear, axis=1, where=true_power > 0)))


# For each peak, or each sample of a component: its sample, frequency and power, and the lines it is near.
_Points = tuple[np.ndarray, Real, Real, np.ndarray]


def _peaks(tfr: TimeFrequency, truth: Signal, lines: list[TrueComponent], tolerance: float) -> _Points:
    columns = column_of_each_sample(tfr.times, truth)
    rows, samples = np.nonzero(column_peaks(tfr.power)[:, columns] & (columns != UNCOVERED))
    near = [rows_near(tfr.freqs, rows, each.frequency[samples], tolerance) for each in lines]
    return samples, tfr.freqs[rows], tfr.power[rows, columns[samples]], np.array(near)


def _components(
    tfr: TimeFrequency | FrequencyCurve, truth: Signal, lines: list[TrueComponent], tolerance: float
) -> _Points:
    if isinstance(tfr, FrequencyCurve):
        curves, powers = [by_sample(tfr, truth)], [np.ones(truth.length)]
    else:
        curves = [each.frequency for each in tfr.components or ()]
        powers = [np.sum(np.atleast_2d(each.amplitude) ** 2, axis=0) for each in tfr.components or ()]
    frequency, power = (np.reshape(each, (len(curves), truth.length)) for each in (curves, powers))
    which, samples = np.nonzero(np.isfinite(frequency) & (power > 0))
    near = [curves_near(curves, truth, each, tolerance)[which, samples] for each in lines]
    return samples, frequency[which, samples], power[which, samples], np.array(near)
