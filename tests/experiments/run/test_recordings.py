"""Runs on a set of recordings, with made-up files under the names of the arm exercise."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

RATES = {"S01_T01": 84, "S02_T01": 168, "S03_T02": 84, "S08_T01": 168}
REQUEST = "run", "+exp=recordings", "out=out", "workers=1", "+methods.mine._target_=toys.steady"


@pytest.fixture
def data(lab, monkeypatch):
    monkeypatch.setenv("TYCOON_DATA", "data")
    Path("data/spc2015").mkdir(parents=True)
    return Path("data/spc2015")


def test_each_recording_is_scored_with_settings_that_others_chose(lab, data):
    for name, bpm in RATES.items():
        savemat(
            data / f"TEST_{name}.mat", {"sig": np.tile(np.cos(np.arange(2500) * np.pi * bpm / 3750), (5, 1))}
        )
        savemat(data / f"True_{name}.mat", {"BPM0": np.full((6, 1), bpm)})
    savemat(data / "TEST_S04_T02.mat", {"sig": 0})  # its reference is missing
    assert lab.main(*REQUEST, "+methods.mine._tune_.at=[0.25,0.75]", "+method=stft", "only=[mine,stft]") == 0
    (condition,) = json.loads(Path("out/manifest.json").read_bytes())["conditions"]
    assert condition["recordings"] == [f"TEST_{name}" for name in RATES]
    assert condition["tuned_on"] == [condition["recordings"][1::2], condition["recordings"][::2]]
    means = {(row["method"], row["metric"]): float(row["mean"]) for row in lab.table("summary")}
    # A candidate suits either the even recordings or the odd ones, so honest tuning misses them all.
    assert (means["mine", "hits_20"], means["mine", "rate_error_bpm"]) == (0, pytest.approx(84))
    assert means["stft", "hits_5"] == 1
    assert {metric for _, metric in means} == {"hits_5", "hits_20", "rate_error_bpm"}
    for words in ("range, count, side channels, all channels", "range, first channel", "2.11", "fetch mitdb"):
        assert words in lab.out
    assert str(lab.folder) not in Path("out/manifest.json").read_text(encoding="utf-8")


def test_without_recordings_a_run_says_how_to_get_them_and_the_pipeline_goes_on(lab, data):
    assert lab.main(*REQUEST) == 2
    assert "tycoon data fetch fda" in lab.err and "TYCOON_DATA" in lab.err
    assert lab.main("run", "+exp=recordings", "--skip-without-data") == 0
    assert not Path("results").exists()
