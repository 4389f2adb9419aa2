"""The scores of a run, as a program or a notebook sees them."""

import copy
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.report import build, output
from experiments.report.markup import text
from experiments.report.page import document
from experiments.report.statistics.summary import Summary
from experiments.report.tables import contents
from experiments.stored.results import Results


class Comparison:
    """What `benchmark` and `load` return. It prints, and shows in a notebook, as its main tables.

    Attributes
    ----------
    scores, summary, tests, signal_tests, timings, failures, tuning : pandas.DataFrame
        Each has the columns of the CSV file of that name.
    manifest : dict
        The config, the versions, and what was run.

    Examples
    --------
    >>> import experiments
    >>> results = experiments.benchmark("short_window", only=["stft"], realizations=2, workers=1)
    >>> results.summary[["method", "metric", "n"]]
      method       metric  n
    0   stft            D  2
    1   stft  D_magnitude  2
    """

    def __init__(self, results: Results) -> None:
        self._results, self._summary = results, Summary(results)
        self.manifest: dict[str, Any] = copy.deepcopy(results.manifest)
        stored = {name: self._typed(results.named(table)) for name, table in results.tables.items()}
        derived = self._summary.frames()
        self.scores, self.timings = stored["scores"], stored["timings"]
        self.failures, self.tuning = stored["failures"], stored["tuning"]
        self.summary, self.tests = self._typed(derived["summary"]), self._typed(derived["tests"])
        self.signal_tests = derived["signal_tests"]

    def save(self, folder: str | Path, *, formats: list[str] | None = None, width: str | None = None) -> None:
        """Write the run and its report, as the command line does.

        Parameters
        ----------
        folder : path
            An earlier run in it is replaced, unless it is a published one.
        formats : list of str, optional
            Those of the figures, among png, pdf and svg. By default, the config's.
        width : str, optional
            That of the figures, such as "8.5cm".
        """
        path, run = Path(folder).expanduser(), self._results
        output.check(path)
        output.store(Results(run.manifest | {"published": False}, run.tables, run.pictures), path)
        build.build(path, formats, width, quiet=True)

    def __repr__(self) -> str:
        return "\n".join(map(text.to_plain, self._tables))

    def _repr_html_(self) -> str:
        return document.to_fragment(self._tables)

    @cached_property
    def _tables(self) -> list[Any]:
        return contents.make_tables(self._summary)[0]

    def _typed(self, frame: pd.DataFrame) -> pd.DataFrame:
        """A swept setting is a number where all its values are, and missing where it does not apply."""
        for column in self._results.manifest["columns"]:
            texts = frame[column].where(frame[column] != "")
            numbers = pd.to_numeric(texts, errors="coerce")
            frame = frame.assign(**{column: numbers if numbers.count() == texts.count() else texts})
        return frame
