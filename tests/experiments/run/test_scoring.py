"""Seeds, sweeps, tuning and timing."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from experiments import catalog
from experiments.report import figures
from experiments.run import cell, measure


def test_scores_do_not_depend_on_workers_or_on_the_other_methods(lab):
    assert lab.run("noise=white", "cache=false", "only=[high]", "out=alone") == 0
    assert lab.run("noise=white", "cache=false", "workers=2", "+metrics.threads._target_=toys.threads") == 0
    assert len(set(lab.calls)) == 2
    scores = lab.table("scores")
    assert {row["value"] for row in scores if row["metric"] == "threads"} == {"1.0"}
    assert [r for r in scores if r["method"] == "high" and r["metric"] != "threads"] == lab.table(
        "scores", "alone"
    )
    assert list(scores[0]) == ["method", "realization", "metric", "value"]
    assert not Path(".cache").exists()


def test_no_two_seeds_realizations_or_streams_share_a_draw():
    signal, noise = catalog.load("signal", "two_component"), catalog.load("noise", "white")
    draws = [cell.draw(signal, noise, *np.unravel_index(n, (2, 2, 2))) for n in range(8)]
    assert len({truth.samples[300] for truth, _ in draws}) == 8
    assert len({round((x - truth.samples)[0] / (x - truth.samples)[1], 6) for truth, x in draws}) == 8


def test_sweeps_get_columns_and_tuning_uses_other_seeds(lab):
    sweeps = "noise=white", "sweep.noise.snr_db=[-5,20]", "sweep.methods.high.at=[2,3]", "signal.onset=29"
    tuning = "tune.methods=[low]", "+methods.low._tune_.at=[4.0,1.1,bad]", "methods.low._label_=Low"
    assert lab.run(*sweeps, *tuning) == 0
    scores = lab.table("scores")
    places = {(row["method"], row["snr_db"], row["at"]) for row in scores}
    assert places == {
        (m, s, at) for s in ("-5", "20") for m, at in [("low", ""), ("high", "2"), ("high", "3")]
    }
    tried = [row for row in lab.table("tuning") if row["snr_db"] == "20"]
    assert [(row["chosen"], row["failed"]) for row in tried] == [("0", "0"), ("1", "0"), ("0", "3")]
    scored = next(
        r for r in lab.table("summary") if (r["method"], r["snr_db"], r["metric"]) == ("low", "20", "D")
    )
    assert float(scored["mean"]) != pytest.approx(float(tried[1]["mean"]))
    assert lab.run("noise=white", "noise.snr_db=20", "signal.onset=29", "methods.low.at=1.1", "only=low") == 0
    assert lab.table("summary")[0]["mean"] == scored["mean"]


def test_quoted_figures_go_once_the_signal_is_changed(lab):
    experiment = Path("my conf (1)/exp/toy.yaml")
    experiment.write_text(experiment.read_text().replace("at: 1.0", "at: 1.0, _quoted_: [6.06, 0.25]"))
    lab.run("realizations=1")
    assert "6.06 ± 0.25" in lab.out
    lab.run("realizations=1", "signal.duration=30.0")
    assert "quoted" not in lab.out


def test_a_profile_has_a_process_for_each_cell_and_skips_long_signals(lab):
    speed = "profile=true", "realizations=1", "sweep.signal.duration=[30,40]", "methods.low._max_samples_=300"
    yardstick = "methods.high._yardstick_=true", "methods.high._true_noise_=pause"
    assert lab.run(*speed, *yardstick) == 0
    assert len(set(lab.calls)) == 3
    assert all(
        word in lab.out for word in ("Ratio", "Peak", "Cold start", "not run", "given the noise level")
    )
    assert {row["method"] for row in lab.table("scores")} == {"low"}


def test_an_import_is_kept_out_of_the_time(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "process_time", lambda: clock[0])

    def call():
        clock[0] += 1 if "slow_import" in sys.modules else 10
        monkeypatch.setitem(sys.modules, "slow_import", sys)

    assert measure.timed(call)[1] == {"cpu_seconds": 1}
    assert measure.timed(call)[1] == {"cpu_seconds": 1}
    assert clock == [12]


def test_a_failing_report_leaves_the_scores(lab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(figures, "render", lambda *_: 1 / 0)
        assert lab.run("+methods.a_b & <c>._target_=toys.line") == 1
    assert "scores are safe" in lab.err
    assert len(lab.table("scores")) == 18
    assert lab.main("report", "out") == 0
    assert "a_b & <c>" in json.loads(Path("out/metrics.json").read_text())
