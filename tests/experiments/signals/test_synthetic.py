"""The synthetic signals agree with their truth."""

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson
from scipy.signal import find_peaks, hilbert

from experiments import catalog
from experiments.signals import Signal, TrueComponent, bank, literature, model_constants
from experiments.signals.paper import single_component, two_component
from experiments.signals.stress import LAYOUTS, stress
from experiments.signals.synthesis import smoothed_brownian

rng = np.random.default_rng
WITHOUT_COMPONENTS = {
    "from_file",
    "impulses",
    "sung_vowel",
    "heartbeat",
    "clicks",
    "flexural_wave",
    "guided_modes",
}
SYNTHETIC = [
    name for name in catalog.files("signal") if "dataset" not in catalog.load("signal", name).options
]


@pytest.mark.parametrize(
    "name", sorted(set(SYNTHETIC) - WITHOUT_COMPONENTS - {"sensor_array", "vmd_step", "stress"})
)
def test_the_truth_describes_the_samples(name):
    draw = catalog.load("signal", name).checked()
    signal = draw(rng(1))
    assert np.array_equal(signal.samples, draw(rng(1)).samples)
    assert not np.allclose(signal.samples[:500], draw(rng(2)).samples[:500])
    assert np.allclose(signal.samples, sum(part.signal for part in signal.components))
    for part in signal.components:
        on = part.amplitude > 0
        phase = 2 * np.pi * cumulative_simpson(part.frequency[on], dx=1 / signal.fs, initial=0)
        waves = [np.exp(1j * phase)] if signal.band[0] < 0 else [np.cos(phase), np.sin(phase)]
        basis = np.column_stack(waves) * part.amplitude[on, None]
        weights = np.linalg.lstsq(basis, part.signal[on])[0]
        assert np.linalg.norm(weights) == pytest.approx(1, abs=1e-3)
        assert np.allclose(basis @ weights, part.signal[on], atol=0.01)
        rise = cumulative_simpson(part.chirp[on], dx=1 / signal.fs, initial=0)
        assert np.allclose(part.frequency[on][0] + rise, part.frequency[on], atol=0.002 * signal.fs)


def test_the_step_is_from_30_to_40_hz_without_a_jump_in_phase():
    signal = literature.vmd_step(rng(0))
    step = signal.components[1]
    assert np.allclose(step.frequency, np.where(signal.times <= 0.5, 30, 40))
    assert np.abs(np.diff(step.signal)).max() < 2 * np.pi * 40 / signal.fs


def test_a_run_up_declares_its_orders_and_stays_in_its_range():
    signal = bank.run_up(rng(0))
    (expected,), (*orders, tone) = signal.expect, signal.components
    assert np.allclose(
        [part.frequency / orders[0].frequency for part in orders], np.c_[list(expected.orders)]
    )
    assert np.allclose(signal.reference.rate, orders[0].frequency[::10])
    assert (
        expected.fundamental[0]
        < signal.reference.rate.min()
        < signal.reference.rate.max()
        < expected.fundamental[1]
    )
    assert np.ptp(tone.frequency) == 0


def test_the_papers_signal_keeps_one_rhythm_and_never_aliases():
    signals = [two_component(rng(seed)) for seed in range(20)]
    assert 0 < sum(signal.notes["redraws"] > 0 for signal in signals) < 20
    for signal in signals:
        slow, fast = signal.components
        assert np.array_equal(slow.frequency, signals[0].components[0].frequency)
        assert np.array_equal(np.isnan(fast.frequency), signal.times < 20)
        assert np.nanmax(fast.frequency) < 5
        assert 1 <= slow.amplitude.min() < slow.amplitude.max() <= 2
    assert len(two_component(rng(0), duration=800).samples) == 8000


def test_smoothed_brownian_motion_has_its_bandwidth():
    slope = np.diff(smoothed_brownian(rng(0), 200_000, 10))
    assert np.std(slope) / np.std(np.diff(slope)) == pytest.approx(10 * np.sqrt(2), rel=0.03)


