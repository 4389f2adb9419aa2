import csv
import os
import pickle
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from experiments import cli
from experiments.report.figures import rendering
from experiments.run.cells.worker import CellWorkers

ROOT = Path(__file__).resolve().parents[2]

METHODS = """
import os, signal, time
import numpy as np
import tycoon

def line(x, fs, at=1.0, pause=0.0):
    "A ridge near `at` Hz that depends on the samples. Each call is logged with its process."
    with open(os.environ["CALLS"], "a") as log:
        print(os.getpid(), file=log)
    time.sleep(pause)
    freqs = np.linspace(0, fs / 2, 21)
    power = np.exp(-((freqs[:, None] - at - x[::8] / 10) ** 2))
    return tycoon.TimeFrequency(np.arange(0, len(x), 8) / fs, freqs, power)

def raises(x, fs):
    tycoon.checks.positive("width", -1)

def nan(x, fs):
    tfr = line(x, fs)
    tfr.power[0, 0] = np.nan
    return tfr

def hangs(x, fs):
    line(x, fs)
    sum(range(10**14))  # never lets another thread run

def dies(x, fs):
    os.kill(os.getpid(), signal.SIGKILL)

def exits(x, fs):
    raise SystemExit(0)

def bare(x, fs):
    return np.ones((3, 3))

def in_samples(x, fs):
    return tycoon.TimeFrequency(np.arange(len(x)), [1.0, 2.0], np.ones((2, len(x))))

def smooth(x, fs):
    return np.convolve(x, [0.25, 0.5, 0.25], "same")

def steady(x, fs, fundamental, count=None, ignore=None, at=0.5):
    "A curve at that place in the range, if it was told all that the pulse declares."
    assert (x.shape[0], ignore.shape, count) == (2, (3, x.shape[1]), 1)
    times = np.arange(x.shape[1]) / fs
    return tycoon.FrequencyCurve(times, np.full(len(times), np.interp(at, [0, 1], fundamental)))
"""

EXPERIMENT = """# @package _global_
realizations: 3
workers: 1
out: out
signal: {duration: 30.0}
methods:
  low: {_target_: toys.line, at: 1.0}
  high: {_target_: toys.line, at: 3.0}
"""


def _hear_interrupts():
    """A shell that starts the tests in the background makes all their children ignore Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Lab:
    """A user's folder, with a module of quick methods and the experiment `toy`."""

    def __init__(self, folder, capsys):
        self.folder, self.capsys, self.processes = folder, capsys, []
        self.command = ["run", "--config-dir", "my conf (1)", "+exp=toy"]
        self.write("toys.py", METHODS)
        self.write("my conf (1)/exp/toy.yaml", EXPERIMENT)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def main(self, *arguments):
        self.write("calls.log", "")
        status = cli.main(arguments)
        self.out, self.err = self.capsys.readouterr()
        return status

    def run(self, *overrides):
        return self.main(*self.command, *overrides)

    def start(self, *arguments, cwd=None):
        """A process of its own, which ends with the test."""
        process = subprocess.Popen(
            [sys.executable, *arguments],
            cwd=cwd,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=_hear_interrupts,
        )
        self.processes.append(process)
        return process

    def start_run(self, *overrides):
        self.write("calls.log", "")
        return self.start("-m", "experiments", *self.command, "figure_formats=[png]", *overrides)

    @property
    def calls(self):
        """The process of each call of a toy method, in the latest run."""
        return [int(pid) for pid in (self.folder / "calls.log").read_text().split()]

    def table(self, name, out="out"):
        with (self.folder / out / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    @staticmethod
    def wait_for(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)


def _call_here(workers, task, timeout=None, on_compiling=None):
    """Pickled both ways, as it is for a worker."""
    result = pickle.loads(pickle.dumps(task))()
    return pickle.loads(pickle.dumps(result))


@pytest.fixture
def lab(request, tmp_path, monkeypatch, capsys):
    """Cells run in the test's own process, unless it is marked `workers`: starting one takes a second."""
    if not request.node.get_closest_marker("workers"):
        monkeypatch.setattr(CellWorkers, "call", _call_here)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CALLS", str(tmp_path / "calls.log"))
    monkeypatch.setattr(sys, "path", [str(ROOT), *filter(None, sys.path)])
    monkeypatch.setattr(rendering, "render", lambda *_: {})  # Drawing is slow, and has its own tests.
    lab = Lab(tmp_path, capsys)
    yield lab
    for process in lab.processes:
        process.kill()
        process.wait()
        process.stderr.close()
    for name, module in list(sys.modules.items()):
        if str(tmp_path) in str(vars(module).get("__file__") if module else ""):
            del sys.modules[name]
