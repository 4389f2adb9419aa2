"""Batches that share a folder, are repeated after a change, or are killed."""

import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import soundfile

import tycoon
from experiments.analyze import main
from experiments.analyze.output import arrays
from experiments.run.caching import fingerprint
from tests.experiments.analyze.support import FS, SWEEP, run_echo

TONE = np.cos(np.arange(400.0))
METHOD = """
import os, pathlib, time
import numpy as np
from batch_helper import LEVEL
from tycoon import TimeFrequency

def flat(x, fs, wait=0):
    if wait:
        pathlib.Path(f"{os.getpid()}.pid").touch()
        time.sleep(wait)
    return TimeFrequency([0, len(x) / fs], [0, fs / 2], np.full((2, 2), LEVEL))
"""


@pytest.fixture(autouse=True)
def batches(folder):
    Path("batch_method.py").write_text(METHOD)
    Path("batch_helper.py").write_text("LEVEL = 1.0\n")
    for size, name in enumerate(("one/a", "one/=b", "two/a", "two/c"), 1):
        Path(name).parent.mkdir(exist_ok=True)
        np.savez(name, x=size * TONE, fs=100)
    yield
    for name in ("batch_method", "batch_helper"):
        sys.modules.pop(name, None)


def run_flat(options):
    return main([*options.split(), "--method", "batch_method.flat", "--workers", "1", "--out", "out"])


def listed(name="summary"):
    table = pd.read_csv(f"out/{name}.csv")
    return sorted(zip(table["file"].str.replace("\\", "/"), table.iloc[:, 1], strict=True))


BOTH = [("one/=b.npz", "'=b"), ("one/a.npz", "a"), ("two/a.npz", "a_npz"), ("two/c.npz", "c")]


def test_a_folder_is_analysed_once_and_a_bad_file_fails_alone(capsys):
    Path("in/below").mkdir(parents=True)
    for name in ("a.npz", "=b.npz", "below/a.npz"):
        shutil.copy("a.npz", f"in/{name}")
    Path("in/a.wav").write_text("no sound")
    Path("in/notes.md").write_text("no recording")
    run_echo("in --workers 1", status=1)
    table = pd.read_csv("out/summary.csv")
    assert table.groupby("folder")["median_hz"].agg(list).to_dict() == {
        key: [30, 70] for key in ("'=b", "a_npz", "below/a")
    }
    assert pd.read_csv("out/failures.csv")["file"].tolist() == [str(Path("in/a.wav"))]

    soundfile.write("in/a.wav", SWEEP / 5, FS)
    Path("out/=b/sources.csv").unlink()
    before = Path("out/a_npz/tfr.npz").stat().st_mtime_ns
    run_echo("in --workers 1")
    assert "Analysed 2." in capsys.readouterr().out and Path("out/=b/sources.csv").exists()
    assert len(pd.read_csv("out/summary.csv")) == 8 and not Path("out/failures.csv").exists()
    # Another request must neither pass for done nor replace what is there.
    run_echo("in --workers 1 --end 3", status=1)
    assert capsys.readouterr().err.count("--overwrite") == 4
    assert Path("out/a_npz/tfr.npz").stat().st_mtime_ns == before


@pytest.mark.parametrize("again", ["", " --overwrite"])
def test_a_second_batch_keeps_the_first_ones_rows_failures_and_results(again):
    Path("one/bad.wav").write_text("no sound")
    assert run_flat("one") == 1
    before = Path("out/a/analysis.json").read_bytes()
    assert run_flat("two" + again) == 0
    assert listed() == BOTH and Path("out/a/analysis.json").read_bytes() == before
    assert [file for file, _ in listed("failures")] == ["one/bad.wav"]
    shutil.rmtree("out/c")
    assert run_flat("one" + again) == 1 and listed() == BOTH[:3]


