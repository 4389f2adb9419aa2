"""How well a method gives back the signal, its components and their frequencies."""

import numpy as np

from experiments.signals import Signal
from tycoon import Component, TimeFrequency
from tycoon.arrays import Real

# Beyond this an error is rounding, which differs between machines, or zero.
BEST_SNR_DB = 120.0


def reconstruction_snr(tfr: TimeFrequency, truth: Signal) -> float | None:
    """The clean signal's energy over that of the error in the rebuilt one, in dB.

    The signal is rebuilt from the components if there are any, or from coefficients at every sample.
    """
    if tfr.components is not None:
        rebuilt = sum((found.signal for found in _components(tfr, truth)), np.zeros(len(truth.samples)))
    elif _at_every_sample(tfr, truth) and tfr.coefficients is not None:
        rebuilt = tfr.reconstruct()
    else:
        return None
    return _decibels(_energy(truth.samples), _energy(truth.samples - rebuilt))


def component_snr(tfr: TimeFrequency, truth: Signal) -> float | None:
    """The mean over true components of the SNR, in dB, of the one matched to each. One missed scores 0."""
    waveforms = [part.signal for part in truth.components if part.signal is not None and part.signal.any()]
    if tfr.components is None or not waveforms:
        return None
    found = _components(tfr, truth)
    loss = np.zeros((len(waveforms), len(found)))
    for column, component in enumerate(found):
        waveform = component.signal
        loss[:, column] = [-(_decibels(_energy(true), _energy(true - waveform)) or 0) for true in waveforms]
    return 0.0 - _mean_matched(loss, np.zeros(len(waveforms)))


def if_error(tfr: TimeFrequency, truth: Signal) -> float | None:
    """The mean over true components of the mean absolute error, in Hz, of the one matched to each.

    Where a true component sounds and its match does not, the error is that of a guess drawn uniformly
    from 0 to Nyquist, so that leaving out the hard stretches gains nothing.
    """
    curves = [part.frequency for part in truth.components if part.amplitude.any()]
    if tfr.components is None or not curves:
        return None
    nyquist, found = truth.fs / 2, _components(tfr, truth)
    guesses = [(true**2 + (nyquist - true) ** 2) / (2 * nyquist) for true in curves]
    loss = np.zeros((len(curves), len(found)))
    for column, component in enumerate(found):
        estimate = component.frequency
        loss[:, column] = [
            np.nanmean(np.where(np.isnan(estimate), guess, np.abs(estimate - true)))
            for true, guess in zip(curves, guesses, strict=True)
        ]
    return _mean_matched(loss, np.nanmean(guesses, axis=1))


def _mean_matched(loss: Real, unmatched: Real) -> float:
    """The least mean loss when each true component (a row) takes a different column, or none."""
    from scipy.optimize import linear_sum_assignment

    choices = np.hstack([loss, np.tile(unmatched[:, None], len(unmatched))])
    return float(choices[linear_sum_assignment(choices)].mean())


def _components(tfr: TimeFrequency, truth: Signal) -> list[Component]:
    found = tfr.components or []
    for component in found:
        if len(component.signal) != len(truth.samples):
            raise ValueError(f"a component has {len(component.signal)} samples, not {len(truth.samples)}")
    return found


def _at_every_sample(tfr: TimeFrequency, truth: Signal) -> bool:
    return len(tfr.times) == len(truth.samples) and np.abs(tfr.times - truth.times).max() * truth.fs < 0.01


def _energy(samples: Real) -> float:
    return float(samples @ samples)


def _decibels(signal: float, error: float) -> float | None:
    if signal == 0:
        return None
    return BEST_SNR_DB if error == 0 else min(BEST_SNR_DB, float(10 * np.log10(signal / error)))
