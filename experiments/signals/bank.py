"""Signals that are each hard in one way.

Every realization draws its own frequencies, amplitudes and phases, and its length unless `duration`
(seconds) is given. Frequencies are fractions of `fs`, so the rate changes the units and nothing else;
`chirp_and_tone` alone is fixed in Hz.
"""

import numpy as np
from numpy.typing import ArrayLike

from experiments.signals.synthesis import oscillation, sample_times, spline
from experiments.signals.truth import Signal, TrueComponent
from tycoon import checks
from tycoon.arrays import Real

SHORTEST, LONGEST = 600, 2000


class _Draw:
    """The time axis and the random choices of one realization."""

    def __init__(self, rng: np.random.Generator, duration: float | None, fs: float) -> None:
        self.rng, self.fs = rng, checks.positive("fs", fs)
        length = int(rng.integers(SHORTEST, LONGEST + 1))
        self.times = sample_times(length / self.fs if duration is None else duration, fs)
        self.elapsed = self.times / self.times[-1]

    def wave(self, shortest: float, longest: float) -> Real:
        """A unit sine of random phase, whose period is drawn between two numbers of samples."""
        period = self.rng.uniform(shortest, longest)
        return np.sin(2 * np.pi * (self.times * self.fs / period + self.rng.random()))

    def wander(self, shortest: float, longest: float) -> Real:
        """A spline through standard normal values, whose spacing is drawn between two numbers of samples."""
        step = self.rng.uniform(shortest, longest)
        knots = np.arange(-step, len(self.times) + 2 * step, step) / self.fs
        return spline(knots, self.rng.standard_normal(len(knots)))(self.times)

    def component(
        self, cycles_a_sample: ArrayLike, amplitude: ArrayLike | None = None, real: bool = True
    ) -> TrueComponent:
        frequency = spline(self.times, self.fs * np.asarray(cycles_a_sample))
        amplitude = self.rng.uniform(0.7, 1.3) if amplitude is None else amplitude
        return oscillation(self.times, frequency, amplitude, self.rng.uniform(0, 2 * np.pi), real)


def close_tones(rng: np.random.Generator, duration: float | None = None, fs: float = 10.0) -> Signal:
    """Two steady tones about 0.015 fs apart, which a short window sees as one that beats.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = close_tones(np.random.default_rng(0))
    >>> len(signal.components)
    2
    """
    draw = _Draw(rng, duration, fs)
    low = rng.uniform(0.1, 0.35)
    return Signal.sum_of([draw.component(low), draw.component(low + rng.uniform(0.013, 0.017))], fs)


def crossing_chirps(rng: np.random.Generator, duration: float | None = None, fs: float = 100.0) -> Signal:
    """A rising and a falling linear chirp that cross near the middle.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = crossing_chirps(np.random.default_rng(0))
    >>> [bool(each.chirp[0] > 0) for each in signal.components]
    [True, False]
    """
    draw = _Draw(rng, duration, fs)
    lows, highs = rng.uniform(0.05, 0.15, 2), rng.uniform(0.33, 0.43, 2)
    sweeps = (draw.elapsed, 1 - draw.elapsed)
    chirps = [low + (high - low) * sweep for low, high, sweep in zip(lows, highs, sweeps, strict=True)]
    return Signal.sum_of(map(draw.component, chirps), fs)


def harmonics(rng: np.random.Generator, duration: float | None = None, fs: float = 8000.0) -> Signal:
    """Five or six harmonics of about 0.07 fs, with vibrato, each weaker than the one below.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = harmonics(np.random.default_rng(0))
    >>> len(signal.components) in (5, 6)
    True
    """
    draw = _Draw(rng, duration, fs)
    pitch = rng.uniform(0.06, 0.073) * (1 + rng.uniform(0.02, 0.05) * draw.wave(150, 300))
    decay = rng.uniform(0.5, 1.0)
    return Signal.sum_of([draw.component(k * pitch, k**-decay) for k in range(1, rng.integers(5, 7) + 1)], fs)


def oversampled(rng: np.random.Generator, duration: float | None = None, fs: float = 250.0) -> Signal:
    """Two slowly wavering tones near 0.01 fs and 0.03 fs, with the rest of the band empty.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = oversampled(np.random.default_rng(0))
    >>> bool(signal.components[1].frequency.max() < 10)
    True
    """
    draw = _Draw(rng, duration, fs)
    centres = rng.uniform(0.009, 0.012), rng.uniform(0.027, 0.035)
    return Signal.sum_of(
        [draw.component(centre * (1 + 0.1 * draw.wave(600, 1200))) for centre in centres], fs
    )