@pytest.mark.parametrize(
    ("second", "expected"),
    [("one", BOTH[:2]), ("two/c.npz one/a.npz", BOTH[:2] + BOTH[3:]), ("two --overwrite", BOTH)],
)
def test_two_batches_at_once_both_finish(monkeypatch, second, expected):
    save, writing, statuses = arrays.save_tfrs, threading.Event(), []

    def save_slowly(*arguments):
        save(*arguments)
        if not writing.is_set():
            writing.set()
            time.sleep(1)

    monkeypatch.setattr(arrays, "save_tfrs", save_slowly)
    first = threading.Thread(target=lambda: statuses.append(run_flat("one/a.npz one/=b.npz")))
    first.start()
    assert writing.wait(60)
    statuses.append(run_flat(second))
    first.join()
    assert statuses == [0, 0] and listed() == expected
    assert Path("out/a/tfr.npz").is_file() and not list(Path("out").rglob(".*"))


def test_a_folder_stays_its_files_without_the_summary_and_from_any_directory(monkeypatch):
    run_flat("one")
    before = Path("out/a/analysis.json").read_bytes()
    Path("out/summary.csv").unlink()
    monkeypatch.chdir("two")
    assert main([".", "--method", "stft", "--workers", "1", "--overwrite", "--out", "../out"]) == 0
    assert Path("../out/a/analysis.json").read_bytes() == before and Path("../out/a_npz/tfr.npz").exists()


def test_what_a_killed_run_left_is_removed():
    Path("out/a/.partial-left").mkdir(parents=True)
    Path("out/a/.lock").touch()
    assert run_flat("one") == 0 and not list(Path("out").rglob(".*"))


def write_record(values):
    pytest.importorskip("wfdb")
    for name in ("first", "second"):
        Path(f"{name}.hea").write_text(f"{name} 1 100 400\n{name}_x.dat 16 1/mV 16 0 0 0 0 II\n")
    Path("r.hea").write_text("r/2 1 100 800\nfirst 400\nsecond 400\n")
    (100 * TONE).astype("<i2").tofile("first_x.dat")
    values.astype("<i2").tofile("second_x.dat")


def test_a_file_is_not_done_after_a_change_to_anything_that_it_rests_on(with_digest, monkeypatch, capsys):
    def edit_program():
        digest, edited = fingerprint.file_digest, Path(tycoon.__file__).parent / "drift.py"
        other = lambda path: digest(path) + "edited" * (path == edited)  # noqa: E731
        other.cache_clear = digest.cache_clear
        monkeypatch.setattr(fingerprint, "file_digest", other)

    changes = {
        "segment": lambda: write_record(200 * TONE),
        "method": lambda: Path("batch_method.py").write_text(METHOD.replace("/ 2", "/ 3")),
        "helper": lambda: Path("batch_helper.py").write_text("LEVEL = 2.0\n"),
        "program": edit_program,
    }
    write_record(100 * TONE)
    assert run_flat("r.hea two/c.npz") == run_flat("r.hea two/c.npz") == 0
    assert "2 are done already" in capsys.readouterr().out
    for name, change in changes.items():
        change()
        assert run_flat("r.hea two/c.npz") == 1, name
        assert capsys.readouterr().err.count("give --overwrite") == (1 if name == "segment" else 2), name
        assert len(listed()) == 2 and run_flat("r.hea two/c.npz --overwrite") == 0, name


def test_a_worker_that_dies_costs_one_file():
    np.savez("fatal.npz", x=SWEEP[:999], fs=FS)
    run_echo("fatal.npz a.npz --workers 2", status=1)
    assert "worker died" in Path("out/failures.csv").read_text()
    assert (
        pd.read_csv("out/summary.csv")["file"].tolist() == ["a.npz"] * 2 and Path("out/a/view.html").exists()
    )


def test_no_worker_outlives_a_killed_batch():
    options = ["one", "--method", "batch_method.flat", "--set", "wait=90", "--workers", "2"]
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    batch = subprocess.Popen([sys.executable, "-m", "experiments", "analyze", *options], env=variables)
    try:
        while len(started := list(Path().glob("*.pid"))) < 2 and batch.poll() is None:
            time.sleep(0.05)
        workers = [psutil.Process(int(path.stem)) for path in started]
        # It is not waited for yet, as a shell's job in the background is not.
        batch.kill()
        for _ in range(200):
            if not (alive := [each for each in workers if is_running(each)]):
                break
            time.sleep(0.05)
        assert len(workers) == 2 and not alive
    finally:
        batch.kill()
        batch.wait()


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
