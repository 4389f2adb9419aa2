"""The command line. Each command imports what it needs only when it runs, so that help is quick."""

import argparse
import io
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from experiments.errors import MissingData, UserError, is_disk_fault
from experiments.report.figures.formats import FORMATS

_RUN_HELP = """\
examples:
  tycoon run +exp=two_component_noisy
  tycoon run +exp=two_component_noisy realizations=10 noise.snr_db=15 only=[tycoon,stft]
  tycoon run +exp=two_component +method=sst2 +methods.mine._target_=my_module.my_method
  tycoon run +exp=leaderboard +methods.mine._file_=mine.m
  tycoon run +exp=two_component -m seed=1,2,3

common overrides:
  realizations=N  realization=K  seed=N  workers=N  timeout=SECONDS  out=DIR  cache=DIR|false
  signal=NAME  noise=NAME  methods.NAME.KEY=VALUE  ~methods.NAME  sweep.noise.snr_db=[0,10]
  reuse=false|DIR  figure_width=8.5cm  figure_formats=[pdf]  executor=dask executor.address=tcp://HOST:PORT

With no override, the results go to results/NAME; with any, to outputs/ or out=DIR.
When a method is added, the others' scores come from the published run.
`tycoon list` shows the names.
Exit status: 0 done, 1 some cells failed, 2 a mistake in the request, 3 the disk is full or failing.
"""
_COMPARE_HELP = """\
example:
  tycoon run +exp=stress only=tycoon_tracks out=mine && tycoon compare stress mine

Exit status: 0 nothing got worse by over the tolerance (by default 0.01), 1 something did.
"""
_REPRODUCE_HELP = """\
example:
  tycoon reproduce paper.zip --out check

Without --run-code, a bundle that needs code other than Tycoon's names that code, and runs nothing.
Exit status: 0 the scores agree, 1 they do not, 2 the bundle or the request was refused.
"""


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A table must not fail on a terminal that lacks ±.
    try:
        return _dispatch(list(sys.argv[1:] if argv is None else argv))
    except BrokenPipeError:
        sys.stdout = io.StringIO()
        return 141
    except (UserError, OSError) as error:
        if isinstance(error, OSError) and is_disk_fault(error):
            place = f" {error.filename}" if error.filename else ""
            print(
                f"error: cannot write{place}: {error.strerror}. Make room, and run it again.", file=sys.stderr
            )
            return 3
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return 130


