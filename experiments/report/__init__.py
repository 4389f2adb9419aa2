"""Tables, figures and a web page, from a folder of stored results."""

import json
import sys
from pathlib import Path

from experiments import atomic, results
from experiments.look import FORMATS, Look
from experiments.report import latex, markup, page, tables
from experiments.report.summary import Summary

FILES = (
    "summary.csv",
    "tests.csv",
    "signal_tests.csv",
    "metrics.json",
    "table.md",
    "table.tex",
    "report.html",
)
# Written into each figure, so that old ones can be removed without touching a user's own.
_MARK = "tycoon report"
_MARKS = {"png": f"Software\0{_MARK}", "pdf": f"/Creator ({_MARK})", "svg": f"<dc:title>{_MARK}</dc:title>"}


def store(run: results.Results, folder: Path) -> None:
    """Write a run's own files, and delete any report of the run that they replace."""
    results.write(run, folder)
    _remove(folder)


def build(folder: Path, formats: object = None, width: object = None, quiet: bool = False) -> None:
    """Write every derived file and print the main tables. The figures, slowest and frailest, come last."""
    stored = results.read(folder)
    config = stored.manifest["config"]
    look = Look.of(formats or config["figure_formats"], width or config["figure_width"])
    summary = Summary(stored)
    main, further = tables.of(summary)
    if not quiet:
        print("", *map(markup.plain, main), sep="\n", flush=True)
    title = stored.manifest["name"], str(config["description"])
    each_table = latex.files(title[0], main + further)
    texts = {f"{name}.csv": results.as_csv(frame) for name, frame in summary.files().items()}
    texts |= {f"tables/{name}.tex": text for name, text in each_table.items()}
    texts["metrics.json"] = json.dumps(summary.headline(), indent=1, ensure_ascii=False) + "\n"
    texts["table.md"] = markup.markdown(*title, main + further)
    texts["table.tex"] = latex.document(each_table)
    _remove(folder)
    _write(folder, texts)

    from experiments.report import figures

    images = figures.render(summary, look, _MARK)
    _write(
        folder,
        {
            f"figures/{name}.{kind}": each.files[kind]
            for name, each in images.items()
            for kind in look.formats
        },
    )
    atomic.write(folder / "report.html", page.html(*title, main, further, images, stored.manifest))
    if not quiet:
        print(f"Tables, figures and report.html are in {folder}")


def _write(folder: Path, contents: "dict[str, str] | dict[str, bytes]") -> None:
    for name, content in contents.items():
        if (folder / name).exists():
            print(f"{folder / name} is kept, as no report wrote it.", file=sys.stderr)
        else:
            atomic.write(folder / name, content)


def _remove(folder: Path) -> None:
    for name in FILES:
        (folder / name).unlink(missing_ok=True)
    marks = {f"figures/*.{kind}": _MARKS[kind] for kind in FORMATS} | {"tables/*.tex": latex.MARK}
    for pattern, mark in marks.items():
        for path in folder.glob(pattern):
            if mark.encode() in path.read_bytes():
                path.unlink()
