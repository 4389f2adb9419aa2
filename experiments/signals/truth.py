"""A clean signal together with what is known about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real, Samples
from tycoon.expect import Expect

MAX_CHANNELS = 256


class TrueComponent:
    """One oscillation, with a value for each sample.

    It is absent wherever `frequency` is NaN or `amplitude` is zero; there its frequency and chirp are
    stored as NaN, and its amplitude and waveform as 0.

    Parameters
    ----------
    frequency : array_like
        In Hz; signed in a complex signal.
    amplitude : array_like
        The envelope, or one number. With channels, its root mean square over them.
    signal : array_like, optional
        The waveform, real or complex, of shape (samples,) or (channels, samples).
    chirp : array_like, optional
        In Hz/s.

    Examples
    --------
    >>> from experiments.signals import TrueComponent
    >>> TrueComponent([2.0, 2.0, 2.0], amplitude=[0, 1, 1]).frequency
    array([nan,  2.,  2.])
    """

    def __init__(
        self,
        frequency: ArrayLike,
        amplitude: ArrayLike,
        signal: ArrayLike | None = None,
        chirp: ArrayLike | None = None,
    ) -> None:
        if np.ndim(frequency) != 1:
            raise ValueError("a component's frequency must have one value for each sample")
        present = ~np.isnan(np.asarray(frequency, dtype=float))
        present &= _where(present, "amplitude", amplitude, 0.0) != 0
        self.frequency = _where(present, "frequency", frequency, np.nan)
        self.amplitude = _where(present, "amplitude", amplitude, 0.0)
        self.signal = None if signal is None else _where(present, "signal", signal, 0.0, waveform=True)
        self.chirp = None if chirp is None else _where(present, "chirp", chirp, np.nan)
        if (self.amplitude < 0).any():
            raise ValueError("a component's amplitude is negative: give its envelope, not its waveform")


class GroupDelay:
    """One transient: the time at which each of its frequencies arrives.

    Parameters
    ----------
    freqs : array_like
        In Hz, ascending. It is absent outside them.
    delay : array_like
        In seconds from the first sample, one for each frequency.
    amplitude : array_like
        The magnitude of its spectrum at each, or one number.

    Examples
    --------
    >>> from experiments.signals import GroupDelay
    >>> GroupDelay([1, 40], [0.5, 0.5]).amplitude
    array([1., 1.])
    """

    def __init__(self, freqs: ArrayLike, delay: ArrayLike, amplitude: ArrayLike = 1.0) -> None:
        self.freqs = checks.axis("freqs", freqs)
        everywhere = np.ones(len(self.freqs), bool)
        self.delay = _where(everywhere, "delay", delay, np.nan)
        self.amplitude = _where(everywhere, "amplitude", amplitude, 0.0)


class ReferenceRate:
    """The mean rate of a rhythm over stretches of time, as another sensor measured it.

    Parameters
    ----------
    starts, ends : array_like
        The limits of each stretch, in seconds. Stretches may overlap, and leave gaps.
    rate : array_like
        In Hz, one for each stretch.
    unit : {"Hz", "bpm"}
        The unit in which errors are reported.

    Examples
    --------
    >>> from experiments.signals import ReferenceRate
    >>> ReferenceRate.of_beats([0.0, 0.5, 1.5]).rate
    array([2., 1.])
    """

    def __init__(self, starts: ArrayLike, ends: ArrayLike, rate: ArrayLike, unit: str = "Hz") -> None:
        self.starts, self.ends, self.rate = (np.asarray(each, dtype=float) for each in (starts, ends, rate))
        self.unit = checks.choice("unit", unit, ("Hz", "bpm"))
        if self.rate.ndim != 1 or not self.starts.shape == self.ends.shape == self.rate.shape:
            raise ValueError("a reference needs one start, one end and one rate for each stretch")
        if not (len(self.rate) and np.isfinite(self.rate).all() and (self.starts < self.ends).all()):
            raise ValueError("a reference needs at least one stretch, each with a rate and start < end")

    @classmethod
    def of_beats(cls, times: ArrayLike) -> "ReferenceRate":
        """One over the interval between each two beats, given in seconds."""
        beats = np.unique(np.asarray(times, dtype=float))
        return cls(beats[:-1], beats[1:], 1 / np.diff(beats), "bpm")


@dataclass(frozen=True, eq=False)
class Signal:
    """Clean samples, their truth, and what a method may be told about them.

    Parameters
    ----------
    samples : array_like
        Real or complex, of shape (samples,) or (channels, samples).
    fs : float
        The sampling rate in Hz.
    components : iterable of TrueComponent
        Empty if they are not known, as in a recording.
    notes : dict
        Facts about the draw, for signals.csv.
    reference : ReferenceRate, optional
        The truth of a recording.
    fundamental, count, ignore : optional
        The range of the rates in Hz, the number of rhythms, and channels that record only interference.
        A method gets each of these that it has a parameter for.
    expect : sequence of tycoon.Expect, optional
        What is known of each source. A method with that parameter gets it in place of `fundamental` and
        `count`.
    scored : int
        The index in `expect` of the source that `reference` belongs to.
    line_tolerance : float, optional
        Says that the components are single lines, which a result's harmonics may match too, and within what
        share of their rate. `blunder` and `time_followed` use it in place of their own tolerance.
    delays : iterable of GroupDelay
        The truth of impulses and dispersive waves.
    phase_model : str, optional
        The form of the phase, such as "linear chirp", for a method with that parameter.
    bound : array_like, optional
        The Cramér–Rao bound on the frequency at each sample, in Hz², in white noise of variance 1.
    noise_sd : float, optional
        The standard deviation of the noise that was added. A run sets it, for the metrics to read.

    Examples
    --------
    >>> import numpy as np
    >>> from experiments.signals import Signal, TrueComponent
    >>> tone = TrueComponent(np.full(100, -2.0), 1, np.exp(-0.4j * np.pi * np.arange(100)))
    >>> Signal.sum_of([tone], fs=10).band
    (-5.0, 5.0)
    """

    samples: Samples = field(repr=False)
    fs: float
    components: tuple[TrueComponent, ...] = field(default=(), repr=False)
    notes: dict[str, Any] = field(default_factory=dict)
    reference: ReferenceRate | None = field(default=None, repr=False)
    fundamental: tuple[float, float] | None = None
    count: int | None = None
    ignore: Samples | None = field(default=None, repr=False)
    expect: tuple[Expect, ...] | None = field(default=None, repr=False)
    scored: int = 0
    line_tolerance: float | None = None
    delays: tuple[GroupDelay, ...] = field(default=(), repr=False)
    phase_model: str | None = None
    bound: Real | None = field(default=None, repr=False)
    noise_sd: float | None = None

    def __post_init__(self) -> None:
        samples, fs = checked_samples(self.samples, self.fs)
        object.__setattr__(self, "samples", samples)
        object.__setattr__(self, "fs", fs)
        object.__setattr__(self, "components", tuple(self.components))
        low, high = self.band
        for number, component in enumerate(self.components, 1):
            frequency = component.frequency
            if len(frequency) != self.length:
                raise ValueError(f"component {number} has {len(frequency)} values for {self.length} samples")
            if (frequency < low).any() or (frequency > high).any():
                raise ValueError(
                    f"component {number} runs from {np.nanmin(frequency):g} to {np.nanmax(frequency):g} Hz, "
                    f"outside {low:g} to {high:g} Hz (Nyquist): check the sampling rate and the unit"
                )
        object.__setattr__(self, "delays", tuple(self.delays))
        if any(each.delay.min() < 0 or each.delay.max() > self.length / fs for each in self.delays):
            raise ValueError(
                f"a group delay lies outside the signal's {self.length / fs:g} s: check the unit"
            )
        if self.bound is not None:
            object.__setattr__(self, "bound", np.asarray(self.bound, dtype=float))
            if np.shape(self.bound) != (self.length,):
                raise ValueError(f"bound must have one value for each of the {self.length} samples")
        if self.fundamental is not None:
            rates = checks.band(self.fundamental, fs, signed=low < 0, name="fundamental")
            object.__setattr__(self, "fundamental", rates)
        if self.expect is not None:
            object.__setattr__(self, "expect", tuple(self.expect))
            if not all(isinstance(each, Expect) for each in self.expect):
                raise ValueError("expect must hold a tycoon.Expect for each source")
        if not 0 <= self.scored < len(self.expect or [None]):
            raise ValueError(f"scored must be the index of a source in expect, not {self.scored!r}")
        if self.ignore is not None:
            side = np.atleast_2d(checked_samples(self.ignore, fs)[0])
            if side.shape[1] != self.length:
                raise ValueError(f"ignore has {side.shape[1]} samples, and the signal {self.length}")
            object.__setattr__(self, "ignore", side)

    @classmethod
    def sum_of(cls, components: Iterable[TrueComponent], fs: float, **notes: Any) -> "Signal":
        """The signal that is the sum of the components' waveforms."""
        parts = tuple(components)
        waveforms = [part.signal for part in parts if part.signal is not None]
        if not parts or len(waveforms) < len(parts):
            raise ValueError("a sum needs at least one component, and the waveform of each")
        return cls(np.sum(waveforms, axis=0), fs, parts, notes)

    @property
    def length(self) -> int:
        """The number of samples in a channel."""
        return self.samples.shape[-1]

    @property
    def times(self) -> Real:
        """The time of each sample, in seconds."""
        return np.arange(self.length) / self.fs

    @property
    def band(self) -> tuple[float, float]:
        """The frequencies that it can hold, in Hz: up to Nyquist, from 0 or, if complex, from −Nyquist."""
        return -self.fs / 2 if np.iscomplexobj(self.samples) else 0.0, self.fs / 2

    def first_channel(self) -> "Signal":
        """The truth for a method that is given one channel."""
        if self.samples.ndim == 1:
            return self
        waveforms = [
            None if part.signal is None else np.atleast_2d(part.signal)[0] for part in self.components
        ]
        parts = tuple(
            TrueComponent(part.frequency, part.amplitude, waveform, part.chirp)
            for part, waveform in zip(self.components, waveforms, strict=True)
        )
        return replace(self, samples=self.samples[0], components=parts)


def checked_samples(samples: ArrayLike, fs: float) -> tuple[Samples, float]:
    return checks.signal(samples, fs, allow_complex=True, max_channels=MAX_CHANNELS)


def _where(
    present: np.ndarray, name: str, values: ArrayLike, absent: float, waveform: bool = False
) -> Samples:
    given = np.asarray(values, dtype=complex if waveform and np.iscomplexobj(values) else float)
    if (given.shape[-1:] if waveform else given.shape) not in ((), present.shape):
        raise ValueError(f"a component's {name} has shape {given.shape}, but its frequency {present.shape}")
    if (present & ~np.isfinite(given)).any():
        raise ValueError(f"a component's {name} holds NaN or infinity where the component is present")
    return np.where(present, given, absent)
