"""One web page that holds a whole report and needs no other file."""

import base64
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import yaml

from experiments.report.table import Best, Table

if TYPE_CHECKING:
    from experiments.report.figures import Image

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums; }
th { border-bottom: 1px solid; }
th, td { padding: .2rem .7rem; text-align: right; white-space: nowrap; vertical-align: top; }
th:first-child, td:first-child, .prose th, .prose td { text-align: left; }
.prose td { white-space: normal; }
tbody tr:nth-child(even), pre { background: #f4f4f4; }
figure { margin: 2rem 0; }
img { max-width: 100%; }
figcaption, .note { color: #555; }
summary { cursor: pointer; margin: .4rem 0; }
pre { padding: 1rem; }
"""


def html(
    name: str,
    description: str,
    main: Sequence[Table],
    further: Sequence[Table],
    images: Mapping[str, "Image"],
    manifest: dict[str, Any],
) -> str:
    record = {key: manifest.get(key) for key in ("config", "versions")}
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,">\n<title>{escape(name)}</title>',
        f"<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{escape(name)}</h1>\n<p>{escape(description)}</p>",
        *(f"<h2>{escape(table.title)}</h2>\n{_table(table)}" for table in main),
        "<h2>Figures</h2>",
        *map(_figure, images.values()),
        "<h2>Details</h2>",
        *(
            f"<details><summary>{escape(table.title)}</summary>\n{_table(table)}</details>"
            for table in further
        ),
        f"<h2>Config</h2>\n<pre>{escape(yaml.safe_dump(record, sort_keys=False, allow_unicode=True))}</pre>",
        "</body>\n</html>\n",
    ]
    return "\n".join(parts)


def fragment(tables: Sequence[Table]) -> str:
    """For a notebook, which has styles of its own."""
    return "\n".join(f"<h4>{escape(table.title)}</h4>\n{_table(table)}" for table in tables)


def _table(table: Table) -> str:
    def line(tag: str, cells: list[str]) -> str:
        texts = [f"<b>{escape(cell)}</b>" if isinstance(cell, Best) else escape(cell) for cell in cells]
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>\n"

    body = "".join(line("td", row) for row in table.rows)
    return (
        f'<div class="scroll"><table class="{"prose" if table.prose else "figures"}">'
        f"<thead>{line('th', table.header)}</thead><tbody>{body}</tbody></table></div>"
        f'<p class="note">{escape(" ".join(table.notes))}</p>'
    )


def _figure(image: "Image") -> str:
    source, caption = base64.b64encode(image.files["png"]).decode(), escape(image.caption)
    return (
        f'<figure><img src="data:image/png;base64,{source}" alt="{caption}">'
        f"<figcaption>{caption}</figcaption></figure>"
    )
