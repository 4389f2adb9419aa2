"""One report, of methods with awkward names, read back through each of its formats."""

import html
import json
import re
import shutil
import subprocess

import numpy as np
import PIL.Image
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy import ndimage, stats

from experiments import catalog, cli
from experiments.report import output, wording
from experiments.report.figures import pictures, rendering
from experiments.report.markup import latex
from experiments.report.statistics.summary import Summary
from experiments.report.tables import ranks as rank_tables
from experiments.report.tables.table import Table
from experiments.stored import results
from tests.experiments.report.support import LEVELS, NAMES, SCORES, SIGNALS, stored, table


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    results.write(stored(), folder)
    assert cli.main(["report", str(folder)]) == 0
    return folder


def test_summary_and_tests_agree_with_the_scores(folder):
    first, second, *_, broken = (row for row in table(folder / "summary.csv") if row["metric"] == "D")
    expected = SCORES[0, 0, 0].mean(), SCORES[0, 0, 0].std(ddof=1)
    assert (float(first["mean"]), float(first["sd"])) == pytest.approx(expected)
    assert (second["method"], second["snr_db"]) == (f"'{NAMES[1]}", "-5")
    assert (broken["n"], broken["failed"], broken["complete"]) == ("3", "1", "False")
    pairs = [(each[0], other) for each in SCORES.reshape(6, 3, 4) for other in each[1:]]
    expected = [stats.ttest_rel(*pair, nan_policy="omit").statistic for pair in pairs]
    tests = [row for row in table(folder / "tests.csv") if row["metric"] == "D"]
    assert [float(row["t"]) for row in tests] == pytest.approx(expected)
    friedman = table(folder / "signal_tests.csv")[0]
    assert friedman["noise"] == "White at -5 dB"
    assert float(friedman["p"]) == pytest.approx(stats.friedmanchisquare(*SCORES[0].mean(axis=2).T).pvalue)


def test_the_headline_has_no_incomplete_mean_and_pools_only_what_may_be(folder):
    means = json.loads((folder / "metrics.json").read_bytes())
    assert means[NAMES[1]]["D"] == pytest.approx(SCORES[:, :, 1].mean(), 1e-4)
    assert means[NAMES[2]]["D"] is None
    assert means[NAMES[2]]["Hz"]["snr_db=10 signal=saw"] is None
    assert means[NAMES[2]]["Hz"]["snr_db=-5 signal=saw"] == pytest.approx(SCORES[0, 2, 2].mean(), 1e-4)


def test_markdown_ranks_each_noise_apart_with_an_incomplete_mean_marked_and_last(folder):
    text = (folder / "table.md").read_text(encoding="utf-8")
    headings = re.findall("^## .*", text, re.MULTILINE)
    assert len(set(headings)) == len(headings)
    assert "<" not in text
    assert text.count("## Means over 3 signals") == 2
    for level, section in enumerate(text.split("\n## Means over")[1:]):
        section = section.partition("\n## ")[0]
        lines = [line for line in section.splitlines() if line.startswith("|")]
        header, _, *rows = ([cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines)
        assert "Hz" not in header
        assert "too few signals" in section
        shown = {html.unescape(re.sub(r"\\(.)", r"\1", row[0])): row[1:4] for row in rows}
        ranks = stats.rankdata(np.nan_to_num(SCORES[level].mean(axis=2), nan=99), axis=1).mean(axis=0)
        assert list(shown) == [NAMES[index] for index in np.argsort(ranks, kind="stable")]
        assert [float(shown[name][0]) for name in NAMES] == pytest.approx(ranks, abs=0.005)
        for rank, interval, _ in shown.values():
            low, high = map(float, interval.split(" to "))
            assert 1 <= low <= round(float(rank), 1) <= high <= 3
        assert "No winner" in section
        assert [shown[name][2].endswith("†") for name in NAMES] == [False, False, level == 1]


def test_each_table_has_a_file_a_label_and_bold_only_where_tests_show_a_lead(folder):
    texts = {path.stem: path.read_text() for path in (folder / "tables").iterdir()}
    assert len(texts) == (folder / "table.md").read_text(encoding="utf-8").count("\n## ")
    assert all(rf"\label{{tab:odd:{name}}}" in text and r"\caption" in text for name, text in texts.items())
    winners = 0
    for level, signal in np.ndindex(2, 3):
        best, *others = sorted((each for each in SCORES[level, signal] if each.sum() > 0), key=np.mean)
        p_values = sorted((stats.ttest_rel(best, each).pvalue for each in others), reverse=True)
        wins = all(p * rank < 0.05 for rank, p in enumerate(p_values, 1))
        text = texts[f"{SIGNALS[signal]}-white-at-{LEVELS[level].replace('-', 'minus')}-db"]
        bold = list(map(float, re.findall(r"boldmath ([\d.]+)", text)))
        assert bold == pytest.approx([best.mean()] * 2 * wins, abs=0.005)
        winners += wins
    assert 0 < winners < 6


@needs("pdflatex")
@pytest.mark.parametrize("source", ["table.tex", "paper.tex"])
def test_latex_compiles_alone_and_inside_a_paper(folder, tmp_path, source):
    shutil.copy(folder / "table.tex", tmp_path)
    paper = r"\documentclass{article}\usepackage{booktabs}"
    inputs = [rf"\input{{{path}}}\clearpage" for path in (folder / "tables").iterdir()]
    paper += rf"\begin{{document}}{''.join(inputs)}\input{{table}}\typeout{{AFTER}}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", source]
    log = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert "Output written" in log
    assert ("AFTER" in log) == (source == "paper.tex")


