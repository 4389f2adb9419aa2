"""An author bundles a run, and a reader reproduces it, each in a folder of their own."""

import json
import shutil
import stat
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import experiments
import tycoon
from experiments.bundle import archive
from experiments.report import build

FIXTURES = Path(__file__).parents[1] / "fixtures"
# The method `mine`, tuned and with a helper module, and our stft, on two realizations.
SAMPLE = FIXTURES / "bundle_1.zip"
MANIFEST, SCORES = "run/manifest.json", "run/scores.csv"


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    monkeypatch.setattr(build, "build", lambda *_, **__: None)


def members(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def altered(change=lambda manifest: None, extra=(), **texts):
    """The sample as paper.zip, with `change` made to its manifest, `extra` members, and other tables."""
    files = members(SAMPLE)
    # Under the name of one of our experiments, its methods are not tried beforehand, which is slow.
    change(manifest := json.loads(files[MANIFEST]) | {"name": "short_window"})
    files |= {MANIFEST: json.dumps(manifest)} | {f"run/{name}.csv": text for name, text in texts.items()}
    with zipfile.ZipFile("paper.zip", "w") as file, warnings.catch_warnings(action="ignore"):
        for name, content in [*files.items(), *extra]:
            file.writestr(name, content)
    return "paper.zip"


def reproduce(lab, bundle, *options):
    return lab.main("reproduce", str(bundle), "--out", "check", "--workers", "1", *options)


def become_the_reader(lab, monkeypatch):
    """With none of the author's modules within reach."""
    shutil.copy("paper.zip", (reader := Path(f"{lab.folder}-reader")).mkdir() or reader)
    monkeypatch.chdir(reader)
    sys.path[:] = [each for each in sys.path if not Path(each).is_relative_to(lab.folder)]
    for name in ("toys", "helper", "teacher"):
        sys.modules.pop(name, None)


def test_a_run_is_reproduced_elsewhere_from_its_own_files(lab, monkeypatch):
    lab.write("toys.py", "import helper\n" + Path("toys.py").read_text())
    lab.write("helper.py", "")
    lab.write("my conf (1)/method/unused.yaml", "_target_: toys.line")
    np.savez("secret.npz", s=np.cos(np.arange(160).reshape(2, 80)), fs=10, if1=1.59, am1=1)
    signal = "signal=from_file", "~signal.duration", f"signal.path={lab.folder / 'secret.npz'}"
    tuned = "+methods.low._tune_.at=[1,2]", "+methods.high._tune_.at=[1,2]", "tune.methods=all"
    here = f"cache={lab.folder / 'cells'}", "realizations=1", "tune.realizations=1"
    assert lab.run(*signal, *tuned, "methods.high.at=4", *here) == 0, lab.err
    for name in ("paper.zip", "again.zip"):
        assert lab.main("bundle", "out", "--out", name) == 0, lab.err
    assert Path("paper.zip").read_bytes() == Path("again.zip").read_bytes()
    files = members("paper.zip")
    own = {name for name in files if name.startswith(("code/", "conf/")) or name.endswith(".npz")}
    assert own == {"code/python/toys.py", "code/python/helper.py", "conf/exp/toy.yaml"}
    assert str(lab.folder).encode() not in b"".join(files.values())
    assert f"numpy=={np.__version__}\n" in files["requirements.txt"].decode()

    become_the_reader(lab, monkeypatch)
    assert reproduce(lab, "paper.zip", "--run-code") == 2
    assert "secret.npz: missing" in lab.err and "--data" in lab.err
    Path("secret.npz").write_text("another")
    assert reproduce(lab, "paper.zip", "--run-code") == 2
    assert "has another checksum" in lab.err
    assert reproduce(lab, "paper.zip", "--run-code", "--data", str(lab.folder)) == 0, lab.err
    assert "All 4 scores agree: they are bit-identical." in lab.out
    assert len(lab.calls) >= 4  # Two candidates of one method, and the score of each.
    assert {path.name for path in Path().iterdir()} == {"paper.zip", "secret.npz", "check"}
    assert reproduce(lab, "paper.zip", "--run-code") == 2
    assert "not an empty folder" in lab.err


def test_what_changed_since_the_run_is_not_bundled(lab):
    lab.write("toys.py", Path("toys.py").read_text() + "\ndef wrapped(x, fs, **_):\n    return line(x, fs)\n")
    lab.write("teacher.py", "import helper")
    lab.write("helper.py", "")
    lab.write("weights.txt", "1")
    nested = "methods.low._target_=toys.wrapped", "methods.low.by._target_=teacher.teach"
    lab.write("tried.txt", "1")
    tuned = "+methods.low._tune_.more=[tried.txt]", "tune.methods=[low]", "tune.realizations=1"
    assert lab.run(*nested, *tuned, "methods.low.weights=weights.txt", "only=low", "realizations=1") == 0
    for name in ("helper.py", "my conf (1)/exp/toy.yaml", "weights.txt", "tried.txt"):
        lab.write(name, (before := Path(name).read_text()) + "\n# edited")
        assert lab.main("bundle", "out", "--out", "paper.zip") == 2
        assert name.replace("tried.txt", "_tune_") in lab.err and "changed" in lab.err
        lab.write(name, before)
    assert lab.main("bundle", "out", "--out", "weights.txt") == 2
    assert Path("weights.txt").read_text() == "1"
    assert lab.main("bundle", "out", "--out", "paper.zip") == 0
    assert "teacher.py" in lab.out


def test_a_function_in_memory_and_a_merge_of_two_configs_are_refused(lab):
    def mine(x, fs):
        return tycoon.TimeFrequency([0, (len(x) - 1) / fs], [1.0, 2.0], np.ones((2, 2)))

    small = {"only": [], "realizations": 1, "workers": 1, "progress": False, "config_dirs": "my conf (1)"}
    experiments.benchmark("toy", methods={"mine": mine}, out="closure", **small)
    assert lab.main("bundle", "closure", "--out", "paper.zip") == 2
    assert "method mine was handed over in Python" in lab.err
    assert lab.run("only=low", "realizations=1") == 0
    assert lab.main("report", "out", "closure", "--out", "merged") == 0
    assert lab.main("bundle", "merged", "--out", "paper.zip") == 2
    assert "mine was merged in" in lab.err


def test_recordings_are_named_and_keep_their_folds(lab, monkeypatch):
    monkeypatch.setenv("TYCOON_DATA", "data")
    Path("data/spc2015").mkdir(parents=True)
    for name, bpm in {"S01_T01": 84, "S02_T01": 168, "S03_T02": 84, "S08_T01": 90}.items():
        savemat(f"data/spc2015/TEST_{name}.mat", {"sig": np.tile(np.cos(np.arange(2500)), (5, 1))})
        savemat(f"data/spc2015/True_{name}.mat", {"BPM0": np.full((6, 1), bpm)})
    lab.write(
        "mine/exp/arm.yaml",
        "# @package _global_\n"
        "defaults: [{/metric@metrics.e: rate_error_bpm}, {override /signal: pulse_arm}]\n"
        "methods: {mine: {_target_: toys.steady, _tune_: {at: [0.25, 0.75]}}}\n"
        "tune: {methods: all, metric: e, realizations: 1}\n",
    )
    assert lab.main("run", "-cd", "mine", "+exp=arm", "realizations=1", "workers=1", "out=out") == 0, lab.err
    assert lab.main("bundle", "out", "--out", "paper.zip") == 0
    # The first is scored, and the last, which is not, tunes it.
    named = json.loads(members("paper.zip")["bundle.json"])["inputs"]
    assert {Path(name).stem[5:] for name in named} == {"S01_T01", "S08_T01"}
    become_the_reader(lab, monkeypatch)
    assert reproduce(lab, "paper.zip", "--run-code") == 2
    assert "tycoon data fetch spc2015" in lab.err
    monkeypatch.setenv("TYCOON_DATA", str(lab.folder / "data"))
    assert reproduce(lab, "paper.zip", "--run-code") == 0, lab.err


def test_a_run_of_format_1_is_bundled(lab):
    assert lab.main("bundle", str(FIXTURES / "format_1/run"), "--out", "paper.zip") == 0
    assert reproduce(lab, "paper.zip", "--only", "stft", "--realizations", "1") == 0
    assert "All 4 scores agree" in lab.out and "PARTIAL" in lab.out and "(the bundle: 0.1.0)" in lab.out


def test_the_sample_runs_its_code_only_when_asked(lab):
    assert reproduce(lab, SAMPLE) == 2
    assert "sample_method.line" in lab.err and "code/python/sample_helper.py" in lab.err
    assert not Path("check").exists() and "sample_method" not in sys.modules
    assert reproduce(lab, SAMPLE, "--run-code") == 0
    verdict = Path("check/verdict.txt").read_text(encoding="utf-8")
    assert "All 8 scores agree" in verdict and "with seed 0" in verdict and "sample_method.line(" in verdict


def test_settings_and_files_of_a_bundle_reach_nothing_outside(lab):
    places = {"out": "../out", "cache": "../cells", "reuse": "../x", "executor": {"_target_": "toys.dies"}}
    bundle = altered(lambda m: m["config"].update(places), [("code/python/baselines/stft.py", "1 / 0")])
    before = set(Path().iterdir())
    assert reproduce(lab, bundle, "--only", "stft") == 0
    assert set(Path().iterdir()) - before == {Path("check"), Path("calls.log")}
    assert not list(Path("check").rglob("*.py"))


@pytest.mark.parametrize(
    ("factor", "options", "status", "words"),
    [
        (1.0001, [], 0, "within rounding"),
        (1.0001, ["--tolerance", "1e-5"], 1, "DISAGREES in 1"),
        (float("inf"), [], 1, "DISAGREES in 1"),
        (None, [], 1, "(1 in one run only)"),
    ],
)
def test_the_verdict(lab, factor, options, status, words):
    *lines, last = members(SAMPLE)[SCORES].decode().splitlines()
    place, _, value = last.rpartition(",")
    lines += [f"{place},{float(value) * factor}"] if factor else []
    assert reproduce(lab, altered(scores="\n".join(lines)), "--only", "stft", *options) == status
    assert words in lab.out


def stft_config(manifest):
    return manifest["config"]["methods"]["stft"]


def signal(manifest):
    return manifest["conditions"][0]["signal"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m: signal(m).update(target="experiments.stored.atomic.write"), "atomic.write"),
        (lambda m: m["config"]["metrics"]["D"].update(_target_="baselines.stft.np.save"), "np.save"),
        (lambda m: m["methods"][1]["params"].update(a=[{"_target_": "toys.line"}]), "toys.line"),
        (lambda m: signal(m).clear(), "damaged"),
        (lambda m: m.update(seed=7), "disagree on the seed"),
        (lambda m: m["methods"][1]["params"].update({"\x1b[2J": 1}), "?[2J"),
        (lambda m: m["config"].update(also=[{"signal": {"_target_": "toys.line"}}]), "toys.line"),
        (lambda m: stft_config(m).update(_target_="toys.line"), "disagree"),
        (lambda m: signal(m)["params"].update(path="../toys.py"), "outside the bundle"),
        (lambda m: signal(m)["params"].update(fs="${oc.env:CALLS}"), "interpolation"),
        (lambda m: m["config"]["figures"].update({"../x": []}), "one-word name"),
    ],
)
def test_a_config_that_asks_for_more_is_refused(lab, change, words):
    assert reproduce(lab, altered(change), "--only", "stft") == 2
    assert words in lab.err
    assert not Path("check").exists()


def link():
    member = zipfile.ZipInfo("conf/link")
    member.external_attr = stat.S_IFLNK << 16
    return member


@pytest.mark.parametrize(
    ("name", "size", "words"),
    [
        ("conf/../../x", 0, "not a plain path"),
        ("/x", 0, "not a plain path"),
        ("conf/" + "x" * 300, 0, "not a plain path"),
        ("conf\\..\\x", 0, "not a plain path"),
        (link(), 0, "a link"),
        (SCORES, 0, "twice"),
        ("conf/exp", 0, "both a file and a folder"),
        ("run/scores.csv.xz", 0, "no part of a bundle"),
        ("conf/large", 100_000, "unpacks to over"),
    ],
)
def test_a_bad_zip_is_refused(lab, monkeypatch, name, size, words):
    monkeypatch.setattr(archive, "_MOST_BYTES", 100_000)
    assert reproduce(lab, altered(extra=[(name, bytes(size))]), "--run-code") == 2
    assert words in lab.err
    assert not Path("check").exists()
