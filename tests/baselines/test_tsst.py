"""Time-reassigned synchrosqueezing, against the closed forms of an impulse and a linear group delay."""

import numpy as np
import pytest

from baselines.stft import stft
from baselines.tsst import tsst

N = np.arange(400)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("hop", [1, 4, 7, 50])
def test_an_impulse_is_in_one_column_at_its_height_in_the_spectrogram(order, hop):
    x = 3j * (N == 173)
    power = tsst(x, 10, sigma=0.6, order=order, hop=hop, rows=41).power
    column = round(173 / hop)
    assert power[:, column].sum() > (1 - 1e-9) * power.sum()
    assert np.allclose(power[:, column], stft(x, 10, sigma=0.6, rows=41).power[:, 173], rtol=0.02)


@pytest.mark.parametrize(("order", "slope", "samples"), [(1, 40, 2.5), (2, 40, 0.6), (2, 600, 0.6)])
def test_a_dispersive_wave_is_on_its_group_delay(order, slope, samples):
    f = np.fft.rfftfreq(400) - 0.25
    spectrum = np.exp(-((f / 0.06) ** 2) / 2 - 2j * np.pi * (200 * f + slope * f**2 / 2))
    tfr = tsst(np.fft.irfft(spectrum), 1, sigma=10, order=order, rows=101)
    near = np.abs(tfr.times - (200 + slope * (tfr.freqs[:, None] - 0.25))) <= samples
    assert tfr.power[near].sum() > 0.995 * tfr.power.sum()
    if order == 2:
        height = tfr.power.sum(axis=1)
        assert np.allclose(height / height.max(), np.exp(-(((tfr.freqs - 0.25) / 0.06) ** 2)), atol=0.02)


@pytest.mark.parametrize("hop", [1, 23])
def test_a_tone_stays_even_in_time(hop):
    tfr = tsst(np.cos(0.77 * N), 1, sigma=6, hop=hop, rows=41)
    total = tfr.power.sum(axis=0)[(tfr.times > 60) & (tfr.times < 340)]
    assert np.ptp(total) < 0.01 * total.max()


@pytest.mark.parametrize(
    ("length", "settings", "words"),
    [(100, {"order": 3}, "1 or 2"), (200_000, {"sigma": 1, "hop": 1000}, "raise sigma")],
)
def test_what_cannot_be_done_is_refused(length, settings, words):
    with pytest.raises(ValueError, match=words):
        tsst(np.zeros(length), 1, **settings)
