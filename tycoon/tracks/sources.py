"""Sources and components in the caller's units, kept as splines, which take far less room than samples."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import norm

from tycoon import checks
from tycoon.arrays import Complex, Real, Samples
from tycoon.component import Component
from tycoon.source import Source
from tycoon.tracks.events import Events
from tycoon.tracks.model import waves
from tycoon.tracks.model.waveform import WHOLE_ORDERS
from tycoon.tracks.stitch import Section


@dataclass(frozen=True)
class Axes:
    """The input's rate and shape, and how many of its samples each of the solver's stands for."""

    fs: float
    shape: tuple[int, ...]
    real: bool
    factor: int

    def like_input(self, values: np.ndarray) -> np.ndarray:
        """Without the axis of channels if the input had none."""
        return values if len(self.shape) == 2 else values[0]


class FittedSource(Source):
    def __init__(self, sections: list[Section], axes: Axes) -> None:
        self.sections, self.axes, self.fs, self.length = sections, axes, axes.fs, axes.shape[-1]
        self.span = slice(sections[0].start * axes.factor, min(sections[-1].stop * axes.factor, self.length))
        self.evidence = sum(
            section.found.evidence * (section.stop - section.start) / len(section.track)
            for section in sections
        )
        self.prior = sections[0].track.prior
        self.orders = WHOLE_ORDERS if self.prior.orders is None else self.prior.orders
        heard = {int(row) for section in sections for row in section.track.rows}
        rows = sorted(heard or {0}) if self.prior.orders is None else range(len(self.orders))
        self.harmonics = [Harmonic(self, row) for row in rows]
        self._events = Events.of(sections, self._peak) if any(s.has_events for s in sections) else None

    def sample_sections(self, hop: int = 1) -> Iterator[tuple[Section, np.ndarray, Real]]:
        """Each section, with its multiples of `hop` in the input's samples, and in the solver's."""
        factor = self.axes.factor
        for section in self.sections:
            samples = np.arange(
                -(-section.start * factor // hop) * hop, min(section.stop * factor, self.length), hop
            )
            yield section, samples, samples / factor

    def evaluate(
        self, read: Callable[[Section, Real], np.ndarray], only: np.ndarray | None = None
    ) -> np.ndarray:
        """Over its span, or at `only` these ascending samples of it."""
        if only is None:
            return np.concatenate(
                [read(section, positions) for section, _, positions in self.sample_sections()], axis=-1
            )
        positions = only / self.axes.factor
        parts = np.split(
            positions, np.searchsorted(positions, [section.start for section in self.sections[1:]])
        )
        return np.concatenate([read(*pair) for pair in zip(self.sections, parts, strict=True)], axis=-1)

    @property
    def ridge(self) -> Real:
        return self.evaluate(self.hertz)

    def hertz(self, section: Section, positions: Real) -> Real:
        """A frequency that strays past Nyquist, or a real one past 0, is the alias of one inside."""
        cycles = (self._events or section).rate(positions)
        if self.prior.range_given:
            # The fit holds it there by a penalty, which may be exceeded a little.
            cycles = np.clip(cycles, *self.prior.rate_range)
        cycles -= np.rint(cycles)
        return (np.abs(cycles) if self.axes.real else cycles) * (self.fs / self.axes.factor)

    @property
    def ridge_sd(self) -> Real:
        return self.evaluate(self.hertz_sd)

    def hertz_sd(self, section: Section, positions: Real) -> Real:
        if self._events:
            return self._events.rate_sd(positions) * self.fs / self.axes.factor
        slope = section.track.phase.posterior_sd(
            positions - section.offset - section.track.start, of_slope=True
        )
        return slope * self.fs / (2 * np.pi * self.axes.factor)

    @property
    def frequency_sd(self) -> Real:
        return self._whole(self.ridge_sd)

    @property
    def present(self) -> np.ndarray:
        present, factor = np.zeros(self.length, bool), self.axes.factor
        for section in self.sections:
            for part in section.found.present:
                start = max(section.offset + part.start, section.start)
                stop = min(section.offset + part.stop, section.stop)
                present[start * factor : max(stop, start) * factor] = True
        return present

    @property
    def phase(self) -> Real:
        if events := self._events:
            return self._whole(self.evaluate(lambda _, positions: events.phase(positions)))
        return self._whole(self.evaluate(Section.phase) - self._peak)

    @property
    def cycle_times(self) -> Real:
        return self._events.times * self.axes.factor / self.fs if self._events else super().cycle_times

    def waveform(self) -> Samples:
        """Channels × span."""

        def wave(section: Section, positions: Real) -> Samples:
            total = section.track.analytic_at(positions - section.offset) * section.unit[:, None]
            return total.real if self.axes.real else total

        return self.evaluate(wave)

    @property
    def signal(self) -> Samples:
        present = self.waveform()
        whole = np.zeros((len(present), self.length), present.dtype)
        whole[:, self.span] = present
        return self.axes.like_input(whole)

    def mean_cycle(self, points: int = 200) -> Samples:
        return self.axes.like_input(self._cycle(checks.count("points", points), self._peak))

    def _cycle(self, points: int, first: float) -> Samples:
        orders = self.orders[: self._mean_shape.shape[1], None]
        cycle = np.einsum(
            "ch,hn->cn",
            self._mean_shape,
            np.exp(1j * orders * (first + 2 * np.pi * np.arange(points) / points)),
        )
        return cycle.real if self.axes.real else cycle

    @cached_property
    def _mean_shape(self) -> Complex:
        """Channels × harmonics, against the stitched phase."""
        total = np.zeros(
            (len(self.sections[0].unit), max(len(p.track.shapes) for p in self.sections)), complex
        )
        for section in self.sections:
            track = section.track
            weight = (section.stop - section.start) / (self.sections[-1].stop - self.sections[0].start)
            positions = (
                np.linspace(section.start, section.stop - 1, 2 * track.shapes.shape[2] + 8) - section.offset
            )
            for h in range(len(track.shapes)):
                mean = track.amplitude_at(positions, h).mean(axis=1) * np.exp(
                    -1j * self.orders[h] * section.phase_offset
                )
                total[:, h] += weight * section.unit * mean
        return total

    @cached_property
    def _peak(self) -> float:
        """The phase at the peak of the strongest channel's mean cycle; for a pulse, of either sign."""
        shape = self._mean_shape[np.argmax(np.linalg.norm(self._mean_shape, axis=1))]
        if len(self.harmonics) == 1:
            return float(-np.angle(shape.sum()) / (self.harmonics[0].order or 1))
        if self.prior.orders is not None:
            return float(-np.angle(shape[self.orders == 1].sum()))
        cycle = np.fft.ifft(np.append(0, shape), 64 * len(shape))
        phases = 2 * np.pi * np.arange(len(cycle)) / len(cycle)
        # A slow wave between the pulses may be higher than they are, but it does not time them.
        if pulses := next((each for each in self.sections if each.track.is_pulse_train), None):
            cycle *= np.cos(phases - pulses.phase_offset) > np.cos(np.pi / 4)
        return float(phases[np.argmax(np.abs(cycle.real if self.axes.real else cycle))])


