"""Sources from the tracks of overlapping windows.

All the sources pass from one window to the next at the same sample, the seam. So at every sample their sum is
that of one window's fit, however differently two windows divide it among sources.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.tracks.constants import Joining
from tycoon.tracks.model.track import Track
from tycoon.tracks.solution import Found

# So many samples of an overlap are compared.
_COMPARED = 128
# A seam that breaks a source counts as a mismatch of so many radians.
_BREAK = np.pi


class Section(NamedTuple):
    """Samples start to stop − 1 of the decimated signal, from a track of the window that begins at `offset`.

    `unit` scales the track's amplitudes in each channel, and `phase_offset` is added to its phase.
    """

    found: Found
    offset: int
    start: int
    stop: int
    unit: Real
    phase_offset: float = 0.0

    @property
    def track(self) -> Track:
        return self.found.track

    @property
    def has_events(self) -> bool:
        """Whether it is pulses, or a wave whose phase is free enough to shape each cycle."""
        return self.track.is_pulse_train or (self.track.is_comb and self.track.phase.dof > self.track.cycles)

    def phase(self, samples: Real) -> Real:
        return self.track.phase_at(samples - self.offset) + self.phase_offset

    def rate(self, samples: Real) -> Real:
        return self.track.rate_at(samples - self.offset)

    def covers(self, samples: Real | int) -> np.ndarray:
        return np.logical_and(self.start <= samples, samples < self.stop)


class Stitcher:
    """Takes windows in order, though some may be missing. A chain is one source's sections, end to end."""

    def __init__(self, constants: Joining) -> None:
        self._tolerance = constants.max_rate_difference
        self._closed: list[list[Section]] = []
        self._open: list[list[Section]] = []
        self._reached = 0

    @property
    def chains(self) -> list[list[Section]]:
        return self._closed + self._open

    def add(self, window: slice, found: list[Found], unit: Real) -> None:
        sections = [
            Section(f, window.start, window.start + f.track.start, window.start + f.track.stop, unit)
            for f in found
        ]
        if window.start < self._reached:
            # Tracks are least sure near a window's ends, so only the middle of the overlap is used.
            quarter = (self._reached - window.start) // 4
            self._join(sections, window.start + quarter, self._reached - quarter)
        else:
            self._resume(sections)
        self._reached = window.stop

    def _join(self, new: list[Section], first: int, stop: int) -> None:
        chains, old = self._open, [chain[-1] for chain in self._open]
        pairs = _pair_off(
            old, new, lambda one, other: _rate_difference(one, other, first, stop), self._tolerance
        )
        seam = _choose_seam(old, new, pairs, first, stop)
        pairs = {j: i for j, i in pairs.items() if old[i].covers(seam) and new[j].covers(seam)}
        chains = [_cut_at(chain, seam) for chain in chains]
        self._closed += [chain for i, chain in enumerate(chains) if chain and i not in pairs.values()]
        self._open, at = [], np.array([float(seam)])
        for j, section in enumerate(new):
            if j in pairs:
                before = old[pairs[j]]
                phase_offset = float((before.phase(at) - section.phase(at))[0])
                # Two fits of a pulse train agree at its pulses, and not between them.
                if before.has_events or section.has_events:
                    phase_offset = _offset_by_shape(before, section, at)
                self._open.append(
                    [*chains[pairs[j]], section._replace(start=seam, phase_offset=phase_offset)]
                )
            elif section.stop > seam:
                self._open.append([section._replace(start=max(section.start, seam))])

    def _resume(self, new: list[Section]) -> None:
        """After a missing window, only the requested sources go on."""

        def leap(one: Section, other: Section) -> float | None:
            return abs(one.track.rate - other.track.rate) if one.track.prior.is_requested else None

        chains = self._open
        pairs = _pair_off([chain[-1] for chain in chains], new, leap, self._tolerance)
        self._closed += [chain for i, chain in enumerate(chains) if i not in pairs.values()]
        self._open = [
            bridge_gap(chains[pairs[j]], [one]) if j in pairs else [one] for j, one in enumerate(new)
        ]


def bridge_gap(early: list[Section], late: list[Section]) -> list[Section]:
    """One chain of two that do not overlap, with a silent section between them. No sample changes."""
    last, first = early[-1], late[0]
    phase_offset = _offset_by_shape(last, first, np.array([float(first.start)]))
    silence = last._replace(
        found=last.found._replace(evidence=0.0, present=[]),
        start=last.stop,
        stop=first.start,
        unit=0 * last.unit,
    )
    shifted = [section._replace(phase_offset=section.phase_offset + phase_offset) for section in late]
    return [*early, silence, *shifted] if first.start > last.stop else early + shifted


