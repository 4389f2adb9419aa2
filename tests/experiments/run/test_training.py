import zlib
from pathlib import Path

import numpy as np
import pytest

import experiments

TRAINER = """
import os, zlib
import numpy as np

def train(examples, rng, shift=0.0):
    with open("seen.log", "a") as log:
        print(*(zlib.crc32(x.tobytes()) for x, truth in examples), file=log)
    return {"at": 1.0 + shift, "file": rng.random(2)}

def raises(examples):
    raise ValueError("no gradient")

def objects(examples):
    return {"net": object()}
"""
METHOD = """
import zlib
import numpy as np
import toys

def method(x, fs, model, times=1.0):
    with open("given.log", "a") as log:
        print(zlib.crc32(x.tobytes()), file=log)
    return toys.line(x, fs, times * model["at"])

def fixed(rng):
    from experiments.signals.paper import two_component
    return two_component(np.random.default_rng(0), duration=30.0)
"""
CONFIG = """
_target_: learner.method
_label_: Net
_tune_: {times: [1.0, 50.0]}
_train_: {_target_: trainer.train, _realizations_: 2}
"""
STEP = "methods.net._train_"


@pytest.fixture
def lab(lab):
    lab.write("trainer.py", TRAINER)
    lab.write("learner.py", METHOD)
    lab.write("my conf (1)/method/net.yaml", CONFIG)
    lab.command += ["+method=net", "only=[low,net]", "realizations=1"]
    return lab


def trainings():
    return Path("seen.log").read_text().splitlines()


def test_a_method_is_trained_once_on_signals_of_its_own_and_the_tables_say_so(lab, monkeypatch):
    tuned = "noise=white", "tune.methods=[net]", "tune.realizations=2", "noise._label_=<b>&"
    assert lab.run(*tuned) == 0
    (seen,), given = trainings(), set(Path("given.log").read_text().split())
    assert len(set(seen.split())) == 2 and len(given) == 3 and given.isdisjoint(seen.split())
    scores = {row["method"]: row["value"] for row in lab.table("scores")}
    assert scores["net"] == scores["low"]
    for name, noise in (
        ("table.md", "&lt;b&gt;&amp;"),
        ("report.html", "&lt;b&gt;&amp;"),
        ("table.tex", r"\&"),
    ):
        text = Path("out", name).read_text(encoding="utf-8")
        assert noise in text.partition("Net was trained on 2 realizations")[2][:150]

    monkeypatch.setattr("experiments.report.build.build", lambda folder: None)
    assert lab.run(*tuned) == 0 and len(trainings()) == 1 and not lab.calls
    lab.write("trainer.py", TRAINER + "# edited")
    assert lab.run(*tuned, "reuse=out") == 0
    assert len(trainings()) == 2 and not lab.calls  # The model came out the same.
    assert lab.run(*tuned, f"{STEP}.shift=1.0", "reuse=out") == 0
    assert len(trainings()) == 3 and lab.table("scores")[-1]["value"] != scores["net"]


def test_a_failed_training_costs_that_method_alone(lab):
    assert lab.run(f"{STEP}._target_=trainer.raises") == 1
    assert {row["method"] for row in lab.table("scores")} == {"low"}
    assert lab.table("failures")[0]["error"] == "training failed: ValueError: no gradient (trainer.py:11)"
    lab.write("my conf (1)/method/net.yaml", CONFIG.replace("trainer.train", "trainer.objects"))
    assert lab.main("check", "net", "--config-dir", "my conf (1)") == 1
    assert "'net' of the model" in lab.out


def test_what_is_scored_is_never_trained_on(lab):
    np.savez("mine.npz", s=np.random.default_rng(0).normal(size=(4, 50)), fs=10, if1=1.0, am1=1)
    Path("copy.npz").write_bytes(Path("mine.npz").read_bytes())
    lab.write("my conf (1)/signal/copy.yaml", "_target_: experiments.signals.files.from_file\npath: copy.npz")
    from_file = "signal=from_file", "signal.path=mine.npz", "~signal.duration"
    for overrides, said in [
        (from_file, "nothing to train on"),
        (["signal._target_=learner.fixed"], "nothing to train on"),
        ([*from_file, f"{STEP}._signals_=[copy]"], "repeats what is scored"),
        ([f"{STEP}.realizations=3"], "write _realizations_"),
    ]:
        assert lab.run(*overrides) == 2
        assert said in lab.err
    assert not Path("seen.log").exists()


def test_a_trainer_from_python_and_a_users_word_on_its_origin(lab):
    step = {"_target_": lambda examples: {"at": len(examples)}, "_realizations_": 3}
    net = {"_target_": "learner.method", "_train_": step, "_developed_on_": "birdsong"}
    results = experiments.benchmark(
        "toy", methods={"net": net}, only=["high"], realizations=1, config_dirs="my conf (1)"
    )
    scores = results.scores.groupby("method")["value"].sum()
    assert scores["net"] == scores["high"]
    assert "net was developed on birdsong" in repr(results) and "this project" not in repr(results)
    assert not Path(".cache").exists()


def test_each_noise_gets_every_row_of_a_file_and_a_selection_that_would_train_anew_is_not_bundled(lab):
    rows = np.random.default_rng(0).normal(size=(2, 50))
    np.savez("mine.npz", s=rows, fs=10, if1=1.0, am1=1)
    lab.write("my conf (1)/signal/own.yaml", "_target_: experiments.signals.files.from_file\npath: mine.npz")
    assert lab.run("+sweep.noise=[none,white]", f"{STEP}._signals_=[own]") == 0
    assert {str(zlib.crc32(row.tobytes())) for row in rows} < set(trainings()[0].split())
    assert lab.main("report", "out", "--noises", "white", "--out", "part") == 0
    assert lab.main("bundle", "part", "--out", "paper.zip") == 2 and "this selection leaves out" in lab.err