def test_holms_adjustment_covers_the_comparisons_that_are_shown(folder):
    pairs = [row for row in table(folder / "signal_tests.csv")[:4] if row["test"] == "wilcoxon"]
    own = [row for row in pairs if row["method"] == NAMES[0]]
    smallest = min(float(row["p"]) for row in own)
    assert min(float(row["p_holm"]) for row in own) == 2 * smallest
    assert min(float(row["p_holm_all_pairs"]) for row in own) == 3 * smallest


def test_a_choice_of_methods_signals_and_columns_is_a_report_of_its_own(
    folder, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(rendering, "render", lambda *_: {})
    command = ["report", str(folder), "--out", str(tmp_path), "--methods", NAMES[2], NAMES[1]]
    assert cli.main([*command, "--signals", "square", "sine", "--columns", "D", "--reference", NAMES[1]]) == 0
    header = capsys.readouterr().out.partition("Means over 2 signals: White at 10 dB\n")[2].splitlines()
    assert header[0].split() == ["Method", "D"]
    assert header[2].split() == [NAMES[2], wording.format_number(SCORES[1, :2, 2].mean())]
    beaten = (tmp_path / "table.md").read_text(encoding="utf-8").partition("## Where a rival beats =")[2]
    assert f"{SCORES[0, 1, 1].mean():.2f} against {SCORES[0, 1, 2].mean():.2f}" in beaten
    for wrong in ("--signals=sin", "--columns=rnak", "--metrics=d", f"--reference={NAMES[0]}"):
        assert cli.main([*command, wrong]) == 2
        assert "Choose from" in capsys.readouterr().err


@pytest.fixture(scope="module")
def leaderboard():
    return Summary(results.read(catalog.stored_run("leaderboard")))


@needs("pdflatex")
def test_the_leaderboards_tables_fit_a_narrow_column_without_shrinking(leaderboard, tmp_path):
    # The first ranking by the main metric, and the first by another.
    tables = [rank_tables.table(leaderboard, leaderboard.rankings[index]) for index in (0, 3)]
    texts = latex.to_files("leaderboard", tables, 8.5 / 2.54).values()
    # Without graphicx nothing is shrunk, and LaTeX reports what sticks out.
    paper = r"\documentclass{article}\usepackage{booktabs}\setlength{\textwidth}{8.5cm}\begin{document}"
    (tmp_path / "paper.tex").write_text(paper + r"\clearpage".join(texts) + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert max(map(float, re.findall(r"hbox \(([\d.]+)pt too wide", log)), default=0) < 0.05 * 242
    assert "Float too large" not in log


def test_a_steep_line_one_cell_wide_prints_without_a_gap():
    columns = np.arange(800)
    greys = np.zeros((401, 800), np.uint8)
    greys[np.rint(200 + 100 * np.sin(columns / 20)).astype(int), columns] = 24
    figure = Figure((3.3, 2), dpi=200)
    ax = figure.add_subplot()
    pictures._draw_greys(ax, {"times": columns, "freqs": np.arange(401), "greys": greys})
    ax.set_axis_off()
    (canvas := FigureCanvasAgg(figure)).draw()
    assert ndimage.label(np.asarray(canvas.buffer_rgba())[..., 0] < 64, np.ones((3, 3)))[1] == 1


def test_a_new_report_has_the_chosen_width_replaces_our_figures_and_keeps_the_users(folder, tmp_path):
    names = {path.stem for path in (folder / "figures").iterdir()}
    charts = {
        "curve_snr_db",
        "curve_snr_db_Hz",
        "distributions",
        "accuracy_time",
        "heat_map_1",
        "heat_map_2",
        "critical_difference_1",
        "critical_difference_2",
    }
    assert names == charts | {"mine", "pictures"}
    copy = shutil.copytree(folder, tmp_path / "copy")
    PIL.Image.new("L", (2, 2)).save(copy / "figures/own.png")
    (copy / "tables/failures.tex").write_text("edited")
    (copy / "pictures.npz").unlink()
    assert cli.main(["report", str(copy), "--format", "pdf", "svg", "--width", "3.5in"]) == 0
    expected = {f"{name}.{kind}" for name in charts for kind in ("pdf", "svg")} | {"own.png"}
    assert {path.name for path in (copy / "figures").iterdir()} == expected
    svg = (copy / "figures/curve_snr_db.svg").read_text(encoding="utf-8")
    assert 'width="252pt"' in svg and "SNR (dB)" in svg and "snr_db" not in svg
    assert b"/MediaBox [ 0 0 252 " in (copy / "figures/curve_snr_db.pdf").read_bytes()
    assert (copy / "table.md").read_bytes() == (folder / "table.md").read_bytes()
    assert (copy / "tables/failures.tex").read_text() == "edited"
    output.store(stored(), copy)
    assert [path.name for path in (copy / "figures").iterdir()] == ["own.png"]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("manifest.json", '{"format": 99}', "format 99"),
        ("manifest.json", "{", "manifest.json"),
        ("scores.csv", "", "scores.csv"),
        (
            "scores.csv",
            "method,realization,metric,value,snr_db,signal\n[broken],0,D,high,10,saw",
            "scores.csv",
        ),
        ("pictures.npz", "PK\x03\x04", "pictures.npz"),
    ],
)
def test_a_damaged_folder_is_refused_with_its_report_intact(folder, tmp_path, capsys, name, content, said):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / name).write_text(content)
    assert cli.main(["report", str(copy)]) == 2
    assert said in capsys.readouterr().err
    assert (copy / "report.html").exists()


