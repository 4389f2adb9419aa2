"""Telling a table's title, header and units from its data."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from experiments.errors import UserError
from experiments.readers import cells, limits, units
from experiments.readers.parse import parse_columns
from experiments.readers.recording import Request
from experiments.readers.table import Table

HEAD_ROWS = 1000
_BATCH_CELLS = 100_000
_DAMAGED_NUMBER = re.compile(r"\D{0,12}\d+[^\w\s]\d+\D{0,12}|\W*\d+\D{0,12}")


class Row(NamedTuple):
    number: int
    cells: list[str]
    text: str
    is_comment: bool = False


def table_from_rows(rows: Iterator[Row], request: Request, aligned: bool = False) -> Table:
    """With `aligned`, cells are set apart by blanks, so a short row does not show which is missing."""
    rows = (row for row in rows if any(row.cells))
    head = list(islice(rows, HEAD_ROWS))
    if not head:
        raise UserError("the file is empty")
    width, valued = _shape(head)
    first = _first_data_row(head, width, valued)
    above = head[:first]
    if not above:
        _refuse_numbered_header(head)
    names = _names([row for row in above if not units.stated_rate(row.text)], width, valued)
    numbers, grid = _collect(chain(head[first:], rows), width, len(names), aligned)
    rates = {rate for row in above if (rate := units.stated_rate(row.text))}
    notes = [f"data on rows {numbers[0]:,} to {numbers[-1]:,}"]
    if skipped := numbers[-1] - numbers[0] + 1 - len(numbers):
        notes[0] += f", without {skipped:,} blank or comment rows"
    columns = parse_columns(names, grid, numbers, request.decimal)
    return Table(
        columns,
        numbers,
        rates.pop() if len(rates) == 1 else None,
        tuple(notes),
        tuple(row.text for row in above),
    )


def _refuse_numbered_header(head: list[Row]) -> None:
    """pandas names columns 0, 1, 2... Such a row can be data too, unless it lies far from the rest."""
    if head[0].cells != [str(index) for index in range(len(head[0].cells))]:
        return
    for name, *column in zip(*(row.cells for row in head), strict=False):
        values = [float(cell) for cell in column if re.fullmatch(r"-?\d+\.?\d*(e[-+]?\d+)?", cell)]
        if len(values) > 20 and abs(int(name) - values[0]) > 3 * (max(values) - min(values)) > 0:
            raise UserError(
                f"row {head[0].number}, '{head[0].text.strip()}', looks like numbered column names, not "
                f"samples: give --skip-rows {head[0].number}"
            )


def _shape(head: list[Row]) -> tuple[int, list[int]]:
    """The usual number of cells in a row of data, and the columns that hold values."""
    body = [row.cells for row in head if not row.is_comment and any(map(cells.is_value, row.cells))]
    if not body:
        raise UserError("the file has no rows of numbers: it is empty below its header, or not a table")
    body = body[len(body) // 2 :][-100:]
    width = Counter(map(len, body)).most_common(1)[0][0]
    body = [row for row in body if len(row) == width]
    valued = [
        index
        for index, column in enumerate(zip(*body, strict=True))
        if sum(map(cells.is_value, column)) > sum(not cells.is_missing(cell) for cell in column) / 2
    ]
    if not valued:
        raise UserError("no column holds numbers throughout: the file is not a table of samples")
    return width, valued


def _first_data_row(head: list[Row], width: int, valued: list[int]) -> int:
    """A damaged row at the top must count as data and be reported, not vanish as part of the header."""

    def picked(row: Row) -> list[str]:
        return [row.cells[i] if i < len(row.cells) else "" for i in valued]

    def is_data(row: Row) -> bool:
        numbered_header = row.cells == ["", *map(str, range(max(width - 1, 1)))]
        return (
            not (row.is_comment or numbered_header or any(row.cells[width:]) or len(row.cells) <= valued[-1])
            and any(map(cells.is_value, picked(row)))
            and all(cells.is_value(cell) or cells.is_missing(cell) for cell in picked(row))
        )

    def is_damaged(row: Row, under_header: bool) -> bool:
        if row.is_comment or units.stated_rate(row.text) or row.cells[0].endswith(":"):
            return False
        values = picked(row)
        if all(map(cells.is_missing, values)):
            return any(cell.strip("-–—") for cell in values)
        like_data = len(row.cells) > valued[-1] and _DAMAGED_NUMBER.fullmatch(values[0]) is not None
        if len(valued) == 1:
            like_title = values[0][0].isalpha() and not re.search(r"\d\W\d\d", values[0])
            return like_data and (under_header or not like_title)
        return any(map(cells.is_value, values)) and (under_header or like_data)

    first = next((i for i, row in enumerate(head) if is_data(row)), None)
    if first is None:
        raise UserError("no row holds a number in every column: the file is not a table of samples")
    header = next(
        (i for i in reversed(range(first)) if all(picked(head[i])) and not is_damaged(head[i], True)), None
    )
    while first > 0 and is_damaged(head[first - 1], header is not None and header < first - 1):
        first -= 1
    return first


def _names(above: list[Row], width: int, valued: list[int]) -> list[str]:
    """Join the header with a row of units below it. Titles and comments may lie above or between."""
    found = [named for row in above if (named := _header_cells(row, width, valued))]
    if not found:
        last = next((row for row in reversed(above) if not row.is_comment), None)
        if last is None or not 1 < len(last.cells) < width or not any(map(units.names_time, last.cells)):
            return [""] * width
        # R names every column but the first, which holds the row names.
        if len(last.cells) == width - 1 and last.text.startswith('"'):
            return ["index", *last.cells]
        if any(mark in last.text for mark in ",;\t"):
            raise UserError(
                f"the header on row {last.number} has {len(last.cells)} cells, and the data have {width}: "
                "name every column and, with decimal commas, separate them by semicolons"
            )
        return [""] * width
    names = found[-1]
    if len(found) > 1 and _is_units_row(names, found[-2]):
        stated = [unit.strip("()[] -") for unit in names]
        names = [f"{n} ({u})" if n and u else n or u for n, u in zip(found[-2], stated, strict=False)]
    return names


def _header_cells(row: Row, width: int, valued: list[int]) -> list[str] | None:
    if row.text.lower().startswith("sep=") or not re.search(r"\w", row.text):
        return None
    text = re.sub(r"(?i)^\s*(columns?|fields?|units?)\s*:", "", row.text).strip()
    # A header, above all one in a comment, is often split in another way than the data.
    others = (r"\s*[,;\t|]\s*", r"\s{2,}", r"\s+(?![\s(\[])")
    for named in (row.cells, *(re.split(pattern, text) for pattern in others)):
        filled = [index for index, name in enumerate(named) if name]
        if len(named) < width or not filled or (filled[-1] >= width and named is not row.cells):
            continue
        if row.is_comment and any(map(cells.is_value, named)):
            continue
        is_title = width > 1 and filled == [0] and valued != [0] and not _is_unit(named[0])
        if not is_title and (filled[-1] < width or "\t" in row.text or re.search("[,;|]", row.text)):
            return [name.strip("\"'") for name in named]
    return None


def _is_unit(cell: str) -> bool:
    return re.fullmatch(r"[(\[].*[)\]]", cell) is not None or units.is_time_unit(cell)


def _is_units_row(row: list[str], header: list[str]) -> bool:
    if any(units.names_time(cell) or units.names_beats(cell) for cell in row):
        return False
    return any(map(_is_unit, row)) or any(
        units.names_time(name) for name in header if len(units.words(name)) < 3
    )


def _collect(rows: Iterator[Row], width: int, named: int, aligned: bool) -> tuple[np.ndarray, np.ndarray]:
    """The row numbers, and the cells as a compact array of rows × columns."""
    width = max(width, named)
    data = (row for row in rows if not row.is_comment)
    numbers, grids, count = [], [], 0
    while batch := list(islice(data, max(_BATCH_CELLS // width, 1))):
        count += len(batch) * width
        limits.within(count, limits.MAX_CELLS, "cells and more", "save the signal as .npy or WAV")
        numbers.append(np.array([row.number for row in batch]))
        padded = [row.cells if len(row.cells) == width else _fit(row, width, aligned) for row in batch]
        grids.append(np.array(padded, dtype=np.dtypes.StringDType()))
    return np.concatenate(numbers), np.concatenate(grids)


def _fit(row: Row, width: int, aligned: bool) -> list[str]:
    if any(row.cells[width:]) or (aligned and len(row.cells) < width):
        raise UserError(
            f"row {row.number} has {len(row.cells)} cells where the others have {width} ({row.text[:60]!r}): "
            "the file is truncated there, or the row needs correcting"
        )
    return (row.cells + [""] * width)[:width]
