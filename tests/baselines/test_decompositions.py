"""EMD, VMD and the chirp mode decompositions, against their papers and other libraries."""

import numpy as np
import pytest
from PyEMD import EMD

from baselines.acmd import acmd
from baselines.eemd_hs import eemd_hs
from baselines.emd_hs import emd_hs
from baselines.sifting import modes_of
from baselines.sst2_ridges import sst2_ridges
from baselines.vmd_hs import vmd_hs
from baselines.vncmd import demodulate, vncmd
from experiments.metrics.recovery import if_error
from experiments.signals import literature

T = np.arange(600) / 10
MIDDLE = slice(200, 400)
rng = np.random.default_rng
SHORT = np.arange(400)
N = np.arange(600)
INNER = slice(100, 500)


def tone(frequency, amplitude=2.0):
    return amplitude * np.cos(2 * np.pi * frequency * T)


def cosine(cycles):
    return np.cos(2 * np.pi * cycles * N)


@pytest.mark.parametrize(("method", "settings"), [(emd_hs, {}), (vmd_hs, {"modes": 2}), (sst2_ridges, {})])
def test_two_tones_come_out_as_components(method, settings):
    strong, weak = method(tone(0.3, 3) + tone(1.3, 1), 10, **settings).components[:2]
    for component, frequency, amplitude in ((strong, 0.3, 3), (weak, 1.3, 1)):
        assert np.allclose(component.frequency[MIDDLE], frequency, atol=0.06)
        assert np.allclose(component.signal[MIDDLE], tone(frequency, amplitude)[MIDDLE], atol=0.1)


@pytest.mark.parametrize("length", [16, 30, 200, 800])
@pytest.mark.parametrize("seed", range(3))
def test_sifting_is_pyemds(length, seed):
    x, reference = rng(seed).uniform(-1, 1, length), EMD()
    reference.emd(x, max_imf=6)
    np.testing.assert_allclose(modes_of(x, 6), reference.get_imfs_and_residue()[0], atol=1e-8)


def test_emds_modes_have_a_zero_between_extrema_and_halve_in_frequency_on_noise():
    modes = [each.signal for each in emd_hs(rng(0).standard_normal(2000), 1, modes=4).components]
    zeros, extrema = (
        np.array([np.count_nonzero(np.diff(np.diff(mode, order) > 0)) for mode in modes]) for order in (0, 1)
    )
    assert np.abs(zeros - extrema).max() <= 1
    assert np.allclose(np.diff(np.log2(np.sort(zeros))), 1, atol=0.25)


def test_eemd_follows_its_seed_and_keeps_the_signal():
    one, other = (eemd_hs(tone(0.5), 10, trials=6, seed=seed) for seed in (1, 2))
    assert not np.array_equal(one.power, other.power)
    assert len(one.components) <= 6
    assert np.std(one.reconstruct() - tone(0.5)) < 0.2


@pytest.mark.parametrize("trials", [4, 64])
def test_the_noise_that_eemd_leaves_falls_with_the_root_of_the_trials(trials):
    x = cosine(0.1)
    left = eemd_hs(x, 1, trials=trials, noise_sd=0.2, modes=12).reconstruct() - x
    # Differences leave out the trend, which is no mode.
    assert np.diff(left).std() / np.sqrt(2) == pytest.approx(0.2 * x.std() / np.sqrt(trials), rel=0.15)


def test_one_vmd_mode_is_a_wiener_filter():
    mode = vmd_hs(tone(1) + tone(2, 0.01), 10, modes=1, alpha=300).components[0].signal
    weak = np.mean((mode * np.cos(4 * np.pi * T))[MIDDLE]) * 2
    assert weak == pytest.approx(0.01 / (1 + 300 * 0.1**2), rel=0.02)


def test_vmd_parts_its_authors_three_tones():
    t, frequencies, amplitudes = np.arange(1000) / 1000, [2, 24, 288], [1, 1 / 4, 1 / 16]
    x = np.dot(amplitudes, np.cos(2 * np.pi * np.outer(frequencies, t)))
    modes = vmd_hs(x, 1000, modes=3, alpha=2000).components
    assert [np.median(each.frequency) for each in modes] == pytest.approx(frequencies, rel=0.05)
    assert [np.median(each.amplitude) for each in modes] == pytest.approx(amplitudes, rel=0.05)


@pytest.mark.parametrize("noise", [0, 0.1])
def test_vncmds_iteration_is_pysdkits(noise):
    from pysdkit import VNCMD

    x = (
        np.cos(2 * np.pi * (0.1 * SHORT + 2e-5 * SHORT**2))
        + np.cos(0.6 * np.pi * SHORT)
        + noise * rng(0).standard_normal(400)
    )
    guesses, betas = np.outer([0.107, 0.301], np.ones(400)), 10 ** (np.arange(1, 16) / 36 - 10)
    modes, frequencies, _ = VNCMD(fs=1, alpha=1e-3, beta=1, var=noise**2, max_iter=15, tol=0).fit_transform(
        x, guesses
    )
    ours = demodulate(x, guesses, 1e-3, betas, noise, lambda fraction: None)
    assert np.allclose(ours[0].real, modes, atol=1e-3)
    assert np.allclose(ours[1], frequencies, atol=1e-5)


@pytest.mark.parametrize("alpha0", [1e-6, 1e-2])
def test_acmd_is_pysdkits(alpha0):
    from pysdkit import ACMD

    x = (
        np.cos(0.2 * np.pi * SHORT + np.sin(SHORT / 60))
        + 0.5 * np.cos(0.6 * np.pi * SHORT)
        + 0.1 * rng(0).standard_normal(400)
    )
    x -= np.average(x, weights=np.hanning(400))
    modes, frequencies, _ = ACMD(2, 1.0, alpha0, alpha0 / 10, max_iter=20).fit_transform(x, return_all=True)
    ours = acmd(x, 1, alpha0=alpha0, start="peak", iterations=20).components
    assert np.allclose([each.signal for each in ours], modes, atol=1e-3)
    assert np.allclose([each.frequency for each in ours], frequencies, atol=1e-5)


def test_acmd_gives_the_mode_in_the_signals_units():
    frequency, amplitude = 2 + 0.02 * np.cos(T / 5), 300 + T
    phase = 2 * np.pi * (2 * T + 0.1 * np.sin(T / 5))
    (mode,) = acmd(amplitude * np.cos(phase), 10, modes=1).components
    assert np.abs(mode.frequency - frequency)[INNER].max() < 0.005
    assert np.abs(mode.analytic / (amplitude * np.exp(1j * phase)) - 1)[INNER].max() < 0.01


@pytest.mark.parametrize(
    ("method", "draw", "settings"),
    [
        (acmd, literature.acmd_vibrato, {"sigma_samples": 8}),
        (vncmd, literature.acmd_vibrato, {"alpha": 0.1, "sigma_samples": 6}),
        # With a wider band it does not converge, and the result depends on the processor's rounding.
        (vncmd, literature.vncmd_crossing, {"alpha": 1e-5}),
    ],
)
def test_a_chirp_mode_decomposition_follows_its_authors_example(method, draw, settings):
    signal = draw(rng(0))
    assert if_error(method(signal.samples, signal.fs, **settings), signal, "percent") < 0.4