def test_a_file_of_beats_sets_the_rhythm(tmp_path):
    beats = tmp_path / "beats.csv"
    np.savetxt(beats, 3 + np.cumsum([0] + [0.8, 1.0] * 20))
    frequency = single_component(rng(0), duration=20, beats=beats).components[0].frequency
    assert frequency[[0, 8, 18]] == pytest.approx([1.25, 1.0, 1.25])
    with pytest.raises(ValueError, match="shorten duration"):
        single_component(rng(0), beats=beats)


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"fs": 5}, "aliases"), ({"duration": 1e9}, "samples"), ({"onset": 90}, "never"), ({"fs": -1}, "fs")],
)
def test_impossible_settings_are_named(settings, words):
    with pytest.raises(ValueError, match=words):
        two_component(rng(0), **settings)


def test_model_constants_of_a_known_signal():
    t = np.arange(2000) / 100
    parts = TrueComponent(3 + np.sin(2 * t), 2), TrueComponent(np.where(t > 5, 7, np.nan), 0.5)
    epsilon = 4 / 2  # |φ‴| / φ′ peaks where sin 2t = -1
    expected = {"epsilon": epsilon, "c1": 0.5, "c2": 7, "c3": 2, "d": 3}
    assert model_constants(Signal(t, 100, parts)) == pytest.approx(expected, rel=1e-3)
    assert model_constants(Signal(t, 100, parts[:1]))["d"] is None
    assert model_constants(catalog.load("signal", "crossing_chirps")(rng(0)))["d"] == 0


def test_every_channel_of_the_array_has_the_true_frequency():
    signal = catalog.load("signal", "sensor_array")(rng(0))
    found = np.gradient(np.unwrap(np.angle(hilbert(signal.samples))), axis=1) * signal.fs / (2 * np.pi)
    assert len(found) == 8
    assert np.median(np.abs(found - signal.components[0].frequency), axis=1).max() < 0.005 * signal.fs
    assert signal.first_channel().components[0].signal == pytest.approx(signal.samples[0])


def test_the_stand_ins_have_their_reference_rates():
    ecg = catalog.load("signal", "heartbeat")(rng(0))
    peaks = find_peaks(ecg.samples, height=0.6)[0] / ecg.fs
    assert peaks[: len(ecg.reference.starts)] == pytest.approx(ecg.reference.starts, abs=1 / ecg.fs)
    voice = catalog.load("signal", "sung_vowel")(rng(0))
    frame, rate = voice.samples[: round(0.015 * voice.fs)], voice.reference.rate[0]
    lags = np.arange(round(0.7 * voice.fs / rate), round(1.4 * voice.fs / rate))
    period = lags[np.argmin([np.mean((frame[lag:] - frame[:-lag]) ** 2) for lag in lags])]
    assert voice.fs / period == pytest.approx(rate, rel=0.01)


def test_the_draws_differ_and_cover_every_layout_and_course():
    notes = [stress(np.random.default_rng([77, seed])).notes for seed in range(150)]
    assert {each["layout"] for each in notes} == set(LAYOUTS)
    assert len({each["fastest course"] for each in notes}) == 9
    assert len({each["length"] for each in notes}) > 140


def test_a_share_of_hard_cases_leaves_the_other_draws_as_they_were():
    pairs = [[stress(np.random.default_rng(seed), hard=share) for share in (0, 0.5)] for seed in range(8)]
    kept = [np.array_equal(plain.samples, mixed.samples) for plain, mixed in pairs]
    assert kept == [mixed.notes["layout"] in LAYOUTS for _, mixed in pairs]
    assert 0 < sum(kept) < 8


@pytest.mark.parametrize("seed", range(10))
def test_a_true_rate_is_that_of_its_wave(seed):
    truth = stress(np.random.default_rng([77, seed]), "apart")
    for part in truth.components:
        inside = np.flatnonzero(part.amplitude)[50:-50]
        measured = np.gradient(np.unwrap(np.angle(hilbert(part.signal)))) * truth.fs / (2 * np.pi)
        assert np.median(np.abs(measured / part.frequency - 1)[inside]) < 0.02
