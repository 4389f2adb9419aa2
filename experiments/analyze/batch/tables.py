"""summary.csv and failures.csv, which hold the rows of every batch that was sent to their folder."""

import csv
import io
from collections.abc import Iterator, Mapping
from pathlib import Path

from experiments.analyze.output.folder import PARTIAL
from experiments.analyze.output.locking import locked
from experiments.analyze.output.record import RECORD, SOURCE_FIELDS, load_record, recording_of
from experiments.analyze.output.tables import escape_formula
from experiments.stored import atomic

SUMMARY, FAILURES = "summary.csv", "failures.csv"
HEADERS = {SUMMARY: ["file", "folder", *SOURCE_FIELDS, "doubts"], FAILURES: ["file", "error"]}


def is_batch_table(path: Path) -> bool:
    with path.open(encoding="utf-8", errors="replace") as stream:
        return stream.readline(999).startswith(",".join(HEADERS[path.name][:3]))


def owners(out: Path) -> dict[Path, Path]:
    """The file whose results each folder holds, by its path from `out`. Older records name no file."""
    listed = {_path(row[1]): _path(row[0]) for row in _kept_results(out) if _path(row[0]).exists()}
    for path in sorted(out.rglob(RECORD)):
        if not path.parent.name.startswith(PARTIAL) and (file := recording_of(path.parent)):
            listed[path.parent.relative_to(out)] = file
    return {folder: file.resolve() for folder, file in listed.items() if folder.parts}


def update(out: Path, folders: Mapping[Path, Path], errors: Mapping[Path, str | None]) -> int:
    """Enter these files' errors, or else their results. Return how many of them have doubts."""
    with locked(out):
        good = {file: folder for file, folder in folders.items() if file in errors and not errors[file]}
        new = [row for file, folder in good.items() for row in _rows(file, folder, out)]
        replaced, tried = set(good.values()), {file.resolve() for file in errors}
        kept = [row for row in _kept_results(out) if out / _path(row[1]) not in replaced]
        _save(out / SUMMARY, kept + new)
        failed = [row for row in _load(out / FAILURES) if _path(row[0]).resolve() not in tried]
        failed += [[_cell(str(file)), _cell(errors[file])] for file in folders if errors.get(file)]
        if failed:
            _save(out / FAILURES, failed)
        else:
            (out / FAILURES).unlink(missing_ok=True)
    return len({row[0] for row in new if row[-1]})


def _kept_results(out: Path) -> list[list[str]]:
    return [row for row in _load(out / SUMMARY) if (out / _path(row[1]) / RECORD).is_file()]


def _rows(file: Path, folder: Path, out: Path) -> Iterator[list[str]]:
    """A recording without a source has one row, which says so by being empty."""
    found = load_record(folder / RECORD) or {"sources": [], "doubts": []}
    for source in found["sources"] or [{}]:
        doubts = [each["kind"] for each in found["doubts"] if each["source"] in (None, source.get("source"))]
        values = [
            str(file),
            folder.relative_to(out).as_posix(),
            *map(source.get, SOURCE_FIELDS),
        ]
        yield [*map(_cell, values), "; ".join(dict.fromkeys(doubts))]


def _cell(value: object) -> str:
    if isinstance(value, str):
        return escape_formula(value)
    return f"{value:.9g}" if isinstance(value, float | bool) else "" if value is None else str(value)


def _path(cell: str) -> Path:
    """Less the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return Path(cell[1:] if escape_formula(cell[1:]) == cell else cell)


def _load(path: Path) -> list[list[str]]:
    if not (path.is_file() and is_batch_table(path)):
        return []
    with path.open(encoding="utf-8", errors="surrogateescape", newline="") as stream:
        return [row for row in list(csv.reader(stream))[1:] if len(row) >= 2]


def _save(path: Path, rows: list[list[str]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([HEADERS[path.name], *rows])
    atomic.write(path, text.getvalue().encode(errors="replace"))
