"""Tables and figures as HTML. Whatever a user named stays text."""

import base64
import math
from html import escape
from typing import TYPE_CHECKING

from experiments.report.tables.table import BEST_NOTE, Best, Score, Table, has_best
from experiments.report.wording import TIE_DIGITS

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


def heading(text: str, higher_is_better: bool) -> str:
    """A first click on it sorts the best to the top."""
    return f"<th{' data-higher' * higher_is_better}>{escape(text)}</th>"


def cell(text: str, shade: int | None = None) -> str:
    keys = "" if shade is None else f' class="s{shade}"'
    if isinstance(text, Score) and not math.isnan(text.value):
        keys += f' title="{text.value:.{TIE_DIGITS}g}"'
    return f"<td{keys}>{f'<b>{escape(text)}</b>' if isinstance(text, Best) else escape(text)}</td>"


def png(content: bytes, text: str) -> str:
    return f'<img src="data:image/png;base64,{base64.b64encode(content).decode()}" alt="{escape(text)}">'


def figure(image: "Image") -> str:
    caption = f"<figcaption>{escape(image.caption)}</figcaption>"
    return f"<figure>{png(image.files['png'], image.caption)}{caption}</figure>"


def _table(table: Table) -> str:
    header = "".join(heading(text, text in table.higher_is_better) for text in table.header)
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>\n" for row in table.rows)
    notes = [*table.notes, *[BEST_NOTE] * has_best(table.rows)]
    return (
        f'<div class="scroll"><table class="{"prose" if table.prose else "figures"}">'
        f"<thead><tr>{header}</tr></thead><tbody>{body}</tbody></table></div>"
        f'<p class="note">{escape(" ".join(notes))}</p>'
    )
