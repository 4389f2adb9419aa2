"""Whether the scores of two runs may stand in one table, and merging runs whose scores may."""

import copy
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from experiments.errors import UserError
from experiments.stored.results import ESTIMATED_CPU, Results, Row, number

# Machines round differently, by far less than this. Any change to a draw moves its signature by more.
_SIGNATURE_TOLERANCE = 1e-7
_SINGLE_PRECISION = 1e-6


def origin(manifest: Row) -> str:
    version = manifest["versions"].get("tycoon", "of unknown version")
    return f"the stored run of {manifest['name']} by tycoon {version}"


def same_settings(method: Row, other: Row) -> bool:
    tuned_alike = method["tuned"] == other["tuned"] and _agree("search", method, other)
    ours, theirs = (each.get("trained", {}).get("definition") for each in (method, other))
    same_files = method.get("files", []) == other.get("files", [])
    return _same_call(method, other) and tuned_alike and ours == theirs and same_files


def same_config(condition: Row, other: Row) -> bool:
    return all(_same_call(condition[kind], other[kind]) for kind in ("signal", "noise"))


def same_draw(facts: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Runs of format 1 have only the checksum, which needs the same bits."""
    if "signature" in facts and "signature" in other:
        return abs(float(facts["signature"]) - float(other["signature"])) < _SIGNATURE_TOLERANCE
    return float(facts.get("checksum", "nan")) == float(other.get("checksum", "nan"))


def metric_names(manifest: Row, other: Row) -> list[str | None]:
    """What the other run calls each of this one's metrics."""
    names = []
    for metric in manifest["metrics"]:
        twins = [each["name"] for each in other["metrics"] if _same_call(metric, each)]
        names.append(metric["name"] if metric["name"] in twins else next(iter(twins), None))
    return names


def scoring_difference(manifest: Row, other: Row) -> str | None:
    """Why the other run's scores cannot stand for this one's, whatever the signal."""
    if manifest["seed"] != other["seed"]:
        return f"the seeds differ ({manifest['seed']} and {other['seed']})"
    if manifest["config"]["rows"] != other["config"]["rows"]:
        return f"the settings of rows differ ({manifest['config']['rows']} and {other['config']['rows']})"
    theirs = {each["name"]: each for each in other["metrics"]}
    for metric, name in zip(manifest["metrics"], metric_names(manifest, other), strict=True):
        if name is None:
            how = "has other settings" if metric["name"] in theirs else "is missing"
            return f"the metric {metric['name']} {how} in one of the runs"
        if not _agree("code", metric, theirs[name]):
            return f"the code of the metric {metric['name']} differs between the runs"
    return None


def merged(runs: Mapping[str, Results]) -> Results:
    """All the methods of runs, given by name, that have the same signals, noises, draws and metrics."""
    (first_name, first), *others = runs.items()
    manifest: Row = copy.deepcopy(first.manifest) | {"published": False}
    tables, pictures = dict(first.tables), dict(first.pictures)
    for name, run in others:
        try:
            conditions = _matching_conditions(first, run)
            variants = _adopt_methods(manifest, run, conditions)
        except UserError as error:
            raise UserError(f"cannot merge {first_name} and {name}: {error}") from None
        theirs_here = run.tables
        if manifest["machine"] is None or manifest["machine"] != run.manifest["machine"]:
            timings, how = _scaled_timings(first, run, conditions)
            theirs_here = run.tables | {"timings": timings}
            for method in (manifest["methods"][each] for each in variants.values()):
                method.update(reused=method["reused"] or origin(run.manifest), timed=how)
        ours = [metric["name"] for metric in first.metrics]
        metrics = dict(zip(metric_names(manifest, run.manifest), ours, strict=True))
        renamed = {"condition": conditions, "variant": variants, "metric": metrics}
        for kind in ("scores", "failures", "tuning", "timings"):
            rows = theirs_here[kind][theirs_here[kind]["variant"].isin(variants)]
            rows = rows.assign(**{key: rows[key].map(new) for key, new in renamed.items() if key in rows})
            tables[kind] = pd.concat([tables[kind], rows.astype(tables[kind].dtypes)], ignore_index=True)
        for theirs, c in conditions.items():
            for old, v in [(None, "signal"), *variants.items()]:
                pictures |= {f"{c}.{v}.{key}": array for key, array in run.picture(theirs, old).items()}
    return Results(manifest, tables, pictures)


def _scaled_timings(
    first: Results, run: Results, conditions: dict[int, int]
) -> tuple[pd.DataFrame, str | None]:
    """The run's CPU times on the first one's machine, and how they were found. It takes a method in both."""
    twins = {
        old: v
        for old, method in enumerate(run.methods)
        for v, twin in enumerate(first.methods)
        if _place(method) == _place(twin) and same_settings(method, twin) and _agree("code", method, twin)
    }
    here, there = first.seconds().to_dict(), run.seconds()
    ratios, labels = [], set()
    for (c, old, index), seconds in there.to_dict().items():
        if seconds > 0 and (ours := here.get((conditions[c], twins.get(old), index))):
            ratios.append(ours / seconds)
            labels.add(first.methods[twins[old]]["label"])
    if not ratios:
        return run.tables["timings"].iloc[:0], None
    scaled = (there * np.median(ratios)).reset_index().assign(quantity=ESTIMATED_CPU)
    return scaled, f"another machine's, scaled by the times of {', '.join(sorted(labels))} in both runs"


def _matching_conditions(first: Results, run: Results) -> dict[int, int]:
    """The first run's index of each of the other's conditions."""
    for one, other in ((first, run), (run, first)):
        if difference := scoring_difference(one.manifest, other.manifest):
            raise UserError(difference)
        for condition in one.conditions:
            if not any(same_config(condition, each) for each in other.conditions):
                raise UserError(f"only one of them has {_described(condition)}")
    if len(run.conditions) != len(first.conditions):
        raise UserError("one of them has a signal and noise twice")
    matched: dict[int, int] = {}
    for theirs, condition in enumerate(run.conditions):
        twins = [c for c, each in enumerate(first.conditions) if same_config(condition, each)]
        c = matched[theirs] = next((each for each in twins if each not in matched.values()), twins[0])
        for key in ("realizations", "recordings"):
            if condition[key] != first.conditions[c][key]:
                raise UserError(f"their {key} differ ({first.conditions[c][key]} and {condition[key]})")
        if first.manifest["config"].get("realization") != run.manifest["config"].get("realization"):
            raise UserError("they scored other realizations")
        _check_draws(first, c, run, theirs)
    return matched


def _check_draws(first: Results, c: int, run: Results, theirs: int) -> None:
    """Where format 1's checksums differ, its constants and its first waveform tell if that is by rounding."""
    ours = first.facts(c)
    waveforms = first.picture(c).get("given"), run.picture(theirs).get("given")
    for index, facts in run.facts(theirs).items():
        if index not in ours or same_draw(facts, ours[index]):
            continue
        draw = f"realization {index} of {_described(run.conditions[theirs])}"
        if may_differ_by_rounding(facts, ours[index]):
            if waveforms[0] is None or waveforms[1] is None:
                raise UserError(
                    f"{draw} has other samples. They may only be rounded differently, but a run of format 1 "
                    "keeps too little to tell: run it again"
                )
            if _same_waveform(waveforms[0], waveforms[1]):
                continue
        raise UserError(f"{draw} has other samples or truth")


def may_differ_by_rounding(facts: Row, other: Row) -> bool:
    """For a draw of format 1, which has no signature: whether its constants and notes are the other's."""

    def agree(text: str, other_text: str) -> bool:
        value, other_value = number(text), number(other_text)
        if text == other_text or value is None or other_value is None:
            return text == other_text
        return math.isclose(value, other_value, rel_tol=_SINGLE_PRECISION, abs_tol=_SIGNATURE_TOLERANCE)

    shared = (facts.keys() & other.keys()) - {"checksum"}
    return "signature" not in shared and all(agree(facts[name], other[name]) for name in shared)


def _same_waveform(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and np.allclose(one, other, 0, _SINGLE_PRECISION * np.abs(one).max())


def _adopt_methods(manifest: Row, run: Results, conditions: dict[int, int]) -> dict[int, int]:
    """Add the run's new methods, and return their new indices. One in both keeps its first scores."""
    adopted, known = {}, list(manifest["methods"])
    for old, method in enumerate(run.methods):
        twin = next((each for each in known if each["name"] == method["name"]), None)
        twin = next((each for each in known if _place(each) == _place(method)), twin)
        if twin is None:
            adopted[old] = len(manifest["methods"])
            shared = any(each["label"] == method["label"] for each in known)
            manifest["methods"].append(method | {"label": method["label"] + f" ({method['name']})" * shared})
            manifest["columns"] += [each for each in method["settings"] if each not in manifest["columns"]]
        elif not (same_settings(method, twin) and _agree("code", method, twin)):
            what = "code" if same_settings(method, twin) else "settings"
            raise UserError(
                f"each has a method '{method['name']}', with other {what}: rename one, and run it"
            )
    for theirs, c in conditions.items():
        ours, condition = manifest["conditions"][c], run.conditions[theirs]
        ours["variants"] += [adopted[old] for old in condition["variants"] if old in adopted]
        ours["told"] = condition["told"] | ours["told"]
    return adopted


def _place(method: Row) -> tuple[str, Row]:
    return method["name"], method["settings"]


def _same_call(entry: Row, other: Row) -> bool:
    if entry.get("definition") and other.get("definition"):
        return entry["definition"] == other["definition"]
    return (entry["target"], entry["params"]) == (other["target"], other["params"])


def _agree(digest: str, entry: Row, other: Row) -> bool:
    """Runs of format 1 have no digests to contradict."""
    return None in (entry[digest], other[digest]) or entry[digest] == other[digest]


def _described(condition: Row) -> str:
    def call(entry: Row) -> str:
        return (
            f"{entry['name']}({', '.join(f'{k}={v}' for k, v in entry['params'].items() if v is not None)})"
        )

    return f"the signal {call(condition['signal'])} in the noise {call(condition['noise'])}"
