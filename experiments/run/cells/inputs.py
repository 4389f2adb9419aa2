"""What a method is given: one draw of a signal in its noise, and what it asked to be told."""

import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from experiments.catalog import DECLARED, Entry
from experiments.signals import Signal
from experiments.signals.truth import checked_samples
from tycoon.arrays import Samples

_SAID_BY_EXPECT = {"fundamental", "count", "orders"}


def draw(
    signal: Entry, noise: Entry, seed: int, realization: int, tuning: bool = False, training: bool = False
) -> tuple[Signal, Samples]:
    """The clean signal and its noisy samples. Tuning and training each draw from a stream of their own."""
    stream = 3 if training else int(tuning)
    signal_seed, noise_seed = np.random.SeedSequence(seed, spawn_key=(stream, realization)).spawn(2)
    if signal.takes("realization"):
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
    if np.iscomplexobj(added) and not np.iscomplexobj(truth.samples):
        raise ValueError(f"{noise.target} returned complex noise for a real signal")
    samples = checked_samples(truth.samples + added, truth.fs)[0]
    return replace(truth, noise_sd=float(np.std(added))), samples


def identity(truth: Signal, samples: Samples) -> dict[str, float]:
    """A checksum of the samples, and a signature of them and their truth that rounding hardly moves."""
    arrays: list[Any] = [samples.real, samples.imag, truth.samples.real, truth.fs, truth.fundamental]
    arrays += [
        truth.ignore,
        *(each for part in truth.components for each in (part.frequency, part.amplitude)),
    ]
    if truth.reference is not None:
        arrays += [truth.reference.starts, truth.reference.ends, truth.reference.rate]
    arrays += [each for one in truth.expect or () for each in (one.fundamental, one.orders, one.near)]
    arrays += [each for one in truth.delays for each in (one.freqs, one.delay, one.amplitude)]
    signature = 0.0
    for values in (np.nan_to_num(np.real(each)).ravel() for each in arrays if each is not None):
        if size := float(np.linalg.norm(values)):
            signature += np.log(size) + values @ np.cos(np.arange(len(values)) ** 2) / size
    return {"checksum": float(zlib.crc32(samples.tobytes())), "signature": round(float(signature), 9)}


@dataclass(frozen=True)
class Inputs:
    """`told` holds the arguments that come from the signal, and not from the method's config."""

    truth: Signal
    samples: Samples
    told: dict[str, Any]

    @classmethod
    def of(cls, method: Entry, truth: Signal, samples: Samples, whole_band: bool = False) -> "Inputs":
        if samples.ndim == 2 and not method.options.get("channels", method.takes("ignore")):
            truth, samples = truth.first_channel(), samples[0]
        offered = _offered(method, truth)
        if "expect" not in offered or method.params.get("expect") is not None:
            truth = replace(truth, expect=None, scored=0)  # Its first source is the one scored.
        # A picture's rows are then spent on the range of rates, in which its ridge is sought.
        rates = None if method.takes("fundamental") else offered.get("fundamental")
        offered["band"] = rates or (truth.band if whole_band else None)
        told = {
            name: value
            for name, value in offered.items()
            if value is not None and method.takes(name) and method.params.get(name) is None
        }
        if argument := method.options.get("true_noise"):
            told[argument] = float(np.std(samples - truth.samples))
        return cls(truth, samples, told)

    def arguments(self, length: int | None = None) -> tuple[Samples, dict[str, Any]]:
        """Copies, which the method may spoil, cut to `length` samples."""
        arrays = {k: v[..., :length].copy() for k, v in self.told.items() if isinstance(v, np.ndarray)}
        return self.samples[..., :length].copy(), self.told | arrays


def _offered(method: Entry, truth: Signal) -> dict[str, Any]:
    """What the signal declares and `_told_` allows. `expect` goes in place of what it already says."""
    orders = truth.expect[truth.scored].orders if truth.expect else None
    declared = {name: orders if name == "orders" else getattr(truth, name) for name in DECLARED}
    allowed = method.options.get("told", DECLARED)
    offered = {name: value for name, value in declared.items() if name in allowed and value is not None}
    configured = {name for name, value in method.params.items() if value is not None}
    if method.takes("expect") and not configured & _SAID_BY_EXPECT and "expect" in {*offered, *configured}:
        return {name: value for name, value in offered.items() if name not in _SAID_BY_EXPECT}
    return {name: value for name, value in offered.items() if name != "expect"}
