"""Sinusoids that share no band: each peak of the smoothed spectrum is cut out and demodulated.

No window is chosen, so one may be steady while another is modulated fast.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from tycoon.arrays import Complex, Real
from tycoon.tracks.model.track import Track
from tycoon.tracks.proposals.change import Change
from tycoon.tracks.proposals.phase import interpolate_phase, unwrap
from tycoon.tracks.proposals.residual import Residual
from tycoon.tracks.proposals.ridges import KNOTS_PER_SIGMA


def propose_spectral_peaks(residual: Residual) -> Iterator[Change]:
    """A sinusoid for every peak, at each smoothing that gives another number of peaks."""
    problem, constants = residual.problem, residual.problem.constants.spectral_peaks
    if residual.prior.is_requested or residual.is_minor or residual.given_sigma:
        return
    parts = residual.beamformed[0]
    x = parts[0] + 1j * parts[1] if problem.is_complex else parts[0]
    size = 2 * fft.next_fast_len(problem.length)
    kept = slice(0 if problem.is_complex else size // 2, size)
    spectrum, tapered = fft.fftshift(fft.fft([x, x * problem.taper], size), axes=-1)[:, kept]
    power, counts_seen = np.abs(tapered) ** 2 / problem.length + 1, set()
    for smoothing in (each for each in constants.smoothings if each * problem.length > 2):
        # Averaging in blocks first makes the smoothing quick.
        block = max(1, int(smoothing * size / 3))
        averaged = np.add.reduceat(power, np.arange(0, len(power), block))[: len(power) // block] / block
        level = 10 * np.log10(gaussian_filter1d(averaged, smoothing * size / block))
        peaks = find_peaks(np.r_[level.min(), level, level.min()], prominence=constants.prominence_db)[0] - 1
        if not 0 < len(peaks) <= constants.max_peaks or len(peaks) in counts_seen:
            continue
        counts_seen.add(len(peaks))
        valleys, tracks = [a + int(np.argmin(level[a:b])) for a, b in pairwise(peaks)], []
        for a, b in pairwise([0, *valleys, len(level)]):
            between = slice(a * block, b * block)
            inside = _peak_extent(power[between], level[a:b].min())
            band = np.zeros(size, complex)
            band[kept][between][inside] = spectrum[between][inside]
            analytic = fft.ifft(fft.ifftshift(band))[: problem.length]
            tracks.append(_demodulate(residual, analytic, (inside.stop - inside.start) / size))
        yield Change([], tracks)


def _peak_extent(power: Real, valley_db: float) -> slice:
    """Up to where it sinks into the noise: the run of bins with the most power beyond twice the valley's."""
    running = np.append(0, np.cumsum(np.minimum(power / 10 ** (valley_db / 10), 100) - 2))
    stop = int(np.argmax(running - np.minimum.accumulate(running)))
    start = int(np.argmin(running[: stop + 1]))
    return slice(start, stop) if stop > start else slice(0, len(power))


def _demodulate(residual: Residual, analytic: Complex, bandwidth: float) -> Track:
    problem, phase = residual.problem, unwrap(np.angle(analytic))
    knots_per_sample = problem.constants.spectral_peaks.knots_per_bandwidth * bandwidth
    spacing = float(np.clip(1 / knots_per_sample, 2, problem.length / 16))
    # The filter distorts the ends, so their frequencies are taken a little inside.
    edge = int(min(2 * spacing, problem.length / 4))
    omegas = (phase[2 * edge - 1] - phase[edge - 1]) / edge, (phase[-edge] - phase[-2 * edge]) / edge
    curve = interpolate_phase(np.arange(float(problem.length)), phase, *omegas)
    span = slice(0, problem.length)
    return Track.from_phase(problem, residual.prior, curve, span, KNOTS_PER_SIGMA * spacing, spacing)
