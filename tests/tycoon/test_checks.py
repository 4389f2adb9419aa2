import numpy as np
import pytest

from tycoon import checks


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (np.ones(20, complex), {}, "real ones only"),
        (np.ones((2, 20)), {}, "pass one channel"),
        (np.ones((20, 2)), {"max_channels": 64}, "transposed"),
        (np.ones((5, 20)), {"max_channels": 4}, "limit is 4"),
        (np.ones((0, 20)), {"max_channels": 4}, "must have shape"),
        ([[1] * 20, [np.nan] + [np.inf] * 19], {"max_channels": 4, "allow_nan": True}, "1 of channel 1"),
    ],
)
def test_a_signal_that_the_method_cannot_take_is_refused(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        checks.signal(x, 1, **options)


def test_masked_samples_are_missing_ones():
    samples, _ = checks.signal(np.ma.masked_equal(np.arange(20), 3), 1, allow_nan=True)
    assert np.flatnonzero(np.isnan(samples)).tolist() == [3]


def test_only_a_signed_band_reaches_below_zero():
    assert checks.band(None, 10, signed=True) == (-5, 5)
    assert checks.band((-2, 1), 10, signed=True) == (-2, 1)
    with pytest.raises(ValueError, match="0 <= low"):
        checks.band((-2, 1), 10)
