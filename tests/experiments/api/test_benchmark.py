"""The benchmark as a library."""

import threading
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import experiments
from tycoon import TimeFrequency

toy = partial(experiments.benchmark, "toy", config_dirs=["my conf (1)"], progress=False)
FORMAT_1 = Path(__file__).parents[1] / "fixtures/format_1/run"


def line_at(frequency):
    def method(x, fs):
        return TimeFrequency(np.arange(len(x)) / fs, [frequency], np.ones((1, len(x))))

    return method


def test_it_gives_the_command_lines_tables_and_writes_nothing_unless_asked(lab):
    before = set(Path().iterdir())
    sweep = {"noise": {"snr_db": np.array([0, 10])}}
    results = toy(noise="white", sweep=sweep, methods={"low": {"at": 1.5}}, realizations=np.int64(2))
    assert set(Path().iterdir()) - before <= {Path("calls.log"), Path("__pycache__")}
    assert lab.run("noise=white", "sweep.noise.snr_db=[0,10]", "methods.low.at=1.5", "realizations=2") == 0
    for name in ("scores", "summary", "tests"):
        for each in (results, experiments.load("out")):
            pd.testing.assert_frame_equal(
                getattr(each, name), pd.read_csv(f"out/{name}.csv"), check_dtype=False
            )
    assert repr(results) in lab.out
    assert "<table" in results._repr_html_()


@pytest.mark.workers
def test_a_redefined_closure_is_never_served_from_the_cache(lab):
    for frequency in (1.0, 2.0):
        chosen = {"methods": {"mine": line_at(frequency)}, "metrics": {"at": lambda tfr, truth: tfr.freqs[0]}}
        results = toy(**chosen, only=["low"], cache="cells", realizations=1, out=Path("saved"))
        assert results.scores.query("method == 'mine' and metric == 'at'").value.item() == frequency
    assert set(experiments.load("saved").scores.method) == {"low", "mine"}


def test_a_mistake_raises_and_a_failed_cell_warns(lab):
    lock = threading.Lock()
    for request, said in [
        ({"realisations": 2}, "Did you mean 'realizations'"),
        ({"methods": {"mine": lambda x: x}}, "is called as"),
        ({"methods": {"mine": lambda x, fs: lock}}, "cannot be sent"),
        ({"methods": {"mine": "sstt"}}, "Did you mean 'sst'"),
        ({"methods": [len]}, "mapping"),
    ]:
        with pytest.raises(experiments.UserError, match=said):
            toy(**request)
    with pytest.warns(RuntimeWarning, match="mine failed in 1 cells: ZeroDivisionError"):
        results = toy(methods={"mine": lambda x, fs: 1 / 0}, only=[], realizations=1)
    assert results.scores.empty
    assert "0 (1 failed)" in repr(results)


def test_a_run_of_the_first_release_opens_whole(lab):
    old = experiments.load(FORMAT_1)
    for name in ("scores", "summary", "timings", "tuning"):
        stored = pd.read_csv(FORMAT_1 / f"{name}.csv")
        pd.testing.assert_frame_equal(getattr(old, name)[stored.columns], stored, check_dtype=False)
    assert lab.main("report", str(FORMAT_1), "--out", "copy") == 0
    assert experiments.load("copy", FORMAT_1).scores.equals(old.scores)
