"""Running methods: what they are given, what is made of their results, and the band and units."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tycoon
from experiments.analyze.compute.display import choose_display
from experiments.analyze.compute.units import choose_units
from experiments.analyze.request.priors import Priors
from experiments.errors import UserError
from tests.experiments.analyze.support import FS, T, X, run
from tycoon.io import Recording

DAY = 86400


def test_the_default_method_finds_the_components(with_figure, with_page, capsys):
    stored, rows = run("")
    for number, (frequency, amplitude) in enumerate([(30, 2), (70, 1)], 1):
        own = [(row["frequency_hz"], row["amplitude"]) for row in rows if row["component"] == str(number)]
        np.testing.assert_allclose(np.median(np.array(own, float), axis=0), [frequency, amplitude], rtol=0.03)
    assert stored["freqs"][stored["power"].sum(axis=1).argmax()] == pytest.approx(30, abs=0.5)
    printed = capsys.readouterr().out
    assert "1,200 samples at 200 Hz" in printed and "components.csv has 2 components" in printed


def test_a_pulse_train_is_drawn_where_its_harmonics_stand_apart(capsys):
    t = np.arange(3000) / 250
    np.save("pulse.npy", np.exp(-(((1.2 * t % 1 - 0.5) / 0.006) ** 2)))
    stored, rows = run("--fs 250 --fundamental 0.7 2 --count 1", "pulse.npy")
    assert stored["freqs"][-1] == pytest.approx(16 * 1.2, rel=0.02)
    assert max(int(row["harmonic"]) for row in rows) > 30
    assert "per minute" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("samples", "first", "added"),
    [(X, 10, False), (10 * X, 10, True), (X, 200, True), (X * (T >= 1), 200, False)],
    ids=["explained", "little explained", "a stretch unexplained", "a silent stretch"],
)
def test_a_spectrogram_is_added_where_the_default_method_fails(monkeypatch, samples, first, added):
    monkeypatch.setattr("experiments.analyze.request.options.DEFAULT_METHOD", "analyze_mine.tone")
    np.save("a.npy", samples)
    stored, _ = run(f"--fs 200 --set first={first}", "a.npy")
    assert stored["methods"].tolist() == ["analyze_mine.tone"] + ["stft"] * added


def test_an_oversampled_signal_keeps_its_time_and_frequency():
    times = np.arange(20000) / 10000
    np.save("slow.npy", 1e-21 * np.cos(2 * np.pi * 40 * times) * np.exp(-(((times - 1.3) / 0.1) ** 2)))
    stored, _ = run("--fs 10000 --method stft", "slow.npy")
    row, column = np.unravel_index(stored["power"].argmax(), stored["power"].shape)
    assert stored["freqs"][-1] < 100
    assert (stored["times"][column], stored["freqs"][row]) == pytest.approx((1.3, 40), rel=0.01)


def test_a_complex_signal_has_signed_frequencies(with_figure, with_page):
    np.save("iq.npy", np.exp(-2j * np.pi * 50 * T))
    stored, _ = run("--fs 200 --method stft --band -8e1 2e1Hz", "iq.npy")
    assert stored["freqs"][[0, -1]] == pytest.approx([-80, 20])
    assert stored["freqs"][stored["power"].sum(axis=1).argmax()] == pytest.approx(-50, abs=0.3)


def test_a_denoiser_is_refused_by_what_it_returns():
    with pytest.raises(UserError, match="returns a waveform"):
        run("--method stft_hard")


def test_the_grid_solver_is_refused_a_long_recording():
    np.save("long.npy", np.cos(0.03 * np.arange(25 * 48000, dtype=np.float32)))
    with pytest.raises(UserError, match=r"crop.*narrow the band"):
        run("--fs 48000 --method tycoon", "long.npy")


def test_drift_is_removed_unless_it_is_to_be_kept(capsys):
    np.save("a.npy", np.cos(2 * np.pi * 10 * T) + 1000 * np.exp(-T / 5))
    for option, peak in (("", 10), ("--keep-trend", 0)):
        stored, _ = run(f"--fs 200 --method stft --overwrite --band 0 20 {option}", "a.npy")
        assert stored["freqs"][stored["power"].sum(axis=1).argmax()] == pytest.approx(peak, abs=0.3)
        assert ("drift below" in capsys.readouterr().out) == (not option)


@pytest.mark.parametrize("keep_trend", [False, True])
def test_the_command_and_python_find_the_same_sources_under_drift(keep_trend):
    x = X + 1000 * np.exp(-T / 2) + 0.05 * np.random.default_rng(0).standard_normal(len(T))
    np.save("a.npy", x)
    run("--fs 200 --band 0 100 --fundamental 20 80" + " --keep-trend" * keep_trend, "a.npy")
    sources = tycoon.track_transform(x, FS, fundamental=(20, 80), keep_trend=keep_trend).sources
    listed = json.loads(Path("out/analysis.json").read_text())["sources"]
    assert len(sources) == 2 and [each["evidence_nats"] for each in listed] == [s.evidence for s in sources]


def medians(rows):
    table = pd.DataFrame(rows).astype({"frequency_hz": float, "amplitude": float})
    return table.groupby("component")[["frequency_hz", "amplitude"]].median().to_numpy()


@pytest.mark.parametrize("method", ["stft", "sst_cwt", "tycoon", "vmd_hs", "acmd", "sst2_ridges"])
def test_a_count_gives_that_many_components_with_any_kind_of_method(method):
    np.testing.assert_allclose(medians(run(f"--method {method} --count 2")[1]), [[30, 2], [70, 1]], rtol=0.02)


@pytest.mark.parametrize("method", ["sst2", "viterbi_ridge", "acmd"])
def test_a_count_keeps_to_the_range_of_rates(method):
    rows = run(f"--fundamental 50 90 --count 1 --method {method}")[1]
    np.testing.assert_allclose(medians(rows), [[70, 1]], rtol=0.05)  # The other tone counts as noise.


def test_a_method_with_one_curve_says_that_it_has_no_second(capsys):
    assert len(medians(run("--method viterbi_ridge --count 2")[1])) == 1
    assert "1, not the 2 asked for" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("extra", "least", "most"),
    [
        (lambda t: 0.1 * np.random.default_rng(0).normal(size=len(t)), 20, 30),
        (lambda t: 0.005 * np.cos(2 * np.pi * 200 * t), 200, 250),
        (lambda t: np.cos(2 * np.pi * 150 * t) * np.exp(-(((t - 9) / 0.1) ** 2)), 150, 200),
        (lambda t: 1000 + 50 * t, 20, 30),
    ],
    ids=["noise", "weak line", "burst", "drift"],
)
def test_the_band_reaches_what_there_is_to_see(extra, least, most):
    times = np.arange(20000) / 1000
    recording = Recording(np.cos(2 * np.pi * 20 * times) + extra(times), 1000, "")
    assert least < choose_display(recording, None, None, Priors(), sharp=False).band[1] < most


@pytest.mark.parametrize(
    ("duration", "top", "time", "frequency"),
    [
        (5e-7, 4e9, "ns", "GHz"),
        (2e-5, 2e8, "µs", "MHz"),
        (3e-3, 7e4, "ms", "kHz"),
        (120, 40, "s", "Hz"),
        (8 * 3600, 30, "h", "Hz"),
        (30 * DAY, 5 / DAY, "day", "cycles/day"),
        (3650 * DAY, 5 / DAY, "year", "cycles/day"),
        (3650 * DAY, 0.02 / DAY, "year", "cycles/year"),
    ],
)
def test_units(duration, top, time, frequency):
    units = choose_units(Recording(np.zeros(6000), 6000 / duration, ""), top)
    assert (units.time, units.frequency) == (time, frequency)
