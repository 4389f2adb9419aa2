"""Reassignment, synchrosqueezing and synchroextraction, against closed forms and other libraries."""

import numpy as np
import pytest

from baselines.conceft import conceft
from baselines.msst import msst
from baselines.reassigned import reassigned
from baselines.set import set as synchroextract
from baselines.squeezing_library import ssqueezepy
from baselines.sst import sst
from baselines.sst2 import sst2
from baselines.sst4 import sst4
from baselines.sst_cwt import sst_cwt
from baselines.stft import stft

T = np.arange(600) / 10
MIDDLE = slice(200, 400)
NOISE = np.random.default_rng(0).standard_normal(600)
CHIRP, CHIRP_FREQUENCY = 2 * np.cos(2 * np.pi * (T + 0.025 * T**2)), 1 + 0.05 * T
N = np.arange(600)
SHORT = np.arange(400)
SHORT_MIDDLE = slice(150, 250)
SHORT_CHIRP, SHORT_FREQUENCY = np.cos(2 * np.pi * (0.1 * SHORT + 0.0003 * SHORT**2)), 0.1 + 0.0006 * SHORT


def tone(frequency, amplitude=2.0):
    return amplitude * np.cos(2 * np.pi * frequency * T)


def power_near(tfr, frequency, distance):
    near = (np.abs(tfr.freqs[:, None] - frequency) <= distance) * tfr.power
    return near[:, MIDDLE].sum() / tfr.power[:, MIDDLE].sum()


def cosine(cycles):
    return np.cos(2 * np.pi * cycles * N)


def magnitude_near(tfr, frequency, distance):
    magnitude = np.sqrt(tfr.power[:, SHORT_MIDDLE])
    return magnitude[np.abs(tfr.freqs[:, None] - frequency[SHORT_MIDDLE]) <= distance].sum() / magnitude.sum()


def test_sst_is_ssqueezepys():
    x, window = CHIRP + tone(0.6), np.exp(-((np.arange(-400, 400) / 10) ** 2) / 2)
    with ssqueezepy() as library:
        theirs = library.ssq_stft(x, window, n_fft=800, fs=10, padtype="zero", dtype="float64")[0]
    theirs /= 400 * 0.0125  # their FFT is unscaled, and they multiply by the rows' spacing
    ours = sst(x, 10, sigma=1).coefficients
    assert np.abs(ours - theirs)[1:-1].sum() < 0.005 * np.abs(theirs).sum()


@pytest.mark.parametrize(("method", "error"), [(stft, 1e-9), (sst, 1e-5), (sst2, 1e-9), (sst_cwt, 0.01)])
def test_coefficients_rebuild_the_signal(method, error):
    assert np.abs(method(CHIRP + 5, 10).reconstruct() - CHIRP - 5)[MIDDLE].max() < error


@pytest.mark.parametrize(("method", "settings"), [(sst, {"sigma": 20}), (sst_cwt, {})])
def test_squeezing_puts_a_tone_on_its_row_from_which_it_is_rebuilt(method, settings):
    tfr = method(2 * cosine(0.1) + cosine(0.3), 1, **settings)
    assert np.abs(tfr.reconstruct(0.1, 0.001) - 2 * cosine(0.1))[MIDDLE].max() < 0.02


@pytest.mark.parametrize("method", [sst2, reassigned])
def test_a_linear_chirp_is_one_row_wide_where_first_order_sst_is_not(method):
    assert power_near(method(CHIRP, 10, sigma=3), CHIRP_FREQUENCY, 0.0125) > 0.999
    assert power_near(sst(CHIRP, 10, sigma=3), CHIRP_FREQUENCY, 0.0125) < 0.9


def test_reassignment_puts_a_click_in_one_column():
    energy = reassigned(np.eye(600)[250], 10, sigma=1, band=(1, 4)).power.sum(axis=0)
    assert energy[250] > 0.999 * energy.sum()


