"""Sinusoids from the ridges of a spectrogram: Viterbi finds the best ridge, which is then peeled off."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from tycoon.arrays import Real
from tycoon.jit import in_order
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import integrate_frequency, interpolate_phase, parabolic_offset, unwrap
from tycoon.tracks.proposals.residual import Residual, steering_vector
from tycoon.tracks.proposals.spectrogram import Spectrogram
from tycoon.tracks.proposals.viterbi import best_path, best_stretches, stretches

# A ridge is this many bins wide on either side, and moves no further from one frame to the next.
_HALF_WIDTH = 3
# A phase can be followed with about this many knots in a window's sigma.
KNOTS_PER_SIGMA = 1.4


def propose_ridges(residual: Residual) -> Iterator[Change]:
    """The first few under each of the sparsest windows; also in the channels' beamformed sum."""
    if not residual.prior.has_only_range:
        return
    signals = [(residual.whitened, residual.sigmas)]
    if residual.beamformed is not residual.whitened:
        signals.append((residual.beamformed, residual.choose_sigmas(residual.beamformed)))
    for x, sigmas in signals:
        for sigma in sigmas[:2] if residual.is_minor else sigmas:
            yield _first_few(residual, _peel_ridges(residual, x, sigma, struck=False))


def propose_struck_tones(residual: Residual) -> Iterator[Change]:
    """Ridges that start abruptly and keep their bin, so that they cannot hop from one tone to the next."""
    if not (residual.prior.is_requested or residual.is_minor):
        yield _first_few(residual, _peel_ridges(residual, residual.whitened, residual.sigmas[0], struck=True))


def _first_few(residual: Residual, tracks: Iterator[Track]) -> Change:
    if residual.prior.is_requested:
        return Change([], list(islice(tracks, 1)))
    return Change([], list(islice(tracks, residual.problem.constants.ridges.first_batch)), more=tracks)


def _peel_ridges(residual: Residual, whitened: Real, sigma: float, struck: bool) -> Iterator[Track]:
    """The best first."""
    problem, prior, constants = residual.problem, residual.prior, residual.problem.constants.ridges
    spectrogram = Spectrogram(whitened, sigma, np.arange(0, problem.length, max(1, round(sigma / 2))))
    freqs, slack = spectrogram.freqs, spectrogram.bin_width / 2
    in_range = (freqs >= prior.rate_range[0] - slack) & (freqs <= prior.rate_range[1] + slack)
    rows = np.flatnonzero(in_range & (problem.is_complex | (freqs * sigma >= constants.min_cycles_per_sigma)))
    if not len(rows):
        return
    levels = constants.neutral_snr, constants.max_snr, constants.dynamic_range
    score = _score_cells(spectrogram.power, rows[0], rows[-1] + 1, len(whitened), *levels)
    unpeeled = score.copy()
    transitions = constants.step_penalty * np.arange(1.0 if struck else _HALF_WIDTH + 1.0) ** 2
    birth = np.inf if prior.is_requested else constants.birth_penalty
    while found := stretches(path := best_path(score, transitions, np.inf, birth, True)):
        frames = found[0]
        if not prior.is_requested:
            frames = _cut_at_silences(unpeeled, path, frames, transitions, constants.silence_loss)
        yield _track_along(
            residual, spectrogram, frames, path[frames] + rows[0], whitened if struck else None
        )
        # Later paths score nothing on this ridge, but may cross it.
        bins = np.clip(path[frames, None] + np.arange(-_HALF_WIDTH, _HALF_WIDTH + 1), 0, len(rows) - 1)
        cells = np.arange(frames.start, frames.stop)[:, None], bins
        score[cells] = np.minimum(score[cells], -1)


def _cut_at_silences(
    score: np.ndarray, path: np.ndarray, frames: slice, transitions: Real, silence_loss: float
) -> slice:
    """The best part of a path, if it glides across a silence from one tone to the next."""
    rows = path[frames]
    on_path = score[np.arange(frames.start, frames.stop), rows]
    net = on_path - transitions[np.abs(np.diff(rows, prepend=rows[0]))].astype(np.float32)
    parts = best_stretches(net, silence_loss / max(float(on_path.mean()), 1e-9))
    if len(parts) < 2:
        return frames
    best = max(parts, key=lambda part: net[part].sum())
    return slice(frames.start + best.start, frames.start + best.stop)


