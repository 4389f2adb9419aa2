"""The parts of the page that follow the reader's choice of a metric, a noise, a signal and a method."""

import io
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

import numpy as np
import pandas as pd
import PIL.Image

from experiments.report import wording
from experiments.report.page import elements
from experiments.report.statistics.summary import Summary, loss_sign
from experiments.report.tables import training
from experiments.report.tables.table import INCOMPLETE_NOTE, Table
from experiments.stored.results import Row

_SHADES, _GREYS = 6, 7
_TRUTH = np.array([230, 120, 0])


def controls(summary: Summary) -> str:
    menus = [_menu("metric", (each["label"] for each in summary.metrics))]
    if summary.rankings:
        menus.append(_menu("noise", summary.noises))
    return f"<form>{''.join(menus)}{_menu('signal', _signals(summary))}</form>"


def heat_maps(summary: Summary) -> Iterator[str]:
    for m, metric in enumerate(summary.metrics):
        for choice, noise, conditions in _groups(summary):
            yield elements.conditional(_heat_map(summary, metric, noise, conditions), metric=m, **choice)


def signals(summary: Summary, tables: list[Table]) -> Iterator[str]:
    names = _signals(summary)
    for choice, _, conditions in _groups(summary):
        for c in conditions:
            scores, *tests = (table for table in tables if table.section[1] == c)
            content = [
                elements.titled_table(scores),
                _thumbnails(summary, c),
                *map(elements.collapsed_table, tests),
            ]
            yield elements.conditional("\n".join(content), signal=names.index(_signal(summary, c)), **choice)


def defeats(summary: Summary) -> str:
    """The page's script fills the table, from `means`."""
    methods = map(summary.words.method, range(len(summary.results.methods)))
    header = "".join(
        f"<th>{each}</th>" for each in ("Signal", "Metric", "Its mean", "Best mean", "By", "Ahead")
    )
    return (
        f"<form>{_menu('method', methods, summary.reference)}</form>"
        f'<div class="scroll tall"><table id="defeats"><thead><tr>{header}</tr></thead><tbody></tbody>'
        '</table></div><p class="note">Where a rival has a better mean. Ahead counts such rivals.</p>'
    )


def means(summary: Summary) -> dict[str, Any]:
    """For each ranked metric, the complete means by condition and method, as they are printed."""
    results, words = summary.results, summary.words
    return {
        "conditions": list(map(words.condition, range(len(results.conditions)))),
        "metrics": [
            {
                "label": metric["label"],
                "sign": loss_sign(metric),
                "means": summary.complete_means(metric).map(wording.format_number).to_numpy().tolist(),
            }
            for metric in summary.metrics
            if metric["higher_is_better"] is not None
        ],
    }


def _groups(summary: Summary) -> list[tuple[dict[str, int], str, list[int]]]:
    """The conditions that share a heat map: those in each noise or, if signals are not ranked, all."""
    if summary.rankings:
        return [({"noise": k}, *each) for k, each in enumerate(summary.noises.items())]
    return [({}, "", list(range(len(summary.results.conditions))))]


def _signal(summary: Summary, c: int) -> str:
    return summary.words.signal(c) if summary.rankings else summary.words.condition(c)


def _signals(summary: Summary) -> list[str]:
    return list(dict.fromkeys(_signal(summary, c) for c in range(len(summary.results.conditions))))


def _menu(name: str, choices: Iterable[str], chosen: int = 0) -> str:
    options = (
        f"<option{' selected' * (k == chosen)}>{escape(each)}</option>" for k, each in enumerate(choices)
    )
    return f'<label>{name.capitalize()} <select id="{name}">{"".join(options)}</select></label>'


def _heat_map(summary: Summary, metric: Row, noise: str, conditions: list[int]) -> str:
    means = summary.pivot(metric).loc[conditions].dropna(axis=1, how="all").dropna(how="all")
    complete = summary.complete_means(metric).loc[means.index, means.columns]
    better, names = metric["higher_is_better"], _signals(summary)
    positions = complete.rank(axis=1, method="min", ascending=not better).where(
        lambda f: f.notna() & (better is not None)
    )
    shades = (_SHADES * (positions - 1).div(positions.count(axis=1), axis=0)).fillna(_SHADES).astype(int)
    ranked = bool(noise) and better is not None
    ranks = (
        summary.ranking(metric, noise).ranks.loc[lambda r: r.index.isin(means.columns)] if ranked else None
    )
    header = "<th>Method</th>" + "<th>Mean rank</th>" * ranked
    for c in means.index:
        name = _signal(summary, c)
        header += f'<th class="turned" data-opens="{names.index(name)}"><span>{escape(name)}</span></th>'
    rows = []
    for v in means.columns if ranks is None else ranks.index:
        cells = [f"<td>{escape(summary.words.method(v))}</td>"]
        cells += [] if ranks is None else [f"<td>{ranks[v]:.2f}</td>"]
        for c, mean in means[v].items():
            mark = wording.INCOMPLETE * bool(pd.notna(mean) and pd.isna(complete.at[c, v]))
            cells.append(f'<td class="s{shades.at[c, v]}">{wording.format_number(mean)}{mark}</td>')
        rows.append(f"<tr>{''.join(cells)}</tr>\n")
    notes = [
        metric.get("about", ""),
        "The darker, the better its place on that signal." * (better is not None),
    ]
    notes += ["Click a score to see its signal, or a heading to sort."]
    notes += training.notes(summary, map(summary.words.method, means.columns))
    notes += [INCOMPLETE_NOTE] * bool((means.notna() & complete.isna()).any(axis=None))
    return (
        f"<h3>Mean {escape(metric['label'] + f': {noise}' * bool(noise))}</h3>"
        f'<div class="scroll"><table class="heat"><thead><tr>{header}</tr></thead>'
        f'<tbody>{"".join(rows)}</tbody></table></div><p class="note">{escape(" ".join(notes))}</p>'
    )


def _thumbnails(summary: Summary, c: int) -> str:
    results, truth = summary.results, summary.results.picture(c)
    if "thumbnail" not in truth:
        return ""
    shown = [("Truth", _encode_png(truth["thumbnail"], _TRUTH))] * bool(truth["thumbnail"].any())
    for v in range(len(results.methods)):
        if (greys := results.picture(c, v).get("thumbnail")) is not None:
            shown.append((summary.words.method(v), _encode_png(greys, np.zeros(3))))
    figures = "".join(
        f"<figure>{elements.png(content, name)}<figcaption>{escape(name)}</figcaption></figure>"
        for name, content in shown
    )
    note = "The first realization, in small: 0 to {:.3g} s across, and {:.3g} to {:.3g} Hz upwards."
    return f'<div class="small">{figures}</div><p class="note">{note.format(*truth["thumbnail_limits"])}</p>'


def _encode_png(greys: np.ndarray, colour: np.ndarray) -> bytes:
    image, file = PIL.Image.fromarray(np.ascontiguousarray(greys[::-1])), io.BytesIO()
    image.putpalette(np.linspace([255] * 3, colour, _GREYS + 1).astype(np.uint8).tobytes())
    image.save(file, "PNG", optimize=True)
    return file.getvalue()
