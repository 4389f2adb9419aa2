import logging
import random
from functools import partial

import numpy as np
import pytest
from scipy.signal import hilbert

from baselines.stft import stft
from experiments import catalog
from experiments.contract import check_method
from tycoon import FrequencyCurve, TimeFrequency

# Less work for the slow methods, through the same code.
QUICKER = {
    "eemd_hs": {"trials": 8, "modes": 3},
    "ceemdan_hs": {"trials": 4, "modes": 3},
    "adaptive_sst": {"windows": 2, "octaves": 1, "rows": 101},
    "iterative_filtering": {"modes": 2},
    "tsst": {"rows": 101},
    "conceft": {"mixtures": 4},
    "tycoon": {"rows": 101},
    "tycoon_local": {"rows": 101},
    "tycoon_reference": {"rows": 31, "mu": 0.05, "iterations": 40, "alternations": 1},
}


@pytest.mark.parametrize("name", catalog.files("method"))
def test_every_configured_method_keeps_the_contract(name):
    method = catalog.load("method", name).with_params(QUICKER.get(name, {})).checked()
    if module := method.options.get("requires"):
        pytest.importorskip(module)
    findings = check_method(partial(method.function, **method.params))
    assert [finding for finding in findings if not finding.passed] == []
    assert not any("should refuse" in finding.detail for finding in findings)


def spectrogram(x, fs):
    return stft(x, fs, sigma_samples=min(8, len(x)), rows=101)


def altered(**changes):
    def method(x, fs):
        tfr = spectrogram(x, fs)
        parts = {"times": tfr.times, "freqs": tfr.freqs, "power": tfr.power}
        return TimeFrequency(**parts | {name: change(parts[name], fs) for name, change in changes.items()})

    return method


def after(effect):
    def method(x, fs):
        effect(x)
        return spectrogram(x, fs)

    return method


def piles_on_the_edge(x, fs, band=None):
    tfr = spectrogram(x, fs)
    kept = np.sum(tfr.freqs <= (band[1] if band else fs))
    return TimeFrequency(tfr.times, tfr.freqs[:kept], np.add.reduceat(tfr.power, np.arange(kept)))


def wraps_negative_frequencies(x, fs):
    rows = np.rint(np.gradient(np.unwrap(np.angle(hilbert(x)))) / np.pi * 100).astype(int)
    power = np.zeros((101, len(x)))
    power[rows, np.arange(len(x))] = np.abs(hilbert(x)) ** 2
    return TimeFrequency(np.arange(len(x)) / fs, np.linspace(0, fs / 2, 101), power)


def plots_upside_down(x, fs):
    tfr = spectrogram(x, fs)
    tfr.plot = TimeFrequency(tfr.times, tfr.freqs, tfr.power[::-1]).plot
    return tfr


def zero_crossings(x, fs, per_second=1, clock=1):
    ups = np.flatnonzero(np.diff(np.sign(np.asarray(x, float) - np.mean(x))) > 0)
    return FrequencyCurve(clock * ups[4:] / fs, per_second * 4 * fs / (ups[4:] - ups[:-4]))


def averages_channels(x, fs, ignore=None):
    return spectrogram(np.atleast_2d(x).mean(axis=0), fs)


@pytest.mark.parametrize(
    ("check", "method", "words"),
    [
        ("no side effects", after(lambda x: x.__isub__(x.mean())), "caller's array"),
        ("no side effects", after(lambda x: np.random.rand()), "NumPy"),  # noqa: NPY002
        ("no side effects", after(lambda x: random.random()), "Python"),
        ("no side effects", after(lambda x: logging.getLogger().setLevel(7)), "logger"),
        ("tones", altered(freqs=lambda freqs, fs: 1.2 * freqs), "array"),
        ("tones", plots_upside_down, "figure"),
        ("tones", lambda x, fs: np.ones((3, 3)), "ndarray"),
        ("sampling rates", altered(freqs=lambda freqs, fs: freqs / fs * 10), "fs = 0.5"),
        ("rising chirp", altered(power=lambda power, fs: power[::-1]), "goes from"),
        ("band edge", piles_on_the_edge, "edge"),
        ("negative frequency", wraps_negative_frequencies, "top rows"),
        ("burst", altered(times=lambda times, fs: times + 10 / fs), "burst"),
        ("amplitude units", altered(power=lambda power, fs: power + 1e-12), "1e-21"),
        ("complex input", lambda x, fs: spectrogram(x.conj(), fs), "Hz is at"),
        ("complex input", lambda x, fs: spectrogram(x + 0.5 * x.conj(), fs), "mirrored"),
        ("complex input", after(lambda x: np.floor(x)), "TypeError"),
        ("channels", averages_channels, "nothing is drawn"),
        ("rate", partial(zero_crossings, per_second=60), "in Hz"),
        ("rate", partial(zero_crossings, clock=50), "in seconds"),
        ("amplitude units", lambda x, fs: zero_crossings(np.round(x, 9), fs), "raised"),
        ("tone", lambda x, fs: np.roll(x, 1), "delayed"),
        ("amplitude units", lambda x, fs: x * (np.abs(x) > 0.01), "1e-21"),
        ("awkward input", after(lambda x: x[30]), "IndexError"),
        ("awkward input", altered(power=lambda power, fs: power if power.any() else power * np.nan), "zeros"),
        ("repeatable", altered(power=lambda power, fs: power * np.random.default_rng().random()), "seed"),
    ],
)
def test_each_check_catches_its_mistake(check, method, words, caplog):
    caplog.set_level(logging.WARNING)  # and is restored afterwards
    finding = {finding.name: finding for finding in check_method(method)}[check]
    assert not finding.passed
    assert words in finding.detail


def test_a_hopped_log_spaced_grid_passes():
    def method(x, fs):
        tfr, freqs = spectrogram(x, fs), np.geomspace(0.02 * fs, 0.45 * fs, 90)
        power = [np.interp(freqs, tfr.freqs, column) for column in tfr.power.T[::8]]
        return TimeFrequency(tfr.times[::8], freqs, np.transpose(power))

    assert [finding for finding in check_method(method) if not finding.passed] == []
