"""Tables and figures as HTML. Whatever a user named stays text."""

import base64
from html import escape
from typing import TYPE_CHECKING

from experiments.report.tables.table import BEST_NOTE, Best, Table, has_best

if TYPE_CHECKING:
    from experiments.report.figures.rendering import Image


def conditional(content: str, **chosen: int) -> str:
    """Shown while the reader has chosen these, by their index in the page's menus."""
    keys = "".join(f' data-{menu}="{index}"' for menu, index in chosen.items())
    return f'<div class="chosen"{keys}>{content}</div>'


def titled_table(table: Table, tag: str = "h3") -> str:
    return f"<{tag}>{escape(table.title)}</{tag}>\n{_table(table)}"


def collapsed_table(table: Table) -> str:
    return f"<details><summary>{escape(table.title)}</summary>\n{_table(table)}</details>"


def png(content: bytes, text: str) -> str:
    return f'<img src="data:image/png;base64,{base64.b64encode(content).decode()}" alt="{escape(text)}">'


def figure(image: "Image") -> str:
    caption = f"<figcaption>{escape(image.caption)}</figcaption>"
    return f"<figure>{png(image.files['png'], image.caption)}{caption}</figure>"


def _table(table: Table) -> str:
    def line(tag: str, cells: list[str]) -> str:
        texts = [f"<b>{escape(cell)}</b>" if isinstance(cell, Best) else escape(cell) for cell in cells]
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>\n"

    body = "".join(line("td", row) for row in table.rows)
    notes = [*table.notes, *[BEST_NOTE] * has_best(table.rows)]
    return (
        f'<div class="scroll"><table class="{"prose" if table.prose else "figures"}">'
        f"<thead>{line('th', table.header)}</thead><tbody>{body}</tbody></table></div>"
        f'<p class="note">{escape(" ".join(notes))}</p>'
    )