def fast_fm(rng: np.random.Generator, duration: float | None = None, fs: float = 10.0) -> Signal:
    """One tone that swings over more than half the band about every 21 samples.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = fast_fm(np.random.default_rng(0))
    >>> bool(np.ptp(signal.components[0].frequency) > 2.5)
    True
    """
    draw = _Draw(rng, duration, fs)
    swing = rng.uniform(0.13, 0.16) * draw.wave(19, 24)
    return Signal.sum_of([draw.component(rng.uniform(0.23, 0.27) + swing)], fs)


def start_stop(rng: np.random.Generator, duration: float | None = None, fs: float = 50.0) -> Signal:
    """Three wavering tones that start and stop abruptly. At least one sounds at every time.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = start_stop(np.random.default_rng(0))
    >>> [bool(each.amplitude[0]) for each in signal.components]
    [True, False, False]
    """
    draw = _Draw(rng, duration, fs)
    spans = [
        (0.0, rng.uniform(0.4, 0.5)),
        (rng.uniform(0.2, 0.3), rng.uniform(0.7, 0.8)),
        (rng.uniform(0.55, 0.65), 1.0),
    ]
    centres = rng.permutation([0.1, 0.24, 0.38]) + rng.uniform(-0.02, 0.02, 3)
    parts = []
    for centre, (start, stop) in zip(centres, spans, strict=True):
        sounding = (start <= draw.elapsed) & (draw.elapsed <= stop)
        parts.append(draw.component(centre + 0.02 * draw.wave(150, 300), sounding * rng.uniform(0.7, 1.3)))
    return Signal.sum_of(parts, fs)


def weak_component(
    rng: np.random.Generator, duration: float | None = None, fs: float = 1000.0, below_db: float = 26.0
) -> Signal:
    """Two wavering tones, the second `below_db` weaker than the first.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.
    below_db : float
        The second's level under the first.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = weak_component(np.random.default_rng(0), below_db=20)
    >>> [float(each.amplitude[0]) for each in signal.components]
    [1.0, 0.1]
    """
    draw = _Draw(rng, duration, fs)
    centres = rng.permutation([rng.uniform(0.1, 0.16), rng.uniform(0.3, 0.38)])
    amplitudes = 1.0, 10 ** (-checks.positive("below_db", below_db, or_zero=True) / 20)
    pairs = zip(centres, amplitudes, strict=True)
    return Signal.sum_of([draw.component(centre + 0.03 * draw.wave(150, 300), a) for centre, a in pairs], fs)


def chirp_and_tone(rng: np.random.Generator, duration: float | None = None, fs: float = 250.0) -> Signal:
    """A linear chirp from about 20 to 50 Hz beside a tone near 80 Hz.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = chirp_and_tone(np.random.default_rng(0), duration=4)
    >>> signal.length
    1000
    """
    draw = _Draw(rng, duration, fs)
    start, stop, tone = (np.array([20, 50, 80]) + rng.uniform(-1, 1, 3)) / fs
    return Signal.sum_of([draw.component(start + (stop - start) * draw.elapsed), draw.component(tone)], fs)


def periodic_am(rng: np.random.Generator, duration: float | None = None, fs: float = 100.0) -> Signal:
    """Two steady tones whose amplitudes swing by half every 50 to 65 samples.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = periodic_am(np.random.default_rng(0))
    >>> round(signal.components[0].amplitude.max() / signal.components[0].amplitude.min())
    3
    """
    draw = _Draw(rng, duration, fs)
    centres = rng.uniform(0.1, 0.16), rng.uniform(0.3, 0.38)
    envelopes = [rng.uniform(0.7, 1.3) * (1 + 0.5 * draw.wave(50, 65)) for _ in centres]
    return Signal.sum_of(map(draw.component, centres, envelopes), fs)


def random_am(rng: np.random.Generator, duration: float | None = None, fs: float = 100.0) -> Signal:
    """Two wavering tones under log-normal envelopes that take a new value every 30 to 60 samples.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = random_am(np.random.default_rng(0))
    >>> len(signal.components)
    2
    """
    draw = _Draw(rng, duration, fs)
    parts = []
    for centre in (rng.uniform(0.1, 0.16), rng.uniform(0.3, 0.38)):
        envelope = np.exp(0.4 * draw.wander(30, 60))
        parts.append(draw.component(centre + 0.02 * draw.wave(200, 400), envelope))
    return Signal.sum_of(parts, fs)


