"""A pulse train as events: the times of its pulses, with a phase that is linear between them.

A pulse keeps its width when its cycle is longer, so the phase that is fitted to the waveform hurries or
lingers between pulses. That is part of the wave's shape, and no change of rate.
"""

from typing import NamedTuple

import numpy as np

from tycoon.arrays import Real
from tycoon.tracks.stitch import Section


class Events(NamedTuple):
    """Times are in the solver's samples. The first and last intervals go on beyond their ends."""

    times: Real
    time_sd: Real
    # The phase at each, in turns: successive whole numbers.
    turns: Real

    @classmethod
    def of(cls, sections: list[Section], peak: float) -> "Events | None":
        """Where the fitted phase first passes `peak` in each cycle; None if it does not do so twice."""
        samples = np.arange(float(sections[0].start), sections[-1].stop)
        parts = np.split(samples, [section.start - sections[0].start for section in sections[1:]])
        turns = (np.concatenate(list(map(Section.phase, sections, parts))) - peak) / (2 * np.pi)
        sign = np.sign(turns[-1] - turns[0])
        turns = np.maximum.accumulate(sign * turns)
        whole = np.arange(np.ceil(turns[0]), np.floor(turns[-1]) + 1)
        times = np.interp(whole, turns, samples)
        parts = np.split(times, np.searchsorted(times, [section.start for section in sections[1:]]))
        time_sd = np.concatenate(list(map(_time_sd, sections, parts)))
        return cls(times, time_sd, sign * whole) if len(times) > 1 else None

    def phase(self, samples: Real) -> Real:
        k = self._interval(samples)
        return 2 * np.pi * (self.turns[k] + (samples - self.times[k]) * self.rate(samples))

    def rate(self, samples: Real) -> Real:
        k = self._interval(samples)
        return (self.turns[k + 1] - self.turns[k]) / (self.times[k + 1] - self.times[k])

    def rate_sd(self, samples: Real) -> Real:
        k = self._interval(samples)
        return np.hypot(self.time_sd[k], self.time_sd[k + 1]) * self.rate(samples) ** 2

    def _interval(self, samples: Real) -> np.ndarray:
        return np.searchsorted(self.times[1:-1], samples, side="right")


def _time_sd(section: Section, times: Real) -> Real:
    track = section.track
    of_fit = track.phase.posterior_sd(times - section.offset - track.start)
    return np.hypot(of_fit, track.is_pulse_train * track.model.pulse_phase_sd) / (2 * np.pi * abs(track.rate))
