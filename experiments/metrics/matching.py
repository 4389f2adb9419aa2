"""Which estimated component stands for which true one."""

import numpy as np

from experiments.signals import Signal
from tycoon import Component, TimeFrequency
from tycoon.arrays import Real


def components(tfr: TimeFrequency, truth: Signal) -> list[Component]:
    found = tfr.components or []
    for component in found:
        if component.length != truth.length:
            raise ValueError(f"a component has {component.length} samples, not {truth.length}")
    return found


def true_curves(truth: Signal) -> list[Real]:
    return [part.frequency for part in truth.components if part.amplitude.any()]


def error_of_a_guess(true: Real, band: tuple[float, float]) -> Real:
    """The mean absolute error of a frequency drawn uniformly from the band."""
    below, above = true - band[0], band[1] - true
    return (below * np.abs(below) + above * np.abs(above)) / (2 * (band[1] - band[0]))


def match_frequencies(estimates: list[Real], truth: Signal) -> tuple[Real, np.ndarray]:
    """As `match`, by mean absolute error in Hz. Where an estimate is absent, its error is that of a guess."""
    curves = true_curves(truth)
    guesses = [error_of_a_guess(true, truth.band) for true in curves]
    loss = np.zeros((len(curves), len(estimates)))
    for column, estimate in enumerate(estimates):
        loss[:, column] = [
            np.nanmean(np.where(np.isnan(estimate), guess, np.abs(estimate - true)))
            for true, guess in zip(curves, guesses, strict=True)
        ]
    return match(loss, np.nanmean(guesses, axis=1))


def match(loss: Real, unmatched: Real) -> tuple[Real, np.ndarray]:
    """Give each true component (a row) a different column, or none, for the least total loss.

    Returns each row's loss and its column, which is past the last for a row left unmatched.
    """
    from scipy.optimize import linear_sum_assignment

    choices = np.hstack([loss, np.tile(unmatched[:, None], len(unmatched))])
    rows, columns = linear_sum_assignment(choices)
    return choices[rows, columns], columns
