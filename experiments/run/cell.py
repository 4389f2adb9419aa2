"""One method on one realization of one signal: the unit that is computed, cached and may fail."""

import inspect
import math
import random
import zlib
from dataclasses import dataclass, field
from numbers import Real as Number

import numpy as np

from experiments.catalog import Entry
from experiments.run import measure, picture
from experiments.signals import Signal, model_constants
from tycoon import TimeFrequency, checks
from tycoon.arrays import Real


@dataclass(frozen=True)
class Cell:
    signal: Entry
    noise: Entry
    method: Entry
    metrics: tuple[Entry, ...]
    seed: int
    realization: int
    tuning: bool = False
    profile: bool = False

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.signal, self.noise, self.method, *self.metrics


@dataclass(frozen=True)
class Outcome:
    """`scores` follows the cell's metrics, with None where the method does not provide for one."""

    scores: list[float | None] = field(default_factory=list)
    costs: dict[str, float] = field(default_factory=dict)
    about_signal: dict[str, float | str] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    error: str | None = None


def draw(
    signal: Entry, noise: Entry, seed: int, realization: int, tuning: bool = False
) -> tuple[Signal, Real]:
    """The clean signal and what a method is given. Tuning draws from a stream of its own."""
    signal_seed, noise_seed = np.random.SeedSequence(seed, spawn_key=(int(tuning), realization)).spawn(2)
    if "realization" in inspect.signature(signal.function).parameters:
        # A file holds few signals: tuning takes them from its end, and scoring from its start.
        signal = signal.with_params({"realization": -1 - realization if tuning else realization})
    truth = signal(np.random.default_rng(signal_seed))
    if not isinstance(truth, Signal):
        raise TypeError(f"{signal.target} returned {type(truth).__name__}, not an experiments.signals.Signal")
    added = np.asarray(noise(truth.samples.copy(), np.random.default_rng(noise_seed)))
    if added.shape != truth.samples.shape:
        raise ValueError(
            f"{noise.target} returned shape {added.shape}, not the signal's {truth.samples.shape}"
        )
    return truth, checks.signal(truth.samples + added, truth.fs)[0]


def informed(method: Entry, truth: Signal, samples: Real) -> Entry:
    """The method, given the noise level if its config asks for that."""
    argument = method.options.get("true_noise")
    return method.with_params({argument: float(np.std(samples - truth.samples))}) if argument else method


def compute(cell: Cell) -> Outcome:
    def seed_globals() -> None:
        # Code that draws from the global generators must not depend on what ran before it.
        state = np.random.SeedSequence(cell.seed, spawn_key=(2, cell.realization)).generate_state(1)[0]
        random.seed(int(state))
        np.random.seed(state)  # noqa: NPY002

    seed_globals()
    truth, samples = draw(cell.signal, cell.noise, cell.seed, cell.realization, cell.tuning)
    method = informed(cell.method, truth, samples)
    scored = not method.options.get("yardstick")

    def call(length: int | None = None) -> TimeFrequency:
        seed_globals()
        tfr = method(samples[:length].copy(), truth.fs)
        if scored:
            if not isinstance(tfr, TimeFrequency):
                raise TypeError(f"{method.target} returned {type(tfr).__name__}, not a tycoon.TimeFrequency")
            _ = tfr.power  # A picture that is rendered on demand counts towards the time.
        return tfr

    tfr, costs = measure.profiled(call) if cell.profile else measure.timed(call)
    if not scored:
        return Outcome([None] * len(cell.metrics), costs)
    _check_result(tfr, truth)
    scores = [_score(metric, tfr, truth) for metric in cell.metrics]
    if cell.tuning:
        return Outcome(scores, costs)
    facts = {**model_constants(truth), **truth.notes, "checksum": zlib.crc32(samples.tobytes())}
    about = {key: float(v) if isinstance(v, Number) else str(v) for key, v in facts.items() if v is not None}
    return Outcome(scores, costs, about, picture.keep(tfr, truth, samples) if cell.realization == 0 else {})


def _check_result(tfr: TimeFrequency, truth: Signal) -> None:
    """Catch what the result's constructor cannot: an array changed since, or axes in the wrong unit."""
    if not np.isfinite(tfr.power.sum()):
        raise ValueError("power holds NaN or infinity")
    duration = len(truth.samples) / truth.fs
    if tfr.times[-1] > 3 * duration or tfr.times[0] > duration:
        raise ValueError(f"times reach {tfr.times[-1]:g} in a signal of {duration:g} s: give them in seconds")
    if tfr.freqs[-1] > 1.5 * truth.fs:
        raise ValueError(f"freqs reach {tfr.freqs[-1]:g} at a rate of {truth.fs:g} Hz: give them in Hz")


def _score(metric: Entry, tfr: TimeFrequency, truth: Signal) -> float | None:
    value = metric(tfr, truth)
    if value is not None and not (isinstance(value, Number) and math.isfinite(value)):
        raise ValueError(f"metric {metric.name} gave {value!r:.60}, not a finite number or None")
    return None if value is None else float(value)
