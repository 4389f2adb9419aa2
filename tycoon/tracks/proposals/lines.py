"""Steady or decaying tones that are too close for a spectrogram to part, by the matrix pencil.

Along a row of an STFT, damped sinusoids are a sum of geometric sequences. Their ratios are the eigenvalues of
the shift within the row's Hankel matrix (Hua and Sarkar, 1990). One row is taken at each spectral peak.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import maximum_filter1d

from tycoon.arrays import Complex, Real
from tycoon.tracks.constants import Lines
from tycoon.tracks.model.problem import FEWEST_VALUES, Problem
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.model.spline import Spline
from tycoon.tracks.model.track import ENVELOPE_ORDER, STEADY_ORDER, Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.proposals.spectrogram import gaussian_window
from tycoon.tracks.proposals.viterbi import runs

# A row has about so many frames, a sigma apart. It then passes about a third as many bins on either side.
_FRAMES = 64
# Of a line's splines.
_KNOTS = 12


class _Line(NamedTuple):
    """amplitudes · exp(exponent · n), with an amplitude for each channel."""

    exponent: complex
    amplitudes: Complex


def propose_lines(residual: Residual) -> Iterator[Change]:
    """From the window's start, and from an attack. Two tones that start out of phase rise as one does."""
    if residual.prior.is_requested or residual.given_sigma:
        return
    problem, x = residual.problem, residual.explanation.residual
    for start in dict.fromkeys([0, _find_attack(x)]):
        yield Change([], find_close_lines(problem, residual.prior, x, slice(start, problem.length)))


def _find_attack(x: Real) -> int:
    """The likeliest sample at which the variance rises tenfold, as at a blow; or 0 if it never does."""
    energy, counts = np.cumsum(np.sum(x**2, axis=(0, 1))), np.arange(1, x.shape[2] * 3 // 4)
    before, after = (
        energy[counts - 1] / counts + 1e-12,
        (energy[-1] - energy[counts - 1]) / (x.shape[2] - counts),
    )
    costs = counts * np.log(before) + (x.shape[2] - counts) * np.log(after + 1e-12)
    rises = (after > 10 * before) & (counts > FEWEST_VALUES)
    return int(counts[rises][np.argmin(costs[rises])]) if rises.any() else 0


def find_close_lines(
    problem: Problem, prior: SourcePrior, x: Real, span: slice, near: Real | None = None
) -> list[Track]:
    """The lines that last through this span of `x`, or those `near` some frequencies; if two share a peak."""
    if span.stop - span.start < 2 * _FRAMES:
        return []
    constants, is_complex = problem.constants.lines, problem.is_complex
    samples = x[:, 0, span] + 1j * x[:, 1, span] if is_complex else x[:, 0, span]
    bands = _narrow_peaks(samples, constants)
    if near is not None:
        bands = [(low, high) for low, high in bands if ((low < near) & (near < high)).any()]
    peaks = [_fit_peak(samples, *band, constants) for band in bands]
    if max(map(len, peaks), default=0) < 2:
        return []
    lines = [line for peak in peaks for line in peak if prior.allows(line.exponent.imag / (2 * np.pi))]
    return [_track(problem, prior, line, span) for line in lines]


def _narrow_peaks(samples: np.ndarray, constants: Lines) -> list[tuple[float, float]]:
    """The lowest and highest frequency of each, the strongest first."""
    length = samples.shape[1]
    spectrum = fft.fftshift(fft.fft(samples * np.hanning(length)), axes=-1)
    first = 0 if np.iscomplexobj(samples) else length // 2
    power = np.sum(np.abs(spectrum[:, first:]) ** 2, axis=0)
    blocks = np.pad(power, (0, -len(power) % _FRAMES), "symmetric").reshape(-1, _FRAMES)
    background = np.repeat(np.sort(blocks)[:, _FRAMES // 4], _FRAMES)[: len(power)]
    stands_out = power > np.maximum(constants.min_height * background, constants.dynamic_range * power.max())
    peaks = [run for run in runs(maximum_filter1d(stands_out, 7)) if run.stop - run.start < _FRAMES * 2 // 3]
    peaks = sorted(peaks, key=lambda run: -power[run].sum())[: constants.max_peaks]
    offset = first - length // 2 - 0.5
    return [((run.start + offset) / length, (run.stop + offset) / length) for run in peaks]


def _fit_peak(samples: np.ndarray, low: float, high: float, constants: Lines) -> list[_Line]:
    """Empty if it takes too many, as a tone that wanders does."""
    hop, omega = round(samples.shape[1] / (_FRAMES + 7)), np.pi * (low + high)
    window = gaussian_window(hop, 1)
    taps, frames = np.arange(len(window)), sliding_window_view(samples, len(window), axis=1)[:, ::hop]
    row = np.einsum("cfn,n->cf", frames, window * np.exp(-1j * omega * taps))
    row *= np.exp(-1j * omega * hop * np.arange(row.shape[1]))
    hankel = np.concatenate(sliding_window_view(row, row.shape[1] // 3, axis=1))
    _, sizes, basis = np.linalg.svd(hankel, full_matrices=False)
    least = max(constants.min_singular_ratio * np.median(sizes), constants.dynamic_range**0.5 * sizes[0])
    basis = basis[sizes > least].T
    if not 0 < basis.shape[1] <= constants.max_lines_in_peak:
        return []
    ratios = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:], rcond=None)[0])
    weights = np.linalg.lstsq(ratios ** np.arange(row.shape[1])[:, None], row.T, rcond=None)[0]
    lines = []
    for exponent, weight in zip(np.log(ratios + 1e-30) / hop, weights, strict=True):
        is_lasting = abs(exponent.real) * samples.shape[1] < constants.max_decay
        if is_lasting and weight.any() and abs(exponent.imag) < np.pi * (high - low):
            gain = np.sum(window * np.exp(exponent * taps)) / (1 if np.iscomplexobj(samples) else 2)
            lines.append(_Line(exponent + 1j * omega, weight / gain))
    return lines


def _track(problem: Problem, prior: SourcePrior, line: _Line, span: slice) -> Track:
    """With its amplitude, or the first of two lines to be fitted would take their beats."""
    length, strongest = span.stop - span.start, line.amplitudes[np.argmax(np.abs(line.amplitudes))]
    spacing, growth, omega = length // _KNOTS + 1, line.exponent.real, line.exponent.imag
    phase = Spline.through(lambda n: omega * n + np.angle(strongest), length, spacing, STEADY_ORDER, length)
    envelope = Spline.through(
        lambda n: abs(strongest) * np.exp(growth * n), length, spacing, ENVELOPE_ORDER, spacing / 2
    )
    track = Track.from_splines(problem, prior, phase, envelope, span.start, spacing, 1)
    return track.with_model(shapes=np.ones_like(track.shapes) * (line.amplitudes / strongest)[:, None])