def _dispatch(argv: list[str]) -> int:
    if argv[:1] == ["analyze"]:
        from experiments import analyze

        return analyze.main(argv[1:])
    parser, commands = _parsers()
    if not argv or argv[0] not in commands:
        if argv and "=" in argv[0]:
            raise UserError(f"name the command first: tycoon run {' '.join(argv)}")
        parser.parse_args(argv or ["--help"])
    # Intermixed, so that -m may stand between two overrides.
    options = commands[argv[0]].parse_intermixed_args(argv[1:])
    match argv[0]:
        case "run":
            from experiments.run import command

            try:
                return command.main(
                    options.overrides, options.config_dir, options.multirun, bool(options.cfg)
                )
            except MissingData as error:
                if not options.skip_without_data:
                    raise
                print(f"Skipped, and any earlier results kept: {error}", file=sys.stderr)
        case "check":
            return _check(options.name, options.config_dir)
        case "report":
            from experiments.report import command as reporting

            return reporting.main(**vars(options))
        case "compare":
            from experiments.report import changes

            return changes.main(options.before, options.after, options.tolerance, options.list)
        case "bundle":
            from experiments.bundle import packing

            packing.main(**vars(options))
        case "reproduce":
            from experiments.bundle import reproducing

            return reproducing.main(**vars(options))
        case "regret":
            return _regret(options.overrides)
        case "data":
            from experiments.datasets import command as data

            return data.fetch(options.names, options.mirror) if options.action == "fetch" else data.show()
        case "list":
            from experiments.catalog import command as listing

            listing.show(options.config_dir)
    return 0


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="tycoon",
        description="Compare time-frequency methods, or analyse a recording. Also `python -m experiments`.",
        epilog="Start with: tycoon run +exp=two_component_noisy",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, purpose: str, epilog: str | None = None) -> argparse.ArgumentParser:
        layout = argparse.RawDescriptionHelpFormatter
        return commands.add_parser(
            name, help=purpose, description=purpose, epilog=epilog, formatter_class=layout
        )

    run = add("run", "run an experiment and report on it", _RUN_HELP)
    run.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="+exp=NAME, and Hydra overrides")
    run.add_argument("-m", "--multirun", action="store_true", help="one run for each value in KEY=A,B")
    run.add_argument("-c", "--cfg", choices=["job"], help="print the config and run nothing")
    run.add_argument("--resolve", action="store_true", help="as in Hydra; the config is always resolved")
    run.add_argument("--skip-without-data", action="store_true", help="exit with 0 if no recording is here")
    add("analyze", "draw a recording of your own and find its components")
    report = add("report", "rebuild tables and figures from stored results, or merge several runs")
    report.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="a folder that a run wrote")
    report.add_argument(
        "--out", type=Path, metavar="DIR", help="for a merge or a choice; by default in outputs/"
    )
    report.add_argument(
        "--format", dest="formats", nargs="+", choices=FORMATS, help="of the figures; by default, all"
    )
    report.add_argument("--width", help="of the figures and LaTeX tables, such as 8.5cm, 3.4in or 246pt")
    box = "FIRST", "LAST", "LOW", "HIGH"
    report.add_argument("--inset", nargs=4, type=float, metavar=box, help="enlarge these seconds and hertz")
    for kind in ("methods", "signals", "noises", "metrics"):
        report.add_argument(f"--{kind}", nargs="+", metavar="NAME", help=f"keep only these {kind}")
    columns = "show only these: metrics, and rank, p, holm, quoted, told, cpu or n"
    report.add_argument("--columns", nargs="+", metavar="NAME", help=columns)
    report.add_argument("--reference", metavar="NAME", help="test against this method, and list its defeats")
    compare = add("compare", "set two runs side by side, and list the cases that got worse", _COMPARE_HELP)
    for name in ("before", "after"):
        compare.add_argument(name, type=Path, help="a run's folder, or the name of a published experiment")
    compare.add_argument("--tolerance", type=float, default=0.01, help="the share by which a score may move")
    compare.add_argument("--list", type=int, default=30, metavar="N", help="how many cases to list")
    bundle = add("bundle", "put a run's config, scores, versions and your code in one file, for a paper")
    bundle.add_argument("folder", type=Path, metavar="RUN_FOLDER", help="a folder that a run wrote")
    bundle.add_argument("--out", type=Path, required=True, metavar="FILE", help="such as paper.zip")
    _reproduce_options(add("reproduce", "compute a bundle's scores again, and compare", _REPRODUCE_HELP))
    regret = add("regret", "on one draw, the track solver's cost less that of a fit from the truth")
    regret.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="realization=K or K-L, and run's")
    data = add("data", "list or download the public recordings, which TYCOON_DATA may point to")
    data.add_argument("action", nargs="?", choices=["list", "fetch"], default="list")
    data.add_argument("names", nargs="*", metavar="NAME", help="the sets to fetch, of those that list shows")
    data.add_argument("--mirror", metavar="URL", help="fetch URL/NAME/FILE in place of the publisher's copy")
    listing = add("list", "show the experiments, methods, signals and metrics")
    check = add("check", "test a method against the contract that all must keep")
    check.add_argument("name", metavar="NAME", help="a configured method, module.function or file.m")
    for command in (run, listing, check, bundle):
        purpose = "a folder with your own exp/, method/, signal/, noise/ or metric/"
        command.add_argument("-cd", "--config-dir", action="append", default=[], metavar="DIR", help=purpose)
    return parser, dict(commands.choices)


def _reproduce_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("bundle", type=Path, metavar="FILE", help="what `tycoon bundle` wrote")
    add("--out", type=Path, required=True, metavar="DIR", help="a new or empty folder")
    add("--run-code", action="store_true", help="also run code that is not Tycoon's, with all your rights")
    add("--data", type=Path, action="append", default=[], metavar="DIR", help="where its input files are")
    add("--tolerance", type=float, default=1e-3, help="the share by which a score may differ; 0.001")
    add("--only", nargs="+", metavar="METHOD", help="check only these methods")
    add("--realizations", type=int, metavar="N", help="check only the first N; tuning is done in full")
    add("--workers", type=int, metavar="N", help="processes; by default one for each core")


def _regret(overrides: list[str]) -> int:
    """By default, of the stress test."""
    draws = [each for each in overrides if each.startswith("realization=")]
    first, _, last = (draws[0].partition("=")[2] if len(draws) == 1 else "").partition("-")
    if not (first.isdecimal() and (last or first).isdecimal()):
        raise UserError(
            "name one draw, or a range such as 0-99, as in: tycoon regret +exp=stress realization=17"
        )
    rest = [each for each in overrides if each not in draws]
    named = any(each.lstrip("+").startswith("exp=") for each in rest)

    from experiments.run.regret import main

    return main(rest if named else ["+exp=stress", *rest], range(int(first), int(last or first) + 1))


def _check(name: str, config_dirs: list[str]) -> int:
    from experiments import catalog

    method = catalog.load_method(name, {}, config_dirs)
    if "train" in method.options:
        from experiments.run.training import alone, models

        try:
            method = alone.trained(method, config_dirs)
        except models.TrainingFailed as error:
            print(f"FAIL  {error}")
            return 1

    from experiments.contract import check_method

    findings = check_method(partial(method.function, **method.params))
    for finding in findings:
        print(
            f"{'pass' if finding.passed else 'FAIL'}  {finding.name}"
            + f": {finding.detail}" * bool(finding.detail)
        )
    passed = sum(finding.passed for finding in findings)
    print(f"{name} passes {passed} of {len(findings)} checks.")
    return 0 if passed == len(findings) else 1
