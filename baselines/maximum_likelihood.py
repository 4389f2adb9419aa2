"""The maximum-likelihood fit of one sinusoid whose phase has a known form, in white Gaussian noise.

Each trial phase is removed from the signal, and the highest periodogram picks the best. Least squares then
refines it. For a polynomial the trials are an exhaustive grid. For sinusoidal FM that grid would be too
large, so they come from the ridges of several spectrograms, as in Djurović and Stanković's quasi-ML (2014).
"""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from baselines.stft import stft
from tycoon import FrequencyCurve, checks
from tycoon.arrays import Real, Samples

_DEGREES = {"tone": 1, "linear chirp": 2, "cubic phase": 3}
_FM = "sinusoidal FM"
# The grid for a cubic phase takes a time that grows as the cube of the length.
_MOST_SAMPLES = {"tone": 1_000_000, "linear chirp": 8192, "cubic phase": 1024, _FM: 8192}
# Over the length: the steps of the frequency's linear and quadratic terms. A half step loses under 1 dB.
_STEPS = 1.7, 3.4
_SIGMAS = 3, 4.5, 6.5, 9, 13, 19
# A window flattens the swings of its ridge, so they are also tried larger.
_SWING_FACTORS = np.arange(0.9, 1.35, 0.04)
_REFINED, _BLOCK_CELLS = 4, 1 << 19


def maximum_likelihood(
    x: ArrayLike,
    fs: float,
    *,
    phase_model: Literal["tone", "linear chirp", "cubic phase", "sinusoidal FM"] = "tone",
) -> FrequencyCurve:
    """The frequency of the sinusoid of constant amplitude, and of this form, that fits the samples best.

    Parameters
    ----------
    x : array_like
        Real or complex samples of one channel: at most 1,024 for a cubic phase, and 8,192 for a chirp or FM.
    fs : float
        The sampling rate in Hz.
    phase_model : {"tone", "linear chirp", "cubic phase", "sinusoidal FM"}

    Returns
    -------
    tycoon.FrequencyCurve

    Examples
    --------
    >>> t = np.arange(200) / 10
    >>> curve = maximum_likelihood(np.cos(2 * np.pi * (t + 0.05 * t**2)), 10, phase_model="linear chirp")
    >>> curve.frequency[[0, 100]].round(6)
    array([1., 2.])
    """
    from scipy.optimize import least_squares

    samples, fs = checks.signal(x, fs, allow_complex=True)
    length, most = len(samples), _MOST_SAMPLES[checks.choice("phase_model", phase_model, (*_DEGREES, _FM))]
    if length > most:
        raise ValueError(f"the search for a {phase_model} takes at most {most:,} samples: cut the signal")
    times = np.arange(length) / fs
    if not samples.any():
        return FrequencyCurve(times, np.full(length, np.nan))
    samples, model = samples / np.abs(samples).max(), _Model(length, phase_model == _FM)
    trials = _fm_trials(samples) if model.is_fm else _grid(samples, _DEGREES[phase_model])
    fits = [
        least_squares(_misfit, start, args=(model, samples), x_scale="jac", method="lm", xtol=1e-12)
        for start in _best_starts(samples, model, trials)
    ]
    rates = (model.rates(min(fits, key=lambda fit: fit.cost).x) + 0.5) % 1 - 0.5
    return FrequencyCurve(times, fs * (rates if np.iscomplexobj(samples) else np.abs(rates)))


class _Model:
    """The first parameter is the carrier, in cycles a sample. The others are the sizes of the frequency's
    linear and quadratic terms; or those of its cosine and its sine, and their number of periods."""

    def __init__(self, length: int, is_fm: bool) -> None:
        self.length, self.is_fm = length, is_fm
        self.u = (2 * np.arange(length) - (length - 1)) / length

    def cycles(self, parameters: Real) -> Real:
        """For parameters along the last axis."""
        u, (carrier, *rest) = self.u, np.moveaxis(parameters, -1, 0)[..., None]
        if self.is_fm:
            cosine, sine, periods = rest
            turn = np.pi * periods
            integral = carrier * u + (cosine * np.sin(turn * u) - sine * np.cos(turn * u)) / turn
        else:
            integral = parameters @ np.array([u, u**2 / 2, (u**3 - 0.6 * u) / 2])[: 1 + len(rest)]
        return integral * self.length / 2

    def rates(self, parameters: Real) -> Real:
        u, (carrier, *rest) = self.u, parameters
        if self.is_fm:
            cosine, sine, periods = rest
            return carrier + cosine * np.cos(np.pi * periods * u) + sine * np.sin(np.pi * periods * u)
        return parameters @ np.array([u**0, u, (3 * u**2 - 0.6) / 2])[: len(parameters)]


