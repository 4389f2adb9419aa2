"""Named columns of equal length, from text, a spreadsheet or arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tycoon.arrays import Real


@dataclass(frozen=True, eq=False)
class Column:
    """`values` is NaN where missing. `fault` says why the column cannot be used, should it be chosen.

    Timestamps are held as seconds since `epoch`, the first of them as it was written.
    """

    name: str
    values: Real = field(repr=False)
    fault: str | None = None
    epoch: str | None = None
    is_text: bool = False

    @property
    def steps(self) -> Real:
        return np.diff(self.values[np.isfinite(self.values)])

    @property
    def is_monotone(self) -> bool:
        """True of a clock, even one with a few faults, and of hardly any signal."""
        steps = self.steps
        rises, falls = (steps > 0).sum(), (steps < 0).sum()
        return bool(
            max(rises, falls) > 0 and min(rises, falls) <= min(0.1 * max(rises, falls), 1 + len(steps) / 500)
        )

    @property
    def is_counter(self) -> bool:
        steps = self.steps
        return bool(
            len(steps) and (steps == 1).mean() > 0.8 and self.is_monotone and np.nanmax(self.values % 1) == 0
        )


@dataclass(frozen=True)
class Table:
    """`rows` numbers each row as the file's own editor would. `rate` is in Hz, where the file states one."""

    columns: Sequence[Column]
    rows: np.ndarray
    rate: float | None = None
    notes: tuple[str, ...] = ()
    preamble: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def title(self, column: Column) -> str:
        return f"column {column.name!r}" if column.name else f"column {self.columns.index(column) + 1}"
