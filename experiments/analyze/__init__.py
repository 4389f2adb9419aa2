"""The command `analyze`: from a user's recording to a figure, a table of components and the picture."""

from experiments.analyze.options import parse


def main(argv: list[str]) -> int:
    options = parse(argv)
    # Imported only now, so that --help and a wrong option answer at once.
    from experiments.analyze.command import analyze

    analyze(options)
    return 0
