"""Whether a result is badly wrong, and whether it says so. A mean of either is a rate."""

import numpy as np
from scipy import sparse

from experiments.metrics import Result, rates
from experiments.metrics.columns import UNCOVERED, by_sample, column_of_each_sample
from experiments.signals import Signal, TrueComponent
from tycoon import FrequencyCurve, TimeFrequency, checks
from tycoon.arrays import Real

# In a picture a rate needs a peak of this share of the height due to it, and this far over the median.
LEAST_SHARE_OF_DUE, _ABOVE_MEDIAN = 0.1, 4.0
# The indices of curves or of rows, and the samples at which each is near a true rate.
_Pairs = tuple[np.ndarray, ...]


def blunder(
    tfr: Result, truth: Signal, tolerance: float = 0.03, held: float = 0.9, missed: float | None = 0.03
) -> float | None:
    """1 if some true rate is not followed, or if too much of the clean signal is missed; otherwise 0.

    A rate is followed by the result's sources, or else by its components, or else by the peaks of its
    picture. At any moment, a curve or a peak follows only one. On a recording it is the reference rate, and
    `held` is the least share of hits.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    tolerance : float
        A rate is matched within this share of itself: at a sample, or on average over its cycle.
    held : float
        Each true rate must be matched for this share of its time.
    missed : float or None
        The sum of the components, if there are any, may differ from the clean signal by this share of its
        energy. None leaves that test out.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> truth = Signal(np.zeros(100), 10, [TrueComponent(np.full(100, 2.0), 1)])
    >>> [blunder(FrequencyCurve(truth.times, np.full(100, rate)), truth) for rate in (2.01, 1.0)]
    [0.0, 1.0]
    """
    checks.positive("tolerance", tolerance)
    checks.positive("held", held)
    if truth.reference is not None and not truth.components:
        hits = rates.hits(tfr, truth, tolerance)
        return None if hits is None else float(hits < held)
    if not truth.components or not isinstance(tfr, TimeFrequency | FrequencyCurve):
        return None
    if min(shares_held(tfr, truth, tolerance)) < held:
        return 1.0
    return float(missed is not None and share_missed(tfr, truth) > checks.positive("missed", missed))


def doubted(tfr: Result, truth: Signal) -> float | None:
    """1 if the result has `doubts`, 0 if it has none.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
        Unused.

    Returns
    -------
    float or None
        None for a method that cannot say.

    Examples
    --------
    >>> doubted(np.zeros(16), Signal(np.zeros(16), 1)) is None
    True
    """
    doubts = getattr(tfr, "doubts", None)
    return None if doubts is None else float(len(doubts) > 0)


def shares_held(tfr: TimeFrequency | FrequencyCurve, truth: Signal, tolerance: float) -> list[float]:
    """For each true component, the share of its time on which it is matched."""
    parts, curves = [part for part in truth.components if part.amplitude.any()], _curves(tfr, truth)
    tolerance = truth.line_tolerance or tolerance
    if isinstance(tfr, TimeFrequency) and curves is None:
        near = [_peaks_near(tfr, truth, part, tolerance) for part in parts]
    else:
        near = [np.nonzero(curves_near(curves or [], truth, part, tolerance)) for part in parts]
    matched = _match_one_to_one(near, parts, truth.length)
    return [float(hit[part.amplitude > 0].mean()) for hit, part in zip(matched, parts, strict=True)]


def share_missed(tfr: TimeFrequency | FrequencyCurve, truth: Signal) -> float:
    """0 if there are no waveforms to compare. An offset is no error."""
    waveforms = [part.signal for part in truth.components if part.signal is not None]
    if isinstance(tfr, FrequencyCurve) or tfr.components is None or len(waveforms) < len(truth.components):
        return 0.0
    clean = np.sum(waveforms, axis=0)
    error = clean - sum(each.signal for each in tfr.components if tfr.sources is None)
    error = error - sum(each.signal for each in tfr.sources or ())
    return float(np.var(error, axis=-1).sum() / np.var(clean, axis=-1).sum())


def _curves(tfr: TimeFrequency | FrequencyCurve, truth: Signal) -> list[Real] | None:
    if isinstance(tfr, FrequencyCurve):
        return [by_sample(tfr, truth)]
    found = tfr.components if tfr.sources is None or truth.line_tolerance else tfr.sources
    return None if found is None else [each.frequency for each in found]


def _match_one_to_one(near: list[_Pairs], parts: list[TrueComponent], length: int) -> np.ndarray:
    """Components × samples: which have a curve or a peak of their own, when as many as possible do."""
    rows, columns = [], []
    for k, ((candidates, samples), part) in enumerate(zip(near, parts, strict=True)):
        sounds = part.amplitude[samples] > 0
        rows.append(k * length + samples[sounds])
        columns.append(candidates[sounds] * length + samples[sounds])
    used, column = np.unique(np.concatenate(columns), return_inverse=True)
    edges = np.ones(len(column), bool), (np.concatenate(rows), column)
    graph = sparse.csr_matrix(edges, shape=(len(parts) * length, max(len(used), 1)))
    return sparse.csgraph.maximum_bipartite_matching(graph, "column").reshape(len(parts), length) >= 0


def curves_near(curves: list[Real], truth: Signal, part: TrueComponent, tolerance: float) -> np.ndarray:
    """Curves × samples. A pulse has no rate within its cycle, so a match on average over it will do."""
    true = np.nan_to_num(part.frequency)
    turns = np.cumsum(np.abs(true)) / truth.fs
    # A cycle runs from pulse to pulse, which is where their true rate jumps.
    cycle = (turns + 1 - turns[np.abs(np.diff(true)).argmax()] % 1).astype(int)
    near, present = np.zeros((len(curves), truth.length), bool), true != 0
    for matched, curve in zip(near, curves, strict=True):
        error = np.where(present, curve - true, 0)
        matched |= np.abs(error) <= tolerance * np.abs(true)
        matched |= (np.abs(np.bincount(cycle, error)) <= tolerance * np.bincount(cycle, np.abs(true)))[cycle]
    return near


def column_peaks(power: Real) -> np.ndarray:
    """A flat top is one peak."""
    padded = np.pad(power, ((1, 1), (0, 0)))
    return (power > padded[:-2]) & (power >= padded[2:])


def rows_near(freqs: Real, rows: np.ndarray, true: Real, tolerance: float) -> np.ndarray:
    """Within the tolerance or one row, whichever is wider."""
    row_height = np.gradient(freqs) if len(freqs) > 1 else np.zeros(1)
    return np.abs(freqs[rows] - true) <= np.maximum(tolerance * np.abs(true), row_height[rows])


def _peaks_near(tfr: TimeFrequency, truth: Signal, part: TrueComponent, tolerance: float) -> _Pairs:
    columns, power = column_of_each_sample(tfr.times, truth), tfr.power
    peaks = column_peaks(power) & (power > _ABOVE_MEDIAN * np.median(power, axis=0))
    rows, where = np.nonzero(peaks[:, columns] & (columns != UNCOVERED))
    loudest = np.max([each.amplitude for each in truth.components], axis=0)
    due = (part.amplitude / np.maximum(loudest, 1e-300)) ** 2 * power.max(axis=0)[columns]
    near = rows_near(tfr.freqs, rows, part.frequency[where], tolerance)
    near &= power[rows, columns[where]] >= LEAST_SHARE_OF_DUE * due[where]
    return rows[near], where[near]