def test_conceft_is_exact_for_a_tone_and_steadier_than_sst_in_noise():
    assert power_near(conceft(tone(2), 10, sigma=1, tapers=3, mixtures=3), 2, 0.001) > 0.999
    assert np.allclose(
        conceft(CHIRP, 10, sigma=1, tapers=1, mixtures=2).power, sst(CHIRP, 10, sigma=1).power, atol=1e-3
    )
    many, one = (method(NOISE, 10, sigma=1).power for method in (conceft, sst))
    assert many.std() / many.mean() < 0.7 * one.std() / one.mean()


def test_one_squeeze_is_the_sst_and_more_gather_a_chirp_and_keep_the_signal():
    once, often = (msst(SHORT_CHIRP, 1, sigma=15, iterations=count) for count in (1, 10))
    assert np.allclose(once.power, sst(SHORT_CHIRP, 1, sigma=15).power, atol=1e-4)
    assert (
        magnitude_near(once, SHORT_FREQUENCY, 0.002)
        < 0.5
        < 0.95
        < magnitude_near(often, SHORT_FREQUENCY, 0.002)
    )
    assert np.allclose(often.reconstruct(), SHORT_CHIRP)


@pytest.mark.parametrize("iterations", [1, 2, 4, 8])
def test_each_squeeze_of_the_msst_narrows_a_chirp_by_the_same_factor(iterations):
    sigma, rate = 20, 0.005  # radians a sample, each sample
    z = np.exp(0.5j * rate * (N - 300) ** 2)

    def width(tfr):
        return np.sqrt(np.average(tfr.freqs**2, weights=np.abs(tfr.coefficients[:, 300])))

    grid = {"sigma": sigma, "band": (-0.1, 0.1), "rows": 801, "hop": 1}
    factor = (rate * sigma**2) ** 2 / (1 + (rate * sigma**2) ** 2)
    narrowed = width(msst(z, 1, iterations=iterations, **grid)) / width(stft(z, 1, **grid))
    assert narrowed == pytest.approx(factor**iterations, rel=0.02)


def test_fourth_order_is_exact_for_a_quartic_phase_where_second_order_is_not():
    u = (SHORT - 200) / 100
    z = np.exp(0.1 * u**3 + 2j * np.pi * (3 * u**2 + 2 * u**3 + 0.6 * u**4))
    frequency = (6 * u + 6 * u**2 + 2.4 * u**3) / 100
    fourth, second = (magnitude_near(method(z, 1, sigma=18), frequency, 0.0025) for method in (sst4, sst2))
    assert fourth > 0.99
    assert second < 0.9


def test_the_fourth_order_is_kept_on_a_steep_chirp_under_a_long_window():
    u = (N - 300) / 150
    z = np.exp(2j * np.pi * (18 * u**2 + 2 * u**3))
    near = np.abs(sst4(z, 1, sigma=30).freqs[:, None] - (36 * u + 6 * u**2) / 150) <= 0.0025
    rounding, high = (np.sqrt(sst4(z, 1, sigma=30, floor=floor).power) for floor in (1e-12, 0.3))
    assert (rounding * near)[:, 280:320].sum() > 0.99 * rounding[:, 280:320].sum()
    assert (high * near)[:, 280:320].sum() < 0.9 * high[:, 280:320].sum()


def test_synchroextraction_is_pysdkits():
    from pysdkit._tfa.set import set_transform

    # Their window of 121 samples is exp(−π (t / 0.2)²) for t from −1/2 to 1/2.
    x = np.cos(0.2 * np.pi * SHORT + 0.0019 * SHORT**2)
    theirs = np.abs(set_transform(x, 121, sigma=0.2)["te"][:, SHORT_MIDDLE]) ** 2
    ours = synchroextract(x, 1, sigma=120 * 0.2 / np.sqrt(2 * np.pi), rows=201).power[:200, SHORT_MIDDLE]
    assert np.abs(ours - theirs).sum() < 0.03 * theirs.sum()


def test_synchroextraction_keeps_the_spectrogram_on_a_ridge_and_nothing_beside_it():
    x = 2 * cosine(0.1) + cosine(0.3)
    kept, whole = (method(x, 1, sigma=12, rows=201).power[:, 300] for method in (synchroextract, stft))
    assert np.flatnonzero(kept).tolist() == [40, 120]
    assert kept[40] / kept[120] == pytest.approx(whole[40] / whole[120], rel=1e-3)