def _grid(samples: Samples, degree: int) -> Real:
    """Trials × parameters, with a carrier of 0: every curve that the band has room for."""
    width, steps = 1.0 if np.iscomplexobj(samples) else 0.5, np.divide(_STEPS, len(samples))
    axes = [step * np.arange(-(count := int(width / 1.5 / step)), count + 1) for step in steps[: degree - 1]]
    trials = np.stack(np.meshgrid([0.0], *axes), axis=-1).reshape(-1, degree)
    u = np.linspace(-1, 1, 9)
    return trials[np.ptp(trials @ np.array([0 * u, u, 1.5 * u**2])[:degree], axis=1) <= width]


def _fm_trials(samples: Samples) -> Real:
    fits = [fit for sigma in _SIGMAS for fit in _fit_ridge(samples, min(sigma, len(samples) / 4))]
    return np.array(
        [[0, k * cosine, k * sine, periods] for cosine, sine, periods in fits for k in _SWING_FACTORS]
    )


def _fit_ridge(samples: Samples, sigma: float) -> Iterator[tuple[float, float, float]]:
    """Sinusoids near the best through a spectrogram's ridge. Its stray points weigh less in each pass."""
    picture = stft(samples, 1, sigma_samples=sigma, rows=129, hop=max(2, len(samples) // 400))
    ridge, u = np.nan_to_num(picture.ridges(1)[0]), (2 * picture.times + 1) / len(samples) - 1
    periods = np.arange(0.5, min(len(samples) / (5 * sigma), 20) + 0.6, 0.02)
    angles = np.pi * np.outer(periods, u)
    bases, weights = np.stack([angles**0, np.cos(angles), np.sin(angles)], axis=1), angles**0
    for _ in range(4):
        weighted = bases * weights[:, None]
        gram = weighted @ bases.transpose(0, 2, 1) + 1e-9 * np.eye(3)
        fits = np.linalg.solve(gram, weighted @ ridge[:, None])[..., 0]
        weights = 1 / (1 + (4 * np.pi * sigma * (np.einsum("pk,pkn->pn", fits, bases) - ridge)) ** 2)
    for best in np.argsort(-weights.sum(axis=1))[:5]:
        yield fits[best, 1], fits[best, 2], periods[best]


def _best_starts(samples: Samples, model: _Model, trials: Real) -> Real:
    """The trials with the highest periodograms, each with the carrier at its peak."""
    from scipy import fft

    size = fft.next_fast_len(2 * len(samples))
    heights, starts = np.zeros(len(trials)), trials.copy()
    for rows in np.array_split(
        np.arange(len(trials)), min(len(trials) * size // _BLOCK_CELLS + 1, len(trials))
    ):
        angles = (2 * np.pi * model.cycles(trials[rows])).astype(np.float32)
        spectra = np.abs(fft.fft(samples.astype(np.complex64) * (np.cos(angles) - 1j * np.sin(angles)), size))
        heights[rows], starts[rows, 0] = spectra.max(axis=1), fft.fftfreq(size)[spectra.argmax(axis=1)]
    return starts[np.argsort(-heights, kind="stable")[:_REFINED]]


def _misfit(parameters: Real, model: _Model, samples: Samples) -> Real:
    """With the amplitude and the starting phase that fit best."""
    wave = np.exp(2j * np.pi * model.cycles(parameters))
    if np.iscomplexobj(samples):
        return (samples - wave * np.vdot(wave, samples) / len(wave)).view(float)
    basis = np.column_stack([wave.real, wave.imag])
    return samples - basis @ np.linalg.lstsq(basis, samples)[0]
