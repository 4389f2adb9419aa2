"""The bound, the resolution of two lines and the group delay, each against a known result."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import hilbert

from baselines.emd_hs import emd_hs
from baselines.maximum_likelihood import maximum_likelihood
from baselines.sst import sst
from baselines.stft import stft
from experiments import catalog
from experiments.metrics.delay import delay_distance, delay_error
from experiments.metrics.efficiency import if_bound, if_mse, lost
from experiments.metrics.following import time_followed
from experiments.metrics.resolution import resolved
from experiments.run.cells import inputs
from experiments.signals import GroupDelay, Signal, TrueComponent
from experiments.signals.pairs import two_lines
from experiments.signals.parametric import parametric
from experiments.signals.transients import transients
from tycoon import Component, FrequencyCurve, TimeFrequency

rng = np.random.default_rng


def test_the_bound_of_a_tone_and_of_a_chirp_are_the_textbooks():
    """Kay (1993), equation 3.41, for a real tone. A chirp's rate adds 15 u² times as much, for u in ±1."""
    tone, u = 24 * 100**2 / ((2 * np.pi) ** 2 * 400 * (400**2 - 1)), np.linspace(-1, 1, 400)
    assert parametric(rng(0), "tone").bound == pytest.approx(tone, rel=0.02)
    assert parametric(rng(0), "linear chirp").bound == pytest.approx(tone * (1 + 15 * u**2), rel=0.04)


@pytest.mark.parametrize("name", ["tone", "linear_chirp", "cubic_phase", "sinusoidal_fm"])
def test_maximum_likelihood_reaches_the_bound_at_the_noise_that_a_run_adds(name):
    """Over 20 draws with at least one degree of freedom each, a mean square is within a factor of 2."""
    signal = catalog.load("signal", name).with_params({"duration": 1.0})
    ratios = []
    for k in range(20):
        truth, x = inputs.draw(signal, catalog.load("noise", "white"), 29, k)
        found = maximum_likelihood(x, truth.fs, phase_model=truth.phase_model)
        ratios.append(if_mse(found, truth) / if_bound(found, truth))
    assert 0.5 < np.mean(ratios) < 2


def test_a_gap_costs_a_guess_and_a_lost_draw_can_be_left_out():
    truth = Signal(np.ones(100), 10, [TrueComponent(np.full(100, 2.0), 1)])
    gap = FrequencyCurve(truth.times, np.where(np.arange(100) < 50, 2.0, np.nan))
    assert if_mse(gap, truth) == pytest.approx(np.mean((np.linspace(0, 5, 10_001) - 2) ** 2) / 2, rel=1e-3)
    assert (lost(gap, truth), if_mse(gap, truth, lost_beyond=0.01)) == (1, None)
    wrong_ends = FrequencyCurve(truth.times, np.where(np.abs(np.arange(100) - 49.5) < 40, 2.0, 4.0))
    assert if_mse(wrong_ends, truth) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("f", "a", "expected"),
    [
        *[(0.3, 0.3, 1), (0.3, 2, 1), (0.45, 0.1, 1), (0.45, 1, 1)],
        *[(0.8, 0.3, 0), (0.85, 1, 0), (0.5, 8, 0), (0.3, 30, 0)],
    ],
)
def test_emd_has_rilling_and_flandrins_boundary(f, a, expected):
    """It parts cos(t) + a cos(f t) if f < 2/3 and a f < 1, and not if f > 2/3 or a f² > 1."""
    draws = [two_lines(rng([29, k]), 1 - f, a, duration=8) for k in range(3)]
    assert [resolved(emd_hs(each.samples, each.fs, rows=21), each) for each in draws] == [expected] * 3


