"""Where a run writes, and what it keeps when writing fails."""

import errno
import json
from pathlib import Path

import pytest

from experiments.report.figures import rendering


def test_only_a_plain_run_writes_the_published_folder(lab):
    experiment = Path("my conf (1)/exp/toy.yaml")
    experiment.write_text(experiment.read_text().replace("out: out\n", ""))
    assert lab.run() == 0
    published = {path: path.read_bytes() for path in Path("results/toy").rglob("*.*")}
    assert not any(str(lab.folder).encode() in content for content in published.values())
    assert json.loads(published[Path("results/toy/manifest.json")])["versions"]["numpy"][0].isdigit()
    assert lab.run("realizations=2") == 0
    assert len(list(Path("outputs/toy").glob("*/scores.csv"))) == 1
    assert lab.run("realizations=2", "out=results/toy") == 2
    assert {path: path.read_bytes() for path in Path("results/toy").rglob("*.*")} == published


@pytest.mark.parametrize("name", ["signals.csv", "scores.csv", "scores.csv.xz", "table.tex", "manifest.json"])
def test_a_users_file_is_never_replaced(lab, name):
    lab.write(f"out/{name}", "mine")
    assert lab.run() == 2
    assert name in lab.err
    assert Path("out", name).read_text() == "mine"


def test_a_full_disk_names_the_file_and_keeps_the_earlier_run(lab, monkeypatch):
    assert lab.run("realizations=1") == 0
    before = {path: path.read_bytes() for path in Path("out").glob("*.*")}
    write = Path.write_bytes

    def until_full(path, content):
        if content.startswith(b"PK"):
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", until_full)
    assert lab.run("realizations=2") == 3
    assert "pictures.npz: No space left" in lab.err
    assert {path: path.read_bytes() for path in Path("out").glob("*.*")} == before


def test_a_failing_report_leaves_the_scores(lab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(rendering, "render", lambda *_: 1 / 0)
        assert lab.run("+methods.a_b & <c>._target_=toys.line") == 1
    assert "scores are safe" in lab.err
    assert len(lab.table("scores")) == 18
    assert lab.main("report", "out") == 0
    assert "a_b & <c>" in json.loads(Path("out/metrics.json").read_text())
