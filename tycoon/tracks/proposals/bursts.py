"""Brief tones: the Gabor atoms that stand out of a spectrogram, against what is usual at their frequency."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from tycoon.tracks.model.track import STEADY_ORDER, Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import parabolic_offset
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.proposals.spectrogram import Spectrogram, octave_sigmas


class _Atom(NamedTuple):
    power: float
    centre: int
    sigma: float
    rate: float
    angle: float
    # The noise's spectrum at that rate.
    usual: float


def propose_bursts(residual: Residual) -> Iterator[Change]:
    """Each under the window that gives it the most power. They are fitted in noise that has no bursts."""
    problem, noise = residual.problem, residual.explanation.noise
    found = residual.explanation.tracks
    # What a wave with harmonics leaves comes in bursts too, but they are its own.
    is_explained = found and not (noise.has_structure and all(track.is_sinusoid for track in found))
    if residual.prior.is_requested or residual.is_minor or is_explained:
        return
    sigmas = [residual.given_sigma] if residual.given_sigma else octave_sigmas(problem.length)[1:-1]
    chosen: list[_Atom] = []
    for atom in sorted((atom for sigma in sigmas for atom in _find_atoms(residual, sigma)), reverse=True):
        if len(chosen) < problem.constants.bursts.max_bursts and not any(_overlap(atom, a) for a in chosen):
            chosen.append(atom)
    stationary = replace(noise.as_stationary(problem), spectrum=noise.spectrum.copy())
    for atom in chosen:
        edges, reach = problem.band_edges, 0.5 / atom.sigma
        near = (edges[1:] > atom.rate - reach) & (edges[:-1] < atom.rate + reach)
        stationary.spectrum[:, near] = atom.usual + problem.floor
    yield Change([], [_track(residual, atom) for atom in chosen], stationary)


def _find_atoms(residual: Residual, sigma: float) -> Iterator[_Atom]:
    """The highest cell of each frame, where that is a peak in time."""
    problem, constants = residual.problem, residual.problem.constants.bursts
    x = problem.equalise_loudness(residual.explanation.residual)
    spectrogram = Spectrogram(x, sigma, np.arange(0, problem.length, round(sigma)))
    power, freqs, (low, high) = spectrogram.power, spectrogram.freqs, residual.prior.rate_range
    # The median of an exponential variable is log 2 of its mean.
    usual = uniform_filter1d(np.sort(power, axis=0)[len(power) // 2], 13, mode="nearest") / np.log(2)
    is_tone = problem.is_complex | (freqs * sigma >= constants.min_cycles_per_sigma)
    usual += problem.penalties.model_error * usual.mean()
    snr = power * (is_tone & (freqs >= low) & (freqs <= high)) / (usual + 1e-30)
    bins, heights = snr.argmax(axis=1), np.pad(snr.max(axis=1), 1)
    is_peak = (heights[1:-1] >= heights[:-2]) & (heights[1:-1] > heights[2:])
    frames = np.flatnonzero(is_peak & (heights[1:-1] > constants.min_snr))
    for frame in frames[np.argsort(-heights[frames + 1])][: constants.max_bursts]:
        row = bins[frame]
        around = np.log(power[frame, np.clip(row + np.arange(-1, 2), 0, len(freqs) - 1)] + 1e-30)
        rate = freqs[row] + spectrogram.bin_width * float(parabolic_offset(around, 1.0))
        angle = np.angle(spectrogram.values[0, frame, row])
        yield _Atom(power[frame, row], spectrogram.centres[frame], sigma, rate, angle, usual[row])


def _overlap(one: _Atom, other: _Atom) -> bool:
    is_near_in_time = abs(one.centre - other.centre) < 2.5 * (one.sigma + other.sigma)
    return is_near_in_time and abs(one.rate - other.rate) < 0.4 * (1 / one.sigma + 1 / other.sigma)


def _track(residual: Residual, atom: _Atom) -> Track:
    # Out to where a Gaussian envelope sinks into the noise.
    problem, reach = residual.problem, int(atom.sigma * np.sqrt(2 * np.log(atom.power / atom.usual)))
    span = slice(max(atom.centre - reach, 0), min(atom.centre + reach + 1, problem.length))

    def phase(n: np.ndarray) -> np.ndarray:
        return atom.angle + 2 * np.pi * atom.rate * (n - atom.centre)

    track = Track.from_phase(problem, residual.prior, phase, span, atom.sigma / 3, atom.sigma / 3)
    return track.with_model(phase=track.phase._replace(difference_order=STEADY_ORDER), is_burst=True)
