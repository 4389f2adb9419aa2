"""What a method is given: its samples, and what it is told of the signal."""

from types import SimpleNamespace

import numpy as np
import pytest

from experiments import catalog
from experiments.catalog import Entry
from experiments.metrics.rates import hits
from experiments.run.cells import inputs, returned
from experiments.run.cells.inputs import Inputs
from experiments.signals import ReferenceRate, Signal
from tycoon import Expect, TimeFrequency

EXPECT = Expect((1, 2)), Expect((2, 4), orders=[1, 3.5])
TWO = Signal(np.zeros(100), 10, (), {}, ReferenceRate([0], [10], [3]), (2, 4), 1, expect=EXPECT, scored=1)


def with_sources(truth, *sources):
    result = TimeFrequency(truth.times, [0, 1], np.ones((2, truth.length)))
    result.sources = [SimpleNamespace(frequency=rate, present=present) for rate, present in sources]
    return result


def solver(x, fs, expect=None, fundamental=None, count=None):
    pass


def ridge(x, fs, fundamental=None, orders=None):
    pass


def test_no_two_seeds_realizations_or_streams_share_a_draw():
    signal, noise = catalog.load("signal", "two_component"), catalog.load("noise", "white")
    draws = [inputs.draw(signal, noise, *np.unravel_index(n, (2, 2, 2))) for n in range(8)]
    assert len({truth.samples[300] for truth, _ in draws}) == 8
    assert len({round((x - truth.samples)[0] / (x - truth.samples)[1], 6) for truth, x in draws}) == 8


@pytest.mark.parametrize(
    ("config", "told"),
    [
        ({"_target_": solver}, {"expect": EXPECT}),
        ({"_target_": solver, "count": 2}, {"fundamental": (2, 4)}),
        ({"_target_": solver, "expect": [Expect(near=3)]}, {}),
        ({"_target_": solver, "_told_": ["fundamental"]}, {"fundamental": (2, 4)}),
        ({"_target_": solver, "_told_": []}, {}),
        ({"_target_": ridge}, {"fundamental": (2, 4), "orders": (1, 3.5)}),
    ],
)
def test_expect_goes_in_place_of_the_range_and_only_then_chooses_the_scored_source(config, told):
    given = Inputs.of(Entry.from_config("method", "mine", config), TWO, TWO.samples)
    assert given.told == told
    second_is_right = with_sources(TWO, (np.full(100, 1.5), None), (np.full(100, 3.0), None))
    assert hits(second_is_right, given.truth) == ("expect" in told)


def test_a_finer_axis_is_pooled_onto_the_common_one_and_a_band_is_set():
    truth, samples = inputs.draw(catalog.load("signal", "oversampled"), catalog.load("noise", "none"), 0, 0)
    assert inputs.Inputs.of(catalog.load("method", "stft"), truth, samples, True).told == {"band": (0, 125)}
    fine = TimeFrequency([0], [2.4, 2.5, 2.6, 7.0], [[1], [2], [3], [4]])
    pooled = returned.no_finer_than(101, fine, truth)
    assert (list(pooled.freqs), list(pooled.power[:, 0])) == ([2.5, 7.5], [6, 4])
