"""What the methods share: the hop, silence, and refusals that say what to do."""

import sys

import numpy as np
import pytest

from baselines.acmd import acmd
from baselines.conceft import conceft
from baselines.eemd_hs import eemd_hs
from baselines.emd_hs import emd_hs
from baselines.harvest import harvest
from baselines.order_ridge import order_ridge
from baselines.praat import praat
from baselines.spwvd import spwvd
from baselines.sst import sst
from baselines.sst2 import sst2
from baselines.sst2_ridges import sst2_ridges
from baselines.sst_cwt import sst_cwt
from baselines.stft import stft
from baselines.swift_f0 import swift_f0
from baselines.vmd_hs import vmd_hs
from baselines.xqrs import xqrs

T = np.arange(600) / 10
CHIRP, CHIRP_FREQUENCY = 2 * np.cos(2 * np.pi * (T + 0.025 * T**2)), 1 + 0.05 * T
N = np.arange(400)
TONE = np.cos(0.4 * np.pi * N)


@pytest.mark.parametrize("method", [stft, sst, sst2, sst_cwt, conceft, emd_hs, vmd_hs, sst2_ridges])
def test_a_hop_takes_every_so_many_columns(method):
    fractions, grid = [], {"band": (0.5, 4.2), "rows": 60}
    whole, hopped = method(CHIRP, 10, **grid), method(CHIRP, 10, hop=7, progress=fractions.append, **grid)
    assert np.allclose(hopped.times, T[::7])
    assert np.allclose(hopped.freqs, np.linspace(0.5, 4.2, 60))
    assert np.allclose(hopped.power, whole.power[:, ::7])
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize("method", [praat, harvest, xqrs, swift_f0, order_ridge])
def test_silence_has_no_rate(method):
    assert np.isnan(method(np.zeros(4000), 2000).frequency).all()


@pytest.mark.parametrize(
    ("method", "length", "settings", "words"),
    [
        (stft, 200_000, {}, "raise hop"),
        (sst, 100_000, {"sigma": 2000}, "raise hop"),
        (eemd_hs, 30_000, {}, "crop"),
        (sst_cwt, 400_000, {"hop": 100}, "crop"),
        (stft, 100, {"sigma": 50}, "seconds"),
        (stft, 100, {"sigma": 1, "sigma_samples": 10}, "both"),
        (vmd_hs, 100, {"modes": 0}, "modes"),
    ],
)
def test_what_cannot_be_done_is_refused_with_advice(method, length, settings, words):
    with pytest.raises(ValueError, match=words):
        method(np.zeros(length), 10, **settings)


@pytest.mark.parametrize(
    ("method", "fs", "settings", "words"),
    [
        (stft, 1, {"threshold": -1}, "threshold"),
        (acmd, 1, {"alpha0": 1e-20}, "at least"),
        (spwvd, 1, {"sigma": 10, "smoothing": 1000}, "smoothing"),
        (praat, 4000, {"step": 1e-6}, "at least one sample"),
    ],
)
def test_a_setting_that_cannot_be_honoured_is_refused(method, fs, settings, words):
    with pytest.raises(ValueError, match=words):
        method(TONE, fs, **settings)


@pytest.mark.parametrize(
    ("method", "length", "fs", "settings", "words"),
    [
        (harvest, 600, 100, {"fundamental": (0.5, 3)}, "tracks voices"),
        (harvest, 400_000, 2000, {}, "crop"),
        (swift_f0, 4000, 2000, {"fundamental": (20, 40)}, "from 47"),
        (order_ridge, 600, 100, {"fundamental": (10, 20), "orders": [6]}, "above Nyquist"),
        (praat, 100, 8000, {}, "longer"),
        (xqrs, 600, 25, {}, "above 40 Hz"),
        (acmd, 200_000, 10, {"hop": 100}, "crop"),
    ],
)
def test_a_specialist_refuses_what_it_is_not_for(method, length, fs, settings, words):
    with pytest.raises(ValueError, match=words):
        method(np.zeros(length), fs, **settings)


@pytest.mark.parametrize(
    ("method", "module"),
    [
        (praat, "parselmouth"),
        (harvest, "pyworld"),
        (xqrs, "wfdb.processing"),
        (swift_f0, "swift_f0"),
    ],
)
def test_a_missing_library_gives_the_install_command(method, module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=r"pip install '\.\[rivals\]'"):
        method(np.zeros(4000), 2000)
