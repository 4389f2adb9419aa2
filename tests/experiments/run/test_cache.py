import ast
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from experiments import catalog
from experiments.catalog import Entry
from experiments.run.caching import cache, fingerprint, sources
from experiments.run.cells.cell import Cell, Outcome


def key(target="toys.line", **params):
    fingerprint.forget()
    catalog.use_folders()
    signal, noise = catalog.load("signal", "two_component"), catalog.load("noise", "none")
    return fingerprint.key(Cell(signal, noise, Entry("method", "m", target, params), (), 0, 0))


def test_only_new_or_damaged_cells_are_computed(lab):
    lab.run("realizations=2", "keep_results_mb=0")
    before = Path("out/scores.csv").read_bytes()
    entry = next(Path(".cache").rglob("*.npz"))
    entry.write_bytes(entry.read_bytes()[:100])
    lab.write("other.py", "from toys import line\n")
    lab.run("realizations=3", "+methods.new._target_=other.line")
    assert len(lab.calls) == 1 + 2 + 3
    lab.run("realizations=2", "methods.low._label_=Renamed")
    assert not lab.calls
    assert Path("out/scores.csv").read_bytes() == before


@pytest.mark.workers
def test_an_edit_to_a_helper_that_keeps_its_size_and_time_changes_the_score(lab):
    lab.write(
        "lazy.py",
        "import toys\ndef method(x, fs):\n    import level\n    return toys.line(x, fs, level.AT)\n",
    )
    means = []
    for at in (1.0, 3.0):
        lab.write("level.py", f"AT = {at}\n")
        os.utime("level.py", (1e9, 1e9))
        lab.run("+methods.mine._target_=lazy.method")
        means.append({row["method"]: row["mean"] for row in lab.table("summary")})
    assert len(lab.calls) == 3
    assert (means[0]["mine"], means[1]["mine"]) == (means[0]["low"], means[1]["high"])


@pytest.mark.parametrize(
    ("statement", "helper"),
    [
        ("from . import helper", "kit/helper.py"),
        ("from .deep.helper import value", "kit/deep/helper.py"),
        ("import loose.helper as h", "loose/helper.py"),
        ("from helper import *", "helper.py"),
        ("import importlib; importlib.import_module('kit.hel' + 'per')", "kit/helper.py"),
        ("pass", "kit/__init__.py"),
    ],
)
def test_the_key_follows_every_kind_of_import(lab, statement, helper):
    lab.write("kit/__init__.py", "")
    lab.write("kit/main.py", statement)
    lab.write(helper, "value = 1")
    before = key("kit.main.method")
    lab.write("unrelated.py", "value = 1")
    assert key("kit.main.method") == before
    lab.write(helper, "value = 2")
    assert key("kit.main.method") != before


def test_the_key_follows_a_files_content_and_not_its_place(lab):
    lab.write("a.txt", "1")
    lab.write("b.txt", "1")
    before = key(path="a.txt")
    assert key(path="b.txt") == before
    assert not fingerprint.edited()
    lab.write("b.txt", "22")
    assert fingerprint.edited()
    assert key(path="b.txt") != before


def test_a_cell_depends_on_libraries_but_not_on_reports_or_other_methods():
    files = {*sources.reach(fingerprint.RUNNER.target).files, *sources.reach("baselines.emd_hs.emd_hs").files}
    assert "tycoon/result.py" in files
    assert not [name for name in files if "report" in name or "stft" in name or "cli" in name]
    assert "baselines/frames.py" not in files  # though tycoon.frames is used
    libraries = sources.reach("baselines.emd_hs.emd_hs").libraries
    assert libraries["numpy"] == np.__version__
    assert libraries["PyEMD"][0].isdigit()


def test_no_rival_signal_or_metric_depends_on_a_solver_or_a_report():
    entries = [
        catalog.load(kind, name) for kind in ("method", "signal", "metric") for name in catalog.files(kind)
    ]
    for entry in (fingerprint.RUNNER, *entries):
        reached = sources.reach(entry.target).files
        for solver in ("tracks", "grid"):
            own = entry.target.startswith(f"tycoon.{solver}")
            assert any(name.startswith(f"tycoon/{solver}/") for name in reached) == own, entry.target
        assert not any(name.startswith("experiments/report") for name in reached), entry.target


