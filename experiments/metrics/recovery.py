"""How well a method gives back the signal, its components and their frequencies."""

from typing import Literal

import numpy as np

from experiments.metrics import Result, matching
from experiments.metrics.columns import by_sample
from experiments.signals import Signal
from tycoon import FrequencyCurve, TimeFrequency, checks
from tycoon.arrays import Samples

# Beyond this an error is rounding, which differs between machines, or zero.
BEST_SNR_DB = 120.0


def reconstruction_snr(tfr: Result, truth: Signal) -> float | None:
    """The clean signal's energy over that of the error in the rebuilt one, in dB.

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
    >>> round(reconstruction_snr(np.full(20, 0.9), Signal(np.ones(20), 10)), 6)
    20.0
    """
    waveform = rebuilt(tfr, truth)
    return None if waveform is None else _snr(truth.samples, waveform)


def rebuilt(result: Result, truth: Signal) -> Samples | None:
    """A waveform as it is; or the sum of the components, if any; or of coefficients at every sample."""
    if isinstance(result, np.ndarray):
        return result
    if not isinstance(result, TimeFrequency):
        return None
    if result.components is not None:
        parts = [found.signal for found in matching.components(result, truth)]
        return np.sum(parts, axis=0) if parts else np.zeros_like(truth.samples)
    return (
        result.reconstruct() if _at_every_sample(result, truth) and result.coefficients is not None else None
    )


def component_snr(tfr: Result, truth: Signal) -> float | None:
    """The mean over true components of the SNR, in dB, of the one matched to each. One missed scores 0.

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
    >>> round(component_snr(tfr, truth), 6)
    20.0
    """
    waveforms = [part.signal for part in truth.components if part.signal is not None and part.signal.any()]
    if not isinstance(tfr, TimeFrequency) or tfr.components is None or not waveforms:
        return None
    found = matching.components(tfr, truth)
    loss = np.zeros((len(waveforms), len(found)))
    for column, component in enumerate(found):
        waveform = component.signal
        loss[:, column] = [-(_snr(true, waveform) or 0) for true in waveforms]
    return 0.0 - float(matching.match(loss, np.zeros(len(waveforms)))[0].mean())


def if_error(tfr: Result, truth: Signal, unit: Literal["Hz", "percent"] = "Hz") -> float | None:
    """The mean over true components of the mean absolute error of the one matched to each.

    Where a true component sounds and its match does not, the error is that of a guess drawn uniformly
    from the whole band, so that leaving out the hard stretches gains nothing. A percent is of Nyquist.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    unit : {"Hz", "percent"}

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.ones(20), 10, [TrueComponent(np.full(20, 2), 1, np.ones(20))])
    >>> if_error(FrequencyCurve(truth.times, np.full(20, 2.5)), truth)
    0.5
    """
    scale = 1 if checks.choice("unit", unit, ("Hz", "percent")) == "Hz" else 200 / truth.fs
    if not matching.true_curves(truth):
        return None
    if isinstance(tfr, FrequencyCurve):
        estimates = [by_sample(tfr, truth)]
    elif isinstance(tfr, TimeFrequency) and tfr.components is not None:
        estimates = [component.frequency for component in matching.components(tfr, truth)]
    else:
        return None
    return scale * float(matching.match_frequencies(estimates, truth)[0].mean())


def _at_every_sample(tfr: TimeFrequency, truth: Signal) -> bool:
    return len(tfr.times) == truth.length and np.abs(tfr.times - truth.times).max() * truth.fs < 0.01


def _snr(true: Samples, estimate: Samples) -> float | None:
    signal, error = (np.vdot(each, each).real for each in (true, true - estimate))
    if signal == 0:
        return None
    return BEST_SNR_DB if error == 0 else min(BEST_SNR_DB, float(10 * np.log10(signal / error)))
