"""A clean signal together with what it is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tycoon import checks
from tycoon.arrays import Real


class TrueComponent:
    """One oscillation, with a value for each sample.

    It is absent wherever `frequency` (Hz) is NaN or `amplitude` is zero; there its frequency and chirp
    are stored as NaN, and its amplitude and waveform as 0. `signal`, the waveform, is None if unknown.
    `chirp` (Hz/s) is None unless it was given.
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
        self.signal = None if signal is None else _where(present, "signal", signal, 0.0)
        self.chirp = None if chirp is None else _where(present, "chirp", chirp, np.nan)
        if (self.amplitude < 0).any():
            raise ValueError("a component's amplitude is negative: give its envelope, not its waveform")


@dataclass(frozen=True, eq=False)
class Signal:
    """Clean `samples` at `fs` Hz, their true `components`, and `notes` on how they were drawn."""

    samples: Real = field(repr=False)
    fs: float
    components: tuple[TrueComponent, ...] = field(repr=False)
    notes: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        samples, fs = checks.signal(self.samples, self.fs)
        object.__setattr__(self, "samples", samples)
        object.__setattr__(self, "fs", fs)
        object.__setattr__(self, "components", tuple(self.components))
        for number, component in enumerate(self.components, 1):
            frequency = component.frequency
            if len(frequency) != len(samples):
                raise ValueError(f"component {number} has {len(frequency)} values for {len(samples)} samples")
            if (frequency < 0).any() or (frequency > fs / 2).any():
                raise ValueError(
                    f"component {number} runs from {np.nanmin(frequency):g} to {np.nanmax(frequency):g} Hz, "
                    f"outside 0 to {fs / 2:g} Hz (Nyquist): check the sampling rate and the unit"
                )

    @classmethod
    def sum_of(cls, components: Iterable[TrueComponent], fs: float, **notes: Any) -> "Signal":
        """The signal that is the sum of the components' waveforms."""
        parts = tuple(components)
        waveforms = [part.signal for part in parts if part.signal is not None]
        if not parts or len(waveforms) < len(parts):
            raise ValueError("a sum needs at least one component, and the waveform of each")
        return cls(np.sum(waveforms, axis=0), fs, parts, notes)

    @property
    def times(self) -> Real:
        """The time of each sample, in seconds."""
        return np.arange(len(self.samples)) / self.fs


def _where(present: np.ndarray, name: str, values: ArrayLike, absent: float) -> Real:
    given = np.asarray(values, dtype=float)
    if given.shape not in ((), present.shape):
        raise ValueError(f"a component's {name} has shape {given.shape}, but its frequency {present.shape}")
    if (present & ~np.isfinite(given)).any():
        raise ValueError(f"a component's {name} holds NaN or infinity where the component is present")
    return np.where(present, given, absent)
