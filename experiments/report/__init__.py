"""Tables, figures and a web page, from a folder of stored results."""

import json
from pathlib import Path

from experiments import atomic, results
from experiments.report import markup, summary, tables

FILES = ("summary.csv", "tests.csv", "metrics.json", "table.md", "table.tex", "report.html")
# Written into each PNG, so that old figures can be removed without touching a user's own.
_MARK = "tycoon report"


def build(folder: Path) -> None:
    """Write every derived file and print the main tables. The figures, slowest and frailest, come last."""
    stored = results.read(folder)
    remove(folder)
    swept = stored.manifest["columns"]
    results.write_csv(folder / "summary.csv", [*summary.SUMMARY, *swept], summary.summary_rows(stored))
    results.write_csv(folder / "tests.csv", [*summary.TESTS, *swept], summary.test_rows(stored))
    atomic.write(
        folder / "metrics.json", json.dumps(summary.means(stored), indent=1, ensure_ascii=False) + "\n"
    )
    main, further = tables.of(stored)
    title = stored.manifest["name"], str(stored.manifest["config"]["description"])
    atomic.write(folder / "table.md", markup.markdown(*title, main + further))
    atomic.write(folder / "table.tex", markup.latex(main + further))
    print("", *map(markup.plain, main), sep="\n", flush=True)

    from experiments.report import figures, page

    images = figures.render(stored, _MARK)
    for name, image in images.items():
        atomic.write(folder / "figures" / f"{name}.png", image.png)
    atomic.write(folder / "report.html", page.html(*title, main, further, images, stored.manifest))
    print(f"Tables, figures and report.html are in {folder}")


def remove(folder: Path) -> None:
    """Delete an earlier report, which must not outlive the scores that it describes."""
    for name in FILES:
        (folder / name).unlink(missing_ok=True)
    for path in (folder / "figures").glob("*.png"):
        if f"Software\0{_MARK}".encode() in path.read_bytes():
            path.unlink()
