"""Signals that are read from a file with their truth."""

import numpy as np
import pytest
from scipy.io import savemat

from experiments.signals.files import from_file
from experiments.signals.paper import single_component

rng = np.random.default_rng


def test_realizations_take_a_files_signals_in_turn(tmp_path):
    samples, path = rng(0).standard_normal((50, 3)), tmp_path / "mine.mat"
    savemat(path, {"s": samples, "Fs": 10, "if1": np.linspace(1, 2, 50), "am1": 2})
    for realization in (0, 4, -1):
        signal = from_file(rng(0), path, realization=realization)
        assert np.array_equal(signal.samples, samples[:, realization % 3])
        assert (signal.fs, signal.components[0].frequency[-1], signal.components[0].amplitude[0]) == (
            10,
            2,
            2,
        )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"am1": None}, "no am1"),
        ({"fs": None}, "rate"),
        ({"if1": np.ones(49)}, "shape"),
        ({"fs": 1}, "Nyquist"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, changes, words):
    arrays = {"s": np.ones(50), "fs": 10, "if1": np.ones(50), "am1": 1} | changes
    np.savez(tmp_path / "mine.npz", **{name: array for name, array in arrays.items() if array is not None})
    with pytest.raises(ValueError, match=words):
        from_file(rng(0), tmp_path / "mine.npz")


def test_the_authors_file_and_real_beats(recordings):
    signal = from_file(rng(0), recordings / "authors" / "DoubleComp.mat")
    assert (len(signal.samples), signal.fs) == (832, 10)
    assert np.sum(signal.components[1].amplitude == 0) == 202
    for beats in (recordings / "af").glob("*.csv"):
        assert 0.7 < single_component(rng(0), beats=beats).components[0].frequency.mean() < 3
