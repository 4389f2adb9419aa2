"""A linear chirp under the noise, by maximum likelihood: the highest periodogram after any dechirping.

A ridge in a spectrogram adds powers. This adds amplitudes, and so reaches some 3 dB lower.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.residual import Residual, analytic_signal

# Chirp rates times samples. On a long signal only the slower chirps are tried.
_MOST_CELLS = 2**20
_KNOTS = 16


def propose_chirp(residual: Residual) -> Iterator[Change]:
    problem, length = residual.problem, residual.problem.length
    is_under_noise = residual.noise.spectrum.min() > problem.constants.search.failed_share
    if residual.explanation.tracks or not is_under_noise or not residual.prior.has_only_range:
        return
    # In cycles a sample. From one sweep to the next, the phase at either end changes by half a turn.
    (low, high), step = residual.prior.rate_range, 4 / length
    count = int(min((high - low) / step, _MOST_CELLS / (2 * length)))
    sweeps, times = step * np.arange(-count, count + 1), np.arange(length) - length // 2
    angles = np.outer((-np.pi * sweeps / length).astype(np.float32), (times**2).astype(np.float32))
    x, size = analytic_signal(residual.beamformed)[0].astype(np.complex64), fft.next_fast_len(2 * length)
    spectra, rates = fft.fft(x * (np.cos(angles) + 1j * np.sin(angles)), size), fft.fftfreq(size)
    is_in_range = np.abs(rates - (low + high) / 2) <= (high - low - np.abs(sweeps[:, None])) / 2
    row, column = divmod(int(np.argmax(np.abs(spectra) * is_in_range)), size)

    def phase(n: np.ndarray) -> np.ndarray:
        bend = np.pi * sweeps[row] / length * (n - length // 2) ** 2
        return np.angle(spectra[row, column]) + 2 * np.pi * rates[column] * n + bend

    span = slice(0, length)
    yield Change([], [Track.from_phase(problem, residual.prior, phase, span, length / 2, length / _KNOTS)])
