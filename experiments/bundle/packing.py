"""The `bundle` command."""

import json
import sys
from pathlib import Path

from experiments import catalog
from experiments.bundle import archive, collecting, inputs, notes, paths, recipe, trust
from experiments.errors import UserError
from experiments.run.caching import fingerprint, sources
from experiments.stored import results, selection
from experiments.stored.results import Results


def main(folder: Path, out: Path, config_dir: list[str]) -> None:
    if out.exists() and not archive.is_bundle(out):
        raise UserError(f"{out} exists, and is no bundle: choose another --out FILE")
    run = _what_ran(results.read(catalog.stored_run(folder)))
    config_dirs = [*config_dir, *_config_dirs(run)]
    catalog.use_folders(config_dirs)
    fingerprint.forget()
    _check_one_config(run)

    plan = recipe.plan_of(run)
    code, scripts = collecting.code(run, plan)
    collecting.check_definitions(run, plan)
    collecting.check_training(run, plan)
    listed = inputs.listed(plan, run.conditions, config_dirs)
    files = code | collecting.configs(run, config_dirs)

    run = _renamed(run, listed, scripts)
    plan = recipe.plan_of(run)
    trust.check_arguments(plan)
    foreign = trust.foreign_code(plan)
    run = _without_folders(run)
    installed = [name for name in foreign if name not in scripts.values() and not sources.users_files(name)]
    texts = {f"{archive.RUN}{name}.csv": results.as_csv(run.named(t)) for name, t in run.tables.items()}
    texts[archive.RUN + results.MANIFEST] = json.dumps({"format": results.FORMAT} | run.manifest, indent=1)
    texts[archive.README] = notes.readme(run, foreign, len(listed.checksums))
    texts[archive.REQUIREMENTS] = notes.requirements(run, installed)
    archive.write(archive.Bundle(files | {k: v.encode() for k, v in texts.items()}, listed.checksums), out)

    print(
        f"{out} holds {len(run.tables['scores']):,} scores"
        + (", and these files of yours:" if files else ".")
    )
    print("".join(f"  {name}\n" for name in sorted(files)), end="")
    if listed.checksums:
        print(f"Input files that it names, but does not hold: {len(listed.checksums)}.")
    for name, content in code.items():
        if any(f"{each}/".encode() in content for each in paths.own_folders()):
            print(f"warning: {name} has a path of this machine written in it.", file=sys.stderr)
    print(f"Try it: tycoon reproduce {out} --out DIR" + " --run-code" * bool(foreign))


def _what_ran(run: Results) -> Results:
    """Without the methods that were left out, and without pictures, which hold waveforms."""
    ran = {v for row in run.conditions for v in row["variants"]}
    names = [row["name"] for v, row in enumerate(run.methods) if v in ran]
    return selection.selected(Results(run.manifest, run.tables), names)


def _config_dirs(run: Results) -> list[str]:
    typed = [word.partition("=") for word in run.methods[0].get("command") or ()]
    return [folder for key, _, folder in typed if key == "--config-dir" and Path(folder).is_dir()]


def _check_one_config(run: Results) -> None:
    for row in run.methods:
        same_command = row.get("command") == run.methods[0].get("command")
        if not same_command or not recipe.is_configured(row, run.manifest["config"]["methods"]):
            raise UserError(
                f"{row['name']} was merged in from a run with another config, which this folder lacks: "
                "bundle each run, or run all the methods in one"
            )


def _renamed(run: Results, listed: inputs.Listed, scripts: dict[str, str]) -> Results:
    """With each file under the name that the bundle gives it, and no setting of the author's machine."""
    manifest = paths.mapped(run.manifest, lambda text: listed.names.get(text, text)) | {"machine": None}
    manifest.pop("users_code", None)
    config = manifest["config"] = manifest["config"] | recipe.LOCAL
    config["methods"] = {row["name"]: config["methods"][row["name"]] for row in manifest["methods"]}
    for name, script in scripts.items():
        config["methods"][name]["_file_"] = script
    for row, pool in zip(manifest["conditions"], listed.pools, strict=True):
        row["pool"] = pool
    return Results(manifest, run.tables)


def _without_folders(run: Results) -> Results:
    tables = dict(run.tables)
    for name, column in (("failures", "error"), ("tuning", "candidate"), ("signals", "value")):
        changed = {
            text: paths.without_folders(text)
            for text in set(tables[name][column])
            if "/" in text or "\\" in text
        }
        tables[name] = tables[name].replace({column: changed})
    return Results(paths.mapped(run.manifest, paths.without_folders), tables)
