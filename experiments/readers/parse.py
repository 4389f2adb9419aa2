"""From columns of cells to columns of numbers."""

from dataclasses import replace

import numpy as np

from experiments.readers import cells, units
from experiments.readers.table import Column

COMPLEX = "holds complex samples, and the methods take real ones: save the real part"
_SAMPLED_CELLS = 200


def parse_columns(names: list[str], grid: np.ndarray, rows: np.ndarray, decimal: str | None) -> list[Column]:
    sample = grid[:: max(len(grid) // _SAMPLED_CELLS, 1)]
    mark = decimal or cells.decimal_mark(sample.ravel())
    columns: list[Column] = []
    for index, name in enumerate(names):
        column = grid[:, index]
        present = [cell for cell in sample[:, index] if not cells.is_missing(cell)]
        if (
            index
            and cells.is_clock(column[0])
            and cells.is_date(grid[0, index - 1])
            and ":" not in grid[0, index - 1]
        ):
            # The date and the time of day, in a column each, are one clock.
            columns[-1] = _unusable(
                names[index - 1], len(rows), "is the date of the next column", is_text=True
            )
            columns.append(
                _times(name, np.strings.add(np.strings.add(grid[:, index - 1], " "), column), rows)
            )
        elif 2 * sum(cells.is_date(cell) or cells.is_clock(cell) for cell in present) > len(present):
            columns.append(_times(name, column, rows))
        elif any(map(cells.is_complex, present)):
            columns.append(_unusable(name, len(rows), COMPLEX, is_text=False))
        elif present and not any(map(cells.is_number, present)):
            columns.append(
                _unusable(name, len(rows), f"holds text, such as {present[0][:40]!r}", is_text=True)
            )
        else:
            columns.append(_numbers(name, column, rows, mark, forced=decimal is not None))
        if index and len(set(present)) == 1 and units.is_time_unit(present[0]):
            # As in `12.5 ms`, split at the blank.
            columns[-2] = replace(columns[-2], name=f"{columns[-2].name} ({present[0]})".strip())
    return columns


def _unusable(name: str, length: int, fault: str, is_text: bool) -> Column:
    return Column(name, np.broadcast_to(np.nan, length), fault, is_text=is_text)


def _times(name: str, column: np.ndarray, rows: np.ndarray) -> Column:
    values, bad = cells.timestamps(column)
    fault = None if bad is None else _bad_cell(column[bad], rows[bad], "a time")
    return Column(name, values, fault, epoch=column[0])


def _numbers(name: str, column: np.ndarray, rows: np.ndarray, mark: str | None, forced: bool) -> Column:
    values, bad = cells.numbers(column, mark or ".")
    doubtful = _doubtful(column) if mark is None else None
    if not forced and (bad is not None or doubtful is not None):
        other_values, other_bad = cells.numbers(column, "." if mark == "," else ",")
        if other_bad is None and bad is None:
            fault = (
                f"has {column[doubtful]!r} on row {rows[doubtful]}, whose mark may set off decimals or "
                "thousands: give --decimal comma or --decimal point"
            )
            return Column(name, values, fault)
        if other_bad is None:
            return Column(name, other_values)
    return Column(name, values, None if bad is None else _bad_cell(column[bad], rows[bad], "a number"))


def _doubtful(column: np.ndarray) -> int | None:
    """The first cell like `1,234`, or like `1.234` among whole numbers."""
    marked = np.strings.find(column, ",") >= 0
    if not marked.any() and np.strings.isdecimal(np.strings.lstrip(column, "-")).any():
        marked = np.strings.find(column, ".") >= 0
    return int(np.argmax(marked)) if marked.any() else None


def _bad_cell(cell: str, row: int, expected: str) -> str:
    return (
        f"has {cell[:40]!r} on row {row}, which is not {expected}: "
        "correct or delete the row, or give --skip-rows if the data start below it"
    )
