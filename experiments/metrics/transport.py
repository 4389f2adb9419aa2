"""The paper's 𝔇: how far the picture's mass must move, along frequency, to become the truth."""

from typing import Literal

import numpy as np

from experiments.metrics import Result
from experiments.metrics.columns import UNCOVERED, blocks, column_of_each_sample, nearest
from experiments.signals import Signal
from tycoon import TimeFrequency
from tycoon.arrays import Real


def transport_distance(
    tfr: Result, truth: Signal, weighting: Literal["power", "magnitude"] = "power"
) -> float | None:
    """100 × the mean over time of the Wasserstein-1 distance, with frequency in units of Nyquist.

    The truth is an atom of mass A² at each component's exact frequency. A time that the picture leaves
    empty or does not cover counts as uniform over the whole band. Times when the truth is silent have
    nothing to compare with and are left out, for every method alike; if all are, the result is None.

    Parameters
    ----------
    tfr : TimeFrequency, FrequencyCurve or numpy.ndarray
        What the method returned.
    truth : Signal
    weighting : {"power", "magnitude"}
        The mass of a cell of the picture.

    Returns
    -------
    float or None
        None if the result or the truth does not provide for it.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> truth = Signal(np.ones(20), 10, [TrueComponent(np.full(20, 2), 1, np.ones(20))])
    >>> round(transport_distance(TimeFrequency(truth.times, [2.05], np.ones((1, 20))), truth), 6)
    1.0
    """
    if weighting not in ("power", "magnitude"):
        raise ValueError(f"weighting must be power or magnitude, not {weighting!r}")
    sounding = np.flatnonzero(sum(component.amplitude for component in truth.components))
    if not isinstance(tfr, TimeFrequency) or not len(sounding):
        return None
    owners = column_of_each_sample(tfr.times, truth)[sounding]
    lowest = truth.band[0] / (truth.fs / 2)
    total = _from_uniform(*_atoms(truth, sounding[owners == UNCOVERED], sounding), lowest).sum()
    columns, samples_each = np.unique(owners[owners != UNCOVERED], return_counts=True)
    atoms, levels = _atoms(truth, tfr.times[columns] * truth.fs, sounding)
    power, freqs = tfr.power, tfr.freqs / (truth.fs / 2)
    for block in blocks(len(columns), len(freqs)):
        mass = power[:, columns[block]]
        mass = np.sqrt(mass) if weighting == "magnitude" else mass
        total += _from_picture(freqs, mass, atoms[:, block], levels[:, block], lowest) @ samples_each[block]
    return float(100 * total / len(sounding))


def _atoms(truth: Signal, positions: np.ndarray, sounding: np.ndarray) -> tuple[Real, Real]:
    """The true frequencies at `positions` (in samples), ascending, and their cumulative mass from 0 to 1."""
    samples, closest = np.arange(truth.length), sounding[nearest(sounding, positions)]
    frequencies, amplitudes = [], []
    for component in truth.components:
        between = np.interp(positions, samples, component.frequency)
        # Next to a switch there is nothing to interpolate between.
        switching = np.isnan(between)
        frequencies.append(np.where(switching, component.frequency[closest], between))
        amplitude = np.interp(positions, samples, component.amplitude)
        amplitudes.append(np.where(switching, component.amplitude[closest], amplitude))
    atoms = np.nan_to_num(frequencies) / (truth.fs / 2)
    order = np.argsort(atoms, axis=0)
    mass = np.take_along_axis(np.array(amplitudes) / np.max(amplitudes, axis=0), order, axis=0) ** 2
    levels = _running_sum(mass)
    return np.take_along_axis(atoms, order, axis=0), levels / levels[-1]


def _from_picture(freqs: Real, mass: Real, atoms: Real, levels: Real, lowest: float) -> Real:
    """On a line the best plan keeps order: each atom takes the picture's mass between two quantiles."""
    cumulative = _running_sum(mass)
    empty = cumulative[-1] == 0
    cumulative /= np.where(empty, 1, cumulative[-1])
    distance = np.zeros(mass.shape[1])
    for atom, low, high in zip(atoms, levels[:-1], levels[1:], strict=True):
        taken = np.diff(np.clip(cumulative, low, high), axis=0)
        distance += np.einsum("rc,rc->c", taken, np.abs(freqs[:, None] - atom))
    return np.where(empty, _from_uniform(atoms, levels, lowest), distance)


def _from_uniform(atoms: Real, levels: Real, lowest: float) -> Real:
    quantiles = lowest + (1 - lowest) * levels
    below, above = quantiles[:-1] - atoms, quantiles[1:] - atoms
    return np.sum(above * np.abs(above) - below * np.abs(below), axis=0) / (2 * (1 - lowest))


def _running_sum(mass: Real) -> Real:
    total = np.zeros((len(mass) + 1, mass.shape[1]))
    np.cumsum(mass, axis=0, out=total[1:])
    return total
