"""What a bundle tells its reader: the README, the pinned versions, and what the run cost."""

from functools import cache
from importlib import metadata

from experiments.catalog.pickling import OUR_PACKAGES
from experiments.stored.results import CPU, Results

_README = """\
# {name}

{description}

These are the scores of a run of Tycoon {tycoon}, a benchmark of time-frequency methods. To check them,
install that version of Tycoon. Then, in the folder that holds this zip file:

    tycoon reproduce THIS_FILE.zip --out check{flag}

{cost}

| Path | Content |
|---|---|
| `run/manifest.json` | The resolved config, the seed and the versions |
| `run/*.csv` | Scores, times, failures and tuning. `tycoon report run` makes the tables |
| `requirements.txt` | The libraries' versions, for `pip install -r`. Read it first |
| `bundle.json` | The format's version, and the SHA-256 of each input file ({inputs}). None is included |
| `code/`, `conf/` | The author's own source files and configs, if any |

{code}
"""
# Tycoon comes from its own source: a package of that name in an index may be someone else's.
_NOT_FOR_PIP = ("python", "tycoon", "interpreter")


def readme(run: Results, foreign: list[str], inputs: int) -> str:
    listed = "".join(f"\n- `{name}`" for name in foreign)
    return _README.format(
        name=run.manifest["name"],
        description=run.manifest["config"]["description"],
        tycoon=run.manifest["versions"].get("tycoon", "of unknown version"),
        flag=" --run-code" * bool(foreign),
        cost=cost(run),
        inputs=inputs,
        code=f"`--run-code` runs this code, which is not Tycoon's, with your rights. Read it first.\n{listed}"
        if foreign
        else "It runs no code but Tycoon's.",
    )


def requirements(run: Results, installed_targets: list[str]) -> str:
    """A run knows libraries by the names that they are imported by, and not the one that is a `_target_`."""
    lines = set()
    for name, version in run.manifest["versions"].items():
        if name in _NOT_FOR_PIP or version == "unknown":
            lines.add(f"# {name}: {version}")
        elif found := _distributions(name):
            lines |= {f"{each}=={version}" for each in found}
        else:
            lines.add(f"# The library that is imported as {name}: {version}")
    for name in {target.partition(".")[0] for target in installed_targets} - set(OUR_PACKAGES):
        if name not in run.manifest["versions"]:
            lines |= {f"{each}=={metadata.version(each)}" for each in _distributions(name)}
    return "".join(f"{line}\n" for line in sorted(lines, key=str.casefold))


def cost(run: Results) -> str:
    """Tuning is not timed, so each trial is taken to last as long as that method's mean cell."""
    pair, timings = ["condition", "variant"], run.tables["timings"]
    seconds = timings[timings["quantity"] == CPU].groupby(pair)["value"]
    trials = run.tables["tuning"].drop_duplicates([*pair, "fold", "candidate"]).groupby(pair).size()
    tuning = (trials * seconds.mean()).sum() * run.manifest["config"]["tune"]["realizations"]
    reused = ", ".join(dict.fromkeys(row["name"] for row in run.methods if row["reused"]))
    return (
        f"In the original run the methods took {_duration(seconds.sum().sum())} of CPU time"
        + f", and their tuning up to about {_duration(tuning)} more" * bool(tuning)
        + f". That leaves out {reused}, whose scores it took from another run" * bool(reused)
        + "."
    )


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.2g} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


@cache
def _distributions(module: str) -> list[str]:
    try:
        return [metadata.distribution(module).name]
    except metadata.PackageNotFoundError:
        return metadata.packages_distributions().get(module, [])  # This reads every package's listing.
