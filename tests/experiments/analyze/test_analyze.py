import csv
import json
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from matplotlib.image import imread

import tycoon
from experiments.analyze import figure, main, page, panel, tables
from experiments.analyze.view import choose_view
from experiments.errors import UserError
from tycoon.io import Recording

FS = 200
T = np.arange(1200) / FS
X = 2 * np.cos(2 * np.pi * 30 * T) + np.cos(2 * np.pi * 70 * T)

METHODS = """
import numpy as np
from tycoon import Component, TimeFrequency

def tone(x, fs, at=30.0, first=100):
    times, freqs = np.arange(len(x)) / fs, np.linspace(0, fs / 2, 21)
    analytic = 2 * np.exp(2j * np.pi * at * times[first:])
    found = Component(analytic, np.full(len(analytic), at), fs, first, len(x))
    return TimeFrequency(times, freqs, np.outer(freqs == at, np.ones(len(x))), components=[found])

def backward(x, fs):
    ridge = np.where(np.arange(len(x)) < 100, -5.0, 30.0)
    found = Component(np.ones(len(x)), ridge, fs, 0, len(x))
    return TimeFrequency([0, 1], [0, 30], np.ones((2, 2)), components=[found])

def broken(x, fs):
    raise RuntimeError("no luck")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "analyze_mine.py").write_text(METHODS)
    np.savetxt("é (1),a=b.csv", np.c_[10 + T, X], delimiter=",", header=r"time,$\oops$", comments="")
    return tmp_path


def run(options, file="é (1),a=b.csv", drawn=False):
    with pytest.MonkeyPatch.context() as patch:
        if not drawn:
            patch.setattr(figure, "save_figure", lambda paths, *_: paths[0].touch())
            patch.setattr(page, "save_page", lambda path, *_: path.touch())
        assert main([file, "--out", "out", *options.split()]) == 0
    with Path("out/components.csv").open(newline="") as stream:
        return dict(np.load("out/tfr.npz")), list(csv.DictReader(stream))


def test_the_default_method_finds_the_components(capsys):
    stored, rows = run("", drawn=True)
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


def test_the_headline_gives_an_irregular_pulses_rates_from_beat_to_beat(capsys):
    intervals = np.random.default_rng(0).choice([0.5, 0.75, 1.2], 60)
    t = np.arange(int(250 * intervals.sum())) / 250
    np.save("pulse.npy", np.exp(-(((t[:, None] - np.cumsum(intervals) + 0.3) / 0.02) ** 2)).sum(axis=1))
    run("--fs 250 --fundamental 0.5 3 --count 1", "pulse.npy")
    rates = re.search(r"1 source, (\S+) to (\S+) per minute", capsys.readouterr().out).groups()
    assert np.array(rates, float) == pytest.approx([50, 120], rel=0.1)


def test_a_denoiser_is_refused_by_what_it_returns():
    with pytest.raises(UserError, match="returns a waveform"):
        run("--method stft_hard")


@pytest.mark.parametrize(
    ("samples", "first", "added"),
    [(X, 10, False), (10 * X, 10, True), (X, 200, True), (X * (T >= 1), 200, False)],
    ids=["explained", "little explained", "a stretch unexplained", "a silent stretch"],
)
def test_a_spectrogram_is_added_where_the_default_method_fails(monkeypatch, samples, first, added):
    monkeypatch.setattr("experiments.analyze.options.DEFAULT_METHOD", "analyze_mine.tone")
    np.save("a.npy", samples)
    stored, _ = run(f"--fs 200 --set first={first}", "a.npy")
    assert stored["methods"].tolist() == ["analyze_mine.tone"] + ["stft"] * added


def test_several_methods_share_the_crop_and_band_and_get_their_settings():
    stored, rows = run(
        "--method stft analyze_mine.tone --start 11 --end 15 --band 50 90 --set sigma=0.1 --set at=60"
    )
    assert stored["format_version"] == 1
    assert stored["times"][[0, -1]] == pytest.approx([11, 15 - 1 / FS])
    assert stored["freqs"][stored["power"].sum(axis=1).argmax()] == pytest.approx(70, abs=0.2)
    assert stored["analyze_mine.tone_freqs"][[0, -1]].tolist() == [50, 90]
    assert json.loads(stored["settings"].item())["stft"]["sigma"] == pytest.approx(0.1)
    assert [float(rows[0][key]) for key in ("time_s", "frequency_hz", "amplitude")] == [11.5, 60, 2]
    assert float(rows[-1]["phase_rad"]) - float(rows[0]["phase_rad"]) == pytest.approx(2 * np.pi * 60 * 3.495)


def test_output_is_bounded_whatever_the_length(monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 500)
    np.save("long.npy", np.tile(X, 100))
    stored, rows = run("--fs 200 --method analyze_mine.tone stft", "long.npy", drawn=True)
    assert max(len(stored["times"]), len(stored["stft_times"])) <= panel.MAX_COLUMNS
    assert stored["power"].max() == 1
    assert len(rows) <= 501 and float(rows[-1]["time_s"]) == 600 - 1 / FS
    assert Path("out/view.html").stat().st_size < 10e6
    assert max(imread("out/figure.png").shape) <= 2700


def test_an_oversampled_signal_keeps_its_time_and_frequency():
    times = np.arange(20000) / 10000
    np.save("slow.npy", 1e-21 * np.cos(2 * np.pi * 40 * times) * np.exp(-(((times - 1.3) / 0.1) ** 2)))
    stored, _ = run("--fs 10000 --method stft", "slow.npy")
    row, column = np.unravel_index(stored["power"].argmax(), stored["power"].shape)
    assert stored["freqs"][-1] < 100
    assert (stored["times"][column], stored["freqs"][row]) == pytest.approx((1.3, 40), rel=0.01)


def test_earlier_output_survives_unless_replacing_is_asked_for(folder):
    run("--method analyze_mine.tone")
    before = {path: path.read_bytes() for path in (folder / "out").iterdir()}
    for options, message in (
        ("--method stft", "--overwrite"),
        ("--overwrite --method analyze_mine.broken", "no luck"),
    ):
        with pytest.raises(UserError, match=message):
            run(options)
    with pytest.raises(UserError, match="itself"):
        run("--method stft --overwrite --variable times --column 1 --time-column none", "out/tfr.npz")
    assert {path: path.read_bytes() for path in (folder / "out").iterdir()} == before
    assert run("--overwrite --method stft")[0]["methods"].tolist() == ["stft"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--method sftf", "unknown method"),
        ("--set sigmaa=1", "Did you mean 'sigma'"),
        ("--set sst.sigma=1", "unknown method in --set"),
        ("--set sigma=-1", "stft: sigma must be"),
        ("--band 0 101", "at or below 100 Hz"),
        ("--band -5 50", "not complex"),
        ("--fundamental 20 40", "none of these methods takes --fundamental"),
        ("--count 65", "at most 64"),
        ("--sheet 2", "does not apply"),
        ("--out analyze_mine.py/out", "cannot write"),
    ],
)
def test_a_wrong_request_writes_nothing(folder, options, message):
    with pytest.raises(UserError, match=message):
        run(f"--method stft {options}")
    assert not (folder / "out").exists()


def test_a_share_of_the_energy_is_not_swollen_by_a_gap():
    np.savez("gap.npz", x=np.where((T > 2) & (T < 4), np.nan, X), fs=FS)
    run("--omit-gaps --fundamental 20 40 --count 1", "gap.npz")
    (source,) = json.loads(Path("out/analysis.json").read_text())["sources"]
    assert source["energy_share"] == pytest.approx(0.8, abs=0.03)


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


def test_what_the_first_release_stored_is_still_in_the_files():
    """The folder beside this file was written by version 0.1.0, with these options."""
    fixture = Path(__file__).parent / "format_1"
    np.save("a.npy", X[:160])
    stored, rows = run("--fs 200 --method analyze_mine.tone", "a.npy")
    for name, earlier in np.load(fixture / "tfr.npz").items():
        np.testing.assert_array_equal(stored[name], earlier)
    with (fixture / "components.csv").open(newline="") as stream:
        earlier_rows = [list(row.items()) for row in csv.DictReader(stream)]
    assert [list(row.items())[:7] for row in rows] == earlier_rows


def test_a_complex_signal_has_signed_frequencies():
    np.save("iq.npy", np.exp(-2j * np.pi * 50 * T))
    stored, _ = run("--fs 200 --method stft --band -8e1 2e1Hz", "iq.npy", drawn=True)
    assert stored["freqs"][[0, -1]] == pytest.approx([-80, 20])
    assert stored["freqs"][stored["power"].sum(axis=1).argmax()] == pytest.approx(-50, abs=0.3)


def test_negative_frequencies_of_a_real_signal_are_left_out(capsys):
    run("--method analyze_mine.backward")
    printed = capsys.readouterr().out
    assert "100 negative values of frequency left out" in printed
    assert re.search(r" 30 +30 +30 ", printed)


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


def test_a_tide_is_in_cycles_a_day(capsys):
    np.save("tide.npy", np.cos(2 * np.pi * np.arange(2400) / 124.2))
    stored, _ = run("--fs 1/360 --method stft --band 1 3/day --start 1day", "tide.npy")
    assert stored["freqs"][[0, -1]] * 86400 == pytest.approx([1, 3])
    printed = capsys.readouterr().out
    assert "at 240 per day, from 1 to" in printed and "Band 1 to 3 cycles/day" in printed
    assert re.search(r"sigma=[\d.]+ day", printed)


def test_the_grid_solver_is_refused_a_long_recording():
    np.save("long.npy", np.cos(0.03 * np.arange(120 * 48000, dtype=np.float32)))
    with pytest.raises(UserError, match=r"crop.*narrow the band"):
        run("--fs 48000 --method tycoon", "long.npy")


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
    view = choose_view(Recording(np.cos(2 * np.pi * 20 * times) + extra(times), 1000, ""), None, None)
    assert least < view.band[1] < most


def test_the_rows_that_are_kept_rebuild_the_waveform():
    t = np.arange(16_000) / 1000
    phase = 2 * np.pi * (60 * t + 3 * np.sin(t))
    wave = np.array([np.cos(phase + k) + (0.5 + 0.1 * np.sin(t)) * np.cos(3 * phase) for k in (0, 1)])
    np.save("two.npy", wave + 0.01 * np.random.default_rng(0).standard_normal(wave.shape))
    _, rows = run("--fs 1000 --channel 1,2 --audio", "two.npy")
    assert len(rows) < 10_100
    table, rebuilt = pd.read_csv("out/components.csv"), np.zeros(wave.shape)
    for _, own in table.groupby("component"):
        for channel, suffix in enumerate(("", "_2")):
            size, angle = (
                np.interp(t, own["time_s"], own[name + suffix]) for name in ("amplitude", "phase_rad")
            )
            rebuilt[channel] += size * np.cos(angle)
    sounds = {path.name: soundfile.read(path)[0].T for path in Path("out").glob("*.wav")}
    np.testing.assert_allclose(sum(sounds.values()), np.load("two.npy"), atol=1e-6)
    assert np.std(rebuilt - (np.load("two.npy") - sounds["residual.wav"])) < 0.01 * wave.std()
