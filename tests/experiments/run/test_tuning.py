"""The search by coordinates, on scores whose best setting is known, and tuning within a run."""

import numpy as np
import pytest

from experiments.catalog import Entry
from experiments.run.cells.cell import Outcome
from experiments.run.planning import config, overrides, plan
from experiments.run.search import Search

LOW, HIGH = Entry("metric", "low", ""), Entry("metric", "high", "", options={"higher_is_better": True})


def searched(candidates, score, goals=(LOW,), limits=None, finalists=None, usual=None):
    search, calls = Search(candidates, goals, 3, finalists), []
    for trials in search.by_coordinates(usual or {}, limits or {}):
        for setting, draw in trials:
            calls.append((str(setting), draw))
            scores = score(**setting)
            search.record(setting, Outcome(error="no") if scores is None else Outcome(scores))
    assert len(calls) == len(set(calls))
    return search.chosen


@pytest.mark.parametrize("finalists", [None, 1])
def test_it_goes_past_both_ends_and_keeps_whole_numbers_whole(finalists):
    def score(width, count, kind):
        return [1 + abs(np.log(width / 0.125)) + abs(count - 12) + (kind != "b")]

    candidates = {"width": [1.0, 2.0, 4.0], "count": [2, 4, 6], "kind": ["a", "c", None, "b"]}
    (chosen,) = searched(candidates, score, finalists=finalists)
    assert repr(chosen) == repr({"width": 0.125, "count": 14, "kind": "b"})


def test_it_stops_at_a_limit_at_zero_and_at_a_value_that_fails():
    def score(a, b, c):
        return None if c > 10 else [100 + a + b - c]

    candidates = {"a": [1.0, 2.0], "b": [0.0, 1.0], "c": [2.0, 4.0]}
    assert searched(candidates, score, limits={"a": [0.4, 9]}) == [{"a": 0.5, "b": 0.0, "c": 8.0}]


def test_it_follows_a_valley_that_no_single_argument_descends():
    values = [1, 2, 3, 4, 5, 6, 7]
    (chosen,) = searched({"a": values, "b": values}, lambda a, b: [1 + (a - b) ** 2 + 2 * abs(a + b - 14)])
    assert chosen == {"a": 7, "b": 7}


def test_a_value_that_is_listed_twice_or_written_two_ways_is_one_setting():
    (chosen,) = searched(
        {"a": [0.3, 1, 4], "b": ["x", "y", "y"]}, lambda a, b: [abs(a - 1) + (b == "x")], usual={"a": 1.0}
    )
    assert repr(chosen) == repr({"a": 1, "b": "y"})


def test_a_large_grid_of_ours_goes_by_coordinates_and_a_window_that_is_set_is_not_tuned():
    arguments = ["+exp=two_component", "+method=vncmd", "methods.vncmd.sigma=1", "tune.methods=[stft,vncmd]"]
    (job,) = overrides.jobs(arguments, multirun=False)
    variants = {each.method.name: each for each in plan.make(config.load(job, []), job, []).variants}
    assert (variants["stft"].search, variants["vncmd"].search) == ("grid", "coordinates")
    assert "sigma_samples" in variants["stft"].candidates.keys() - variants["vncmd"].candidates.keys()


def test_each_goal_gets_its_own_setting():
    chosen = searched({"a": [1, 2, 3, 4, 5]}, lambda a: [1 + abs(a - 1), 9 - abs(a - 5)], (LOW, HIGH))
    assert chosen == [{"a": 1}, {"a": 5}]


def test_each_ranked_metric_is_scored_with_the_setting_that_was_tuned_for_it(lab):
    lab.write(
        "up.py", "def height(tfr, truth):\n    return tfr.freqs @ tfr.power.sum(axis=1) / tfr.power.sum()"
    )
    metric = "+metrics.up._target_=up.height", "+metrics.up._higher_is_better_=true", "ranked=[up]"
    assert lab.run(*metric, "tune.methods=[low]", "+methods.low._tune_.at=[0.1,1.0,3.0]") == 0
    chosen = {row["metric"]: row["candidate"] for row in lab.table("tuning") if row["chosen"] == "1"}
    assert chosen == {"D": '{"at": 1.0}', "up": '{"at": 3.0}'}
    means = {(row["method"], row["metric"]): row["mean"] for row in lab.table("summary")}
    assert means["low", "up"] == means["high", "up"] and means["low", "D"] != means["high", "D"]
    assert "1 of 2 tuned settings (50.0%)" in lab.out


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


def test_failed_tuning_is_a_failure(lab):
    assert lab.run("+methods.low._tune_.at=[a,b]", "tune.methods=[low]") == 1
    [failure] = lab.table("failures")
    assert "every candidate failed" in failure["error"]


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("ranked=[DD]", "unknown metric"),
        ("ranked=[component_snr]", "+metric=component_snr"),
        ("+metrics.D._tune_metric_=[1]", "unknown _tune_metric_"),
        ("tune.search=best", "coordinates"),
        ("+methods.low._limits_=3", "least"),
    ],
)
def test_a_wrong_request_names_its_mend(lab, override, words):
    assert lab.run(override, "tune.methods=all") == 2
    assert words in lab.err
