"""Each set's recordings as signals. The runner passes the `files` of one recording for each realization."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from experiments.datasets import wfdb_files
from experiments.signals import ReferenceRate, Signal
from tycoon import checks
from tycoon.arrays import Real

_PITCH_FRAME_SECONDS = 0.015
_PULSE_FS, _PULSE_WINDOW_SECONDS, _PULSE_STEP_SECONDS = 125, 8, 2


def ecg(rng: np.random.Generator, files: Sequence[str], duration: float = 120.0, fs: float = 120.0) -> Signal:
    """The start of a MIT-BIH record's first lead. The reference is one over each interval between beats.

    Parameters
    ----------
    rng : numpy.random.Generator
        Unused.
    files : sequence of str
        The record's .atr, .dat and .hea files.
    duration : float
        In seconds.
    fs : float
        The rate to resample to, in Hz.

    Returns
    -------
    Signal
    """
    annotations, data, header = map(Path, files)
    lead, native = wfdb_files.first_lead(header, data)
    lead = lead[: round(checks.positive("duration", duration) * native)]
    beats = wfdb_files.beat_samples(annotations)
    reference = ReferenceRate.of_beats(beats[beats < len(lead)] / native)
    notes = {"recording": data.stem}
    return Signal(_resampled(lead, native, fs), fs, (), notes, reference, fundamental=(0.5, 3.5), count=1)


def speech(rng: np.random.Generator, files: Sequence[str], fs: float = 4000.0) -> Signal:
    """One sentence. The reference is a laryngograph's pitch in each voiced frame of 15 ms.

    Parameters
    ----------
    rng : numpy.random.Generator
        Unused.
    files : sequence of str
        The sentence's .f0ref and .wav files.
    fs : float
        The rate to resample to, in Hz.

    Returns
    -------
    Signal
    """
    import soundfile

    pitches, sound = map(Path, files)
    samples, native = soundfile.read(sound)
    pitch = np.loadtxt(pitches, ndmin=1)
    centres = _PITCH_FRAME_SECONDS * np.arange(len(pitch))
    voiced = (pitch > 0) & (centres < len(samples) / native)
    starts = centres[voiced] - _PITCH_FRAME_SECONDS / 2
    reference = ReferenceRate(starts, starts + _PITCH_FRAME_SECONDS, pitch[voiced])
    notes = {"recording": sound.stem}
    return Signal(_resampled(samples, native, fs), fs, (), notes, reference, fundamental=(60, 500), count=1)


def wrist_pulse(rng: np.random.Generator, files: Sequence[str], fs: float = 25.0) -> Signal:
    """Two pulse channels, with three of acceleration to ignore. The reference is a chest ECG's mean rate.

    Parameters
    ----------
    rng : numpy.random.Generator
        Unused.
    files : sequence of str
        The .mat files of the sensors and of the reference.
    fs : float
        The rate to resample to, in Hz.

    Returns
    -------
    Signal
    """
    from scipy.io import loadmat

    sensors, rates = map(Path, files)
    # Some files have the ECG in a row before these five. No method may see it.
    rows = _resampled(loadmat(sensors)["sig"][-5:].astype(float), _PULSE_FS, fs)
    rate = loadmat(rates)["BPM0"].ravel() / 60
    starts = _PULSE_STEP_SECONDS * np.arange(len(rate))
    reference = ReferenceRate(starts, starts + _PULSE_WINDOW_SECONDS, rate, "bpm")
    notes = {"recording": sensors.stem}
    return Signal(rows[:2], fs, (), notes, reference, fundamental=(0.7, 3.5), count=1, ignore=rows[2:])


def _resampled(samples: Real, native: float, fs: float) -> Real:
    from scipy.signal import resample_poly

    ratio = Fraction(checks.positive("fs", fs) / native).limit_denominator(1000)
    if fs > native or not np.isclose(float(ratio) * native, fs, rtol=1e-9):
        raise ValueError(f"fs must be a simple fraction of the recording's {native:g} Hz, not {fs:g}")
    return resample_poly(samples, ratio.numerator, ratio.denominator, axis=-1, padtype="line")
