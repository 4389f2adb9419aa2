"""Windows other than the Gaussian, and a window that varies in time."""

import numpy as np
import pytest
from scipy.signal import get_window

from baselines.adaptive_sst import adaptive_sst
from baselines.sst2 import sst2
from baselines.stft import stft

N = np.arange(300)
NOISE = np.random.default_rng(0).standard_normal((2, 2000))
CLICK = 1j * (N == 150)
SHAPES = ["hann", "hamming", "blackmanharris", "flattop", ("kaiser", 8), ["tukey", 0.5]]


@pytest.mark.parametrize("window", SHAPES)
def test_a_click_shows_a_window_as_wide_as_the_gaussian(window):
    power = stft(CLICK, 10, sigma=1.3, window=window, rows=11).power[5]
    assert np.sqrt(2 * np.average((N - 150) ** 2, weights=power)) == pytest.approx(13, rel=0.02)


def test_the_window_is_scipys_and_the_signal_is_rebuilt():
    # The energy of a Hann window of half-length h has the variance h² (1/3 - 5 / (2π²)).
    width = 40 * np.sqrt(2 / 3 - 5 / np.pi**2)
    power = stft(CLICK, 1, sigma=width, window="hann", rows=11).power[5]
    assert np.allclose(
        np.sqrt(power / power.max()), np.pad(get_window("hann", 81, False), (110, 109)), atol=1e-5
    )
    x = NOISE[0, :300]
    assert np.allclose(stft(x, 1, sigma=5, window="flattop").reconstruct(), x)


@pytest.mark.parametrize("window", ["boxcar", "flattop"])
def test_the_threshold_counts_in_units_of_the_noise_under_any_window(window):
    def cut(window):
        power = stft(NOISE[0], 1, sigma=4, window=window, threshold=1.5, rows=41).power[8:-8]
        return np.sqrt(-np.log(np.mean(power > 0)))

    assert cut(window) == pytest.approx(cut("gaussian"), rel=0.04)


@pytest.mark.parametrize("window", ["hanging", "kaiser", ("kaiser", "wide"), ("gaussian", 7), [], None])
def test_a_window_that_cannot_be_used_is_refused(window):
    with pytest.raises(ValueError, match=r"get_window knows|broader shape"):
        stft(N, 1, window=window)


def test_the_adaptive_window_is_long_on_close_tones_and_short_on_a_vibrato():
    n = np.arange(600)
    close = np.cos(2 * np.pi * 0.2 * n) + np.cos(2 * np.pi * 0.26 * n)
    x = np.where(n < 300, close, np.cos(2 * np.pi * 0.25 * n + 6 * np.sin(2 * np.pi * n / 50)))
    fractions, grid = [], {"hop": 4, "rows": 101}
    tfr = adaptive_sst(x, 1, sigma=8, octaves=2, windows=3, progress=fractions.append, **grid)
    assert fractions == sorted(fractions)
    for columns, sigma in ((slice(25, 50), 16), (slice(100, 125), 4)):
        assert np.allclose(tfr.sigmas[columns], sigma)
        assert np.allclose(
            tfr.coefficients[:, columns], sst2(x, 1, sigma=sigma, **grid).coefficients[:, columns]
        )


@pytest.mark.parametrize("settings", [{"alpha": 1}, {"windows": 0}, {"windows": 1000}, {"octaves": -1}])
def test_the_adaptive_sst_names_a_bad_setting(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        adaptive_sst(N, 1, **settings)
