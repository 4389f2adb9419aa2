"""One report, of methods with awkward names, read back through each of its formats."""

import csv
import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import PIL.Image
import pytest
from scipy import stats

from experiments import cli, results

NAMES = ["a_b & <c>", r"=_$\x$ 5% #{é}|*σ* 漢", "[broken]"]
LEVELS = ["-5", "10"]
SCORES = np.random.default_rng(0).uniform(1, 9, (2, 2, 4))


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


def stored():
    entry = {"name": "D", "label": "D", "params": {}}
    method = {
        "params": {},
        "settings": {},
        "tuned": [],
        "quoted": None,
        "true_noise": None,
        "yardstick": False,
    }
    layout = [["signal:frequency"], [NAMES[0], f"{NAMES[0]}:truth", "absent"], [f"{NAMES[0]}:chirp"]]
    config = {
        "profile": False,
        "quoted_metric": "D",
        "tune": {"realizations": 1},
        "figures": {"mine": layout},
    }
    manifest = {
        "name": "odd",
        "config": config | {"description": "<script>document.title = 'ran'</script>"},
        "columns": ["snr_db"],
        "reference": NAMES[0],
        "conditions": [{"settings": {"snr_db": level}, "signal": entry, "noise": entry} for level in LEVELS],
        "methods": [method | {"name": name, "label": name} for name in NAMES],
        "metrics": [entry | {"higher_is_better": False}],
    }
    tables = {name: [] for name in results.TABLES}
    for (level, index, realization), value in np.ndenumerate(SCORES):
        place = {"method": NAMES[index], "snr_db": LEVELS[level], "realization": realization}
        tables["scores"].append(place | {"metric": "D", "value": float(value)})
        tables["timings"].append(place | {"quantity": "cpu_seconds", "value": 0.5 + index})
    tables["failures"].append({"method": NAMES[2], "snr_db": "10", "realization": 0, "error": "x < y_1"})
    times = np.arange(20.0)
    wave = np.sin(times)
    signal = {"times": times, "given": wave, "frequencies": wave[None] + 5, "chirps": wave[None]}
    picture = {"times": times, "freqs": times / 2, "greys": np.eye(20, dtype=np.uint8), "chirp": wave}
    arrays = {f"0.signal.{k}": v for k, v in signal.items()} | {f"0.0.{k}": v for k, v in picture.items()}
    return results.Results(manifest, tables, arrays)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    results.write(stored(), folder)
    assert cli.main(["report", str(folder)]) == 0
    return folder


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_summary_and_tests_agree_with_the_scores(folder):
    first, second, *_, broken = table(folder / "summary.csv")
    assert (float(first["mean"]), float(first["sd"])) == pytest.approx(
        (SCORES[0, 0].mean(), SCORES[0, 0].std(ddof=1))
    )
    assert (second["method"], second["snr_db"]) == (f"'{NAMES[1]}", "-5")
    assert (broken["n"], broken["failed"], broken["mean"]) == ("0", "1", "")
    expected = [stats.ttest_rel(*pair).statistic for pair in SCORES]
    assert [float(row["t"]) for row in table(folder / "tests.csv")] == pytest.approx(expected)
    assert json.loads((folder / "metrics.json").read_bytes())[NAMES[1]]["D"] == pytest.approx(
        SCORES[:, 1].mean(), 1e-4
    )


def test_markdown_shows_names_as_text_in_ranked_order(folder):
    lines = (folder / "table.md").read_text(encoding="utf-8").splitlines()
    rows = [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines if line.startswith("|")][2:5]
    assert not any("<" in line for line in lines)
    order = [*np.argsort(SCORES.mean(axis=2).argsort().mean(axis=0), kind="stable"), 2]
    assert [html.unescape(re.sub(r"\\(.)", r"\1", row[0])).strip() for row in rows] == [
        NAMES[i] for i in order
    ]


@needs("pdflatex")
@pytest.mark.parametrize("source", ["table.tex", "paper.tex"])
def test_latex_compiles_alone_and_inside_a_paper(folder, tmp_path, source):
    shutil.copy(folder / "table.tex", tmp_path)
    paper = r"\documentclass{article}\usepackage{booktabs}"
    paper += r"\begin{document}\input{table}\typeout{AFTER}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", source]
    log = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert "Output written" in log
    assert ("AFTER" in log) == (source == "paper.tex")


@needs("chromium")
def test_a_browser_shows_the_page_from_one_file(folder, tmp_path):
    probe = "<script>onload = () => document.title += [...document.images].map(i => i.naturalWidth)</script>"
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)', page))
    (tmp_path / "page.html").write_text(page + probe, encoding="utf-8")
    off = ("gpu", "quic", "background-networking", "component-update", "sync")
    flags = [
        "--headless",
        "--no-first-run",
        f"--user-data-dir={tmp_path}",
        *(f"--disable-{each}" for each in off),
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags, "--dump-dom", (tmp_path / "page.html").as_uri()]
    shown = subprocess.run(command, check=True, capture_output=True, encoding="utf-8", timeout=90).stdout
    assert "<title>odd1100,1100,1100,1100,1100</title>" in shown
    assert "<td>a_b &amp; &lt;c&gt;</td>" in shown


def test_a_new_report_replaces_our_figures_and_keeps_the_users(folder, tmp_path):
    names = {path.stem for path in (folder / "figures").iterdir()}
    assert names == {"curve_snr_db", "distributions", "accuracy_time", "mine", "pictures"}
    copy = shutil.copytree(folder, tmp_path / "copy")
    PIL.Image.new("L", (2, 2)).save(copy / "figures/own.png")
    (copy / "pictures.npz").unlink()
    assert cli.main(["report", str(copy)]) == 0
    assert {path.stem for path in (copy / "figures").iterdir()} == names - {"mine", "pictures"} | {"own"}
    assert (copy / "table.tex").read_bytes() == (folder / "table.tex").read_bytes()


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("manifest.json", '{"format": 99}', "format 99"),
        ("manifest.json", "{", "manifest.json"),
        ("scores.csv", "", "scores.csv"),
        ("scores.csv", "method,realization,metric,value,snr_db\na,0,D,high,10", "scores.csv"),
        ("pictures.npz", "PK\x03\x04", "pictures.npz"),
    ],
)
def test_a_damaged_folder_is_refused_with_its_report_intact(folder, tmp_path, capsys, name, content, said):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / name).write_text(content)
    assert cli.main(["report", str(copy)]) == 2
    assert said in capsys.readouterr().err
    assert (copy / "report.html").exists()
