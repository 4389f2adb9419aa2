"""The pitch trackers, which other libraries provide."""

import numpy as np
import pytest

from baselines.harvest import harvest
from baselines.praat import praat
from baselines.swift_f0 import swift_f0


def error_on_a_glide(method, fs, lowest_harmonic):
    t = np.arange(int(0.6 * fs)) / fs
    phase = 2 * np.pi * (120 * t + 100 * t**2)
    x = 1e-9 * sum(np.cos(h * phase) / h for h in range(lowest_harmonic, 8))
    curve = method(x, fs, fundamental=(60, 500))
    inner = (curve.times > 0.1) & (curve.times < 0.5)
    return np.abs(curve.frequency[inner] / (120 + 200 * curve.times[inner]) - 1)


@pytest.mark.parametrize(("method", "tolerance"), [(praat, 0.01), (harvest, 0.01), (swift_f0, 0.05)])
@pytest.mark.parametrize("fs", [4000, 22050.5])
def test_a_pitch_tracker_follows_a_glide(method, tolerance, fs):
    assert error_on_a_glide(method, fs, 1).max() < tolerance


def test_without_its_fundamental_praat_follows_a_glide_and_harvest_does_not():
    assert error_on_a_glide(praat, 4000, 2).max() < 0.01
    assert not (error_on_a_glide(harvest, 4000, 2) < 0.05).any()


@pytest.mark.parametrize("pitch", [76, 333.3, 3900])
def test_praat_finds_a_sines_pitch_from_three_periods_a_window_up_to_four_fifths_of_nyquist(pitch):
    curve = praat(np.sin(2 * np.pi * pitch * np.arange(5000) / 10_000), 10_000, fundamental=(75, 4000))
    assert np.abs(curve.frequency / pitch - 1).max() < 1e-3


@pytest.mark.parametrize("pitch", [55, 330, 1900])
def test_swift_f0_is_within_fifty_cents_across_its_stated_range(pitch):
    phase = 2 * np.pi * pitch * np.arange(8000) / 16_000
    curve = swift_f0(sum(np.sin(k * phase) / k for k in range(1, 5)), 16_000)
    assert abs(1200 * np.log2(np.median(curve.frequency) / pitch)) < 50
