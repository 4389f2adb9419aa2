"""Which tables a report has, and in what order."""

from experiments.report.statistics import sweeps
from experiments.report.statistics.summary import Summary
from experiments.report.tables import details, ranks, rates, scores, thresholds, training, tuning, verdict
from experiments.report.tables.table import Table
from experiments.stored.results import Row

# The names by which a report's columns are chosen, beside those of its metrics.
COLUMNS = ("rank", "p", "holm", "quoted", "told", "cpu", "n")
# With more signals and noises, the t-tests of each are left to tests.csv.
_MOST_TESTED = 24


def make_tables(summary: Summary) -> tuple[list[Table], list[Table]]:
    """The main tables, and the further ones."""
    conditions = range(len(summary.results.conditions))
    scored = [scores.of_condition(summary, c).in_section("condition", c) for c in conditions]
    tests = [
        scores.paired_tests(summary, c).in_section("condition", c)
        for c in conditions
        if len(conditions) <= _MOST_TESTED
    ]
    each = sorted(scored + tests, key=lambda table: table.section)
    further = [scores.defeats(summary), details.meanings(summary), details.methods(summary)]
    further += [tuning.settings(summary), details.signals(summary), *rates.worst_realizations(summary)]
    if summary.main_metric.get("rate"):
        swept = (
            _means(summary, [summary.main_metric])
            if sweeps.numeric_columns(summary) and conditions[1:]
            else []
        )
        main, further = rates.overall(summary), swept + rates.by_property(summary) + further + each
    elif len(conditions) == 1:
        main = each
    elif summary.separate_conditions:
        main, further = scored, further + tests
    else:
        noises = list(summary.noises)
        ranked = [
            ranks.table(summary, each).in_section("ranking", noises.index(each.noise))
            for each in summary.rankings
            if each.metric is summary.main_metric or summary.shows(each.metric["name"])
        ]
        means = _means(summary, [summary.main_metric] if ranked else summary.metrics)
        # A sweep that is first of all over signals asks which method is best, and any other for a trend.
        main = ranked + means if summary.results.manifest["columns"][:1] == ["signal"] else means + ranked
        further += each
    main[:0] = thresholds.tables(summary)
    main += [make(summary) for make in (details.reused, tuning.edges, details.failures, details.notes)]
    main = [*(verdict.table(summary, c) for c in conditions if summary.shows("quoted")), *main]
    main, further = ([training.noted(summary, t) for t in each if len(t.cells)] for each in (main, further))
    return main, further


def _means(summary: Summary, metrics: list[Row]) -> list[Table]:
    return [table.in_section("means") for metric in metrics for table in scores.by_setting(summary, metric)]
