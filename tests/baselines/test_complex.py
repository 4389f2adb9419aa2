import numpy as np
import pytest

from baselines.acmd import acmd
from baselines.conceft import conceft
from baselines.eemd_hs import eemd_hs
from baselines.emd_hs import emd_hs
from baselines.harvest import harvest
from baselines.praat import praat
from baselines.reassigned import reassigned
from baselines.squared_stft import squared_stft
from baselines.sst import sst
from baselines.sst2 import sst2
from baselines.sst2_ridges import sst2_ridges
from baselines.sst_cwt import sst_cwt
from baselines.stft import stft
from baselines.stft_garrote import stft_garrote
from baselines.stft_hard import stft_hard
from baselines.viterbi_ridge import viterbi_ridge
from baselines.vmd_hs import vmd_hs
from baselines.xqrs import xqrs

T = np.arange(600) / 10
MIDDLE = slice(200, 400)
TONES = 2 * np.exp(-2j * np.pi * 3 * T) + np.exp(2j * np.pi * 1.5 * T)
FREQUENCY = 0.1 * (T - 30)
THROUGH_ZERO = np.exp(1j * np.pi * 0.1 * (T - 30) ** 2)
WINDOWED = [stft, squared_stft, sst, sst2, reassigned, conceft, sst2_ridges]
REAL_ONLY = [emd_hs, eemd_hs, vmd_hs, acmd, praat, harvest, xqrs]


@pytest.mark.parametrize("method", [*WINDOWED, sst_cwt])
def test_a_tone_has_its_sign_and_no_mirror_image(method):
    tfr = method(TONES, 10)
    assert tfr.freqs[[0, -1]].tolist() == [-5, 5]
    near = {f: tfr.power[np.abs(tfr.freqs - f) < 0.4, MIDDLE].sum() for f in (-3, 1.5, 3, -1.5)}
    assert near[-3] / near[1.5] == pytest.approx(16 if method is squared_stft else 4, rel=0.05)
    assert near[3] + near[-1.5] < 1e-4 * near[1.5]


@pytest.mark.parametrize("method", WINDOWED)
def test_a_chirp_passes_through_zero(method):
    tfr = method(THROUGH_ZERO, 10, sigma=0.6, band=(-2, 4))
    centre = tfr.freqs @ tfr.power[:, MIDDLE] / tfr.power[:, MIDDLE].sum(axis=0)
    assert np.abs(centre - FREQUENCY[MIDDLE]).max() < 0.05


@pytest.mark.parametrize("method", [stft, sst, sst2, sst_cwt, sst2_ridges])
@pytest.mark.parametrize(
    ("band", "expected"), [(None, TONES), ((0.2, 4), np.exp(2j * np.pi * 1.5 * T))], ids=["all", "above zero"]
)
def test_the_complex_waveform_is_rebuilt(method, band, expected):
    assert np.abs(method(TONES, 10, band=band).reconstruct() - expected)[MIDDLE].max() < 0.03


def test_a_ridge_is_signed():
    curve = viterbi_ridge(TONES, 10, fundamental=(-4, 4))
    assert np.median(curve.frequency) == pytest.approx(-3, abs=0.02)


@pytest.mark.parametrize("method", REAL_ONLY)
def test_a_method_for_real_signals_says_so(method):
    with pytest.raises(ValueError, match="real ones only"):
        method(TONES, 10)


@pytest.mark.parametrize("method", [*WINDOWED, *REAL_ONLY, sst_cwt, viterbi_ridge, stft_hard, stft_garrote])
def test_channels_are_refused(method):
    with pytest.raises(ValueError, match="pass one channel"):
        method(np.ones((2, 600)), 10)
