"""The `run` command."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from omegaconf import OmegaConf

from experiments import catalog
from experiments.errors import UserError, describe, is_disk_fault
from experiments.run.planning import config, overrides, plan

if TYPE_CHECKING:
    from experiments.run.planning.preflight import Checked
    from experiments.stored.results import Results


def main(arguments: Sequence[str], config_dirs: catalog.Folders, multirun: bool, show_config: bool) -> int:
    catalog.use_folders(config_dirs)
    plans = [
        plan.make(config.load(job, config_dirs), job, config_dirs)
        for job in overrides.jobs(arguments, multirun)
    ]
    if show_config:
        shown = [{key: value for key, value in each.config.items() if key != "name"} for each in plans]
        print("---\n".join(map(OmegaConf.to_yaml, shown)), end="")
        return 0

    from experiments.run.caching import fingerprint
    from experiments.run.planning import destination, preflight

    fingerprint.forget()
    folders = [destination.choose(each, job if multirun else None) for job, each in enumerate(plans)]
    checked = [preflight.check(each) for each in plans]
    return max(_run(*job) for job in zip(plans, checked, folders, strict=True))


def _run(each: plan.Plan, checked: "Checked", folder: Path) -> int:
    from experiments.report import build, output
    from experiments.run import runner
    from experiments.run.caching import batch

    if not each.plain:
        print(" ".join(map(str, each.overrides)), flush=True)
    with batch.Batches(each) as batches:
        gathered = runner.run(each, checked, batches)
    agreement = _agreement(gathered, folder)
    output.store(gathered, folder)
    try:
        build.build(folder)
    except Exception as error:
        if is_disk_fault(error):
            print(f"The scores are safe in {folder}; `tycoon report` makes the rest.", file=sys.stderr)
            raise
        print(f"The scores are safe in {folder}, but the report failed: {describe(error)}", file=sys.stderr)
        return 1
    print(f"Cells: {batches.computed} computed, {batches.cached} from the cache.")
    if batches.rescored:
        print(f"Of those computed, {batches.rescored} scored a kept result, with no call of the method.")
    if agreement:
        recalled = batches.cached + batches.rescored
        print(agreement + " Those from the cache were not computed again." * bool(recalled))
    if failures := len(gathered.tables["failures"]):
        print(f"Failed cells: {failures}. See {folder / 'failures.csv'}", file=sys.stderr)
    return 1 if failures else 0


def _agreement(run: "Results", folder: Path) -> str:
    """With the published run that this one replaces, or else with the one that came with the package."""
    from experiments.report import changes
    from experiments.stored import results

    own = [folder] * run.manifest["published"]
    shipped = [catalog.PUBLISHED / run.manifest["name"]] * (run.manifest["name"] in catalog.files("exp"))
    for source in (*own, *shipped):
        with suppress(UserError):  # It is absent or damaged, which must not cost the new run.
            return changes.agreement(results.read(source), run)
    return ""