def damped_tones(rng: np.random.Generator, duration: float | None = None, fs: float = 8000.0) -> Signal:
    """Five struck notes. Each starts at full strength within one sample, and ends 40 dB down.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = damped_tones(np.random.default_rng(0))
    >>> len(signal.components)
    5
    """
    draw = _Draw(rng, duration, fs)
    pitches = rng.permutation(np.linspace(0.07, 0.43, 5)) + rng.uniform(-0.02, 0.02, 5)
    strikes = (np.arange(5) + np.append(0, rng.uniform(-0.3, 0.3, 4))) / 5
    parts = []
    for pitch, strike in zip(pitches, strikes, strict=True):
        decay = np.exp(-np.abs(draw.elapsed - strike) / rng.uniform(0.08, 0.16))
        ringing = (draw.elapsed >= strike) & (decay > 0.01)
        parts.append(draw.component(pitch, ringing * decay * rng.uniform(0.7, 1.3)))
    return Signal.sum_of(parts, fs)


def weak_fundamental(rng: np.random.Generator, duration: float | None = None, fs: float = 100.0) -> Signal:
    """One wave shape at a wandering rate near 0.05 fs, whose fundamental is 14 to 20 dB under its octave.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = weak_fundamental(np.random.default_rng(0))
    >>> int(np.argmax([each.amplitude[0] for each in signal.components]))
    1
    """
    draw = _Draw(rng, duration, fs)
    rate = rng.uniform(0.04, 0.06) * (1 + 0.1 * np.tanh(draw.wander(80, 160)))
    amplitudes = [rng.uniform(0.1, 0.2), 1.0, *(rng.uniform(0.6, 1.0, 3) * [0.9, 0.6, 0.4])]
    return Signal.sum_of([draw.component(k * rate, a) for k, a in enumerate(amplitudes, 1)], fs)


def complex_chirps(rng: np.random.Generator, duration: float | None = None, fs: float = 1000.0) -> Signal:
    """IQ data: a chirp at negative frequencies, one at positive ones, and one that passes through 0 Hz.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = complex_chirps(np.random.default_rng(0))
    >>> signal.band
    (-500.0, 500.0)
    """
    draw = _Draw(rng, duration, fs)
    ends = np.array([[-0.25, -0.42], [-0.12, 0.12], [0.25, 0.42]]) + rng.uniform(-0.03, 0.03, (3, 2))
    chirps = [start + (stop - start) * draw.elapsed for start, stop in ends]
    return Signal.sum_of([draw.component(chirp, real=False) for chirp in chirps], fs)


def sensor_array(
    rng: np.random.Generator, duration: float | None = None, fs: float = 100.0, channels: int = 8
) -> Signal:
    """One FM tone that reaches each of `channels` with its own gain and a delay of up to two samples.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.
    channels : int

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = sensor_array(np.random.default_rng(0), duration=2, channels=3)
    >>> signal.samples.shape
    (3, 200)
    """
    draw = _Draw(rng, duration, fs)
    frequency = spline(draw.times, fs * (rng.uniform(0.2, 0.3) + 0.08 * draw.wave(150, 300)))
    gains = rng.uniform(0.5, 1.5, (checks.count("channels", channels), 1))
    delays = rng.uniform(-1, 1, gains.shape) / fs
    cycles = frequency.antiderivative()(draw.times - delays) + rng.random()
    amplitude = np.sqrt(np.mean(gains**2))
    tone = TrueComponent(
        frequency(draw.times), amplitude, gains * np.cos(2 * np.pi * cycles), frequency(draw.times, 1)
    )
    return Signal.sum_of([tone], fs)


def impulses(rng: np.random.Generator, duration: float | None = None, fs: float = 100.0) -> Signal:
    """A click of one sample about every 150. No frequency describes it, so it has no components.

    Parameters
    ----------
    rng : numpy.random.Generator
    duration, fs : float
        In seconds and Hz.

    Returns
    -------
    Signal

    Examples
    --------
    >>> signal = impulses(np.random.default_rng(0), duration=6)
    >>> int(np.count_nonzero(signal.samples))
    4
    """
    length = len(_Draw(rng, duration, fs).times)
    clicks = rng.choice(length, max(1, length // 150), replace=False)
    samples = np.zeros(length)
    samples[clicks] = rng.uniform(0.7, 1.3, len(clicks)) * rng.choice([-1, 1], len(clicks))
    return Signal(samples, fs)
