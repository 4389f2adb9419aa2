"""view.html as a reader uses it in a browser, against the recording and the tables beside it."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from experiments.analyze import main, read_sources
from experiments.analyze.page import data
from tests.experiments.analyze.support import SWEEP, T, run

FS = 250
# A pulse at irregular times, under mains hum. The sensor gives zeros from 50 to 58 s.
BEATS = np.cumsum(np.random.default_rng(0).uniform(0.75, 1.0, 95))
TIMES = np.arange(75 * FS) / FS
PULSE = np.exp(-(((TIMES[:, None] - BEATS) / 0.012) ** 2)).sum(axis=1) + 0.02 * np.sin(2 * np.pi * 50 * TIMES)
PULSE = np.where(abs(TIMES - 54) < 4, 0, PULSE + 0.01 * np.random.default_rng(1).standard_normal(len(TIMES)))


class Reader:
    """Plots are counted from the top, and places on them are in the units of their axes."""

    def __init__(self, page):
        self.page = page
        self.wait()

    def wait(self):
        self.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle && view && !isDrawingDue")
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def ask(self, plot, expression):
        """`shown` is Bokeh's view of the plot, and `drawn(name)` the data of one of its glyphs."""
        self.wait()
        return self.page.evaluate(
            f"""() => {{
                const plot = allPlots().at({plot}), shown = Bokeh.index.find_one(plot);
                const drawn = (name) => named(plot, name)[0].data_source.data;
                return {expression};
            }}"""
        )

    def limits(self, plot, axis):
        return self.ask(plot, f"[plot.{axis}_range.start, plot.{axis}_range.end]")

    def pixel(self, plot, time, height=None):
        y = "shown.frame.bbox.vcenter" if height is None else f"shown.frame.y_scale.compute({height})"
        box = "shown.el.getBoundingClientRect()"
        return self.ask(plot, f"[{box}.x + shown.frame.x_scale.compute({time}), {box}.y + {y}]")

    def point(self, *place):
        before = self.page.inner_text("#reading")
        self.page.mouse.move(*self.pixel(*place))
        self.page.wait_for_function("before => element('reading').textContent !== before", arg=before)
        return self.page.inner_text("#reading")

    def zoom(self, time, span):
        self.page.mouse.move(*self.pixel(0, time))
        while np.ptp(self.limits(0, "x")) > span:
            self.page.mouse.wheel(0, -400)
        return self.limits(0, "x")


def test_a_pulse_with_a_dropout_is_shown_as_it_was_analysed(with_page, visit):
    np.save("pulse.npy", PULSE)
    run(f"--fs {FS} --start 30", "pulse.npy")
    medians = read_sources("out/sources.csv").groupby("source")["frequency_hz"].median()
    table = read_sources("out/sources.csv").query("source == 1")
    assert not table.query("50 < time_s < 58")["present"].any() and table["present"].mean() > 0.5
    reader = Reader(page := visit(Path("out/view.html")))

    intervals = np.diff(BEATS)
    for k in (37, 44, 52, 75):
        reading = reader.point(-1, BEATS[k] + intervals[k] / 2)
        time, rate = map(float, re.search(r"^(\S+) s.*Source 1: (\S+) ± \S+ per minute", reading).groups())
        assert rate == pytest.approx(60 * np.interp(time, table["time_s"], table["frequency_hz"]), rel=1e-4)
        assert rate == pytest.approx(60 / intervals[k], rel=0.01)
    assert "Source 1: unsupported" in reader.point(-1, 54)
    assert reader.ask(-1, "[drawn('gaps').x0[0], drawn('gaps').x1[0]]") == pytest.approx([50, 58], abs=0.02)
    assert 55 < reader.limits(-1, "y")[0] < reader.limits(-1, "y")[1] < 85

    # Both fundamentals are in view, and harmonics come on request.
    low, high = reader.limits(1, "y")
    assert low < 1 and high > 50 and reader.ask(1, "drawn('fundamentals').ys.length") == len(medians)
    assert reader.ask(1, "drawn('harmonics').ys.length") == 0
    page.check("#show-harmonics")
    assert reader.ask(1, "drawn('harmonics').ys.length") > 10

    for number in medians.index[abs(medians - 50) > 1]:
        page.uncheck(f"#show-{number - 1}")
    assert reader.ask(-1, "drawn('rates').ys.length") == (abs(medians - 50) < 1).sum()
    assert 49 < reader.limits(-1, "y")[0] < reader.limits(-1, "y")[1] < 51
    assert reader.ask(-1, "plot.below[0].visible && plot.left[0].axis_label") == "Rate (Hz)"

    # Chromium remembers a switch about a second after it is set. The plot must agree either way.
    page.wait_for_timeout(1200)
    page.goto("data:text/html,elsewhere")
    page.go_back()
    drawn = reader.ask(-1, "drawn('rates').ys.length")
    assert drawn == sum(page.is_checked(f"#show-{number - 1}") for number in medians.index)

    assert "envelope" in reader.ask(0, "plot.title.text")
    start, end = reader.zoom(40, 4)
    assert "envelope" not in reader.ask(0, "plot.title.text")
    times, values = map(np.array, reader.ask(0, "[drawn('samples').x, drawn('samples').y]"))
    assert times[0] <= start and end <= times[-1]
    np.testing.assert_allclose(np.diff(values), np.diff(PULSE[np.rint(times * FS).astype(int)]), atol=1e-3)