def _track_along(
    residual: Residual, spectrogram: Spectrogram, frames: slice, bins: np.ndarray, struck: Real | None
) -> Track:
    """With the STFT's phase on the ridge. For a struck tone, its onset is sought in the samples `struck`."""
    problem, times, sigma = residual.problem, spectrogram.centres[frames], spectrogram.sigma
    values = spectrogram.values[:, np.arange(frames.start, frames.stop), bins]
    if len(values) > 1:
        steering = steering_vector(values)[:, None]
        values = np.einsum("ck,cf->kf", steering.conj(), values)
    peaks = _interpolate_peaks(spectrogram.power[frames], bins)
    omega = 2 * np.pi * (spectrogram.lowest_frequency + spectrogram.bin_width * peaks)
    predicted = integrate_frequency(times, omega)(times)
    phase = predicted + unwrap(np.angle(values[0]) - predicted)
    start, stop = times[0], problem.length if frames.stop == len(spectrogram.centres) else times[-1] + 1
    if struck is not None:
        loudest = int(np.argmax(np.abs(values[0])))
        start = _find_onset(struck[..., : min(int(times[loudest] + sigma), stop)], omega[loudest])
        times, phase, omega = times[loudest:], phase[loudest:], omega[loudest:]
    curve, span = interpolate_phase(times, phase, omega[0], omega[-1]), problem.snap_span(start, stop, sigma)
    return Track.from_phase(problem, residual.prior, curve, span, sigma, sigma / KNOTS_PER_SIGMA)


def _find_onset(x: Real, omega: float) -> int:
    """The sample from which a steady tone explains most of the rest of `x`. A window would blur it."""
    age = np.arange(x.shape[2])
    backwards = x[:, 0, ::-1] + 1j * x[:, 1:, ::-1].sum(axis=1)
    correlation = np.cumsum(backwards * np.exp(1j * omega * age), axis=1)
    explained = np.sum(np.abs(correlation) ** 2, axis=0) / (age + 1)
    return len(age) - 1 - int(np.argmax(explained))


@in_order
def _score_cells(
    power: np.ndarray, first: int, stop: int, channels: int, neutral: float, max_snr: float, depth: float
) -> np.ndarray:
    """Frames × bins: the capped SNR of the nearest peak, times the cell's share of it, less `neutral`."""
    score = np.empty((len(power), stop - first), np.float32)
    padded, root_channels = np.zeros(power.shape[1] + 4, np.float32), np.float32(channels**0.5)
    one, cap, offset = np.float32(1), np.float32(max_snr), np.float32(neutral)
    for f in range(len(power)):
        highest = np.float32(0)
        for j in range(np.uint64(power.shape[1])):
            padded[j + np.uint64(2)] = power[f, j]
            highest = power[f, j] if power[f, j] > highest else highest
        unit = one / max(one, np.float32(depth) * highest)
        for r in range(np.uint64(stop - first)):
            b = r + np.uint64(first)
            here = peak = padded[b + np.uint64(2)]
            for k in (0, 1, 3, 4):
                peak = padded[b + np.uint64(k)] if padded[b + np.uint64(k)] > peak else peak
            # An average over channels strays less from 1.
            snr = one + (peak * unit - one) * root_channels
            snr = snr if snr > 0 else np.float32(0)
            score[f, r] = (snr if snr < cap else cap) * here / (peak + np.float32(1e-30)) - offset
    return score


def _interpolate_peaks(power: np.ndarray, bins: np.ndarray) -> Real:
    """Fractional bins, from a parabola through the logarithms."""
    around = np.clip(bins + np.array([[-1], [0], [1]]), 0, power.shape[1] - 1)
    return bins + parabolic_offset(np.log(power[np.arange(len(bins)), around] + 1e-30), 1.0)
