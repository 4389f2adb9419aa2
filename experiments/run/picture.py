"""A copy of a result and its signal that is small enough to store, and enough to draw."""

import math

import numpy as np

from experiments.signals import Signal
from tycoon import TimeFrequency
from tycoon.arrays import Real

_ROWS, _COLUMNS, _POINTS = 420, 800, 2000
_GREYS = 24
_CLIP = 0.999  # the paper's quantile


def keep(tfr: TimeFrequency, truth: Signal, samples: Real) -> dict[str, np.ndarray]:
    """Arrays named `signal.*` are the same for every method."""
    freqs, power = _pool(tfr.freqs, tfr.power, _ROWS)
    times, power = _pool(tfr.times, power.T, _COLUMNS)
    ceiling = np.quantile(tfr.power[:, :: math.ceil(len(tfr.times) / _POINTS)], _CLIP) or power.max() or 1.0
    step = math.ceil(len(samples) / _POINTS)
    traces = {
        "times": times,
        "freqs": freqs,
        "signal.times": np.arange(0, len(samples), step) / truth.fs,
        "signal.given": samples[::step],
        "signal.clean": truth.samples[::step],
        "signal.frequencies": [component.frequency[::step] for component in truth.components],
        "signal.waveforms": [each.signal[::step] for each in truth.components if each.signal is not None],
        "signal.chirps": [each.chirp[::step] for each in truth.components if each.chirp is not None],
    }
    chirp = getattr(tfr, "chirp", ())
    if np.shape(chirp) == samples.shape:
        traces["chirp"] = np.asarray(chirp)[::step]
    arrays = {
        name: np.asarray(values, dtype=float if name == "freqs" else np.float32)
        for name, values in traces.items()
    }
    return {**arrays, "greys": np.rint(np.minimum(power.T / ceiling, 1) * _GREYS).astype(np.uint8)}


def _pool(axis: Real, power: Real, most: int) -> tuple[Real, Real]:
    """Merge neighbours along the first axis, keeping the largest so that a thin ridge survives."""
    starts = np.arange(0, len(axis), math.ceil(len(axis) / most))
    centres = np.add.reduceat(axis, starts) / np.diff(starts, append=len(axis))
    return centres, power if len(starts) == len(axis) else np.maximum.reduceat(power, starts, axis=0)
