import numpy as np
import pytest

from tycoon.noise import estimate_noise


def oscillations(length):
    n = np.arange(length)
    return 2 * np.cos(0.5 * n) + np.cos(1.8 * n + 20 * np.sin(n / 60))


@pytest.mark.parametrize(("length", "tolerance"), [(800, 0.15), (20_000, 0.08)])
@pytest.mark.parametrize("strength", [0, 2, 20])
def test_the_level_is_found_under_a_signal(length, tolerance, strength):
    noises = np.random.default_rng(5).standard_normal((5, length))
    levels = [estimate_noise(strength * oscillations(length) + noise) for noise in noises]
    assert np.median(levels) == pytest.approx(1, rel=tolerance)


def test_complex_noise_is_measured_by_its_modulus():
    noise = np.random.default_rng(8).standard_normal((8000, 2)) @ [1, 1j]
    assert estimate_noise(9 * np.exp(-1j * np.arange(8000)) + noise) == pytest.approx(np.sqrt(2), rel=0.1)


def test_clean_signals_have_next_to_none():
    assert estimate_noise(oscillations(800)) < 0.01
    assert estimate_noise(np.full(100, 7)) == 0


@pytest.mark.parametrize("gain", [1e-200, 1e200])
def test_the_level_scales_with_the_signal_and_ignores_an_offset(gain):
    x = oscillations(800) + np.random.default_rng(6).standard_normal(800)
    assert estimate_noise(gain * (x + 100)) / gain == pytest.approx(estimate_noise(x), rel=1e-4)


def test_digital_silence_does_not_hide_the_noise():
    x = np.r_[np.zeros(4000), np.random.default_rng(7).standard_normal(8000)]
    assert estimate_noise(x) == pytest.approx(1, rel=0.15)
