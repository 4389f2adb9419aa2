from pathlib import Path

import numpy as np
import pytest

import tycoon
from baselines.emd_hs import emd_hs
from experiments.run.cells.kept import Slot

METRICS = """
import numpy as np

def spoils(tfr, truth):
    total = tfr.power.sum() + np.random.rand()
    tfr.power[0] += 1
    return total
"""
NOISY = "import numpy as np, toys\ndef method(x, fs):\n    return toys.line(x, fs, np.random.rand())\n"


@pytest.fixture
def lab(lab, monkeypatch):
    monkeypatch.setattr("experiments.report.build.build", lambda folder: None)  # It takes most of the time.
    return lab


def kept():
    return set(Path(".cache/cells/returned").iterdir())


def test_a_new_metric_calls_no_method_and_gets_the_scores_of_a_fresh_run(lab):
    lab.write("mine.py", METRICS)
    lab.write("noisy.py", NOISY)
    lab.command += ["methods.low._target_=noisy.method", "~methods.low.at", "realizations=1"]
    spoils = "+metrics.spoils._target_=mine.spoils"
    assert lab.run(spoils, "cache=false", "out=fresh") == 0
    assert lab.run(spoils, "~metrics.D") == 0
    timings = lab.table("timings")
    assert lab.run(spoils) == 0 and not lab.calls
    assert lab.table("scores") == lab.table("scores", "fresh") and lab.table("timings") == timings
    damaged = min(kept())
    damaged.write_bytes(damaged.read_bytes()[:-200])
    assert lab.run() == 0 and len(lab.calls) == 1


def test_the_least_recently_used_result_goes_first(lab):
    def run(seed, *overrides):
        assert (
            lab.run("only=[low]", "realizations=1", "keep_results_mb=0.035", f"seed={seed}", *overrides) == 0
        )
        return kept()

    (first,) = run(0)
    (second,) = run(1) - {first}
    assert run(0, "~metrics.D") == {first, second}
    assert len(left := run(2)) == 2 and first in left


def assert_same(copy, original, seen):
    assert type(copy) is type(original)
    if isinstance(original, np.ndarray):
        assert (copy.tobytes(), copy.strides, copy.dtype) == (
            original.tobytes(),
            original.strides,
            original.dtype,
        )
    elif isinstance(original, list | tuple):
        for pair in zip(copy, original, strict=True):
            assert_same(*pair, seen)
    elif isinstance(original, dict):
        assert_same(list(copy.items()), list(original.items()), seen)
    elif not hasattr(original, "__dict__"):
        assert repr(copy) == repr(original)
    elif id(original) in seen:
        assert copy is seen[id(original)]
    else:
        seen[id(original)] = copy
        assert_same(vars(copy), vars(original), seen)


@pytest.mark.parametrize("method", [tycoon.track_transform, emd_hs])
def test_a_kept_result_comes_back_bit_for_bit_or_not_at_all(tmp_path, method):
    result = method(np.cos(np.arange(200.0)), 1.0)
    result.extra = [
        np.arange(24.0).reshape(4, 6)[::-2, 1::2].T,
        -np.zeros(9),
        np.float32(0.1),
        np.empty((0, 2)),
    ]
    assert result.power.any()
    slot = Slot(tmp_path / "key.npz", tmp_path / "key.npz", share=1e8, room=1e8)
    slot.write(result, {}, 0.0)
    assert_same(slot.read()[0], result, {})

    slot.path.unlink()
    Slot(slot.path, slot.offer, share=10, room=1e8).write(result, {}, 0.0)
    result.extra = type("Mine", (), {})()
    slot.write(result, {}, 0.0)
    assert not slot.path.exists()
