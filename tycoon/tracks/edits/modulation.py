"""Giving a sinusoid the modulation that the noise, or weaker tracks, have taken from it.

Modulation shows as power on both sides of the sinusoid, once the residual is demodulated by its phase.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from tycoon.arrays import Complex
from tycoon.tracks.edits.priors import try_periodic_prior
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.spline import Spline
from tycoon.tracks.model.track import ENVELOPE_ORDER, PHASE_ORDER, Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import interpolate_phase, unwrap
from tycoon.tracks.proposals.residual import analytic_signal


def absorb_modulation(current: Explanation, track: Track) -> Iterator[Change]:
    """First with the weaker sinusoids that lie within its sidebands, and then alone."""
    if list(track.orders) != [1] or track.is_pulse_train or not track.prior.has_only_range:
        return
    baseband, constants = _Baseband(current, track), current.problem.constants.edits
    if (power := baseband.power_of_track()) < constants.min_sideband_power:
        return
    weaker = [other for other in current.tracks_except([track]) if _may_be_sideband(other, track)]
    width = baseband.sideband_width(weaker, constants.max_sidebands_in_tracks * power) if weaker else 0.0
    if group := [other for other in weaker if _distance(other, track) < width]:
        yield from baseband.propose(group, width)
    if width := baseband.sideband_width([], constants.max_sidebands_in_noise * power):
        yield from baseband.propose([], width)


class _Baseband:
    """The whitened residual, demodulated by a track's phase."""

    def __init__(self, current: Explanation, track: Track) -> None:
        self.current, self.problem, self.track = current, current.problem, track
        self.constants = current.problem.constants.edits
        self.noise, self.phase = current.noise.without_peaks(current.problem), track.phase.values()

    def spectrum(self, put_back: list[Track]) -> Complex:
        """Channels × frequencies, with these tracks in it. Noise has unit power."""
        x = self.noise.whiten(self.problem, self.current.residual_without(put_back))[..., self.track.span]
        length = len(self.phase)
        spectrum = fft.fft(analytic_signal(x) * np.exp(-1j * self.phase), fft.next_fast_len(length * 9 // 8))
        return spectrum / np.sqrt(length * (2 if self.problem.is_complex else 4))

    def power_of_track(self) -> float:
        track, noise = self.track, self.noise
        band = np.searchsorted(self.problem.band_edges[1:-1], track.rate)
        energy = np.einsum("cpn,cpn,cn->c", track.waveform, track.waveform, noise.weights[:, track.span])
        return float(np.mean(energy / noise.spectrum[:, band])) / 2

    def sideband_width(self, put_back: list[Track], max_power: float) -> float:
        """How far on both sides there is more than noise. 0 if nowhere, or if that is over `max_power`."""
        power = uniform_filter1d(np.mean(np.abs(self.spectrum(put_back)) ** 2, axis=0), 3, mode="wrap")
        rate = abs(self.track.rate)
        room = 0.25 if self.problem.is_complex else min(rate, 0.5 - rate)
        bins = int(len(power) * min(max(room, 0.01), 0.1 / self.track.prior.min_sigma))
        both_sides = np.minimum(power[1 : bins + 1], power[: -bins - 1 : -1])
        # A strong misfit nearby must not carry the width across a long empty stretch.
        neutral = max(self.constants.neutral_sideband_snr, 1e-3 * both_sides.max(initial=0))
        excess = np.cumsum(both_sides - neutral)
        if not len(excess) or excess.max() < self.constants.min_sideband_power / 2:
            return 0.0
        last = int(np.argmax(excess))
        return (last + 3) / len(power) if excess[last] < max_power else 0.0

    def propose(self, group: list[Track], width: float) -> Iterator[Change]:
        """The phase and envelope of the low-passed baseband, in place of the track and the group."""
        problem, track, old = self.problem, self.track, [self.track, *group]
        width = max(width, _modulation_bandwidth(track))
        channel = int(np.argmax(np.abs(track.shapes[0]).sum(axis=1)))
        spectrum = self.spectrum(old)[channel]
        # Flat up to 1.2 widths, and 0 from two.
        low_pass = np.clip(2.5 - np.abs(fft.fftfreq(len(spectrum))) / (0.8 * width), 0, 1)
        baseband = fft.ifft(spectrum * low_pass)[: len(track)]

        samples = np.arange(track.start, track.stop, dtype=float)
        spacing = max(2, int(min(1 / (self.constants.knots_per_sideband_cycle * width), len(track) / 8)))
        omegas = 2 * np.pi * track.rate_at(samples[[0, -1]])
        phase = interpolate_phase(samples, self.phase + unwrap(np.angle(baseband)), *omegas)
        new = Track.from_phase(problem, track.prior, phase, track.span, spacing, spacing)
        size = np.abs(baseband) * problem.loudness[channel, track.span]
        size *= np.abs(track.envelope.values()).mean() / (size.mean() + 1e-300)
        envelope = Spline.through(
            lambda n: np.interp(n + track.start, samples, size),
            *(len(track), max(spacing, 3), ENVELOPE_ORDER, spacing / 2),
        )
        fm, am = (
            try_periodic_prior(new.phase, PHASE_ORDER, self.constants),
            try_periodic_prior(envelope, ENVELOPE_ORDER, self.constants),
        )
        if fm.periodic or am.periodic:
            yield Change(old, [new.with_model(phase=fm, envelope=am)], self.noise)
        yield Change(old, [new.with_model(envelope=envelope)], self.noise)


def _modulation_bandwidth(track: Track) -> float:
    """Of the modulation that it already has."""
    if periodic := [spline for spline in (track.phase, track.envelope) if spline.periodic]:
        return max(spline.modulation_frequency / (2 * np.pi * spline.spacing) for spline in periodic)
    return min(0.5 * max(track.phase.dof, track.envelope.dof) / len(track), 0.5 / track.phase.spacing)


def _may_be_sideband(other: Track, track: Track) -> bool:
    overlap = min(other.stop, track.stop) - max(other.start, track.start)
    is_weaker_sinusoid = len(other.orders) == 1 and other.energy < track.energy
    return is_weaker_sinusoid and overlap > len(other) / 2 and not other.prior.is_requested


def _distance(other: Track, track: Track) -> float:
    """The median difference of their frequencies, where they overlap."""
    samples = np.linspace(max(other.start, track.start), min(other.stop, track.stop), 9)
    return float(np.median(np.abs(other.orders[0] * other.rate_at(samples) - track.rate_at(samples))))