@pytest.mark.parametrize(("sigmas_apart", "expected"), [(1.5, 0), (5, 1)])
def test_a_spectrogram_resolves_tones_a_few_of_its_bandwidths_apart(sigmas_apart, expected):
    truth = two_lines(rng(0), 0.2, duration=10)
    distance = truth.components[0].frequency[0] - truth.components[1].frequency[0]
    picture = stft(truth.samples, truth.fs, sigma=sigmas_apart / (2 * np.pi * distance), hop=4)
    assert resolved(picture, truth) == expected


@pytest.mark.parametrize(("method", "sigma", "sweep"), [(stft, 1.44, 0), (sst, 0.36, 1), (sst, 1.44, 0)])
def test_the_sidelobes_of_one_line_do_not_pass_for_a_faint_second_one(method, sigma, sweep):
    truths = [two_lines(rng(3), spacing, 0.03, sweep) for spacing in (0.04, 0.08, 0.15)]
    picture = method(truths[0].components[0].signal, 100, sigma=sigma, rows=1601, hop=4)
    assert any(time_followed(picture, each) > 0.8 for each in truths), "no sidelobe lies on the second line"
    assert [resolved(picture, each) for each in truths] == [0, 0, 0]


@pytest.mark.parametrize(
    ("second", "spurious", "expected"), [(0.5, 0, 1), (0.5, 0.3, 1), (0.5, 0.4, 0), (0.1, 0, 0)]
)
def test_a_component_resolves_a_line_if_it_is_strong_enough_and_clear_of_spurious_ones(
    second, spurious, expected
):
    truth = Signal(np.zeros(50), 10, [TrueComponent(np.full(50, f), a) for f, a in ((2, 1), (3, 0.5))])
    found = [
        Component(np.full(50, a + 0j), np.full(50, f), 10, 0, 50)
        for f, a in ((2.0, 1), (3.0, second), (4.0, spurious))
    ]
    result = TimeFrequency(truth.times, np.arange(2.0), np.zeros((2, 50)), components=found)
    assert resolved(result, truth) == expected


@pytest.mark.parametrize("kind", ["clicks", "flexural", "two modes"])
def test_a_narrow_band_of_a_transient_arrives_at_its_group_delay(kind):
    truth = transients(rng(1), kind, duration=20)
    freqs = np.fft.rfftfreq(truth.length, 1 / truth.fs)
    for centre in (15, 25, 35):
        band = np.fft.irfft(np.fft.rfft(truth.samples) * np.exp(-(((freqs - centre) / 2) ** 2)))
        envelope, delay = (
            np.abs(hilbert(band)),
            np.interp(centre, truth.delays[0].freqs, truth.delays[0].delay),
        )
        near = np.abs(truth.times - delay) < 0.6
        assert truth.times[near][envelope[near].argmax()] == pytest.approx(delay, abs=0.03)


@pytest.mark.parametrize("metric", [delay_error, delay_distance])
def test_the_distance_along_time_has_closed_forms(metric):
    truth = Signal(np.zeros(1000), 100, delays=[GroupDelay([10, 40], [2, 5])])
    freqs = np.linspace(0, 50, 501)
    late = np.abs(truth.times - (freqs[:, None] / 10 + 1.5)) < 0.005
    assert metric(TimeFrequency(truth.times, freqs, late), truth) == pytest.approx(5, abs=0.05)
    click = replace(truth, delays=[GroupDelay([10, 40], [5, 5])])
    assert metric(TimeFrequency(truth.times, freqs, 0 * late), click) == pytest.approx(25)
    with pytest.raises(ValueError, match="check the unit"):
        replace(truth, delays=[GroupDelay([10, 40], [200, 500])])


def test_the_delay_error_forgives_a_wrong_height_but_not_a_missing_wave():
    truth = Signal(np.zeros(100), 10, delays=[GroupDelay([1, 4], [time, time]) for time in (2, 5)])
    low, missing = (TimeFrequency([2, 5], [0, 5], [[1, height]] * 2) for height in (0.25, 0.01))
    assert (delay_error(low, truth), delay_error(missing, truth)) == pytest.approx((0, 12.5))
