"""Writing the whole report of a stored run."""

import json
from collections.abc import Collection
from pathlib import Path

from experiments import catalog
from experiments.report import output
from experiments.report.figures.formats import FigureFormat
from experiments.report.markup import latex, text
from experiments.report.page import document
from experiments.report.statistics.summary import Summary
from experiments.report.tables import contents
from experiments.stored import atomic, results


def build(
    folder: Path,
    formats: object = None,
    width: object = None,
    quiet: bool = False,
    columns: Collection[str] | None = None,
    inset: list[float] | None = None,
) -> None:
    """Write every derived file and print the main tables. The figures, slowest and frailest, come last."""
    stored = results.read(folder)
    config = stored.manifest["config"]
    config["inset"] = inset or config.get("inset")
    figure_format = FigureFormat.parse(formats or config["figure_formats"], width or config["figure_width"])
    is_published = folder.resolve() == (catalog.PUBLISHED / stored.manifest["name"]).resolve()
    summary = Summary(stored, columns, None if is_published else folder)
    main, further = contents.make_tables(summary)
    if not quiet:
        worst = [table for table in further if table.section == ("worst", summary.reference)]
        print("", *map(text.to_plain, main + worst), sep="\n", flush=True)
    title = stored.manifest["name"], str(config["description"])
    each_table = latex.to_files(title[0], main + further, figure_format.inches)
    texts = {f"{name}.csv": results.as_csv(frame) for name, frame in summary.frames().items()}
    texts |= {f"tables/{name}.tex": source for name, source in each_table.items()}
    texts["metrics.json"] = json.dumps(summary.dvc_metrics(), indent=1, ensure_ascii=False) + "\n"
    texts["table.md"] = text.to_markdown(*title, main + further)
    texts["table.tex"] = latex.to_document(each_table)
    output.remove_report(folder)
    output.write(folder, texts)

    from experiments.report.figures import rendering

    images = rendering.render(summary, figure_format)
    output.write(
        folder,
        {
            f"figures/{name}.{kind}": each.files[kind]
            for name, each in images.items()
            for kind in figure_format.formats
        },
    )
    atomic.write(folder / "report.html", document.to_html(summary, main, further, images))
    if not quiet:
        print(f"Tables, figures and report.html are in {folder}")