def _offset_by_shape(old: Section, new: Section, at: Real) -> float:
    """To add to the new phase: what matches their pulses or shapes, and the turns that keep it going."""
    if old.track.is_pulse_train and new.track.is_pulse_train:
        offset = old.phase_offset - new.phase_offset
    else:
        one, other = _shape(old), _shape(new)
        match = np.sum(one[: len(other)].conj() * other[: len(one)], axis=1)
        offset = 2 * np.pi * int(np.argmax(np.fft.fft(np.append(0, match), 1024).real)) / 1024
    return offset + 2 * np.pi * round(float(old.phase(at)[0] - new.phase(at)[0] - offset) / (2 * np.pi))


def _shape(section: Section) -> Complex:
    """Harmonics × channels, against the section's phase."""
    track = section.track
    sign = np.sign(track.envelope.coefficients.mean())
    return sign * track.shapes.mean(axis=2) * np.exp(-1j * track.model.orders * section.phase_offset)[:, None]


def _cut_at(chain: list[Section], stop: int) -> list[Section]:
    return [section._replace(stop=min(section.stop, stop)) for section in chain if section.start < stop]


def _pair_off(
    old: list[Section],
    new: list[Section],
    distance: Callable[[Section, Section], float | None],
    tolerance: float,
) -> dict[int, int]:
    """The old section that each new one continues, if any: the nearest pairs first.

    A requested source goes on in any track whose prior is interchangeable with its own, however far that is.
    """
    candidates = [
        (apart, i, j)
        for i, one in enumerate(old)
        for j, other in enumerate(new)
        if (apart := distance(one, other)) is not None
        and (
            one.track.prior.is_interchangeable(other.track.prior)
            if one.track.prior.is_requested
            else apart <= tolerance
        )
    ]
    pairs: dict[int, int] = {}
    for _, i, j in sorted(candidates):
        if j not in pairs and i not in pairs.values():
            pairs[j] = i
    return pairs


def _rate_difference(old: Section, new: Section, first: int, stop: int) -> float | None:
    """The share by which their rates differ, or None if they share none of these samples."""
    first, stop = max(first, old.start, new.start), min(stop, old.stop, new.stop)
    if stop <= first:
        return None
    samples = _sample_evenly(first, stop)
    # Within a cycle two fits of a pulse may differ in rate, so it is the cycles that are counted.
    advance = np.pi * (np.abs(old.rate(samples)) + np.abs(new.rate(samples))).mean() * (stop - first)
    lag = old.phase(samples) - new.phase(samples)
    return float(2 * np.ptp(np.quantile(lag, (0.25, 0.75))) / (advance + 1e-30))


def _choose_seam(old: list[Section], new: list[Section], pairs: dict[int, int], first: int, stop: int) -> int:
    """The sample at which the two windows agree best on their sources, each weighted by its evidence."""
    samples = _sample_evenly(first, stop)
    cost = np.zeros(len(samples))
    for j, i in pairs.items():
        mismatch = _BREAK * (old[i].covers(samples) | new[j].covers(samples))
        if (both := old[i].covers(samples) & new[j].covers(samples)).any():
            mismatch[both] = _mismatch(old[i], new[j], samples[both])
        cost += _weight(new[j]) * mismatch
    unpaired = [section for i, section in enumerate(old) if i not in pairs.values()]
    for section in unpaired + [section for j, section in enumerate(new) if j not in pairs]:
        cost += _weight(section) * _BREAK * section.covers(samples)
    return int(samples[np.lexsort((np.abs(samples - samples.mean()), cost))[0]])


def _mismatch(old: Section, new: Section, samples: Real) -> Real:
    """By sample: the relative difference of their rates, plus that of their phases from its mean."""
    rates = old.rate(samples), new.rate(samples)
    lag = np.exp(1j * (old.phase(samples) - new.phase(samples)))
    difference = np.abs(rates[0] - rates[1]) / (np.abs(rates).mean() + 1e-30)
    return difference + np.abs(np.angle(lag * lag.mean().conj()))


def _weight(section: Section) -> float:
    return max(section.found.evidence, 1.0) / len(section.track)


def _sample_evenly(first: int, stop: int) -> Real:
    return np.unique(np.linspace(first, stop - 1, _COMPARED).round())
