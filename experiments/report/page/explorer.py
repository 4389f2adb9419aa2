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
from experiments.report.tables import ranks, training
from experiments.report.tables.table import INCOMPLETE_NOTE, Score, Table
from experiments.stored.results import Row

_SHADES, _GREYS = 6, 7
_TRUTH = np.array([230, 120, 0])


def menus(summary: Summary) -> dict[str, str]:
    """By name. With no menu of noises, that of signals names both."""
    if len(summary.results.conditions) == 1:
        return {}
    choices = {"metric": [each["label"] for each in summary.metrics]}
    choices |= {"noise": list(summary.noises)} if summary.rankings else {}
    return {name: _menu(name, each) for name, each in (choices | {"signal": _signals(summary)}).items()}


def for_condition(summary: Summary, c: int, content: str) -> str:
    """Shown while the menus have that signal and noise."""
    if len(summary.results.conditions) == 1:
        return content
    (noise,) = (choice for choice, _, conditions in _groups(summary) if c in conditions)
    return elements.conditional(content, signal=_signals(summary).index(_signal(summary, c)), **noise)


def rankings(summary: Summary) -> Iterator[str]:
    """Across the signals, by each metric in each noise. If signals are not ranked together, on each."""
    if not summary.rankings:
        for c in range(len(summary.results.conditions)):
            if len((table := ranks.of_condition(summary, c)).cells) > 1:
                yield for_condition(summary, c, elements.titled_table(training.noted(summary, table)))
        return
    known = {(each.metric["name"], each.noise): each for each in summary.rankings}
    is_tuned = any(method["tuned"] for method in summary.results.methods)
    for m, metric in enumerate(summary.metrics):
        for n, noise in enumerate(summary.noises):
            ranking = known.get((metric["name"], noise)) or summary.ranking(metric, noise)
            if metric["higher_is_better"] is None:
                content = f"<p>{escape(metric['label'])} has no better end, and so ranks nothing.</p>"
            elif min(ranking.losses.shape) < 2:
                content = f"<p>Too few signals or methods have a score to rank: {escape(noise)}.</p>"
            else:
                content = elements.titled_table(training.noted(summary, ranks.table(summary, ranking)))
                if is_tuned and (metric["name"], noise) not in known:
                    content += '<p class="note">The methods were tuned for another metric than this.</p>'
            yield elements.conditional(content, metric=m, noise=n)


def heat_maps(summary: Summary) -> Iterator[str]:
    for m, metric in enumerate(summary.metrics):
        for choice, noise, conditions in _groups(summary):
            yield elements.conditional(_heat_map(summary, metric, noise, conditions), metric=m, **choice)


def signals(summary: Summary, tables: list[Table]) -> Iterator[str]:
    for c in range(len(summary.results.conditions)):
        scores, *tests = (table for table in tables if table.section[1] == c)
        content = [
            elements.titled_table(scores),
            _thumbnails(summary, c),
            *map(elements.collapsed_table, tests),
        ]
        yield for_condition(summary, c, "\n".join(content))


def defeats(summary: Summary) -> str:
    """The page's script fills it, from `means`."""
    methods = map(summary.words.method, range(len(summary.results.methods)))
    titles = ("Signal", "Metric", "Its mean", "Best mean", "By", "Ahead")
    header = "".join(elements.heading(each, False) for each in titles)
    note = "Where a rival has a better mean, whether or not a test confirms it. Ahead counts such rivals."
    return (
        f'<form>{_menu("method", methods, summary.reference)}</form><p id="tally"></p><ul id="failures"></ul>'
        '<div class="scroll tall"><table id="beaten"><thead><tr>'
        f"{header}</tr></thead><tbody></tbody></table></div>"
        f'<p class="note">{note} {INCOMPLETE_NOTE} Any complete mean is ahead of it.</p>'
    )


def means(summary: Summary) -> dict[str, Any]:
    """For the list of defeats. A table is conditions × methods.

    A loss is the complete mean with low as good, "incomplete", or None where the method was not run.
    """
    results, words = summary.results, summary.words
    noises = {c: n for n, (_, _, conditions) in enumerate(_groups(summary)) for c in conditions}
    metrics = []
    for m, metric in enumerate(summary.metrics):
        if metric["higher_is_better"] is not None:
            losses = summary.losses(metric).astype(object).where(lambda each: each.notna(), "incomplete")
            losses = losses.where(summary.attempted(metric), None).to_numpy().tolist()
            texts = summary.pivot(metric).map(wording.format_number).to_numpy().tolist()
            about = {"index": m, "label": metric["label"], "sign": loss_sign(metric)}
            metrics.append(about | {"losses": losses, "texts": texts})
    failures = results.tables["failures"].query("realization >= 0").groupby(["variant", "condition"])["error"]
    return {
        "conditions": [{"name": words.condition(c), "noise": noises[c]} for c in sorted(noises)],
        "metrics": metrics,
        "failures": [
            {"method": int(v), "condition": int(c), "count": len(errors), "cause": errors.iloc[0]}
            | {"of": results.conditions[c]["realizations"]}
            for (v, c), errors in failures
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
    complete = summary.losses(metric).loc[means.index, means.columns]
    better, names = metric["higher_is_better"], _signals(summary)
    positions = complete.rank(axis=1).where(lambda f: f.notna() & (better is not None))
    shades = (_SHADES * (positions - 1).div(positions.count(axis=1), axis=0)).fillna(_SHADES).astype(int)
    ranked = bool(noise) and better is not None
    order = (
        summary.ranking(metric, noise).ranks.loc[lambda r: r.index.isin(means.columns)] if ranked else None
    )
    header = "<th>Method</th>" + "<th>Mean rank</th>" * ranked
    for c in means.index:
        name = _signal(summary, c)
        keys = f'data-opens="{names.index(name)}"' + " data-higher" * bool(better)
        header += f'<th class="turned" {keys}><span>{escape(name)}</span></th>'
    rows = []
    for v in means.columns if order is None else order.index:
        cells = [f"<td>{escape(summary.words.method(v))}</td>"]
        cells += [] if order is None else [f"<td>{order[v]:.2f}</td>"]
        for c, mean in means[v].items():
            mark = wording.INCOMPLETE * bool(pd.notna(mean) and pd.isna(complete.at[c, v]))
            cells.append(elements.cell(Score(wording.format_number(mean) + mark, mean), shades.at[c, v]))
        rows.append(f"<tr>{''.join(cells)}</tr>\n")
    notes = [
        metric.get("about", ""),
        "The darker, the better its place on that signal." * (better is not None),
    ]
    notes += ["The chosen signal is underlined. Click a score to choose its signal, or a heading to sort."]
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
