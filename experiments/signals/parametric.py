"""One sinusoid of constant amplitude whose phase has a few parameters, with its Cramér–Rao bound."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import ArrayLike

from experiments.signals.synthesis import sample_times
from experiments.signals.truth import Signal, TrueComponent
from tycoon import checks
from tycoon.arrays import Real, Samples

_STEP = 1e-6
# In cycles a sample: the ranges of the mean frequency, and of the sizes of its linear and quadratic terms.
_LEGENDRE_RANGES = (0.2, 0.3), (0.04, 0.08), (0.03, 0.06)
_POLYNOMIALS = "tone", "linear chirp", "cubic phase"
_DEVIATIONS, _PERIODS = (0.04, 0.08), (2.0, 4.0)

# From the parameters: the phase in radians, and its first two derivatives by the sample's number.
_Phase = Callable[[Real], tuple[Real, Real, Real]]


def frequency_bound(model: Callable[[Real], tuple[Samples, Real]], parameters: ArrayLike) -> Real:
    """The least variance of an unbiased estimate of the frequency, in white Gaussian noise of variance 1.

    With J and g the derivatives of the samples and of the frequency by the parameters, it is gᵀ (JᵀJ)⁻¹ g
    at each sample, or half of that in circular complex noise.

    Parameters
    ----------
    model : callable
        From the parameters, the clean samples of one channel and the frequency in Hz at each.
    parameters : array_like
        Their true values. Include every one that an estimator would not know, such as the amplitude.

    Returns
    -------
    numpy.ndarray
        In Hz², for each sample: what `Signal` takes as `bound`.

    Examples
    --------
    >>> n = np.arange(100)
    >>> tone = lambda p: (p[0] * np.exp(2j * np.pi * p[1] * n + 1j * p[2]), np.full(100, p[1]))
    >>> print(f"{frequency_bound(tone, [1, 0.1, 0])[0]:.3g}")
    1.52e-07
    """
    true = np.asarray(parameters, dtype=float)
    pairs = [(model(true + step), model(true - step)) for step in _STEP * np.eye(len(true))]
    by_samples, by_frequency = (
        np.array([above[k] - below[k] for above, below in pairs]) / (2 * _STEP) for k in (0, 1)
    )
    information = (by_samples.conj() @ by_samples.T).real * (2 if np.iscomplexobj(by_samples) else 1)
    try:
        return np.einsum("pn,pn->n", by_frequency, np.linalg.solve(information, by_frequency))
    except np.linalg.LinAlgError:
        raise ValueError("the samples do not determine the parameters: leave out any that repeat") from None


def parametric(
    rng: np.random.Generator,
    phase_model: Literal["tone", "linear chirp", "cubic phase", "sinusoidal FM"] = "tone",
    duration: float = 4.0,
    fs: float = 100.0,
) -> Signal:
    """A real sinusoid of amplitude 1 about a random frequency from 0.2 to 0.3 `fs`.

    A chirp sweeps up or down by 0.08 to 0.16 `fs`, and a cubic phase bends that sweep by 0.045 to 0.09 `fs`.
    The FM swings by 0.04 to 0.08 `fs` either way, two to four times.

    Parameters
    ----------
    rng : numpy.random.Generator
    phase_model : {"tone", "linear chirp", "cubic phase", "sinusoidal FM"}
    duration : float
        In seconds.
    fs : float
        The sampling rate in Hz.

    Returns
    -------
    Signal
        With its `bound`, and with `count` and `phase_model` for the methods that take them.

    Examples
    --------
    >>> parametric(np.random.default_rng(0), "linear chirp").bound.shape
    (400,)
    """
    checks.choice("phase_model", phase_model, (*_POLYNOMIALS, "sinusoidal FM"))
    length = len(sample_times(duration, fs))
    phase, drawn = (
        _polynomial(rng, length, 1 + _POLYNOMIALS.index(phase_model))
        if phase_model in _POLYNOMIALS
        else _sinusoidal(rng, length)
    )

    def model(parameters: Real) -> tuple[Real, Real]:
        angle, slope, _ = phase(parameters[2:])
        return parameters[0] * np.cos(angle + parameters[1]), slope * fs / (2 * np.pi)

    true = np.array([1, rng.uniform(0, 2 * np.pi), *drawn])
    samples, frequency = model(true)
    part = TrueComponent(frequency, 1, samples, phase(drawn)[2] * fs**2 / (2 * np.pi))
    return Signal(samples, fs, (part,), count=1, phase_model=phase_model, bound=frequency_bound(model, true))


def _polynomial(rng: np.random.Generator, length: int, degree: int) -> tuple[_Phase, Real]:
    n = np.arange(length)

    def phase(coefficients: Real) -> tuple[Real, Real, Real]:
        slope = Legendre(coefficients / length, domain=[0, length - 1])
        return slope.integ()(n), slope(n), slope.deriv()(n)

    sizes = np.array([rng.uniform(*each) for each in _LEGENDRE_RANGES[:degree]])
    return phase, 2 * np.pi * length * sizes * np.append(1, rng.choice([-1, 1], degree - 1))


def _sinusoidal(rng: np.random.Generator, length: int) -> tuple[_Phase, Real]:
    elapsed = np.arange(length) / length

    def phase(parameters: Real) -> tuple[Real, Real, Real]:
        carrier, index, modulation, start = parameters
        angle, rate = modulation * elapsed + start, modulation / length
        return (
            carrier * elapsed + index * np.sin(angle),
            carrier / length + index * rate * np.cos(angle),
            -index * rate**2 * np.sin(angle),
        )

    cycles, periods = length * rng.uniform(*_LEGENDRE_RANGES[0]), rng.uniform(*_PERIODS)
    index = length * rng.uniform(*_DEVIATIONS) / periods
    return phase, np.array([2 * np.pi * cycles, index, 2 * np.pi * periods, rng.uniform(0, 2 * np.pi)])
