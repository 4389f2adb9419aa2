"""What `track_transform` accepts, and how it refuses the rest."""

import re
from pathlib import Path

import numpy as np
import pytest

import tycoon
from tycoon import Expect
from tycoon.tracks.constants import Constants

FS = 10.0


def tone(hz):
    return np.cos(2 * np.pi * hz * np.arange(800) / FS + 0.4)


def test_settings_are_reported_and_can_be_given():
    x = tone(1) + tone(3) + 0.1 * np.random.default_rng(0).standard_normal(800)
    assert tycoon.track_transform(x, FS).settings["noise"] == pytest.approx(0.1, rel=0.15)
    tfr = tycoon.track_transform(x, FS, noise=0.1, sigma=1.5, band=(2, 4))
    assert tfr.settings == {"noise": 0.1, "sigma": 1.5, "scale": 1.5, "band": (2, 4)}
    assert [np.nanmedian(c.frequency) for c in tfr.components] == pytest.approx([3], abs=0.01)


@pytest.mark.parametrize("length", [16, 17, 31, 64, 101])
def test_short_and_odd_inputs_give_finite_results(length):
    rng = np.random.default_rng(length)
    spike, step = np.eye(length)[length // 2], np.arange(length) > length // 2
    for x in (
        np.zeros(length),
        spike,
        step,
        np.arange(length),
        (-1.0) ** np.arange(length),
        rng.random(length),
    ):
        tfr = tycoon.track_transform(x, FS)
        assert np.isfinite(tfr.power).all()
        np.testing.assert_allclose(tfr.reconstruct() + tfr.residual, x, atol=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_any_mixture_of_arguments_gives_a_whole_result(seed):
    rng = np.random.default_rng(seed)
    n = np.arange(int(16 * 80 ** rng.random()))
    shapes = [
        0 * n,
        n == 9,
        n,
        np.cos(n + np.sin(n / 9)),
        np.sign(np.cos(n / 7)),
        rng.standard_cauchy(len(n)),
    ]
    x = np.array([shapes[k] for k in rng.integers(6, size=rng.integers(1, 4))], float)
    x = x * 10.0 ** rng.choice([-100, 0, 100]) * rng.choice([1, np.exp(0.3j)]) ** (seed % 2)
    options = {"count": 2, "fundamental": (0.02, 0.2), "noise": 0.0, "scale": 2.0, "band": (0.1, 0.3)}
    options["ignore"] = rng.standard_normal(len(n))
    tfr = tycoon.track_transform(x, 1, **{k: v for k, v in options.items() if rng.random() < 0.3})
    assert np.isfinite(tfr.power).all()
    np.testing.assert_allclose(tfr.reconstruct() + tfr.residual, x, atol=1e-9 * np.abs(x).max())
    assert all(np.isfinite(source.mean_cycle()).all() for source in tfr.sources)


def test_the_settings_repeat_a_result_and_scale_is_another_name_for_sigma():
    x = tone(1) + 0.1 * np.random.default_rng(0).standard_normal(800)
    first = tycoon.track_transform(x, FS, noise=0.1, scale=1.5, band=(0, 4))
    np.testing.assert_array_equal(tycoon.track_transform(x, FS, **first.settings).residual, first.residual)


@pytest.mark.parametrize(
    "changes",
    [
        {"constants": {"penalties": {"source": 1e9}}},
        {"constants": {"priors": {"min_cycles": 500}}},
        {"prices": {"source": 1e9, "piece": 9, "missing_root": 9, "other_paths": 0, "faint": 5}},
        {
            "effort": {
                "without": ["pulses", "humps", "ridges", "struck", "repeats", "combs", "loosened"],
                "steps": 1,
                "finalists": 1,
            }
        },
    ],
)
def test_a_changed_constant_takes_effect_under_todays_name_or_a_former_one(changes):
    assert tycoon.track_transform(tone(1), FS).sources
    assert not tycoon.track_transform(tone(1), FS, **changes).sources


def test_the_solver_reads_every_constant():
    folder = Path(tycoon.__file__).parent / "tracks"
    source = "".join(path.read_text() for path in folder.rglob("*.py") if path.parent.name != "constants")
    assert {name for record in Constants() for name in vars(record)} <= set(re.findall(r"\.(\w+)", source))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"x": np.r_[tone(1), np.nan]}, "NaN"),
        ({"x": np.r_[tone(1), np.inf]}, "infinity"),
        ({"x": np.ones((2, 2, 50))}, "shape"),
        ({"x": np.ones(5)}, "too short"),
        ({"x": np.ones((800, 3))}, "transpose"),
        ({"x": np.ones((65, 100))}, "64"),
        ({"x": np.full(100, np.nan), "nan_policy": "omit"}, "missing"),
        ({"fs": 0}, "sampling rate"),
        ({"scale": 1e3}, "scale"),
        ({"sigma": 1e3}, "sigma"),
        ({"sigma": 1, "scale": 2}, "another name"),
        ({"band": (1, 9)}, "Nyquist"),
        ({"noise": -1}, "noise"),
        ({"ignore": np.ones(99)}, "same times"),
        ({"count": 33}, "at most 32"),
        ({"fundamental": (3, 1)}, "fundamental"),
        ({"fundamental": (3, 4), "band": (0, 2)}, "widen band"),
        ({"expect": [Expect(fundamental=(6, 8))]}, "Nyquist"),
        ({"expect": [Expect(near=np.ones(7))]}, "7"),
        ({"expect": [Expect(near=2)], "count": 1}, "count"),
        ({"expect": [Expect(near=2, fundamental=(3, 4))]}, "near"),
        ({"expect": [(1, 2)]}, "Expect"),
        ({"expect": []}, "expect"),
        ({"effort": {"without": ["guessing"]}}, "Choose from"),
        ({"prices": {"source": -1}}, "prices.source"),
        ({"constants": {"ridge": {}}}, "ridges"),
        ({"constants": {"ridges": 3}}, "mapping"),
        ({"constants": {"ridges": {"max_snr": 0}}}, "constants.ridges.max_snr"),
        ({"constants": {"pulses": {"any_rhythm_penalty": [1, 2]}}}, "a list like"),
        ({"constants": {"priors": {"damping": 1.5}}}, "damping must be at most 1"),
        ({"constants": {"preparation": {"window_samples": 8}}}, "at least 64"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        tycoon.track_transform(**{"x": tone(1), "fs": FS} | changes)
