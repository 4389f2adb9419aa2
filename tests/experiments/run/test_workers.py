"""Real worker processes, which compile, fail, are interrupted or are killed."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from experiments.run import workers

# Apart from the toy methods, whose first cells would run alone if their file imported Numba.
PROBE = """
import os, numba

def threads(tfr, truth):
    return numba.get_num_threads() * int(os.environ["OPENBLAS_NUM_THREADS"])
"""
KERNEL = """
import numba, os, toys

@numba.njit(cache=True)
def double(x):
    return 2 * x

def method(x, fs):
    double(1.0)
    with open("compiled.log", "a") as log:
        print(os.getpid(), sum(double.stats.cache_misses.values()), file=log)
    return toys.line(x, fs, pause=0.05)
"""


def running(pid):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True
    ).stdout.strip()
    return state != "" and not state.startswith("Z")


@pytest.mark.workers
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


@pytest.mark.workers
def test_one_worker_compiles_for_all_and_the_user_is_told(lab):
    lab.write("kernel.py", KERNEL)
    assert lab.run("+methods.mine._target_=kernel.method", "only=mine", "workers=2", "realizations=4") == 0
    misses = dict(line.split() for line in (lab.folder / "compiled.log").read_text().splitlines())
    assert sorted(misses.values()) == ["0", "1"]
    assert lab.err.count("Compiling code for mine") == 1


def test_a_parents_end_is_noticed_where_getppid_never_changes(monkeypatch):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent:
        monkeypatch.setattr(os, "getppid", lambda: parent.pid)
        watcher = threading.Thread(target=workers._outlive, args=[parent.pid], daemon=True)
        watcher.start()
        watcher.join(0.1)
        assert watcher.is_alive()
        parent.kill()
        watcher.join(30)
        assert not watcher.is_alive()


@pytest.mark.workers
def test_a_bad_method_fails_only_its_own_cells(lab):
    causes = {
        "raises": "not -1 (toys.py:",
        "nan": "NaN",
        "hangs": "timed out after 2 s",
        "dies": "the worker died",
        "exits": "SystemExit",
        "bare": "returned ndarray, not a tycoon.TimeFrequency",
        "in_samples": "give them in seconds",
    }
    added = [f"+methods.{name}._target_=toys.{name}" for name in causes]
    assert (
        lab.run(*added, "+methods.last._target_=toys.line", "timeout=2", "realizations=1", "workers=2") == 1
    )
    errors = {row["method"]: row["error"] for row in lab.table("failures")}
    assert errors.keys() == causes.keys()
    assert all(cause in errors[name] for name, cause in causes.items())
    assert {row["method"] for row in lab.table("scores")} == {"low", "high", "last"}
    assert Path("out/table.md").read_text(encoding="utf-8").count("0 (1 failed)") == len(causes)
    assert not any(map(running, lab.calls))


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_run_leaves_no_worker_and_resumes(lab, sent, status):
    process = lab.start_run(
        "+methods.hangs._target_=toys.hangs", "workers=2", "timeout=null", "realizations=2"
    )
    lab.wait_for(lambda: len(lab.calls) >= 5 and len(list(Path(".cache").rglob("*.npz"))) == 4)
    workers = set(lab.calls)
    process.send_signal(sent)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == status
    lab.wait_for(lambda: not any(map(running, workers)))
    assert lab.run() == 0
    assert len(lab.calls) == 2
    lab.run("cache=false", "out=whole")
    assert Path("out/scores.csv").read_bytes() == Path("whole/scores.csv").read_bytes()


def test_two_runs_share_a_cache(lab):
    other = lab.start_run("methods.low.pause=0.2", "out=other", "pictures=0")
    lab.wait_for(lambda: lab.calls)
    assert lab.run("methods.low.pause=0.2") == 0
    assert other.wait(90) == 0
    assert Path("out/scores.csv").read_bytes() == Path("other/scores.csv").read_bytes()
