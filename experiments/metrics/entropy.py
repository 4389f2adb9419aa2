"""How concentrated a picture is, whether or not in the right place."""

import numpy as np

from experiments.metrics import Result
from experiments.metrics.columns import UNCOVERED, blocks, column_of_each_sample
from experiments.signals import Signal
from tycoon import TimeFrequency, checks
from tycoon.arrays import Real

STEPS_A_RESOLUTION = 4
FINEST = 1e-4


def renyi_entropy(tfr: Result, truth: Signal, order: float = 3.0, resolution: float = 0.01) -> float | None:
    """log2 of the area, in s·Hz, that the power effectively occupies: log2(∬ pᵃ dt df) / (1 − a).

    A sum over cells would depend on their size, and a line would look sharper on every finer grid. So
    each cell's power is spread over the cell, and the density p is then averaged over `resolution` ×
    Nyquist in frequency. An empty picture counts as uniform.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    order : float
        The exponent a.
    resolution : float
        A share of Nyquist.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> truth = Signal(np.ones(64), 8)
    >>> round(renyi_entropy(TimeFrequency(truth.times, [1, 3], np.ones((2, 64))), truth), 1)
    5.0
    """
    if checks.positive("order", order) == 1 or order > 20:
        raise ValueError(f"order must be at most 20 and not 1, not {order!r}")
    if not FINEST <= checks.positive("resolution", resolution) <= 1:
        raise ValueError(f"resolution is a share of Nyquist, from {FINEST} to 1, not {resolution!r}")
    if not isinstance(tfr, TimeFrequency):
        return None
    (lowest, nyquist), power = truth.band, tfr.power
    step = resolution * nyquist / STEPS_A_RESOLUTION
    steps = round((nyquist - lowest) / step)
    marks = lowest + np.arange(-STEPS_A_RESOLUTION, steps + STEPS_A_RESOLUTION + 1) * step
    owners = column_of_each_sample(tfr.times, truth)
    seconds = np.bincount(owners[owners != UNCOVERED], minlength=len(tfr.times)) / truth.fs
    edges = _edges(tfr.freqs, step)
    place = np.interp(marks, edges, np.arange(len(edges)))
    row = np.minimum(place.astype(int), len(tfr.freqs) - 1)
    peak, mass, moment = power.max() or 1.0, 0.0, 0.0
    for block in blocks(len(tfr.times), max(len(marks), len(edges))):
        cells = power[:, block] / peak
        below = np.cumsum(cells, axis=0)[row] - (row + 1 - place)[:, None] * cells[row]
        density = np.maximum(below[STEPS_A_RESOLUTION:] - below[:-STEPS_A_RESOLUTION], 0)
        mass += step * density.sum(axis=0) @ seconds[block]
        moment += step * (density**order).sum(axis=0) @ seconds[block]
    if moment == 0:
        return float(np.log2(truth.length / truth.fs * (nyquist - lowest)))
    return float((np.log2(moment) - order * np.log2(mass)) / (1 - order))


def _edges(freqs: Real, lone_width: float) -> Real:
    gaps = np.diff(freqs) if len(freqs) > 1 else np.array([lone_width])
    return np.concatenate(
        [[freqs[0] - gaps[0] / 2], (freqs[1:] + freqs[:-1]) / 2, [freqs[-1] + gaps[-1] / 2]]
    )
