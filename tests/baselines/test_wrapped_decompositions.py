"""CEEMDAN, the empirical wavelet transform and iterative filtering, against their libraries and papers."""

import sys

import numpy as np
import pytest
from PyEMD import CEEMDAN

from baselines.ceemdan_hs import ceemdan_hs
from baselines.ewt import ewt
from baselines.iterative_filtering import iterative_filtering
from experiments.signals.bank.envelopes import damped_tones

N = np.arange(300)
INNER = slice(60, 240)
TONES = np.array([3 * np.cos(2 * np.pi * 0.031 * N), np.cos(2 * np.pi * 0.173 * N + 1)])


def centred(x):
    return x - np.average(x, weights=np.hanning(len(x)))


@pytest.mark.parametrize(("length", "modes"), [(120, 3), (40, 9)])
def test_ceemdan_is_pyemds(length, modes):
    x = centred(np.random.default_rng(0).standard_normal(length))
    reference = CEEMDAN(trials=3, epsilon=0.2, parallel=False)
    reference.noise_seed(5)
    expected = sorted(reference(x, max_imf=modes)[:-1], key=np.std)
    ours = [each.signal for each in ceemdan_hs(x, 1, modes=modes, trials=3, seed=5).components]
    np.testing.assert_allclose(sorted(ours, key=np.std), expected, atol=1e-8)


@pytest.mark.parametrize("detect", ["locmax", "locmaxmin", "scalespace"])
def test_ewts_modes_part_two_tones_and_sum_to_the_signal(detect):
    pytest.importorskip("pyewt")
    x = centred(TONES.sum(axis=0))
    modes = np.array([each.signal for each in ewt(x, 1, modes=2, detect=detect).components])
    assert np.allclose(modes[:2, INNER], TONES[:, INNER], atol=0.15)
    assert np.allclose(modes.sum(axis=0), x)


def test_iterative_filtering_parts_two_tones_in_silence(capsys):
    pytest.importorskip("fifpy")
    modes = [
        each.signal[INNER] for each in iterative_filtering(TONES.sum(axis=0), 1, modes=2, xi=2.5).components
    ]
    assert np.allclose(modes[:2], TONES[:, INNER], atol=0.1)
    assert capsys.readouterr().out == ""


def test_iterative_filtering_sifts_a_signal_whose_mode_crosses_zero_next_to_its_end():
    pytest.importorskip("fifpy")
    x = damped_tones(np.random.default_rng(np.random.SeedSequence(0, spawn_key=(0, 1, 0))), 0.06).samples
    modes = iterative_filtering(x, 1, modes=9, xi=2.5, delta=1e-6).components
    assert np.var(x - sum(each.signal for each in modes)) < 0.01 * np.var(x)


def test_a_signal_that_the_libraries_fail_on_gives_a_result():
    pytest.importorskip("pyewt"), pytest.importorskip("fifpy")
    assert not iterative_filtering(N == 0, 1).components
    assert ewt((-1) ** N, 1).power[-1].any()
    (whole,) = ewt(N, 1, detect="scalespace", smoothing=0.5).components
    assert np.allclose(whole.signal, centred(N))


@pytest.mark.parametrize(("method", "module"), [(ewt, "pyewt"), (iterative_filtering, "fifpy")])
def test_a_missing_library_gives_the_install_command(method, module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=r"pip install '\.\[rivals\]'"):
        method(N, 1)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (ewt, {"detect": "kmeans"}),
        (ewt, {"smoothing": 3}),
        (iterative_filtering, {"xi": 0.1}),
        (iterative_filtering, {"alpha": 101}),
        (iterative_filtering, {"delta": 1}),
        (ceemdan_hs, {"trials": 0}),
    ],
)
def test_a_bad_setting_is_named(method, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        method(N, 1, **settings)
