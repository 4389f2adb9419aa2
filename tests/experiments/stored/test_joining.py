"""Adding a method to a published run, and merging runs."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import experiments
from experiments import catalog
from experiments.report import packing
from experiments.run.cells import measure
from experiments.stored import results

MINE = "+methods.mine._target_=toys.line", "methods.mine.at=2.0"


@pytest.fixture
def published(lab, monkeypatch):
    """The toy experiment, tuned and stored as if it were one of ours."""
    experiment = Path("my conf (1)/exp/toy.yaml")
    text = experiment.read_text().replace("out: out", "cache: false\ntune: {methods: [low], realizations: 1}")
    experiment.write_text(text.replace("at: 1.0", "_tune_: {at: [0.5, 1.0, 4.0]}"))
    assert lab.run() == 0
    monkeypatch.setattr(catalog, "PUBLISHED", lab.folder / "results")
    files = catalog.files
    monkeypatch.setattr(catalog, "files", lambda kind, folders=(): files(kind, ["my conf (1)"]))
    return lab.folder / "results/toy"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_packed_run_is_read_joined_reported_and_replaced(lab, published):
    plain = results.read(published)
    packing.pack(published, most_bytes=0)
    assert not [path for kind in ("csv", "npz", "html") for path in published.glob(f"*.{kind}")]
    packed = results.read(published)
    for name, table in plain.tables.items():
        pd.testing.assert_frame_equal(packed.tables[name], table, rtol=5e-6, atol=0)  # Six digits.
    assert plain.pictures
    np.testing.assert_equal(packed.pictures, plain.pictures)
    assert lab.run(*MINE, "out=joined") == 0
    assert any(method["reused"] for method in results.read(Path("joined")).methods)
    assert lab.main("report", "results/toy") == 0 and (published / "report.html").exists()
    (published / "scores.csv.xz").write_bytes(b"cut")
    assert lab.main("report", "results/toy") == 2 and "scores.csv" in lab.err
    assert lab.run() == 0
    assert (published / "scores.csv").exists() and not list(published.glob("*.xz"))


def test_a_new_method_alone_is_computed_and_gets_the_table_of_a_whole_run(lab, published):
    assert lab.run(*MINE, "out=joined", "realizations=2", "retime=0") == 0
    assert len(lab.calls) == 2
    assert "low; high" in lab.out and "by tycoon 0." in lab.out
    assert {row["method"] for row in lab.table("timings", "joined")} == {"mine"}
    assert lab.run(*MINE, "out=whole", "realizations=2", "reuse=false") == 0
    assert len(lab.calls) == 3 + 6
    for name in ("scores.csv", "tests.csv", "tuning.csv", "signals.csv"):
        assert Path("joined", name).read_bytes() == Path("whole", name).read_bytes()


def test_stored_times_are_scaled_by_calls_at_the_stored_settings(lab, published, monkeypatch):
    run = results.read(published)
    run.tables["timings"]["value"] = 100.0 * (1 + run.tables["timings"]["realization"])
    results.write(run, published)
    (chosen,) = (
        json.loads(row["candidate"]) for row in lab.table("tuning", published) if row["chosen"] == "1"
    )
    called = []

    def timed(call, interpreter):
        return call(), {"cpu_seconds": 4.0}

    def line(x, fs, at=None, original=sys.modules["toys"].line):
        called.append(at)
        return original(x, fs, at)

    monkeypatch.setattr(measure, "timed", timed)
    monkeypatch.setattr("toys.line", line)
    assert lab.run(*MINE, "out=joined", "retime=1") == 0
    assert called == [2.0, 2.0, 2.0, chosen["at"], 3.0]
    low = [(row["quantity"], float(row["value"])) for row in lab.table("timings", "joined")[:3]]
    assert low == [("cpu_seconds_estimated", seconds) for seconds in (2, 4, 6)]
    assert lab.out.count("≈4") == 2 and r"$\approx$4" in Path("joined/table.tex").read_text()


def test_nothing_is_reused_that_would_score_differently_here(lab, published):
    def computed(*overrides):
        assert lab.run(*MINE, "only=[high,mine]", "realizations=1", "out=out", "retime=0", *overrides) == 0
        return len(lab.calls) == 2 and "Reused" not in lab.out

    assert computed("seed=1") and "seeds differ" in lab.out
    assert computed("metrics.D.weighting=magnitude", "metrics.D_magnitude.weighting=power") is False
    signals = (published / "signals.csv").read_text()
    edit(published / "signals.csv", "0,signature,", "0,signature,1")
    assert computed() and "samples or its truth differ" in lab.out
    (published / "signals.csv").write_text(signals)
    edit(Path("toys.py"), "x[::8] / 10", "x[::8] / 9")
    assert computed() and "its code is not the stored run's" in lab.out


def test_runs_merge_unless_they_differ(lab, published):
    assert lab.run(*MINE, "only=[high,mine]", "reuse=false", "out=mine") == 0
    assert lab.main("report", "mine", "results/toy", "--out", "both") == 0
    both = experiments.load("both")
    assert list(both.summary.method.unique()) == ["high", "mine", "low"]
    assert set(both.tests.n) == {3} and set(both.timings.method) == {"high", "mine", "low"}
    assert lab.main("report", "mine", "results/toy", "--out", "mine") == 2
    manifest = json.loads(Path("mine/manifest.json").read_bytes())
    for change, said in [
        (lambda m: m.update(machine="another"), None),
        (lambda m: m.update(seed=5), "seeds differ"),
        (lambda m: m["metrics"][0].update(code="edited"), "code of the metric D"),
        (lambda m: m["metrics"][1].update(definition="other"), "metric D_magnitude has other settings"),
        (lambda m: m["conditions"][0].update(realizations=4), "realizations differ"),
        (lambda m: m["conditions"][0]["noise"].update(definition="other"), "only one of them has"),
        (lambda m: m["methods"][0].update(definition="other"), "method 'high', with other settings"),
    ]:
        changed = json.loads(json.dumps(manifest))
        change(changed)
        shutil.copytree("mine", "other", dirs_exist_ok=True)
        Path("other/manifest.json").write_text(json.dumps(changed))
        if said is None:
            # There, every call took 7 s. So the new method is as slow as the one that both runs have.
            pd.read_csv("other/timings.csv").assign(value=7).to_csv("other/timings.csv", index=False)
            times = (
                experiments.load(published, "other").timings.groupby(["method", "quantity"]).value.median()
            )
            assert times["mine", "cpu_seconds_estimated"] == pytest.approx(times["high", "cpu_seconds"])
        else:
            assert lab.main("report", "results/toy", "other") == 2
            assert said in lab.err


def test_a_run_of_format_1_merges_although_its_machine_rounded_differently(lab, published):
    assert lab.run(*MINE, "only=[mine]", "reuse=false", "out=mine") == 0
    signals = published / "signals.csv"
    lines = [line for line in signals.read_text().splitlines(True) if ",signature," not in line]
    signals.write_text("".join(lines).replace(",checksum,", ",checksum,1"))
    assert set(experiments.load(published, "mine").summary.method) == {"low", "high", "mine"}

    pictures = dict(np.load(published / "pictures.npz"))
    np.savez(published / "pictures.npz", **pictures | {"0.signal.given": pictures["0.signal.given"] + 0.01})
    with pytest.raises(experiments.UserError, match="has other samples or truth"):
        experiments.load(published, "mine")
    (published / "pictures.npz").unlink()
    with pytest.raises(experiments.UserError, match=r"may only be rounded differently.*run it again"):
        experiments.load(published, "mine")
