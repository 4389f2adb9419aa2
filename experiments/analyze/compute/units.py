"""The units in which a recording's times and frequencies read best."""

from dataclasses import dataclass

import numpy as np

from tycoon.arrays import Real
from tycoon.io import Recording
from tycoon.io.names import SECONDS

# Each unit of time, and the shortest recording, in that unit, that is shown in it.
_LONG_UNITS = {"year": 3, "day": 3, "h": 3, "min": 60}
_SHORT_UNITS = {"s": 0.2, "ms": 2, "us": 2, "ns": 0}
_HERTZ = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3}
# An axis reaches at most this many cycles of its unit.
_MOST_CYCLES = 300
# In Hz: the rates of hearts and breaths.
_PER_MINUTE = (0.05, 5)


@dataclass(frozen=True)
class Units:
    """A time in seconds is divided by `seconds`, and a frequency in Hz by `hertz`."""

    time: str
    seconds: float
    frequency: str
    hertz: float

    @property
    def suffix(self) -> str:
        """The unit of frequency as an option takes it."""
        return self.frequency.removeprefix("cycles")

    def time_limits(self, recording: Recording) -> Real:
        """The times of its first and its last sample, on the file's clock."""
        return (recording.origin + np.array([0, recording.length - 1]) / recording.fs) / self.seconds


def choose_units(recording: Recording, highest: float) -> Units:
    """`highest` is the highest frequency shown, in Hz."""
    duration = recording.length / recording.fs
    extent = abs(recording.origin) + duration
    fitting = [unit for unit, least in _LONG_UNITS.items() if duration >= least * SECONDS[unit]]
    fitting += [unit for unit, least in _SHORT_UNITS.items() if extent >= least * SECONDS[unit]]
    # Calendar years stay years, however few.
    time = "year" if recording.time_unit == "year" else fitting[0]
    slow = [
        unit
        for unit in _LONG_UNITS
        if SECONDS[unit] <= SECONDS[time] and highest * SECONDS[unit] <= _MOST_CYCLES
    ]
    if slow and highest < 1:
        frequency, hertz = f"cycles/{slow[0]}", 1 / SECONDS[slow[0]]
    else:
        frequency, hertz = next(
            ((name, size) for name, size in _HERTZ.items() if highest >= 3 * size), ("Hz", 1.0)
        )
    return Units(time.replace("us", "µs"), SECONDS[time], frequency, hertz)


def rate_unit(units: Units, low: float, high: float) -> tuple[str, float]:
    """The name and the size in Hz of the unit for a rate. Hearts and breaths are counted per minute."""
    if units.frequency == "Hz" and low >= _PER_MINUTE[0] and high <= _PER_MINUTE[1]:
        return "per minute", 1 / 60
    if units.hertz > 1 and max(-low, high) < units.hertz:
        return next(((name, size) for name, size in _HERTZ.items() if max(-low, high) >= size), ("Hz", 1.0))
    return units.frequency, units.hertz
