"""Whether a method's 95% bands on the frequency hold the truth, and how wide they are."""

import numpy as np

from experiments.metrics import Result, matching
from experiments.signals import Signal
from tycoon import TimeFrequency
from tycoon.arrays import Real

HALF_WIDTH_IN_SD = 1.959964


def band_coverage(tfr: Result, truth: Signal) -> float | None:
    """The percentage of samples at which the true frequency lies within 1.96 `frequency_sd`.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.ones(20), 10, [TrueComponent(np.full(20, 2), 1, np.ones(20))])
    >>> from tycoon import Component
    >>> found = Component(np.full(20, 0.9), np.full(20, 2.1), 10, 0, 20, ridge_sd=np.full(20, 0.1))
    >>> tfr = TimeFrequency([0], [2], [[1]], components=[found])
    >>> band_coverage(tfr, truth)
    100.0
    """
    errors, half_widths = _banded(tfr, truth)
    return 100 * float(np.mean(errors <= half_widths)) if len(errors) else None


def band_width(tfr: Result, truth: Signal) -> float | None:
    """The bands' mean width from edge to edge, in percent of Nyquist.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.ones(20), 10, [TrueComponent(np.full(20, 2), 1, np.ones(20))])
    >>> from tycoon import Component
    >>> found = Component(np.full(20, 0.9), np.full(20, 2.1), 10, 0, 20, ridge_sd=np.full(20, 0.1))
    >>> tfr = TimeFrequency([0], [2], [[1]], components=[found])
    >>> round(band_width(tfr, truth), 2)
    7.84
    """
    half_widths = _banded(tfr, truth)[1]
    return 100 * float(np.mean(2 * half_widths)) / (truth.fs / 2) if len(half_widths) else None


def _banded(tfr: Result, truth: Signal) -> tuple[Real, Real]:
    """The error and the half-width, in Hz, wherever a true component sounds and its match has a band."""
    curves = matching.true_curves(truth)
    pairs = [np.zeros((2, 0))]
    if isinstance(tfr, TimeFrequency) and tfr.components and curves:
        found = matching.components(tfr, truth)
        _, columns = matching.match_frequencies([component.frequency for component in found], truth)
        pairs += [
            np.array([np.abs(found[k].frequency - true), HALF_WIDTH_IN_SD * found[k].frequency_sd])
            for true, k in zip(curves, columns, strict=True)
            if k < len(found)
        ]
    both = np.hstack(pairs)
    errors, half_widths = both[:, np.isfinite(both).all(axis=0)]
    return errors, half_widths
