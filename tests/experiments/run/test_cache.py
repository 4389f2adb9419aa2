import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from experiments import catalog
from experiments.catalog import Entry
from experiments.run import cache, fingerprint, sources
from experiments.run.cell import Cell, Outcome


def key(target="toys.line", **params):
    fingerprint.forget()
    catalog.use_folders()
    signal, noise = catalog.load("signal", "two_component"), catalog.load("noise", "none")
    return fingerprint.key(Cell(signal, noise, Entry("method", "m", target, params), (), 0, 0))


def test_only_new_or_damaged_cells_are_computed(lab):
    lab.run("realizations=2")
    before = Path("out/scores.csv").read_bytes()
    entry = next(Path(".cache").rglob("*.npz"))
    entry.write_bytes(entry.read_bytes()[:100])
    lab.write("other.py", "from toys import line\n")
    lab.run("realizations=3", "+methods.new._target_=other.line")
    assert len(lab.calls) == 1 + 2 + 3
    lab.run("realizations=2", "methods.low._label_=Renamed")
    assert not lab.calls
    assert Path("out/scores.csv").read_bytes() == before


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
    files = {*sources.reach(fingerprint.RUNNER).files, *sources.reach("baselines.emd_hs.emd_hs").files}
    assert "tycoon/result.py" in files
    assert not [name for name in files if "report" in name or "stft" in name or "cli" in name]
    libraries = sources.reach("baselines.emd_hs.emd_hs").libraries
    assert libraries["numpy"] == np.__version__
    assert libraries["PyEMD"][0].isdigit()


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
