"""The printed summary, the data files, and their folder."""

import csv
import errno
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from matplotlib.image import imread

from experiments.analyze import read_sources
from experiments.analyze.compute.run import MAX_COLUMNS
from experiments.analyze.output import record, sounds, tables
from experiments.errors import UserError
from tests.experiments.analyze.support import FS, SWEEP, T, X, run, run_echo


def test_the_headline_gives_an_irregular_pulses_rates_from_beat_to_beat(capsys):
    intervals = np.random.default_rng(0).choice([0.5, 0.75, 1.2], 60)
    t = np.arange(int(250 * intervals.sum())) / 250
    np.save("pulse.npy", np.exp(-(((t[:, None] - np.cumsum(intervals) + 0.3) / 0.02) ** 2)).sum(axis=1))
    run("--fs 250 --fundamental 0.5 3 --count 1", "pulse.npy")
    rates = re.search(r"1 source, (\S+) to (\S+) per minute", capsys.readouterr().out).groups()
    assert np.array(rates, float) == pytest.approx([50, 120], rel=0.1)


def test_negative_frequencies_of_a_real_signal_are_left_out(capsys):
    run("--method analyze_mine.backward")
    printed = capsys.readouterr().out
    assert "100 negative values of frequency left out" in printed
    assert re.search(r" 30 +30 +30 ", printed)


@pytest.mark.parametrize(
    ("doubted", "headline"), [("[0]", "supported, number 2, 70 Hz"), ("[0,1]", "No rate")]
)
def test_doubts_come_first_and_an_unsupported_rate_is_not_printed(capsys, doubted, headline):
    run_echo(f"a.npz --set doubted={doubted}")
    found = capsys.readouterr().out.partition("analyze_echo.echo:")[2]
    assert found.splitlines()[1].startswith("  Doubt 1: <b>") and headline in found
    assert not re.search(r"\b30\b", found)


def test_a_brief_doubt_keeps_only_its_own_stretch_out_of_the_headline(capsys):
    run_echo("a.npz --near shaft --set doubted=[0] --set end=1")
    assert re.search(r"1 source, 12.\d to 21.\d Hz", capsys.readouterr().out)


def test_a_share_of_the_energy_is_not_swollen_by_a_gap():
    np.savez("gap.npz", x=np.where((T > 2) & (T < 4), np.nan, X), fs=FS)
    run("--omit-gaps --fundamental 20 40 --count 1", "gap.npz")
    (source,) = json.loads(Path("out/analysis.json").read_text())["sources"]
    assert source["energy_share"] == pytest.approx(0.8, abs=0.03)


def test_output_is_bounded_whatever_the_length(with_figure, with_page, monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 500)
    np.save("long.npy", np.tile(X, 100))
    stored, rows = run("--fs 200 --method analyze_mine.tone stft", "long.npy")
    assert max(len(stored["times"]), len(stored["stft_times"])) <= MAX_COLUMNS
    assert stored["power"].max() == 1
    assert len(rows) <= 501 and float(rows[-1]["time_s"]) == 600 - 1 / FS
    assert Path("out/view.html").stat().st_size < 10e6
    assert max(imread("out/figure.png").shape) <= 2700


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


def test_sources_say_where_they_are_present_and_format_1_still_opens():
    run_echo("a.npz --every 500")
    table = read_sources("out/sources.csv")
    assert table.query("source == 1 and not present")["time_s"].tolist() == [1.5, 2.5, 2.995]
    earlier = read_sources(Path(__file__).parent / "format_1" / "sources.csv")
    assert list(earlier) == list(table) and (set(earlier["format"]), set(table["format"])) == ({1}, {2})
    assert len(earlier) == 21 and earlier["present"].all() and set(earlier["frequency_hz"].round()) == {30}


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


def test_the_released_record_and_sources_still_open():
    released = Path(__file__).parent / "release_3"
    assert record.load_record(released / "analysis.json")["sources"][0]["median_hz"] == pytest.approx(
        15.9, abs=0.1
    )
    table = read_sources(released / "sources.csv")
    assert set(table["format"]) == {2} and set(table["frequency_hz"].round()) == {16}


def test_sounds_add_up_and_none_outlives_its_analysis(monkeypatch):
    monkeypatch.setattr(sounds, "_MOST_FILES", 1)
    run_echo("a.npz --audio")
    heard = {path.stem: soundfile.read(path) for path in Path("out").glob("*.wav")}
    assert {name: rate for name, (_, rate) in heard.items()} == {
        "source_1": FS,
        "other_sources": FS,
        "residual": FS,
    }
    np.testing.assert_allclose(sum(samples for samples, _ in heard.values()), SWEEP, atol=1e-5)
    Path("out/mine.wav").touch()
    run_echo("a.npz --overwrite")
    assert [path.name for path in Path("out").glob("*.wav")] == ["mine.wav"]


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


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_during_the_sounds_gives_a_message_and_spoils_nothing():
    resource = pytest.importorskip("resource")
    np.savez("long.npz", x=np.tile(X, 160), fs=FS)
    run("--method analyze_mine.flat", "long.npz")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, limits[1]))
    try:
        with pytest.raises(UserError, match="make room") as refusal:
            run("--method analyze_mine.flat --audio --overwrite", "long.npz")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert refusal.value.__context__.errno == errno.EFBIG
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