@needs("pdflatex")
def test_long_prose_is_split_to_fit_the_page(tmp_path):
    rows = [[f"Signal {index}", "sigma_samples = 192; " * 20] for index in range(12)]
    table = Table.of_prose("Tuned settings", ["Signal", "Chosen"], rows)
    (text,) = latex.to_files("odd", [table]).values()
    paper = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{text}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    assert "Float too large" not in log
    assert text.count("Signal 11") == 1


def test_latex_spells_units_and_every_character_of_our_configs():
    ours = "".join(path.read_text(encoding="utf-8") for path in catalog.CONF.rglob("*.yaml"))
    table = Table.of_prose("Units", ["Unit"], [["Hz², f₁, µV·s⁻¹"], ["".join(sorted(set(ours)))]])
    (text,) = latex.to_files("odd", [table]).values()
    assert r"Hz\textsuperscript{2}, f\textsubscript{1}, $\mu$V$\cdot$s\textsuperscript{$-$}" in text
    assert "(U+" not in text


def test_pictures_for_a_narrow_column_fit_the_page(leaderboard):
    sheets = {name: figure for name, _, figure in pictures.draw_first_realizations(leaderboard, 3.35)}
    assert max(figure.get_figheight() for figure in sheets.values()) <= 9.5
    titles = [ax.get_title() for figure in sheets.values() for ax in figure.axes]
    wide = [figure for _, _, figure in pictures.draw_first_realizations(leaderboard, 10)]
    assert len(wide) < len(sheets) and titles == [ax.get_title() for figure in wide for ax in figure.axes]
