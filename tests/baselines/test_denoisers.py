"""The denoisers that threshold the STFT."""

import numpy as np
import pytest

from baselines.stft_garrote import stft_garrote
from baselines.stft_hard import stft_hard

T = np.arange(600) / 10
NOISES = np.random.default_rng(0).standard_normal((2, 600))


@pytest.mark.parametrize("method", [stft_hard, stft_garrote])
@pytest.mark.parametrize("x", [NOISES[0] + 7, NOISES[0, :17], NOISES[0] + 1j * NOISES[1], np.zeros(20)])
def test_without_a_threshold_a_denoiser_returns_the_signal(method, x):
    assert np.allclose(method(x, 10, threshold=0, sigma_samples=9), x)


@pytest.mark.parametrize("method", [stft_hard, stft_garrote])
@pytest.mark.parametrize("noise", [None, 1e-9])
def test_a_denoiser_gains_ten_decibels_on_a_tone(method, noise):
    tone = 2e-9 * np.cos(2 * np.pi * 2 * T)
    assert np.var(method(tone + 1e-9 * NOISES[0], 10, sigma=4, noise=noise) - tone) < 0.1 * 1e-18


def test_the_garrote_shrinks_what_the_hard_threshold_keeps():
    # Every coefficient of a click is about 1 / ‖window‖ at the click, and Gaussian in time round it.
    click, cut = np.eye(601)[300], 0.5 / np.sqrt(8 * np.sqrt(np.pi))
    u = np.linspace(-5, 5, 2001)
    power = np.exp(-(u**2))
    for method, gain in ((stft_hard, power > 0.25), (stft_garrote, np.maximum(1 - 0.25 / power, 0))):
        kept = method(click, 1, sigma=8, threshold=1, noise=cut)[300]
        assert kept == pytest.approx(gain @ power / power.sum(), abs=0.05)
