"""Taking the scores of unchanged methods from a published run, so that only a new one is computed."""

import json
from dataclasses import dataclass, field

from experiments import catalog
from experiments.run.cells import inputs
from experiments.run.cells.cell import Outcome
from experiments.run.planning.plan import Plan
from experiments.run.planning.preflight import Pair
from experiments.run.tuning import Tuned
from experiments.stored import joining, results
from experiments.stored.results import COUNT_FOR_RIDGES, Results, Row


@dataclass
class Stored:
    """An outcome for each realization of the pairs that are reused, their tuning, and why others are not.

    `seconds` has the stored run's CPU times, by pair and realization.
    """

    outcomes: dict[Pair, list[Outcome]] = field(default_factory=dict)
    tuning: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seconds: dict[tuple[Pair, int], float] = field(default_factory=dict)


def find(plan: Plan, record: Row, pairs: list[Pair]) -> Stored:
    """`record` is the new run's manifest, in which the methods that are reused get marked."""
    found, source = Stored(), _source(plan, record)
    if source is None:
        return found
    if difference := joining.scoring_difference(record, source.manifest):
        return Stored(notes=[f"No stored score is reused, as {difference}."])
    seconds = source.seconds().to_dict()
    twins = {c: _same_condition(plan, record, c, source, found) for c in range(len(plan.conditions))}
    for v, method in enumerate(record["methods"]):
        alike = [k for k, each in enumerate(source.methods) if joining.same_settings(method, each)]
        same = [k for k in alike if source.methods[k]["code"] == method["code"]]
        if alike and not same:
            found.notes.append(f"{method['label']} is computed here, as its code is not the stored run's.")
        for c, twin in twins.items():
            ran = [k for k in same if twin is not None and k in source.conditions[twin]["variants"]]
            if twin is not None and ran and (c, v) in pairs:
                _take(source, (twin, ran[0]), record, (c, v), found)
                for k in range(len(found.outcomes.get((c, v), ()))):
                    if (twin, ran[0], k) in seconds:
                        found.seconds[(c, v), k] = seconds[twin, ran[0], k]
    found.notes = list(dict.fromkeys(found.notes))
    return found


def tuned_settings(plan: Plan, record: Row, pairs: list[Pair]) -> tuple[Tuned, list[Pair]]:
    """For a run of one realization: what the stored run chose, and the pairs that must still be tuned.

    A method's code may have changed since, as when the realization is being repeated to mend it.
    """
    found, wanted = Tuned(), [pair for pair in pairs if plan.variants[pair[1]].candidates]
    source = _stored_run(plan, record) if wanted and plan.config["realization"] is not None else None
    if source is None or any(
        record["config"][key] != source.manifest["config"][key] for key in ("seed", "rows")
    ):
        return found, pairs
    for c, v in wanted:
        ours = record["conditions"][c]
        twins = [
            (twin, k)
            for twin, condition in enumerate(source.conditions)
            if joining.same_config(ours, condition) and ours["tuned_on"] == condition["tuned_on"]
            for k in condition["variants"]
            if joining.same_settings(record["methods"][v], source.methods[k])
        ]
        rows = (
            source.rows("tuning", *twins[0]).assign(condition=c, variant=v).to_dict("records")
            if twins
            else []
        )
        for row in (each for each in rows if each["chosen"]):
            found.chosen.setdefault(((c, v), row["fold"]), {})[row["metric"]] = json.loads(row["candidate"])
        found.rows += rows if any(each["chosen"] for each in rows) else []
    taken = {pair for pair, _ in found.chosen}
    note = f"Tuned settings are those of {joining.origin(source.manifest)}. reuse=false tunes again."
    record["notes"] += [note] * bool(taken)
    return found, [pair for pair in pairs if pair not in taken]


def _stored_run(plan: Plan, record: Row) -> Results | None:
    """The one that `reuse` names, or else the experiment's published run."""
    choice, folder = plan.config["reuse"], catalog.PUBLISHED / record["name"]
    if isinstance(choice, str):
        return results.read(catalog.stored_run(choice))
    is_published = record["name"] in catalog.files("exp") and (folder / results.MANIFEST).is_file()
    return results.read(folder) if choice and is_published and not plan.plain else None


def _source(plan: Plan, record: Row) -> Results | None:
    """The published run serves only to add a method: a run of its own methods is meant to compute them."""
    if plan.config["profile"] or plan.config["realization"] is not None:
        return None
    published = _stored_run(plan, record)
    if published is None or isinstance(plan.config["reuse"], str):
        return published
    known = [
        any(
            method["name"] == each["name"] and joining.same_settings(method, each)
            for each in published.methods
        )
        for method in record["methods"]
    ]
    return published if any(known) and not all(known) else None


def _same_condition(plan: Plan, record: Row, c: int, source: Results, found: Stored) -> int | None:
    """The stored condition with the same config, if drawing it here gives the same samples and truth."""
    ours, condition = record["conditions"][c], plan.conditions[c]
    twin = next((k for k, each in enumerate(source.conditions) if joining.same_config(ours, each)), None)
    if twin is None:
        reason = "the stored run lacks that signal and noise"
    elif source.conditions[twin]["realizations"] < len(condition.indices):
        reason = f"the stored run has only {source.conditions[twin]['realizations']} realizations"
    elif source.conditions[twin]["tuned_on"] != ours["tuned_on"]:
        reason = "the stored run had other recordings"
    else:
        draws = (
            inputs.draw(condition.signal_of(index), condition.noise, record["seed"], index)
            for index in condition.indices
        )
        stored = source.facts(twin)
        if all(joining.same_draw(inputs.identity(*each), stored.get(k, {})) for k, each in enumerate(draws)):
            return twin
        reason = "its samples or its truth differ from the stored run's"
    where = f"{ours['signal']['label']} ({ours['noise']['label']})"
    found.notes.append(f"No score is reused for {where}, as {reason}.")
    return None


def _take(source: Results, theirs: Pair, record: Row, ours: Pair, found: Stored) -> None:
    if len(source.rows("failures", *theirs)):
        return  # As in the cache, a failure is tried again.
    scores = source.rows("scores", *theirs).set_index(["realization", "metric"])["value"].to_dict()
    facts = source.facts(theirs[0])
    arrays = source.picture(*theirs)
    arrays |= {f"signal.{name}": array for name, array in source.picture(theirs[0]).items()}
    metrics = joining.metric_names(record, source.manifest)
    told = COUNT_FOR_RIDGES in source.conditions[theirs[0]]["told"].get(source.methods[theirs[1]]["name"], ())
    found.outcomes[ours] = [
        Outcome(
            [scores.get((k, name)) for name in metrics], {}, facts.get(k, {}), {} if k else arrays, None, told
        )
        for k in range(record["conditions"][ours[0]]["realizations"])
    ]
    tuning = source.rows("tuning", *theirs).assign(condition=ours[0], variant=ours[1])
    found.tuning += tuning.to_dict("records")
    record["methods"][ours[1]]["reused"] = source.methods[theirs[1]]["reused"] or joining.origin(
        source.manifest
    )