def test_each_method_has_its_picture_and_the_page_says_what_it_lacks(with_page, visit, monkeypatch):
    monkeypatch.setattr(data, "MOST_VALUES", 6000)
    times = np.arange(12000) / 200
    np.save("my tone.npy", np.cos(2 * np.pi * 30 * times))
    run("--fs 200 --method stft analyze_mine.tone --set at=70 --band 0 100 --end 55", "my tone.npy")
    reader = Reader(page := visit(Path("out/view.html")))
    for plot, name, frequency in ((1, "STFT", 30), (2, "analyze_mine.tone", 70)):
        assert reader.ask(plot, "plot.title.text.text") == name
        row, rows = reader.ask(
            plot, "(i => [i.indexOf(0) / i.shape[1], i.shape[0]])(drawn('power').image[0])"
        )
        assert 100 * row / rows == pytest.approx(frequency, abs=5)
    assert re.search(r"analyze_mine.tone: \S+ Hz, 0 dB", reader.point(2, 20, 70))
    assert not page.inner_text("#command")

    start, end = reader.zoom(20, 2)
    assert reader.limits(2, "x") == [start, end] and "envelope" in reader.ask(0, "plot.title.text")
    assert "only an envelope over each 0.02 s" in page.inner_text("#limits")
    assert main(shlex.split(page.inner_text("#command"))[2:]) == 0
    (stored,) = map(np.load, Path("out").glob("*/tfr.npz"))
    assert stored["times"][[0, -1]] == pytest.approx([start, end], abs=0.01) and len(stored["methods"]) == 2


def test_the_stretch_in_view_is_played_and_a_click_seeks(with_page, visit):
    np.save("a.npy", np.cos(2 * np.pi * 300 * np.arange(60_000) / 1000))
    run("--fs 1000 --method analyze_mine.flat --band 0 500", "a.npy")
    reader = Reader(page := visit(Path("out/view.html")))
    start, end = reader.zoom(40, 20)
    cursor = "named(allPlots()[1], 'cursor')[0].location"
    page.evaluate(
        "() => { window.heard = []; players[0].ontimeupdate = e => heard.push(e.target.currentTime) }"
    )
    page.click("#play")
    page.wait_for_function(f"{cursor} > {start + 0.2}")
    page.mouse.click(*reader.pixel(1, end - 0.5))
    page.wait_for_function("players[0].paused")
    heard = np.array(page.evaluate("heard"))
    assert heard[0] == pytest.approx(start, abs=0.01) and end <= page.evaluate("players[0].currentTime") < 60
    assert np.diff(heard).max() > 2 and page.inner_text("#play") == "Play"


@pytest.mark.parametrize("phone", [False, True])
def test_plots_and_controls_fit_and_a_doubt_is_in_view_at_its_time(with_page, visit, phone):
    name = "<img>$title" + "long" * 20 + ".csv"
    np.savetxt(name, np.c_[T, SWEEP], delimiter=",", header="time,</script><b>x", comments="")
    run("--method analyze_echo.echo --band 0 25 --start 1 --set doubted=[0]", name)
    reader = Reader(page := visit(Path("out/view.html"), phone))
    assert page.title() == name and page.locator("body > * b, img").count() == 0
    assert "From 1 to 5 s" in page.inner_text("#doubts") and reader.limits(1, "y")[1] > 70
    assert reader.ask(1, "['left', 'right', 'top'].map(side => drawn('doubts')[side][0])") == [1, 5, 40]

    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    top, bottom = page.evaluate(
        "['header', 'footer'].map(each => document.querySelector(each).getBoundingClientRect())"
    )
    assert top["top"] == 0 and bottom["bottom"] <= page.viewport_size["height"]
    for plot, least in enumerate((50, 150, 100)):
        box, height = reader.ask(plot, "[shown.el.getBoundingClientRect(), shown.frame.bbox.height]")
        assert top["bottom"] <= box["top"] and box["bottom"] <= bottom["top"] + 1 and height > least
