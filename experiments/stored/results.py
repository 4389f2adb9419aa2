"""What a run stores. Reports are made from these files alone."""

import csv
import io
import json
import lzma
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from experiments.errors import UserError, describe
from experiments.stored import atomic, upgrade

FORMAT = 2
MANIFEST, PICTURES = "manifest.json", "pictures.npz"
# Each is stored as NAME.csv, with a further column for each swept setting.
TABLES: dict[str, dict[str, type]] = {
    "scores": {"method": str, "realization": int, "metric": str, "value": float},
    "timings": {"method": str, "realization": int, "quantity": str, "value": float},
    "failures": {"method": str, "realization": int, "error": str},
    "tuning": {
        "method": str,
        "candidate": str,
        "metric": str,
        "mean": float,
        "failed": int,
        "chosen": int,
        "fold": int,
    },
    "signals": {"realization": int, "quantity": str, "value": str},
}
# What a condition's `told` says of a method that was given the number of components, in one way or the other.
COUNT_FOR_RIDGES, COUNT_BY_TUNING = "count (for ridges)", "count (by tuning)"
# Quantities of timings.csv: a call's measured time, and one that was worked out from another run's.
CPU, ESTIMATED_CPU = "cpu_seconds", "cpu_seconds_estimated"
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")
_DAMAGE = OSError, ValueError, LookupError, TypeError, EOFError, csv.Error, zipfile.BadZipFile, lzma.LZMAError

Row = dict[str, Any]


