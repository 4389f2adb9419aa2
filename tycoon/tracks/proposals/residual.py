"""The whitened residual in which a new source is sought, and the windows through which to look at it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft
from scipy.signal import find_peaks, hilbert

from tycoon.arrays import Complex, Real
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.model.noise import Noise
from tycoon.tracks.model.problem import Problem
from tycoon.tracks.model.source_prior import SourcePrior
from tycoon.tracks.proposals.spectrogram import octave_sigmas, sample_power


@dataclass(frozen=True, eq=False)
class Residual:
    """What `explanation` leaves, taken to lie in `noise`, in which a source of this `prior` is sought."""

    explanation: Explanation
    noise: Noise
    prior: SourcePrior
    # The caller's window, if any.
    given_sigma: float | None

    @property
    def problem(self) -> Problem:
        return self.explanation.problem

    @cached_property
    def whitened(self) -> Real:
        return self.noise.whiten(self.problem, self.explanation.residual)

    @cached_property
    def beamformed(self) -> Real:
        """The channels added with the gains and phases that give the most power. Noise keeps its level."""
        if len(self.whitened) == 1:
            return self.whitened
        channels = analytic_signal(self.whitened)
        steering = steering_vector(channels)
        summed = np.einsum("c,cn->n", steering.conj(), channels)
        return np.array([[summed.real, summed.imag][: self.whitened.shape[1]]])

    @cached_property
    def unsigned_range(self) -> tuple[float, float]:
        return self.prior.unsigned_range(self.problem.length)

    @cached_property
    def is_minor(self) -> bool:
        """Whether most of the signal is explained, so that fewer proposals are worth making."""
        limit = self.problem.constants.search.minor_residual
        return bool(self.explanation.tracks) and self.explanation.residual_share < limit

    @cached_property
    def sigmas(self) -> list[float]:
        return self.choose_sigmas(self.whitened)

    def choose_sigmas(self, x: Real) -> list[float]:
        """The windows to try on `x`, the best first."""
        if self.given_sigma:
            return [self.given_sigma]
        if self.prior.min_sigma * max(np.abs(self.prior.rate_range)) < 1:
            return _sparsest_sigmas(x)
        # What lies in so narrow a range hardly changes how sparse the whole is.
        sigmas = octave_sigmas(x.shape[2])
        return sigmas[sigmas >= min(2 * self.prior.min_sigma, sigmas[-1])][:4].tolist()


def analytic_signal(x: Real) -> Complex:
    """Channels × time. A real signal is padded, so that its ends do not meet."""
    if x.shape[1] == 2:
        return x[:, 0] + 1j * x[:, 1]
    return hilbert(x[:, 0], fft.next_fast_len(x.shape[2] * 9 // 8))[:, : x.shape[2]]


def steering_vector(channels: Complex) -> Complex:
    """The principal eigenvector of their covariance."""
    return np.linalg.eigh(np.einsum("an,bn->ab", channels, channels.conj()))[1][:, -1]


def sigma_of_strongest_band(problem: Problem, x: Real) -> float:
    """A cycle or two of that band. The sparsest window would show a vibrato as steady sidebands."""
    power = sum(np.sum(problem.spectrum(channel) ** 2, axis=0) for channel in x)
    band = int(np.argmax(np.add.reduceat(power, problem.band_starts[:-1])))
    sigmas, frequency = octave_sigmas(problem.length), abs(problem.band_edges[band : band + 2].mean())
    return float(sigmas[min(np.searchsorted(sigmas, 1 / frequency), len(sigmas) - 1)])


def estimate_white_background(problem: Problem, x: Real) -> Noise:
    """White noise, from the lower quartile of each channel's spectrogram in its sparsest window."""
    if problem.variance is not None:
        return Noise.given(problem, problem.variance)
    signal, sigmas = problem.equalise_loudness(x), octave_sigmas(problem.length)[::2]
    # The cells outside the band are empty, and come first.
    share = 1 - 0.75 * (problem.band[1] - problem.band[0]) * (2 - problem.is_complex)
    quartiles = [min(_quantile(sample_power(x, s), share) for s in sigmas) for x in signal[:, None]]
    # The power of noise is exponential, with its lower quartile at log(4 / 3) of its mean.
    return Noise.white(problem, np.array(quartiles) / np.log(4 / 3))


def _quantile(power: np.ndarray, share: float) -> float:
    index = min(int(power.size * share), power.size - 1)
    return float(np.partition(power.ravel(), index)[index])


def _sparsest_sigmas(whitened: Real) -> list[float]:
    """The two local minima of the spectrogram's code length, then their neighbours.

    The shorter neighbours come first, as they follow a fast ridge better.
    """
    sigmas = octave_sigmas(whitened.shape[2])
    code_length = np.array([np.log1p(sample_power(whitened, s) / 2).mean() for s in sigmas])
    # By prominence and not by level: long windows have few frames, and so shallow minima by chance.
    minima, found = find_peaks(-np.pad(code_length, 1, constant_values=code_length.max() + 1), prominence=0)
    minima = minima[np.argsort(-found["prominences"])][:2] - 1
    chosen = [*minima, *(minima - 1), minima[0] + 1]
    return [float(sigmas[k]) for k in dict.fromkeys(chosen) if 0 <= k < len(sigmas)]
