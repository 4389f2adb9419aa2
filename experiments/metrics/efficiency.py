"""The frequency's mean squared error and its Cramér–Rao bound, over the same samples."""

import numpy as np

from experiments.metrics import Result, matching
from experiments.metrics.columns import by_sample
from experiments.signals import Signal
from tycoon import FrequencyCurve, TimeFrequency, checks


def if_mse(tfr: Result, truth: Signal, margin: float = 0.1, lost_beyond: float | None = None) -> float | None:
    """The mean over true components of the mean squared error of the frequency matched to each, in Hz².

    Where a true component sounds and its match does not, the error is that of a guess drawn uniformly
    from the whole band.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    margin : float
        The share of the signal left out at each end, where a window is cut short.
    lost_beyond : float, optional
        Give no score if the root of the error is over this share of the sampling rate.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.ones(20), 10, [TrueComponent(np.full(20, 2), 1, np.ones(20))])
    >>> if_mse(FrequencyCurve(truth.times, np.full(20, 2.5)), truth)
    0.25
    """
    inner, (low, high) = _inner(truth, margin), truth.band
    curves = [each[inner] for each in matching.true_curves(truth) if np.isfinite(each[inner]).any()]
    if isinstance(tfr, FrequencyCurve):
        estimates = [by_sample(tfr, truth)]
    elif isinstance(tfr, TimeFrequency) and tfr.components is not None:
        estimates = [component.frequency for component in matching.components(tfr, truth)]
    else:
        return None
    if not curves:
        return None
    guesses = (np.array(curves) - (low + high) / 2) ** 2 + (high - low) ** 2 / 12
    loss = np.zeros((len(curves), len(estimates)))
    for column, estimate in enumerate(each[inner] for each in estimates):
        loss[:, column] = np.nanmean(np.where(np.isnan(estimate), guesses, (curves - estimate) ** 2), axis=1)
    error = float(matching.match(loss, np.nanmean(guesses, axis=1))[0].mean())
    return None if lost_beyond is not None and _is_lost(error, truth, lost_beyond) else error


def lost(tfr: Result, truth: Signal, margin: float = 0.1, lost_beyond: float = 0.01) -> float | None:
    """1 if the root of `if_mse` is over a share of the sampling rate, and otherwise 0.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    margin : float
        As for `if_mse`.
    lost_beyond : float
        That share.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.ones(20), 10, [TrueComponent(np.full(20, 2), 1, np.ones(20))])
    >>> [lost(FrequencyCurve(truth.times, np.full(20, rate)), truth) for rate in (2.05, 2.5)]
    [0.0, 1.0]
    """
    error = if_mse(tfr, truth, margin)
    return None if error is None else float(_is_lost(error, truth, lost_beyond))


def if_bound(tfr: Result, truth: Signal, margin: float = 0.1) -> float | None:
    """The Cramér–Rao bound on `if_mse`, in white Gaussian noise at the level of this draw.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        Unused.
    truth : Signal
    margin : float
        As for `if_mse`.

    Returns
    -------
    float or None
        None if the signal has no `bound`, or no noise.

    Examples
    --------
    >>> if_bound(np.zeros(20), Signal(np.ones(20), 10, bound=np.full(20, 3.0), noise_sd=2))
    12.0
    """
    inner = _inner(truth, margin)
    if truth.bound is None or not truth.noise_sd:
        return None
    return float(truth.noise_sd**2 * np.nanmean(truth.bound[inner]))


def _inner(truth: Signal, margin: float) -> slice:
    if checks.positive("margin", margin, or_zero=True) >= 0.5:
        raise ValueError(f"margin is a share of the signal at each end, under 0.5, not {margin!r}")
    return slice(left_out := int(margin * truth.length), truth.length - left_out)


def _is_lost(error: float, truth: Signal, beyond: float) -> bool:
    return error > (checks.positive("lost_beyond", beyond) * truth.fs) ** 2