@dataclass(frozen=True)
class Results:
    """The manifest lists the `conditions` (signal and noise), `methods` and `metrics`, each a mapping.

    In place of the files' method and swept settings, `tables` have the columns `condition` and `variant`,
    which index the first two of those lists.
    """

    manifest: Row
    tables: dict[str, pd.DataFrame]
    pictures: dict[str, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of_rows(
        cls, manifest: Row, rows: Mapping[str, list[Row]], pictures: dict[str, np.ndarray]
    ) -> "Results":
        tables = {
            name: pd.DataFrame(rows[name], columns=list(_types(name))).astype(_types(name)) for name in TABLES
        }
        return cls(manifest, tables, pictures)

    @property
    def conditions(self) -> list[Row]:
        return self.manifest["conditions"]

    @property
    def methods(self) -> list[Row]:
        return self.manifest["methods"]

    @property
    def metrics(self) -> list[Row]:
        return self.manifest["metrics"]

    def rows(self, table: str, condition: int, variant: int) -> pd.DataFrame:
        frame = self.tables[table]
        return frame[(frame["condition"] == condition) & (frame["variant"] == variant)]

    def seconds(self) -> pd.Series:
        """The CPU time of each call, measured or estimated, by condition, variant and realization."""
        timings = self.tables["timings"]
        calls = timings[timings["quantity"].isin([CPU, ESTIMATED_CPU])]
        return calls.set_index(["condition", "variant", "realization"])["value"]

    def facts(self, condition: int) -> dict[int, Row]:
        """What signals.csv says of each realization."""
        return self._facts.get(condition, {})

    def picture(self, condition: int, variant: int | None = None) -> dict[str, np.ndarray]:
        """The first realization's arrays for a method or, with none, for the signal. Empty if not kept."""
        return dict(self._pictures.get((str(condition), "signal" if variant is None else str(variant)), {}))

    def worst(self, count: int) -> list[tuple[int, int, int]]:
        """The condition, variant and index of each method's worst realizations by the first metric.

        Its `severity`, another metric, breaks ties. Of a `rate`, only the bad outcomes are listed.
        """
        scores, known = self.tables["scores"], {each["name"]: each for each in self.metrics}
        if not count or self.metrics[0]["name"] not in set(scores["metric"]):
            return []
        main = self.metrics[0]
        wide = scores.pivot(index=["condition", "variant", "realization"], columns="metric", values="value")
        by = [name for name in (main["name"], main.get("severity")) if name in wide]
        wide = wide.dropna(subset=main["name"])
        if main.get("rate"):
            wide = wide[wide[main["name"]] != main["higher_is_better"]]
        wide = wide.sort_values(by, ascending=[bool(known[n]["higher_is_better"]) for n in by], kind="stable")
        return list(wide.groupby(["condition", "variant"]).head(count).index)

    def named(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The table as its file has it: with the method's name, and the swept settings as text."""
        keys = [key for key in ("condition", "variant") if key in frame]
        joined = frame.merge(_places(self.manifest, "variant" in keys), on=keys, how="left")
        own = ["method" if column == "variant" else column for column in frame if column != "condition"]
        return joined[[*own, *self.manifest["columns"]]]

    @cached_property
    def _pictures(self) -> dict[tuple[str, str], dict[str, np.ndarray]]:
        grouped: dict[tuple[str, str], dict[str, np.ndarray]] = {}
        for key, array in self.pictures.items():
            condition, _, rest = key.partition(".")
            owner, _, name = rest.partition(".")
            grouped.setdefault((condition, owner), {})[name] = array
        return grouped

    @cached_property
    def _facts(self) -> dict[int, dict[int, Row]]:
        facts: dict[int, dict[int, Row]] = {}
        for condition, realization, quantity, value in self.tables["signals"].itertuples(index=False):
            facts.setdefault(condition, {}).setdefault(realization, {})[quantity] = value
        return facts


def write(results: Results, folder: Path) -> None:
    contents: dict[Path, str | bytes] = {
        folder / f"{name}.csv": as_csv(results.named(table)) for name, table in results.tables.items()
    }
    archive = io.BytesIO()
    arrays: dict[str, Any] = results.pictures
    np.savez_compressed(archive, **arrays)
    contents[folder / PICTURES] = archive.getvalue()
    # The manifest goes first and returns last, so a folder that mixes two runs is never reported.
    manifest = {"format": FORMAT} | results.manifest
    contents[folder / MANIFEST] = json.dumps(manifest, indent=1, ensure_ascii=False) + "\n"
    atomic.write_together(contents)
    for path in contents:
        packed(path).unlink(missing_ok=True)


def read(folder: Path) -> Results:
    path = folder / MANIFEST
    if not path.is_file():
        raise UserError(f"{folder} has no {MANIFEST}: give the folder that a finished run wrote")
    try:
        manifest = dict(json.loads(path.read_text(encoding="utf-8")))
        if (version := manifest.pop("format")) not in (1, FORMAT):
            raise UserError(f"{path} has format {version}, and this version reads formats 1 and {FORMAT}")
        for key in {"name", "config", "columns", "conditions", "methods", "metrics"} - set(manifest):
            raise KeyError(key)
        renamed = upgrade.rename_columns(manifest) if version == 1 else {}
        tables = {}
        for name in TABLES:
            path = folder / f"{name}.csv"
            frame = _read_csv(path).rename(columns=renamed)
            tables[name] = _indexed(name, upgrade.table(name, frame) if version == 1 else frame, manifest)
        path = folder / PICTURES
        kept = path.exists() or packed(path).exists()
        pictures = dict(np.load(io.BytesIO(_content(path)), allow_pickle=False)) if kept else {}
        path = folder / MANIFEST
        return Results(upgrade.manifest(manifest, tables) if version == 1 else manifest, tables, pictures)
    except _DAMAGE as error:
        raise UserError(f"cannot read {path} ({describe(error)}): run the experiment again") from None


def packed(path: Path) -> Path:
    """The compressed file that may stand for a large one in a published run."""
    return path.with_name(f"{path.name}.xz")


def as_csv(frame: pd.DataFrame, digits: int | None = None) -> str:
    texts = {column: frame[column].map(_inert) for column in frame.select_dtypes(exclude=["number", "bool"])}
    inert = frame.assign(**texts).rename(columns=_inert)
    return inert.to_csv(index=False, lineterminator="\n", float_format=f"%.{digits}g" if digits else None)


def number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.startswith(_FORMULA) and number(value) is None
    return f"'{value}" if risky else value


def _types(table: str) -> dict[str, type]:
    columns = {"variant" if name == "method" else name: kind for name, kind in TABLES[table].items()}
    return {"condition": int} | columns | ({"variant": int} if "variant" in columns else {})


def _places(manifest: Row, with_methods: bool) -> pd.DataFrame:
    """A row for each condition, or for each condition and method, with its swept settings."""
    blank = dict.fromkeys(manifest["columns"], "")
    rows = [{"condition": c, **blank, **each["settings"]} for c, each in enumerate(manifest["conditions"])]
    if with_methods:
        methods = enumerate(manifest["methods"])
        named = [{"variant": v, "method": each["name"], **each["settings"]} for v, each in methods]
        rows = [row | method for row in rows for method in named]
    return pd.DataFrame(rows)


def _content(path: Path) -> bytes:
    if not path.exists() and packed(path).exists():
        return lzma.decompress(packed(path).read_bytes())
    return path.read_bytes()


def _read_csv(path: Path) -> pd.DataFrame:
    """As text. Unlike pandas' own reader, this takes no name for a number and pads no short line."""
    with io.StringIO(_content(path).decode("utf-8-sig"), newline="") as file:
        header, *lines = [[cell.removeprefix("'") for cell in line] for line in csv.reader(file) if line]
    if any(len(line) != len(header) for line in lines):
        raise ValueError("a line is cut short, or too long")
    return pd.DataFrame(lines, columns=header, dtype=object)


def _indexed(table: str, frame: pd.DataFrame, manifest: Row) -> pd.DataFrame:
    expected = [*TABLES[table], *manifest["columns"]]
    if list(frame) != expected:
        raise ValueError(f"its columns are not {', '.join(expected)}")
    places = _places(manifest, "method" in frame)
    keys = [column for column in places if column in frame]
    rows = (
        frame.merge(places.astype(dict.fromkeys(keys, object)), on=keys)
        if keys
        else frame.assign(condition=0)
    )
    if len(rows) != len(frame):
        raise ValueError(f"it names a method or a setting that {MANIFEST} does not")
    if "mean" in rows:
        rows["mean"] = rows["mean"].replace("", "nan")
    return rows[list(_types(table))].astype(_types(table))
