"""What the tables say, in no particular markup."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from experiments.report import summary, wording
from experiments.results import Results, Row, number

_COSTS = {"cpu_seconds": "CPU (s)", "peak_mb": "Peak (MB)", "cold_seconds": "Cold start (s)"}
_COLUMNS = 7


@dataclass(frozen=True)
class Table:
    """Every cell is plain text. Columns hold figures, but for the first or, in a `prose` table, all."""

    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    prose: bool = False


def of(results: Results) -> tuple[list[Table], list[Table]]:
    """The main tables, and the further ones."""
    each = [make(results, condition) for condition in results.conditions for make in (_scores, _tests)]
    further = [_methods(results), _tuning(results), _signals(results)]
    if len(results.conditions) == 1 or results.manifest["config"]["profile"]:
        main = each
    else:
        main, further = [_ranking(results), *_by_condition(results)], further + each
    return [t for t in (*main, _failures(results)) if t.rows], [t for t in further if t.rows]


def _median(values: list[float]) -> float | None:
    return float(np.median(values)) if values else None


def _direction(results: Results) -> str:
    higher = [metric["label"] for metric in results.metrics if metric["higher_is_better"]]
    return "Lower is better" + (f", except for {' and '.join(higher)}." if higher else ".")


def _count(results: Results, conditions: list[Row], method: Row) -> str:
    done = sum(len(results.costs(condition, method)) for condition in conditions)
    failed = sum(len(results.rows("failures", condition, method)) for condition in conditions)
    return f"{done} ({failed} failed)" if failed else str(done) if done else "not run"


def _scores(results: Results, condition: Row) -> Table:
    methods = results.methods
    columns = [("Method", [wording.method(method) for method in methods])]
    notes = [f"Mean ± sd over n realizations. {_direction(results)} CPU is the median for one call."]
    for metric in results.metrics:
        scores = [list(results.scores(condition, method, metric).values()) for method in methods]
        columns.append((metric["label"], [wording.mean_and_sd(*summary.spread(each)) for each in scores]))
        if metric["name"] == results.manifest["config"]["quoted_metric"] and any(
            m["quoted"] for m in methods
        ):
            columns.append(
                ("Paper (quoted)", [wording.mean_and_sd(*m["quoted"] or (None, None)) for m in methods])
            )
            notes.append(
                f"The paper's figures are quoted, not computed here. Compare them with {metric['label']}."
            )
    for quantity, title in _COSTS.items():
        costs = [_median(results.costs(condition, method, quantity)) for method in methods]
        if any(costs):
            columns.append((title, [wording.cost(cost) for cost in costs]))
        for method, unit in zip(methods, costs, strict=True):
            if quantity == "cpu_seconds" and method["yardstick"] and unit:
                columns.append(("Ratio", [wording.cost(cost and cost / unit) for cost in costs]))
                notes.append(f"Ratio is CPU time over that of {method['label']}.")
    checksums = [row["value"] for row in results.rows("signals", condition) if row["quantity"] == "checksum"]
    if len(set(checksums)) < len(checksums):
        notes.append(
            f"The realizations repeat ({len(set(checksums))} distinct), so n overstates the evidence."
        )
    title = wording.condition(condition)
    if results.manifest["config"]["profile"]:
        title += f"; {condition['samples']:,} samples"
        notes.append(
            "Peak is the whole process. Cold start is the CPU time of its first call, on a short signal."
        )
    columns.append(("n", [_count(results, [condition], method) for method in methods]))
    rows = [list(row) for row in zip(*(cells for _, cells in columns), strict=True)]
    return Table(title, [name for name, _ in columns], rows, notes)


def _tests(results: Results, condition: Row) -> Table:
    rows = []
    for metric in results.metrics:
        for method, test, p in summary.comparisons(results, condition, metric):
            size = max(abs(test.low), abs(test.high))
            mean, low, high = (
                wording.figure(value, size) for value in (test.difference, test.low, test.high)
            )
            p_values = [wording.p_value(test.p), wording.p_value(p)]
            rows.append(
                [wording.method(method), metric["label"], mean, f"{low} to {high}", *p_values, str(test.n)]
            )
    name = wording.method(summary.reference(results))
    where = f": {wording.condition(condition)}" if results.conditions[1:] else ""
    header = ["Against", "Metric", "Difference", "95% interval", "p", "Holm p", "n"]
    note = f"Difference is {name} minus the other. Two-sided; Holm's adjustment is within each metric."
    return Table(f"Paired t-tests of {name}{where}", header, rows, [note])


def _ranking(results: Results) -> Table:
    first = results.metrics[0]
    sign = -1 if first["higher_is_better"] else 1
    means = [[results.mean(each, method, first) for each in results.conditions] for method in results.methods]
    losses = np.nan_to_num(sign * np.array(means, dtype=float), nan=np.inf)
    ranks = ((losses[:, None] > losses).sum(axis=1) + (losses[:, None] >= losses).sum(axis=1) + 1) / 2
    rows = []
    for index in np.argsort(ranks.mean(axis=1), kind="stable"):
        method = results.methods[index]
        row = [wording.method(method), f"{ranks[index].mean():.1f}"]
        for metric in results.metrics:
            scores = [v for each in results.conditions for v in results.scores(each, method, metric).values()]
            row.append(wording.figure(summary.spread(scores)[0]))
        seconds = _median([cost for each in results.conditions for cost in results.costs(each, method)])
        rows.append([*row, wording.cost(seconds), _count(results, results.conditions, method)])
    header = ["Method", "Rank", *(metric["label"] for metric in results.metrics), "CPU (s)", "n"]
    note = f"Rank is the mean place by {first['label']}; no score takes the last place. {_direction(results)}"
    return Table(f"Means over all {len(results.conditions)} signals and noises", header, rows, [note])


def _by_condition(results: Results) -> Iterator[Table]:
    """The first metric, with the first swept setting across and a table for each value of the others."""
    metric, across = results.metrics[0], next(iter(results.conditions[0]["settings"]))
    groups = defaultdict(list)
    for condition in results.conditions:
        groups[wording.settings({**condition["settings"], across: None})].append(condition)
    for others, conditions in groups.items():
        parts = -(-len(conditions) // _COLUMNS)
        for indices in np.array_split(np.arange(len(conditions)), parts):
            shown = [conditions[index] for index in indices]
            rows = [
                [
                    wording.method(method),
                    *(wording.figure(results.mean(each, method, metric)) for each in shown),
                ]
                for method in results.methods
            ]
            title = "; ".join(filter(None, [f"Mean {metric['label']} by {across}", others]))
            yield Table(title, ["Method", *(each["settings"][across] for each in shown)], rows)


def _failures(results: Results) -> Table:
    counts = Counter((row["method"], row["error"]) for row in results.tables["failures"])
    rows = [[method, str(count), error] for (method, error), count in counts.most_common(20)]
    return Table(
        "Failures", ["Method", "Cells", "Cause"], rows, ["failures.csv lists every one."], prose=True
    )


def _methods(results: Results) -> Table:
    rows = []
    for method in results.methods:
        params = method["params"] | dict.fromkeys(method["tuned"], "tuned")
        if method["true_noise"]:
            params[method["true_noise"]] = "the true level"
        rows.append([wording.method(method), method["name"], wording.settings(params) or "defaults"])
    return Table("Methods", ["Method", "Name", "Arguments"], rows, prose=True)


def _tuning(results: Results) -> Table:
    rows = []
    for condition in results.conditions:
        choices = []
        for method in results.methods:
            if tried := results.rows("tuning", condition, method):
                chosen = [
                    wording.settings(json.loads(row["candidate"])) for row in tried if row["chosen"] == "1"
                ]
                choices.append(
                    f"{method['name']}: {chosen[0] if chosen else 'untuned, as every candidate failed'}"
                )
        if choices:
            rows.append([wording.condition(condition), "; ".join(choices)])
    count, metric = results.manifest["config"]["tune"]["realizations"], results.metrics[0]["label"]
    note = f"Chosen by mean {metric} on tuning realizations ({count}), which are never scored."
    return Table("Tuned settings", ["Signal", "Chosen"], rows, [note], prose=True)


def _signals(results: Results) -> Table:
    rows = []
    for condition in results.conditions:
        values = defaultdict(list)
        for row in results.rows("signals", condition):
            values[row["quantity"]].append(row["value"])
        if values.pop("checksum", None):
            rows.append(
                [wording.condition(condition), "; ".join(f"{k} {_range(v)}" for k, v in values.items())]
            )
    note = "The constants of the adaptive harmonic model, and notes on the draw: the mean, and the range."
    return Table("Signals", ["Signal", "Constants and notes"], rows, [note], prose=True)


def _range(texts: list[str]) -> str:
    values = [value for value in map(number, texts) if value is not None]
    if len(values) < len(texts):
        return ", ".join(list(dict.fromkeys(texts))[:5])
    low, high = f"{min(values):.3g}", f"{max(values):.3g}"
    return low if low == high else f"{sum(values) / len(values):.3g} ({low} to {high})"
