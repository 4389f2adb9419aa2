"""The options, what is known of the sources, and what is refused."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments.analyze import read_sources
from experiments.errors import UserError
from tests.experiments.analyze.support import FS, RATE, run, run_echo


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


@pytest.mark.parametrize(
    ("options", "curve", "tolerance"),
    [
        ("a.csv --tacho speed", None, 1e-6),
        ("a.csv --near :3 --column x", None, 1e-6),
        ("a.csv --near speed --start 1 --end 5", None, 1e-6),
        ("a.npz --near shaft", None, 1e-6),
        ("a.npz --near a.csv:speed", None, 1e-6),
        ("a.npz --near c.txt", "0 10\n2.5 15\n6 22", 1e-6),
        ("a.npz --near c.txt --near-unit rpm", "time_ms,speed\n0,600\n6000,1320", 1e-6),
        ("a.npz --near c.txt", "\n".join(map(str, RATE)), 1e-6),
        ("a.npz --near c.txt --pulses 3", "\n".join(map(str, np.sqrt(25 + np.arange(290) / 3) - 5)), 0.02),
        # An edge is known only to a sample, and a turn has ten.
        ("a.npz --tacho tacho --pulses 2", None, 0.12),
    ],
    ids=range(10),
)
def test_a_rough_rate_comes_from_a_column_or_a_file(options, curve, tolerance):
    Path("c.txt").write_text(curve or "")
    run_echo(options)
    table = read_sources("out/sources.csv")
    np.testing.assert_allclose(table["frequency_hz"], 10 + 2 * table["time_s"], rtol=tolerance)


def test_each_source_gets_what_was_said_of_it(capsys):
    run_echo("a.npz --fundamental 600 1200/min --orders 1,3.585 --fundamental 30 50 --source --near 300rpm")
    rows = pd.read_csv("out/components.csv").groupby(["source", "harmonic"])["frequency_hz"].first()
    assert rows.to_dict() == pytest.approx({(1, 1): 15, (1, 3.585): 53.775, (2, 1): 40, (3, 1): 5})
    assert "source 1: 15 Hz, 2 orders, present 75% of the time" in capsys.readouterr().out


def test_a_tide_is_in_cycles_a_day(capsys):
    np.save("tide.npy", np.cos(2 * np.pi * np.arange(2400) / 124.2))
    stored, _ = run("--fs 1/360 --method stft --band 1 3/day --start 1day", "tide.npy")
    assert stored["freqs"][[0, -1]] * 86400 == pytest.approx([1, 3])
    printed = capsys.readouterr().out
    assert "at 240 per day, from 1 to" in printed and "Band 1 to 3 cycles/day" in printed
    assert re.search(r"sigma=[\d.]+ day", printed)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--method sftf", "unknown method"),
        ("--set sigmaa=1", "Did you mean 'sigma'"),
        ("--set sst.sigma=1", "unknown method in --set"),
        ("--set sigma=-1", "stft: sigma must be"),
        ("--set keep_trend=true", "give --keep-trend"),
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


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--near c.txt", "has 3 values and no times"),
        ("--near late.txt", "put them on one clock"),
        ("--near nothing", "takes a rate, a file or a column"),
        ("--near tacho", "give --pulses"),
        ("--near 150", "at or below 100 Hz"),
        ("--near 15 --orders 1,1", "different numbers"),
    ],
)
def test_what_cannot_be_met_is_refused(options, message):
    Path("c.txt").write_text("10\n12\n11")
    Path("late.txt").write_text("100 10\n106 22")
    with pytest.raises(UserError, match=message):
        run_echo(f"a.npz {options}")
    assert not Path("out").exists()
