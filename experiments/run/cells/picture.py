"""A copy of a result and its signal that is small enough to store, and enough to draw."""

import math

import numpy as np

from experiments.metrics import Result
from experiments.metrics.rates import estimated_rate
from experiments.run.cells import thumbnails
from experiments.signals import GroupDelay, Signal
from tycoon import FrequencyCurve, TimeFrequency
from tycoon.arrays import Real, Samples

_ROWS, _COLUMNS, _POINTS = 420, 800, 2000
_GREYS, _CURVES, _DELAY_POINTS = 24, 12, 100
_CLIP = 0.999  # the paper's quantile


def keep(result: Result, truth: Signal, samples: Samples) -> dict[str, np.ndarray]:
    """Arrays named `signal.*` are the same for every method. Of a recording, only the rate is kept."""
    step = math.ceil(truth.length / _POINTS)

    def trace(values: Samples | None) -> np.ndarray:
        """The real part of the first channel."""
        return np.atleast_2d(np.real(np.asarray(values)))[0, ::step].astype(np.float32)

    def traces(curves: list[Samples | None]) -> np.ndarray:
        return np.array([trace(curve) for curve in curves if curve is not None], np.float32)

    arrays = {"signal.times": trace(truth.times)}
    if (reference := truth.reference) is not None:
        # A run's folder may be published, and a recording's terms may not allow that of its samples.
        stretches = np.array([reference.starts, reference.ends, reference.rate], np.float32)
        rate = {} if isinstance(result, np.ndarray) else {"rate": trace(estimated_rate(result, truth))}
        return arrays | {"signal.reference": stretches} | rate
    arrays |= {
        "signal.given": trace(samples),
        "signal.clean": trace(truth.samples),
        "signal.frequencies": traces([part.frequency for part in truth.components]),
        "signal.waveforms": traces([part.signal for part in truth.components]),
        "signal.chirps": traces([part.chirp for part in truth.components]),
    }
    if truth.delays:
        arrays["signal.delays"] = np.array([_outline(each) for each in truth.delays], np.float32)
    if isinstance(result, np.ndarray):
        return arrays | {"waveform": trace(result)}
    arrays |= thumbnails.of(result, truth)
    if isinstance(result, FrequencyCurve):
        return arrays | {"rate": trace(estimated_rate(result, truth))}
    if (parts := result.components if result.sources is None else result.sources) is not None:
        arrays["curves"] = traces([part.frequency for part in parts[:_CURVES]])
    chirp = getattr(result, "chirp", ())
    if np.shape(chirp) == (truth.length,):
        arrays["chirp"] = trace(np.asarray(chirp))
    return arrays | _greys(result)


def of_a_worst_draw(kept: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Of what `keep` gave, only the truth and the plainest form of the result."""
    estimate = next(([name] for name in ("curves", "rate") if name in kept), ["times", "freqs", "greys"])
    truth = ["clean"] if "waveform" in kept else ["frequencies", "delays", "reference"]
    names = [*estimate, "waveform", *(f"signal.{name}" for name in ("times", *truth))]
    return {name: kept[name] for name in names if name in kept}


def _outline(wave: GroupDelay) -> Real:
    """Its delays and their frequencies, at the same number of points for every wave."""
    freqs = np.linspace(wave.freqs[0], wave.freqs[-1], _DELAY_POINTS)
    return np.array([np.interp(freqs, wave.freqs, wave.delay), freqs])


def _greys(tfr: TimeFrequency) -> dict[str, np.ndarray]:
    freqs, power = _pool(tfr.freqs, tfr.power, _ROWS)
    times, power = _pool(tfr.times, power.T, _COLUMNS)
    ceiling = np.quantile(tfr.power[:, :: math.ceil(len(tfr.times) / _POINTS)], _CLIP) or power.max() or 1.0
    greys = np.rint(np.minimum(power.T / ceiling, 1) * _GREYS).astype(np.uint8)
    return {"times": times.astype(np.float32), "freqs": freqs, "greys": greys}


def _pool(axis: Real, power: Real, most: int) -> tuple[Real, Real]:
    """Merge neighbours along the first axis, keeping the largest so that a thin ridge survives."""
    starts = np.arange(0, len(axis), math.ceil(len(axis) / most))
    centres = np.add.reduceat(axis, starts) / np.diff(starts, append=len(axis))
    return centres, power if len(starts) == len(axis) else np.maximum.reduceat(power, starts, axis=0)