class Harmonic(Component):
    def __init__(self, source: FittedSource, row: int) -> None:
        self.fs, self.length, self.span, self.real = source.fs, source.length, source.span, source.axes.real
        self._multiple, self._index, self._source = float(source.orders[row]), row, source
        self.order = int(self._multiple) if self._multiple.is_integer() else self._multiple

    @property
    def analytic(self) -> Complex:
        return self._source.axes.like_input(self._source.evaluate(self._value))

    @property
    def ridge(self) -> Real:
        return self._source.evaluate(self._hertz)

    @property
    def ridge_sd(self) -> Real:
        return self._multiple * self._source.ridge_sd

    @property
    def envelope_sd(self) -> Real:
        return self._source.axes.like_input(self._source.evaluate(self._amplitude_sd))

    def sample_sections(self, hop: int) -> Iterator[tuple[np.ndarray, Complex, Real]]:
        """By section, at the multiples of `hop`: samples, channels × values, and frequencies in Hz."""
        for section, samples, positions in self._source.sample_sections(hop):
            if self._index < len(section.track.shapes):
                yield samples, self._value(section, positions), self._hertz(section, positions)

    def excerpt(self, samples: np.ndarray) -> tuple[Real, Real, Real, Real, Real, Real]:
        """At some samples of its span, for much less than the whole costs.

        Frequency, chirp and `frequency_sd`; then, channels × samples, amplitude, `amplitude_sd` and phase.
        """
        source, order = self._source, self._multiple
        value, carrier_phase = (
            source.evaluate(self._value, samples),
            order * source.evaluate(Section.phase, samples),
        )
        before, after = np.maximum(samples - 1, self.first), np.minimum(samples + 1, self.span.stop - 1)
        rise = source.evaluate(self._hertz, after) - source.evaluate(self._hertz, before)
        slow = np.unwrap(np.angle(value * np.exp(-1j * (carrier_phase - carrier_phase[0]))))
        return (
            source.evaluate(self._hertz, samples),
            rise * self.fs / np.maximum(after - before, 1),
            order * source.evaluate(source.hertz_sd, samples),
            np.abs(value),
            source.evaluate(self._amplitude_sd, samples),
            carrier_phase - carrier_phase[0] + slow,
        )

    def approximate_norm(self) -> float:
        """In proportion to the root of `energy`, from the knots alone."""
        total = 0.0
        for section in self._source.sections:
            positions = np.linspace(section.start, section.stop - 1, len(section.track.envelope.coefficients))
            size = norm(self._shape(section, positions).ravel())
            total = math.hypot(total, size * math.sqrt((section.stop - section.start) / len(positions)))
        return total

    def _hertz(self, section: Section, positions: Real) -> Real:
        return self._multiple * self._source.hertz(section, positions)

    def _shape(self, section: Section, positions: Real) -> Complex:
        if self._index >= len(section.track.shapes):
            return np.zeros((len(section.unit), len(positions)), complex)
        return section.unit[:, None] * section.track.amplitude_at(positions - section.offset, self._index)

    def _value(self, section: Section, positions: Real) -> Complex:
        cos, sin = waves.carriers(
            section.phase(positions) - section.phase_offset, np.array([self._multiple])
        )[0]
        return self._shape(section, positions) * (cos + 1j * sin)

    def _amplitude_sd(self, section: Section, positions: Real) -> Real:
        if self._index >= len(section.track.shapes):
            return np.full((len(section.unit), len(positions)), np.nan)
        return section.unit[:, None] * section.track.amplitude_sd(positions - section.offset, self._index)
