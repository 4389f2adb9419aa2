"""view.html, in a browser."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.experiments.analyze.support import SWEEP, T, run_echo

PROBE = """<script>
const report = () => {
  if (!window.Bokeh?.documents[0]?.is_idle || players.some(player => !player.duration))
    return setTimeout(report, 50);
  document.querySelector('[data-shows="source 1"]').click();
  const plots = Bokeh.documents[0].roots()[0].children;
  const hidden = k => named(`source ${k}`).map(model => model.visible);
  document.title = JSON.stringify({
    title: document.title, zooms: new Set(plots.map(plot => plot.x_range)).size,
    first: hidden(0), second: hidden(1),
    seconds: players.map(player => player.duration), rates: [plots[2].y_range.start, plots[2].y_range.end],
    marks: named("doubts").length, bold: document.querySelectorAll("b, img").length,
  });
};
report();
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_browser_draws_the_page_from_one_file(with_page, tmp_path):
    name = "<img>$title.csv"
    np.savetxt(name, np.c_[T, SWEEP], delimiter=",", header="time,</script><b>x", comments="")
    run_echo(f"{name} --set doubted=[1]")
    page = Path("out/view.html").read_text(encoding="utf-8")
    assert not re.search(r'<(script|link|audio)[^<>]* (src|href)="(?!data:)', page)
    Path("page.html").write_text(page + PROBE, encoding="utf-8")
    off = ("gpu", "quic", "background-networking", "component-update", "sync")
    flags = [
        "--headless",
        "--no-first-run",
        f"--user-data-dir={tmp_path}",
        *(f"--disable-{each}" for each in off),
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        "chromium",
        *flags,
        "--virtual-time-budget=600000",
        "--dump-dom",
        (tmp_path / "page.html").as_uri(),
    ]
    shown = subprocess.run(command, check=True, capture_output=True, encoding="utf-8", timeout=90).stdout
    found = json.loads(re.search("<title>(.*?)</title>", shown)[1])
    assert (found["title"], found["bold"], found["zooms"], found["marks"]) == (
        "&lt;img&gt;$title.csv",
        0,
        1,
        2,
    )
    assert set(found["first"]) == {True} and set(found["second"]) == {False}
    assert found["seconds"] == pytest.approx([0.6] * 4, abs=0.15)
    assert found["rates"][0] < 30 < found["rates"][1]
