"""One web page that holds a whole report and needs no other file."""

import json
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from experiments.report.page import elements, explorer
from experiments.report.statistics.summary import Summary
from experiments.report.tables import details
from experiments.report.tables.table import Table

if TYPE_CHECKING:
    from experiments.report.figures.rendering import Image

_HERE = Path(__file__).parent
_FILES = ("page.css", "sorting.js", "defeats.js", "menus.js")


def to_html(
    summary: Summary, main: Sequence[Table], further: Sequence[Table], images: Mapping[str, "Image"]
) -> str:
    manifest = summary.results.manifest
    menus = explorer.menus(summary)
    sections = {
        title: _scope_note(list(menus), followed) + "\n".join(parts)
        for title, followed, parts in _sections(summary, main, further, images)
        if any(parts)
    }
    ids = {title: title.lower().replace(" ", "-") for title in sections}
    contents = "".join(f'<a href="#{ids[title]}">{title}</a>' for title in sections)
    style, *scripts = ((_HERE / name).read_text(encoding="utf-8") for name in _FILES)
    means = json.dumps(explorer.means(summary), separators=(",", ":")).replace("<", "\\u003c")
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,">\n<title>{escape(manifest["name"])}</title>',
        f"<style>\n{style}</style>\n</head>\n<body>",
        f"<h1>{escape(manifest['name'])}</h1>\n<p>{escape(str(manifest['config']['description']))}</p>",
        *(f'<p class="note">{escape(each)}</p>' for each in details.origins(summary)),
        f"<header><nav>{contents}</nav><form>{''.join(menus.values())}</form></header>",
        *(
            f'<section id="{ids[title]}"><h2>{title}</h2>\n{body}</section>'
            for title, body in sections.items()
        ),
        f'<script type="application/json" id="means">{means}</script>',
        f'<script>\n"use strict";\n{"".join(scripts)}</script>\n</body>\n</html>\n',
    ]
    return "\n".join(parts)


def to_fragment(tables: Sequence[Table]) -> str:
    """For a notebook, which has styles of its own."""
    return "\n".join(elements.titled_table(table, "h4") for table in tables)


def _scope_note(menus: list[str], followed: str) -> str:
    """Says which of the page's menus a section ignores."""
    ignored = [name for name in menus if name not in followed.split()]
    if not ignored:
        return ""
    note = "This section does not follow the menus."
    if len(ignored) < len(menus):
        note = f"This section does not follow the choice of {' or '.join(ignored)}."
    return f'<p class="note scope">{note}</p>\n'


def _sections(
    summary: Summary, main: Sequence[Table], further: Sequence[Table], images: Mapping[str, "Image"]
) -> Iterator[tuple[str, str, list[str]]]:
    """The title, the menus that it follows, and the parts of each, in the order of a reader's questions.

    Each takes its tables and figures from those that are left.
    """
    tables, figures = [*main, *further], dict(images)

    def take(*kinds: str) -> list[Table]:
        taken = [table for table in tables if table.section[0] in kinds]
        tables[:] = [table for table in tables if table.section[0] not in kinds]
        return taken

    def show(*starts: str) -> list[str]:
        return [elements.figure(figures.pop(name)) for name in list(figures) if name.startswith(starts)]

    def show_one(name: str) -> str:
        return elements.figure(figures.pop(name)) if name in figures else ""

    verdicts = [
        explorer.for_condition(summary, t.section[1], elements.titled_table(t)) for t in take("verdict")
    ]
    yield "Verdict", "noise signal", verdicts
    yield "Sweeps", "", [*map(elements.titled_table, take("threshold")), *show("map_", "curve_")]
    rates = [*map(elements.titled_table, take("rate")), *show("by_property")]
    yield "Rates", "", [*rates, *map(elements.collapsed_table, take("properties"))]
    worst = [elements.titled_table(t) + show_one(f"worst_{t.section[1] + 1}") for t in take("worst")]
    yield "Worst draws", "", worst
    take("ranking")  # The page has one for each metric.
    yield "Ranking", "metric noise" if summary.rankings else "signal", list(explorer.rankings(summary))
    if len(summary.results.conditions) > 1:
        take("means")  # The heat map has them all.
        show("heat_map")
        yield "Methods by signals", "metric noise signal", list(explorer.heat_maps(summary))
        yield "Accuracy against time", "", show("accuracy_time")
        yield "One signal", "noise signal", list(explorer.signals(summary, take("condition")))
    else:
        yield "Scores", "", [*map(elements.titled_table, take("condition")), *show("accuracy_time")]
    yield "Defeats", "metric noise", [explorer.defeats(summary)]
    yield "Figures", "", show("")
    record = {key: summary.results.manifest.get(key) for key in ("config", "versions")}
    config = escape(yaml.safe_dump(record, sort_keys=False, allow_unicode=True))
    opened = [table for table in tables if any(table is each for each in main)]
    rest = [elements.collapsed_table(table) for table in tables[len(opened) :]]
    folded = f"<details><summary>Config</summary><pre>{config}</pre></details>"
    yield "Details", "", [*map(elements.titled_table, opened), *rest, folded]
