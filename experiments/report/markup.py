"""Tables as terminal text and Markdown. Whatever a user named stays text in each."""

import re
from collections.abc import Callable, Sequence

from experiments.report.table import Table


def plain(table: Table) -> str:
    lines = ["  ".join(cells).rstrip() for cells in _padded(table, lambda text: " ".join(text.split()))]
    return "\n".join(
        [table.title, lines[0], "-" * min(max(map(len, lines)), 110), *lines[1:], *table.notes, ""]
    )


def markdown(name: str, description: str, tables: Sequence[Table]) -> str:
    blocks = [f"# {_markdown_text(name)}", _markdown_text(description)]
    for table in tables:
        header, *rows = _padded(table, _markdown_text)
        rule = [
            "-" * (len(cell) - 1) + ("-" if table.prose or not i else ":") for i, cell in enumerate(header)
        ]
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))
        blocks += [f"## {_markdown_text(table.title)}", grid, _markdown_text(" ".join(table.notes))]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _padded(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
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


def _markdown_text(text: str) -> str:
    text = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is never emphasis.
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
