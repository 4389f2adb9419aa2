"""Measuring a method's time and memory, and forecasting a run's."""

import subprocess
import sys
import time

import pytest

from experiments.run.caching.progress import Forecast
from experiments.run.cells import measure


@pytest.mark.workers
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


def test_the_forecast_leaves_out_each_methods_first_cell():
    forecast = Forecast(["slow to start", "quick"] * 50)
    for method, now in [("quick", 1), ("quick", 2), ("slow to start", 60), ("slow to start", 61)]:
        forecast.finished(method, now)
        assert str(forecast) == "starting"
    forecast.finished("quick", 62)
    assert str(forecast) == "about 01:35 left"
