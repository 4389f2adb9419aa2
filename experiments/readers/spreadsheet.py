"""Excel workbooks."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from experiments.errors import UserError
from experiments.readers import cells, limits
from experiments.readers.layout import HEAD_ROWS, Row, table_from_rows
from experiments.readers.recording import Request, choose, listing
from experiments.readers.table import Table

_EXCEL_ROWS = 1_048_576


def read_workbook(path: Path, request: Request) -> Table:
    openpyxl = limits.optional("openpyxl", "xlsx")
    with limits.parsing("an xlsx workbook"), warnings.catch_warnings(), path.open("rb") as stream:
        warnings.simplefilter("ignore")  # about styles and extensions, which do not bear on the values
        with zipfile.ZipFile(stream) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.within(unpacked, limits.MAX_TEXT_BYTES, "unpacked bytes")
        with closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book:
            sheet = _sheet(book.worksheets, request.sheet)
            table = table_from_rows(_rows(sheet, request.skip_rows), request)
    return replace(table, notes=(f"sheet {sheet.title!r}", *table.notes))


def _sheet(sheets: list[Any], wanted: str | None) -> Any:
    names = [sheet.title for sheet in sheets]
    if wanted is not None:
        return sheets[choose(names, wanted, "sheet")]
    # A sheet of notes may hold a date or a few numbers too.
    counts = [
        sum(any(map(cells.is_value, row.cells)) for row in islice(_rows(s, 0), HEAD_ROWS)) for s in sheets
    ]
    filled = [index for index, count in enumerate(counts) if count >= min(max(counts), 16)]
    if len(filled) > 1 and max(counts):
        raise UserError(f"several sheets hold numbers ({listing(names, filled)}): choose one with --sheet")
    return sheets[filled[0]]


def _rows(sheet: Any, skip: int) -> Iterator[Row]:
    # Some writers declare a wrong size, at which the library would stop reading.
    sheet.reset_dimensions()
    width = max((len(values) for values in islice(sheet.values, HEAD_ROWS)), default=0)
    for number, values in islice(enumerate(sheet.values, 1), skip, _EXCEL_ROWS):
        texts = [_text(value) for value in values] + [""] * (width - len(values))
        is_comment = bool(texts) and texts[0].startswith("# ")
        yield Row(number, texts, "\t".join(texts), is_comment)


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, float):
        # No locale can read this form as thousands.
        return f"{value:.17e}" if value % 1 else f"{value:.0f}"
    return "" if value is None else str(value).strip()