@pytest.mark.parametrize(
    ("code", "reaches"),
    [
        ("import tycoon\ntycoon.TimeFrequency", False),
        ("import tycoon as t\nt.track_transform", True),
        ("from tycoon import track_transform as solve", True),
        ("from tycoon import *", True),
        ("import tycoon\ngetattr(tycoon, 'track' + '_transform')", True),
    ],
)
def test_a_users_method_depends_on_a_solver_if_it_may_call_it(lab, code, reaches):
    lab.write("mine.py", code)
    key("mine.method")
    assert ("tycoon/tracks/transform.py" in sources.reach("mine.method").files) == reaches
    assert "tycoon/tracks/transform.py" in sources.reach("tycoon.track_transform").files


@pytest.mark.parametrize(
    ("code", "reached"),
    [
        ("import baselines", set()),
        ("import baselines\nbaselines.sst2.sst2", {"sst2", "canvas"}),
        (
            "import baselines as b\ndef method(x, fs):\n    return b.vmd_hs.vmd_hs(x, fs)",
            {"vmd_hs", "canvas"},
        ),
        ("from baselines import sst2", {"sst2", "canvas"}),
        ("import baselines\ngetattr(baselines, 'sst' + '2')", {"sst2", "vmd_hs", "canvas"}),
    ],
)
def test_a_users_method_depends_on_the_rivals_that_it_may_call(lab, code, reached):
    lab.write("mine.py", code)
    key("mine.method")
    files = sources.reach("mine.method").files
    assert {name for name in ("sst2", "vmd_hs", "canvas") if f"baselines/{name}.py" in files} == reached


def test_the_file_that_the_key_ignores_only_loads_modules():
    tree = ast.parse(sources.reach("baselines.stft.stft").files[sources.LOADER].read_bytes())
    _docstring, *defined = (each for each in tree.body if not isinstance(each, ast.Import | ast.ImportFrom))
    assert [each.name for each in defined] == ["__getattr__", "__dir__", "_module_names"]


def test_the_readers_count_only_for_a_signal_that_is_given_a_file(lab, monkeypatch):
    lab.write("beats.csv", "1")
    plain = catalog.load("signal", "two_component")
    entries, statements = (plain, plain.with_params({"beats": "beats.csv"})), sources.statements
    before = [fingerprint.code(entry) for entry in entries]
    monkeypatch.setattr(sources, "statements", lambda path: statements(path) + ["x"] * ("io" in path.parts))
    fingerprint.forget()
    changed = [fingerprint.code(entry) != code for entry, code in zip(entries, before, strict=True)]
    fingerprint.forget()
    assert changed == [False, True]


def test_only_a_docstring_or_a_comment_of_ours_is_outside_the_key(tmp_path):
    (tmp_path / "a.py").write_text(
        '"""One."""\ndef f():\n    """Two\n    lines."""\n    # why\n    return "#"\n'
    )
    assert sources.statements(tmp_path / "a.py") == ["def f():", '    return "#"']


def test_an_entry_of_the_first_release_still_reads():
    folder = Path(__file__).parents[1] / "fixtures/format_1/cells"
    (path,) = folder.rglob("*.npz")
    assert cache.read(folder, path.stem).scores[0] > 0


def test_no_damaged_byte_changes_what_is_read(tmp_path):
    stored = Outcome([1.25, None], {"cpu_seconds": 2.0}, {"d": 0.5}, {"greys": np.arange(3)})
    cache.write(tmp_path, "key", stored)
    (path,) = tmp_path.rglob("*.npz")
    whole = path.read_bytes()
    assert cache.read(tmp_path, "key").scores == [1.25, None]
    for index in range(len(whole)):
        path.write_bytes(whole[:index] + bytes([whole[index] ^ 0x10]) + whole[index + 1 :])
        if found := cache.read(tmp_path, "key"):
            assert replace(found, arrays={}) == replace(stored, arrays={})
            assert found.arrays["greys"].tolist() == [0, 1, 2]
