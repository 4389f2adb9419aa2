"""What figure.png shows."""

from pathlib import Path

import numpy as np
import PIL.Image

from experiments.analyze.figure import layout
from tests.experiments.analyze.support import run_echo


def test_the_figure_draws_orders_against_the_rate_and_marks_doubts(with_figure, monkeypatch):
    drawn, draw = [], layout.draw_figure
    monkeypatch.setattr(layout, "draw_figure", lambda *given: drawn.append(draw(*given)) or drawn[0])
    run_echo("a.npz --near shaft --orders 1 2.5 --near 70 --set doubted=[1] --log-frequency --format pdf svg")
    axes = {ax.get_title(): ax for ax in drawn[0].axes}
    lines = axes["Orders of source 1"].get_lines()
    assert [line.get_label() for line in lines] == ["1", "2.5"]
    rate, amplitude = lines[1].get_xydata()[np.arange(1200) // 300 != 1].T
    np.testing.assert_allclose(amplitude, rate / 20)
    picture = axes["analyze_echo.echo"]
    assert picture.get_yscale() == "log" and picture.patches[0].get_bbox().extents.tolist() == [0, 20, 4, 40]
    assert Path("out/figure.pdf").read_bytes()[:4] == b"%PDF" and "<svg" in Path("out/figure.svg").read_text()


def test_a_figure_for_print_is_as_wide_as_asked(with_figure):
    run_echo("a.npz --width 8.8cm")
    assert PIL.Image.open("out/figure.png").width == int(8.8 / 2.54 * 300)
