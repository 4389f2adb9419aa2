"""The `report` command."""

from pathlib import Path
from typing import Any

from experiments import catalog
from experiments.errors import UserError, unknown
from experiments.report import build, output
from experiments.report.figures.formats import FigureFormat, check_inset
from experiments.report.tables import contents
from experiments.stored import joining, results, selection


def main(
    folders: list[Path],
    out: Path | None,
    formats: list[str] | None,
    width: str | None,
    columns: list[str] | None = None,
    inset: list[float] | None = None,
    **choice: Any,
) -> int:
    """Report on one run in its own folder; or on a `choice` from it, or on several merged, in a new one."""
    FigureFormat.parse(formats or [], width or "10in")
    if inset is not None:
        check_inset(inset)
    if folders[1:] or out is not None or columns or any(choice.values()):
        run = joining.merged({str(folder): results.read(catalog.stored_run(folder)) for folder in folders})
        run = selection.selected(run, **choice)
        known = [*(metric["name"] for metric in run.metrics), *contents.COLUMNS]
        for name in set(columns or ()) - set(known):
            raise unknown("column", name, known)
        out = out or Path("outputs", "merged" if folders[1:] else "selected")
        if any(out.resolve() == folder.resolve() for folder in folders):
            raise UserError(f"{out} is one of the runs, which would be lost: choose another --out DIR")
        output.check(out)
        output.store(run, out)
    build.build(out or folders[0], formats, width, columns=columns, inset=inset)
    return 0
