import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from tycoon import Component, FrequencyCurve, TimeFrequency

GOOD = {"times": [0, 1, 2], "freqs": [1, 10], "power": np.ones((2, 3))}


def drawn(power, **options):
    rows, columns = power.shape
    ax = TimeFrequency(np.arange(columns), np.arange(rows), power).plot(Figure().subplots(), **options)
    (mesh,) = ax.collections
    return mesh.norm(mesh.get_array())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"times": [[0, 1, 2]]}, "times must be a one-dimensional"),
        ({"times": [0, 1, np.nan]}, "times holds NaN"),
        ({"freqs": [10, 1]}, "freqs must be strictly ascending"),
        ({"freqs": []}, "freqs must be"),
        ({"power": np.ones((3, 2))}, "transpose"),
        ({"power": np.full((2, 3), np.inf)}, "power holds NaN or infinity"),
        ({"power": np.full((2, 3), 1j)}, "power must be real"),
        ({"power": -np.ones((2, 3))}, "decibels"),
        ({"coefficients": np.ones((2, 2))}, "coefficients has shape"),
    ],
)
def test_a_malformed_picture_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        TimeFrequency(**{**GOOD, **change})


def test_reconstruction_sums_the_rows_near_a_curve():
    tfr = TimeFrequency(**GOOD, coefficients=np.array([[1, 2, 3], [10, 20, 30]]) + 1j)
    assert_allclose(tfr.reconstruct(), [11, 22, 33])
    assert_allclose(tfr.reconstruct([1.5, np.nan, 9], 2), [1, 0, 30])
    with pytest.raises(ValueError, match="one for each time"):
        tfr.reconstruct([1, 2], 2)
    with pytest.raises(ValueError, match="half_width"):
        tfr.reconstruct(1)


def test_without_coefficients_only_components_can_rebuild_the_signal():
    parts = [Component([1, 2], [1, 1], 1.0, first, 3) for first in (0, 1)]
    assert_allclose(TimeFrequency(**GOOD, components=parts).reconstruct(), [1, 3, 2])
    with pytest.raises(ValueError, match="no coefficients"):
        TimeFrequency(**GOOD).reconstruct()


def test_the_plot_clips_the_top_thousandth():
    power = np.arange(10_000.0).reshape(100, 100)
    power[-1, -1] = 1e9
    assert_allclose(drawn(power), np.minimum(power / 9989.001, 1))
    assert_allclose(drawn(power, clip=1), power / 1e9)
    with pytest.raises(ValueError, match="quantile"):
        drawn(power, clip=99.9)


def test_a_lone_cell_shows_in_a_picture_wider_than_the_screen():
    power = np.zeros((4, 20_000))
    power[2, 12_345] = 1e-40
    shown = drawn(power)
    assert shown.shape[1] < 1000
    assert shown.max() == shown.sum() == 1


def test_bare_arrays_are_not_components():
    with pytest.raises(ValueError, match=r"tycoon\.Component"):
        TimeFrequency([0, 1], [0, 1], np.ones((2, 2)), components=[np.ones(2)])


def test_a_signed_distribution_gets_its_own_advice():
    with pytest.raises(ValueError, match=r"Wigner-Ville.*np\.maximum\(power, 0\)"):
        TimeFrequency(**{**GOOD, "power": [[1, -0.2, 1], [1, 1, 1]]})


def test_a_complex_signal_is_rebuilt_whole():
    cells = np.array([[1, 2, 3], [10, 20, 30]]) + 1j
    signed = TimeFrequency(**{**GOOD, "freqs": [-1, 10]}, coefficients=cells)
    assert_allclose(signed.reconstruct(), [11 + 2j, 22 + 2j, 33 + 2j])
    assert_allclose(TimeFrequency(**GOOD, coefficients=cells, real=False).reconstruct(1, 1), cells[0])


def test_a_component_with_channels_keeps_one_frequency_and_phase():
    turning = np.exp(-0.5j * np.arange(3))
    part = Component(
        [0 * turning, 2 * turning], [-1, -1, -1], 4 * np.pi, 1, 4, real=False, ridge_sd=[1, 2, 3]
    )
    assert_allclose(part.signal, [[0, 0, 0, 0], [0, *(2 * turning)]])
    assert_allclose(part.phase, [np.nan, 0, -0.5, -1], atol=1e-12)
    assert_allclose(part.frequency_sd, [np.nan, 1, 2, 3])
    assert part.energy == pytest.approx(12)
    assert part.amplitude_sd.shape == (2, 4)
    assert np.isnan(part.amplitude_sd).all()


@pytest.mark.parametrize(
    ("times", "frequency", "cause"),
    [([1, 0], [1, 1], "ascending"), ([0, 1], [1], "one for each time"), ([0, 1], [1, np.inf], "use NaN")],
)
def test_a_malformed_curve_is_refused(times, frequency, cause):
    with pytest.raises(ValueError, match=cause):
        FrequencyCurve(times, frequency)


@pytest.mark.parametrize("scale_first", [False, True])
def test_the_picture_shows_on_a_logarithmic_axis(scale_first):
    freqs = np.linspace(0, 1000, 401)
    ax = Figure().subplots()
    if scale_first:
        ax.set_yscale("log")
    TimeFrequency([0, 1], freqs, np.outer(freqs == 100, [1, 1])).plot(ax).set_yscale("log")
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, 0]
    (column, line), (_, blank) = ax.transData.transform([(0.5, 100), (0.5, 20)]).astype(int)
    assert pixels[line - 1 : line + 2, column].min() < 100 and pixels[blank, column] == 255
    assert 0.05 < ax.get_ylim()[0] <= 2.5


def test_a_notebook_gets_the_doubts_the_picture_and_a_table():
    tone = Component(np.full(4, 2.0), [5, 6, 7, 9], fs=2, first=1, length=6)
    result = TimeFrequency(**GOOD, components=[tone])
    result.doubts = ["a < b"]
    page = result._repr_html_()
    assert "a &lt; b" in page and "data:image/png" in page and "<td>6.5</td>" in page
    assert result.to_dataframe().loc[0].tolist() == [0.5, 2, 6.5, 5, 9, 16]
    assert result.to_dataframe(hop=2)[["time_s", "frequency_hz"]].to_numpy().tolist() == [[0.5, 5], [1.5, 7]]
    with pytest.raises(ValueError, match="separates nothing"):
        TimeFrequency(**GOOD).to_dataframe()


def test_importing_the_package_loads_no_library():
    code = "import sys, tycoon; assert 'numpy' not in sys.modules"
    code += "; tycoon.checks.signal, tycoon.track_transform"
    code += "; assert not {'pandas', 'matplotlib', 'tycoon.io'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])


def test_the_plot_in_decibels_and_its_inset():
    power = np.outer(10.0 ** -np.arange(8), np.ones(10))
    assert_allclose(drawn(power, db=40, clip=1)[:, 0], [1, 0.75, 0.5, 0.25, 0, 0, 0, 0], atol=1e-12)
    tfr = TimeFrequency(np.arange(10), np.arange(8), power)
    (inset,) = tfr.plot(Figure().subplots(), clip=1, inset=(6, 8, 1, 2)).child_axes
    assert (inset.get_xlim(), inset.get_ylim()) == ((6, 8), (1, 2))
    assert_allclose(inset.collections[0].get_array()[:, 0], [1, 0.1, 0.01])
    with pytest.raises(ValueError, match="inset must be"):
        tfr.plot(Figure().subplots(), inset=(8, 6, 1, 2))
