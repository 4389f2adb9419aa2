"""The STFT and its window, and the smooth distributions that are built on it."""

import numpy as np
import pytest

from baselines.deshape import deshape
from baselines.spwvd import spwvd
from baselines.squared_stft import squared_stft
from baselines.stft import stft

T = np.arange(600) / 10
NOISES = np.random.default_rng(0).standard_normal((2, 600))
SHORT = np.arange(400)
SHORT_MIDDLE = slice(150, 250)
SHORT_CHIRP, SHORT_FREQUENCY = np.cos(2 * np.pi * (0.1 * SHORT + 0.0003 * SHORT**2)), 0.1 + 0.0006 * SHORT


def tone(frequency, amplitude=2.0):
    return amplitude * np.cos(2 * np.pi * frequency * T)


@pytest.mark.parametrize(("band", "rows"), [(None, None), (None, 301), ((1.5, 2.5), 900), ((1.99, 2.01), 50)])
def test_stft_of_a_tone_is_the_windows_spectrum(band, rows):
    tfr = stft(tone(2), 10, sigma=1, band=band, rows=rows)
    shape = tfr.power[:, 300] / tfr.power[:, 300].max()
    assert np.allclose(shape, np.exp(-((2 * np.pi * (tfr.freqs - 2)) ** 2)), atol=0.02)


def test_coarse_rows_lose_no_tone():
    for frequency in (2, 2.1, 2.25):
        total = stft(tone(frequency), 10, sigma=5, rows=11).power[:, 300].sum()
        assert total == pytest.approx(stft(tone(2), 10, sigma=5, rows=11).power[:, 300].sum(), rel=1e-3)


def test_the_chosen_window_follows_the_signal_and_not_the_unit_of_time():
    wavering = np.cos(2 * np.pi * (2.5 * T + 2 * np.sin(0.5 * T)))
    chosen = stft(wavering, 10).settings["sigma"]
    assert chosen < stft(tone(2), 10).settings["sigma"] / 2
    assert stft(wavering, 44100).settings["sigma"] == pytest.approx(chosen / 4410)


def test_the_squared_spectrogram_is_the_square():
    plain, control = (method(NOISES[0], 10, sigma=1).power for method in (stft, squared_stft))
    assert np.allclose(control / control.max(), (plain / plain.max()) ** 2)


def test_fully_smoothed_wigner_ville_is_the_spectrogram_and_unsmoothed_has_cross_terms():
    x = np.cos(0.2 * np.pi * SHORT) + np.cos(0.6 * np.pi * SHORT)
    smooth, plain = (
        each.power[:, SHORT_MIDDLE]
        for each in (spwvd(x + SHORT_CHIRP, 1, sigma=8, smoothing=1), stft(x + SHORT_CHIRP, 1, sigma=8))
    )
    assert np.allclose(smooth / smooth.max(), plain / plain.max(), atol=0.005)
    rough = spwvd(x, 1, sigma=8, smoothing=0).power[:, SHORT_MIDDLE]
    assert rough[160].max() == pytest.approx(2 * rough[80].max(), rel=0.02)


def test_deshape_shows_a_pulse_trains_rate_and_not_its_harmonics():
    x = sum(np.cos(2 * np.pi * 0.05 * k * SHORT) * (0.3 if k == 1 else 1) for k in range(1, 10))
    tfr = deshape(x, 1, sigma=40)
    # The fundamental has a hundredth of the signal's power, and most of the picture's.
    assert tfr.power[np.abs(tfr.freqs - 0.05) < 0.01, 200].sum() > 0.5 * tfr.power[:, 200].sum()
