"""The methods that find a heart's rate."""

import numpy as np
import pytest

from baselines.cancelled_ridge import cancelled_ridge
from baselines.envelope_ridge import envelope_ridge
from baselines.neurokit import neurokit
from baselines.template_subtraction import template_subtraction
from baselines.viterbi_ridge import viterbi_ridge
from baselines.xqrs import xqrs

T = np.arange(7500) / 250


def beats(rate, width):
    age = ((T * rate) % 1 - 0.5) / rate / width
    return (1 - age**2) * np.exp(-(age**2) / 2)


def median(curve):
    return pytest.approx(np.nanmedian(curve.frequency), rel=0.03)


def test_the_envelope_finds_the_beat_where_the_plain_ridge_takes_a_harmonic():
    ecg, settings = beats(1.1, 0.012), {"fundamental": (0.5, 3.5), "sigma_samples": 400}
    assert (median(viterbi_ridge(ecg, 250, **settings)), median(envelope_ridge(ecg, 250, **settings))) == (
        3.3,
        1.1,
    )


def test_a_fetus_is_found_under_a_mother_whose_harmonic_is_in_its_range():
    leads = np.outer([8, -5], beats(1.3, 0.014)) + np.outer([1, 0.7], beats(2.2, 0.006))
    leads += 0.05 * np.random.default_rng(0).standard_normal(leads.shape)
    assert median(envelope_ridge(leads[0], 250, fundamental=(1.8, 3.2), sigma_samples=400)) == 2.6
    assert [median(template_subtraction(x, 250, sigma_samples=400)) for x in (leads, leads[0])] == [2.2, 2.2]


def test_the_canceller_leaves_the_rate_that_the_side_channel_lacks():
    t = np.arange(1500) / 25
    pulse, steps = np.cos(2 * np.pi * 1.5 * t), np.cos(2 * np.pi * 2.6 * t)
    x, settings = np.array([pulse + 4 * steps, pulse + 3 * np.roll(steps, 1)]), {"fundamental": (0.7, 3.5)}
    assert [median(cancelled_ridge(x, 25, ignore=each, **settings)) for each in (None, steps)] == [2.6, 1.5]


@pytest.mark.parametrize("detector", [None, "charlton"])
def test_neurokit_follows_a_pulse(detector):
    pytest.importorskip("neurokit2")
    pulse = np.sin(2 * np.pi * 1.4 * T) + 0.2 * np.sin(2 * np.pi * 2.8 * T)
    assert median(neurokit(pulse[::10], 25, sensor="pulse", detector=detector)) == 1.4


def test_xqrs_gives_each_interval_its_own_rate():
    beats = np.cumsum(np.random.default_rng(1).integers(120, 260, 30))
    x = np.exp(-(((np.arange(beats[-1] + 100)[:, None] - beats) / 3) ** 2)).sum(axis=1)
    curve = xqrs(x, 200, fundamental=(0.5, 3.5))
    assert np.allclose(curve.frequency[(beats[1:] + beats[:-1]) // 2], 200 / np.diff(beats), rtol=0.01)
    assert np.isnan(curve.frequency[[0, -1]]).all()


@pytest.mark.parametrize("method", [xqrs, neurokit])
def test_a_detector_finds_every_beat_of_mit_bih_record_100(method, datasets):
    import wfdb

    record = str(datasets / "mitdb" / "100")
    ecg, beats = (
        wfdb.rdsamp(record, sampto=15_000)[0][:, 0],
        wfdb.rdann(record, "atr", sampto=15_000).sample[2:-1],
    )
    rates = method(ecg, 360).at((beats[1:] + beats[:-1]) / 2 / 360)
    assert np.allclose(rates, 360 / np.diff(beats), rtol=0.02)
