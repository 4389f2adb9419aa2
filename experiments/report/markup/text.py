"""Tables as terminal text and Markdown. Whatever a user named stays text in each."""

import re
from collections.abc import Callable, Sequence

from experiments.report.tables.table import Table


def to_plain(table: Table) -> str:
    lines = ["  ".join(cells).rstrip() for cells in _pad(table, lambda text: " ".join(text.split()))]
    return "\n".join(
        [table.title, lines[0], "-" * min(max(map(len, lines)), 110), *lines[1:], *table.notes, ""]
    )


def to_markdown(name: str, description: str, tables: Sequence[Table]) -> str:
    blocks = [f"# {_escape_markdown(name)}", _escape_markdown(description)]
    for table in tables:
        header, *rows = _pad(table, _escape_markdown)
        rule = [
            "-" * (len(cell) - 1) + ("-" if table.prose or not i else ":") for i, cell in enumerate(header)
        ]
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))
        blocks += [f"## {_escape_markdown(table.title)}", grid, _escape_markdown(" ".join(table.notes))]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _pad(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
    grid = [[escape(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*grid, strict=True)]
    if table.prose:
        widths[-1] = 3
    return [
        [
            cell.ljust(widths[i]) if table.prose or not i else cell.rjust(widths[i])
            for i, cell in enumerate(row)
        ]
        for row in grid
    ]


def _escape_markdown(text: str) -> str:
    text = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is never emphasis.
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
