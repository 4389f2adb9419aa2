"""What a run stores. Reports are made from these files alone."""

import csv
import io
import json
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from experiments import atomic
from experiments.errors import UserError, describe

FORMAT = 1
MANIFEST, PICTURES = "manifest.json", "pictures.npz"
# Each is stored as NAME.csv, with a further column for each swept setting.
TABLES = {
    "scores": ("method", "realization", "metric", "value"),
    "timings": ("method", "realization", "quantity", "value"),
    "failures": ("method", "realization", "error"),
    "tuning": ("method", "candidate", "metric", "mean", "failed", "chosen"),
    "signals": ("realization", "quantity", "value"),
}
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")

Row = dict[str, Any]


@dataclass(frozen=True)
class Results:
    """The manifest lists the `conditions` (signal and noise), `methods` and `metrics`, each a mapping."""

    manifest: dict[str, Any]
    tables: dict[str, list[Row]]
    pictures: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def conditions(self) -> list[Row]:
        return self.manifest["conditions"]

    @property
    def methods(self) -> list[Row]:
        return self.manifest["methods"]

    @property
    def metrics(self) -> list[Row]:
        return self.manifest["metrics"]

    def rows(self, table: str, condition: Row, method: Row | None = None) -> list[Row]:
        settings = condition["settings"] | (
            {"method": method["name"], **method["settings"]} if method else {}
        )
        return self._index.get((table, *self._place(settings)), [])

    def scores(self, condition: Row, method: Row, metric: Row) -> dict[int, float]:
        """By realization."""
        rows = self.rows("scores", condition, method)
        return {
            int(row["realization"]): float(row["value"]) for row in rows if row["metric"] == metric["name"]
        }

    def mean(self, condition: Row, method: Row, metric: Row) -> float | None:
        scores = list(self.scores(condition, method, metric).values())
        return float(np.mean(scores)) if scores else None

    def costs(self, condition: Row, method: Row, quantity: str = "cpu_seconds") -> list[float]:
        """One value for each cell that succeeded."""
        return [
            float(row["value"])
            for row in self.rows("timings", condition, method)
            if row["quantity"] == quantity
        ]

    def picture(self, condition: Row, method: Row | None = None) -> dict[str, np.ndarray]:
        """The first realization's arrays for a method or, with none, for the signal. Empty if not kept."""
        prefix = f"{self.conditions.index(condition)}.{self.methods.index(method) if method else 'signal'}."
        return {name.removeprefix(prefix): a for name, a in self.pictures.items() if name.startswith(prefix)}

    def _place(self, row: Row) -> list[str]:
        return [row.get(column, "") for column in ("method", *self.manifest["columns"])]

    @cached_property
    def _index(self) -> dict[tuple[str, ...], list[Row]]:
        index = defaultdict(list)
        for table, rows in self.tables.items():
            for row in rows:
                index[(table, *self._place(row))].append(row)
        return dict(index)


def write(results: Results, folder: Path) -> None:
    # The manifest goes first and returns last, so a folder that mixes two runs is never reported.
    (folder / MANIFEST).unlink(missing_ok=True)
    for name, columns in TABLES.items():
        write_csv(folder / f"{name}.csv", [*columns, *results.manifest["columns"]], results.tables[name])
    archive = io.BytesIO()
    arrays: dict[str, Any] = results.pictures
    np.savez_compressed(archive, **arrays)
    atomic.write(folder / PICTURES, archive.getvalue())
    manifest = {"format": FORMAT, **results.manifest}
    atomic.write(folder / MANIFEST, json.dumps(manifest, indent=1, ensure_ascii=False, default=repr) + "\n")


def read(folder: Path) -> Results:
    path = folder / MANIFEST
    if not path.is_file():
        raise UserError(f"{folder} has no {MANIFEST}: give the folder that a finished run wrote")
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        if manifest["format"] != FORMAT:
            raise UserError(f"{path} has format {manifest['format']}, and this version reads format {FORMAT}")
        for key in {"name", "config", "columns", "conditions", "methods", "metrics"} - set(manifest):
            raise KeyError(key)
        tables = {}
        for name, columns in TABLES.items():
            path = folder / f"{name}.csv"
            tables[name] = _read_csv(path, [*columns, *manifest["columns"]])
            if name in ("scores", "timings"):
                for row in tables[name]:
                    int(row["realization"]), float(row["value"])
        path = folder / PICTURES
        pictures = dict(np.load(io.BytesIO(path.read_bytes()), allow_pickle=False)) if path.exists() else {}
    except (OSError, ValueError, KeyError, TypeError, EOFError, csv.Error, zipfile.BadZipFile) as error:
        raise UserError(f"cannot read {path} ({describe(error)}): run the experiment again") from None
    return Results(manifest, tables, pictures)


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, columns))
    writer.writerows([_inert(row.get(column)) for column in columns] for row in rows)
    atomic.write(path, text.getvalue())


def number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.startswith(_FORMULA) and number(value) is None
        else value
    )


def _read_csv(path: Path, columns: list[str]) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *lines = [[cell.removeprefix("'") for cell in line] for line in csv.reader(file) if line]
    if header != columns:
        raise ValueError(f"its columns are not {', '.join(columns)}")
    return [dict(zip(columns, line, strict=True)) for line in lines]
