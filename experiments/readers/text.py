"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from experiments.errors import UserError
from experiments.readers import cells, limits
from experiments.readers.layout import HEAD_ROWS, Row, table_from_rows
from experiments.readers.recording import Request
from experiments.readers.table import Table

# A spreadsheet's error, such as #N/A, is a missing value, and "#," heads an index column.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|[,;|])#*|%+|//|```)")
_NO_DELIMITER = "\0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, request: Request) -> Table:
    limits.within(
        path.stat().st_size, limits.MAX_TEXT_BYTES, "bytes of text", "save the signal as .npy or WAV"
    )
    content = path.read_bytes()
    encoding = _encoding(content)

    def lines() -> Iterator[tuple[int, str]]:
        stream = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")
        for number, line in islice(enumerate(stream, 1), request.skip_rows, None):
            if "\0" in line:
                raise UserError(
                    f"row {number} holds binary data, so the file is damaged or not a text table. "
                    "The formats read are text, xlsx, WAV, FLAC, EDF, .npy, .npz and .mat"
                )
            if len(line) > limits.MAX_LINE:
                raise UserError(f"row {number} is {len(line):,} characters long: write one sample a row")
            yield number, line.strip("\n\ufeff\x1a")

    head = list(islice((line for _, line in lines() if line.strip() and not _COMMENT.match(line)), HEAD_ROWS))
    delimiter = _delimiter(head, request.decimal)
    return table_from_rows(_rows(lines(), delimiter), request, aligned=delimiter == " ")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(content[:1_000_000])
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can only garble a name.
        return "cp1252"
    return "utf-8-sig"


def _delimiter(head: list[str], decimal: str | None) -> str:
    sample = [line.strip(" ") for line in head if re.search(r"\d", line)]
    sample = sample[len(sample) // 2 :][-100:]

    def split(delimiter: str) -> list[str]:
        return [cell for line in sample for cell in _split(line, delimiter) if cell]

    def readable(delimiter: str) -> float:
        found = split(delimiter)
        return sum(map(cells.is_value, found)) / max(len(found), 1)

    present = [d for d in "\t;|, " if 2 * sum(d in line for line in sample) > len(sample)]
    if "\t" in present and " " in present and readable(" ") == 1 > readable("\t"):
        return " "
    for delimiter in present:
        if delimiter in "\t;|" and readable(delimiter) and not any(c.endswith(",") for c in split(delimiter)):
            return delimiter
    if decimal == "," or (decimal is None and _is_one_column_with_commas(head, sample)):
        return " " if " " in present else _NO_DELIMITER
    if "," in present and " " in present:
        commas_in_numbers = all(cells.is_value(cell) for cell in split(" ") if "," in cell)
        return " " if commas_in_numbers and readable(" ") > readable(",") else ","
    return next((d for d in present if d in ", "), _NO_DELIMITER)


def _is_one_column_with_commas(head: list[str], sample: list[str]) -> bool:
    """`12,5` may be one number or two. Nobody writes a whole number as `05` or `-0`, though."""
    values = [line.strip() for line in head if cells.is_number(line.strip()) and "," in line]
    if not values or not all(cells.is_number(line) or cells.is_missing(line) for line in sample):
        return False
    if any(re.search(r",0\d|^-0,|,\d+[eE]", value) for value in values):
        return all(value.count(",") == 1 and "." not in value.partition(",")[2] for value in values)
    one_name = not re.search(r"[,\d]", head[0])
    whole_parts = [value.partition(",")[0] for value in values]
    repeats = len(set(whole_parts)) < len(whole_parts)
    return one_name and repeats and all(re.fullmatch(r"-?\d+,\d", value) for value in values)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip(" ")
    if '"' in line:
        parts = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        parts = line.split(delimiter)
        if delimiter == " ":
            parts = [part for part in parts if part]
    parts = [part.strip() for part in parts]
    if "'" in line:
        # PhysioNet's tools quote with apostrophes.
        parts = [part[1:-1] if len(part) > 1 and part[0] == part[-1] == "'" else part for part in parts]
    return parts


def _rows(lines: Iterator[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    in_data = False
    for number, line in lines:
        in_data = in_data or delimiter != _NO_DELIMITER or cells.is_number(line.strip('" '))
        if comment := _COMMENT.match(line):
            line = line[comment.end() :]
        elif line == '""' and in_data:
            # This is how a missing value in a lone column is told from a blank row.
            line = "NaN"
        elif '"' in line:
            line = _close_quote(number, line, lines, delimiter)
        elif "#" in line:
            line = re.sub(r"(?<=\d)\s+#(?![A-Z/0]+[!?]|N/A).*", "", line)
        try:
            yield Row(number, _split(line, delimiter), line, comment is not None)
        except csv.Error as error:
            raise UserError(f"row {number} cannot be split into cells ({error}): correct it") from None


def _close_quote(number: int, line: str, lines: Iterator[tuple[int, str]], delimiter: str) -> str:
    """Join the lines of a quoted cell that holds line breaks."""
    if line.count('"') % 2 == 0 or not re.search(rf'(^|{re.escape(delimiter)})\s*"([^"]|"")*$', line):
        return line
    for _, more in islice(lines, 20):
        line += " " + more
        if line.count('"') % 2 == 0:
            return line
    raise UserError(
        f"row {number} opens a quote that is never closed: the file is truncated, or needs correcting"
    )
