"""Means and tests, worked out from the stored scores."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from experiments.results import Results, Row
from experiments.statistics import PairedTest, holm, paired_test

SUMMARY = ("method", "metric", "n", "failed", "mean", "sd")
TESTS = ("reference", "method", "metric", "n", "difference", "low", "high", "t", "p", "p_holm")


def spread(values: list[float]) -> tuple[float | None, float | None]:
    """The mean and the sample standard deviation, each None where there are too few values."""
    return float(np.mean(values)) if values else None, float(np.std(values, ddof=1)) if values[1:] else None


def reference(results: Results) -> Row:
    """If the reference method is swept, its first setting."""
    return next(method for method in results.methods if method["name"] == results.manifest["reference"])


def comparisons(results: Results, condition: Row, metric: Row) -> list[tuple[Row, PairedTest, float]]:
    """Each other method, the test of the reference minus it, and Holm's p over this family of tests."""
    base = reference(results)
    scores = results.scores(condition, base, metric)
    tests = [
        (method, test)
        for method in results.methods
        if method is not base and (test := paired_test(scores, results.scores(condition, method, metric)))
    ]
    adjusted = holm([test.p for _, test in tests])
    return [(method, test, p) for (method, test), p in zip(tests, adjusted, strict=True)]


def summary_rows(results: Results) -> Iterator[Row]:
    for condition in results.conditions:
        for method in results.methods:
            failed = len(results.rows("failures", condition, method))
            for metric in results.metrics:
                scores = list(results.scores(condition, method, metric).values())
                if scores or failed:
                    mean, sd = spread(scores)
                    yield _place(condition, method, metric) | {
                        "n": len(scores),
                        "failed": failed,
                        "mean": mean,
                        "sd": sd,
                    }


def test_rows(results: Results) -> Iterator[Row]:
    for condition in results.conditions:
        for metric in results.metrics:
            for method, test, p in comparisons(results, condition, metric):
                against = {"reference": results.manifest["reference"], "p_holm": p}
                yield _place(condition, method, metric) | asdict(test) | against


def means(results: Results) -> dict[str, dict[str, float]]:
    """Each method's mean over all its cells, by metric: what `dvc metrics` compares."""
    found: dict[str, dict[str, float]] = {}
    for method in results.methods:
        name = " ".join([method["name"], *(f"{key}={value}" for key, value in method["settings"].items())])
        for metric in results.metrics:
            scores = [v for each in results.conditions for v in results.scores(each, method, metric).values()]
            if scores:
                found.setdefault(name, {})[metric["name"]] = float(f"{np.mean(scores):.5g}")
    return found


def _place(condition: Row, method: Row, metric: Row) -> Row:
    return {"method": method["name"], "metric": metric["name"], **condition["settings"], **method["settings"]}
