"""The methods that follow ridges: their curves, and the modes that they rebuild."""

import numpy as np
import pytest

from baselines.beam_ridges import beam_ridges
from baselines.order_ridge import order_ridge
from baselines.ridge_path import strongest_ridge
from baselines.sst2_ridges import sst2_ridges
from baselines.viterbi_ridge import viterbi_ridge
from experiments.metrics.recovery import if_error
from experiments.signals import bank, literature
from experiments.signals.noise import white
from tycoon import TimeFrequency

T = np.arange(600) / 10
NOISE = np.random.default_rng(0).standard_normal(600)
N = np.arange(600)
MIDDLE = slice(200, 400)
rng = np.random.default_rng
INNER = slice(100, 500)


def tone(frequency, amplitude=2.0):
    return amplitude * np.cos(2 * np.pi * frequency * T)


def test_ridges_start_with_their_component_and_ignore_noise():
    component, *others = sst2_ridges(tone(2) * (T > 25) + 0.3 * NOISE, 10, sigma=0.6).components
    assert component.start == pytest.approx(25, abs=2.5)
    assert sum(other.energy for other in others) < 0.01 * component.energy
    assert sst2_ridges(NOISE, 10, sigma=0.6).components == []


def test_a_linear_chirp_is_rebuilt_from_its_second_order_ridge():
    chirp = np.cos(2 * np.pi * (0.05 * N + 0.0003 * N**2))
    (mode,) = sst2_ridges(chirp, 1, sigma=25, ridges=1, smoothing=0).components
    assert np.abs(mode.signal - chirp)[MIDDLE].max() < 0.01


@pytest.mark.parametrize("sigma_samples", [4.5, 9])
@pytest.mark.parametrize("draw", [literature.pham_meignen, bank.start_stop])
def test_a_ridge_stays_on_its_mode_when_another_grows_stronger(draw, sigma_samples):
    signal = draw(rng(1))
    assert (
        if_error(sst2_ridges(signal.samples, signal.fs, sigma_samples=sigma_samples), signal)
        < 0.005 * signal.fs
    )


def test_less_smoothing_keeps_an_amplitudes_swing():
    amplitude = 1 + 0.5 * np.cos(2 * np.pi * T / 6)
    x = amplitude * np.cos(2 * np.pi * 2 * T)
    light, heavy = (sst2_ridges(x, 10, sigma=0.5, smoothing=s).components[0].amplitude for s in (0, 12))
    assert np.abs(light - amplitude)[INNER].max() < 0.1
    assert np.abs(heavy - 1)[INNER].max() < 0.1


def test_a_smoothing_longer_than_the_signal_gives_a_constant_amplitude():
    n = np.arange(400)
    x = (1 + n / 400) * np.cos(0.4 * np.pi * n)
    (mode,) = sst2_ridges(x, 1, sigma=8, ridges=1, smoothing=1000).components
    assert np.ptp(np.abs(mode.analytic)) < 1e-9


def test_a_beam_follows_a_tone_that_one_channel_loses():
    signal = bank.sensor_array(rng(1), duration=8)
    x = signal.samples + white(signal.samples, rng(2), -8)
    beam, one = beam_ridges(x, signal.fs, sigma_samples=9), sst2_ridges(x[0], signal.fs, sigma_samples=9)
    assert if_error(beam, signal) < 0.01 * signal.fs < if_error(one, signal)


def test_the_ridge_over_orders_follows_a_run_up_past_a_louder_tone():
    signal = bank.run_up(rng(1))
    x = signal.samples + white(signal.samples, rng(2), 5)
    curve = order_ridge(x, signal.fs, fundamental=signal.fundamental, orders=signal.expect[0].orders)
    speed = np.interp(curve.times, signal.times, signal.components[0].frequency)
    assert np.mean(np.abs(curve.frequency / speed - 1) < 0.01) > 0.9


def test_the_viterbi_ridge_is_not_drawn_away_by_a_brief_loud_tone():
    x = np.cos(2 * np.pi * (T + 0.01 * T**2)) + 5 * np.cos(2 * np.pi * 3.8 * T) * (np.abs(T - 30) < 2)
    steady, greedy = (viterbi_ridge(x, 10, fundamental=(0.5, 4), sigma=1, penalty=p) for p in (None, 0))
    assert np.abs(steady.frequency - 1 - 0.02 * steady.times)[50:-50].max() < 0.05
    assert greedy.frequency.max() > 3.7


@pytest.mark.parametrize("freqs", [np.linspace(0, 5, 101), np.geomspace(0.1, 50, 3000)])
@pytest.mark.parametrize("times", [T[::10], np.linspace(0, 60, 3000)])
def test_the_ridge_rule_reads_any_axes_and_bridges_a_gap(freqs, times):
    line = 1.5 + times / 100
    power = np.zeros((len(freqs), len(times)))
    power[np.abs(freqs[:, None] - line).argmin(axis=0), np.arange(len(times))] = 1e-30 * (abs(times - 30) > 2)
    power[np.searchsorted(freqs, 4.5)] = 1
    curve = strongest_ridge(TimeFrequency(times, freqs, power), (0.5, 3.5))
    inner = (times > 10) & (times < 50)
    assert np.abs(curve.frequency - line)[inner].max() < 0.06


def test_an_empty_range_has_no_ridge():
    assert np.isnan(strongest_ridge(TimeFrequency([0], [1, 2], [[1], [1]]), (3, 4)).frequency).all()
