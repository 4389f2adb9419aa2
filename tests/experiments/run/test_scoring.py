"""Seeds, sweeps, tuning and timing."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from experiments import catalog
from experiments.report.figures import rendering
from experiments.run.cells import inputs, measure, returned
from tycoon import TimeFrequency

# Apart from the toy methods, whose first cells would run alone if their file imported Numba.
PROBE = """
import os, numba

def threads(tfr, truth):
    return numba.get_num_threads() * int(os.environ["OPENBLAS_NUM_THREADS"])
"""


def test_scores_do_not_depend_on_workers_or_on_the_other_methods(lab):
    assert lab.run("noise=white", "cache=false", "only=[high]", "out=alone") == 0
    lab.write("probe.py", PROBE)
    assert lab.run("noise=white", "cache=false", "workers=2", "+metrics.threads._target_=probe.threads") == 0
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
    draws = [inputs.draw(signal, noise, *np.unravel_index(n, (2, 2, 2))) for n in range(8)]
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


@pytest.mark.parametrize("ends", [True, False])
def test_the_time_includes_child_processes(ends):
    work = "import time\nwhile time.process_time() < 0.25: pass\nprint(flush=True)\ninput()"
    children = []

    def call():
        children.append(subprocess.Popen([sys.executable, "-c", work], stdin=-1, stdout=-1))
        children[-1].stdout.readline()
        if ends:
            children[-1].communicate(b"\n")

    seconds = measure.timed(call)[1]["cpu_seconds"]
    for child in [] if ends else children:
        child.communicate(b"\n")
    assert seconds > 0.2


def test_tuning_follows_its_metric_and_reports_an_edge(lab):
    lab.write("up.py", "def height(tfr, truth):\n    return tfr.freqs[tfr.power.sum(axis=1).argmax()]\n")
    metric = (
        "+metrics.up._target_=up.height",
        "+metrics.up._higher_is_better_=true",
        "tune.metric=up",
        "tune.finalists=2",
    )
    assert lab.run(*metric, "tune.methods=[low]", "+methods.low._tune_.at=[0.5,1.5,4.5]") == 0
    assert [(row["metric"], row["chosen"]) for row in lab.table("tuning")] == [("up", c) for c in "001"]
    assert len(lab.calls) == 3 + 2 * 2 + 6
    assert "4.5 in 1 of 1" in lab.out


def test_a_finer_axis_is_pooled_onto_the_common_one_and_a_band_is_set():
    truth, samples = inputs.draw(catalog.load("signal", "oversampled"), catalog.load("noise", "none"), 0, 0)
    assert inputs.Inputs.of(catalog.load("method", "stft"), truth, samples, True).told == {"band": (0, 125)}
    fine = TimeFrequency([0], [2.4, 2.5, 2.6, 7.0], [[1], [2], [3], [4]])
    pooled = returned.no_finer_than(101, fine, truth)
    assert (list(pooled.freqs), list(pooled.power[:, 0])) == ([2.5, 7.5], [6, 4])


def test_further_conditions_have_their_own_methods_until_the_signal_is_chosen(lab):
    experiment = Path("my conf (1)/exp/toy.yaml")
    also = "also: [{signal: fast_fm, noise: white, noise.snr_db: 3, only: [high], realizations: 1}]\n"
    experiment.write_text(experiment.read_text() + also + "samples: 64\n")
    assert lab.run("seed=0") == 0
    rows = [
        (r["method"], r["signal"], r["snr_db"], r["n"]) for r in lab.table("summary") if r["metric"] == "D"
    ]
    assert rows == [
        ("low", "two_component", "", "3"),
        ("high", "two_component", "", "3"),
        ("high", "fast_fm", "3", "1"),
    ]
    assert json.loads(Path("out/manifest.json").read_bytes())["conditions"][1]["samples"] == 64
    assert lab.run("signal.duration=30.0") == 0
    assert len(lab.table("summary")) == 4


def test_a_waveform_is_scored_by_its_snr_and_by_nothing_else(lab):
    request = "+methods.smooth._target_=toys.smooth", "signal=oversampled", "noise=white", "realizations=1"
    assert lab.run(*request) == 1
    assert "+metric=output_snr" in lab.table("failures")[0]["error"]
    assert lab.run(*request, "+metric=output_snr") == 0
    (row,) = (row for row in lab.table("scores") if row["method"] == "smooth")
    # The filter passes these slow tones, and 3/8 of the noise's power.
    assert float(row["value"]) == pytest.approx(7.25 + 10 * np.log10(8 / 3), abs=0.5)


def test_a_failing_report_leaves_the_scores(lab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(rendering, "render", lambda *_: 1 / 0)
        assert lab.run("+methods.a_b & <c>._target_=toys.line") == 1
    assert "scores are safe" in lab.err
    assert len(lab.table("scores")) == 18
    assert lab.main("report", "out") == 0
    assert "a_b & <c>" in json.loads(Path("out/metrics.json").read_text())
