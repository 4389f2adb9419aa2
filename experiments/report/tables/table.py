"""A table in no particular markup."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from experiments.report import wording

INCOMPLETE_NOTE = f"{wording.INCOMPLETE} Incomplete: some scores are missing, perhaps the hardest ones."
BEST_NOTE = "Bold marks a lead over every other method, by paired tests at 5% with Holm's adjustment."


class Score(str):
    """The text of a cell, with the unrounded `value` by which the web page sorts it."""

    value: float

    def __new__(cls, text: str, value: float = math.nan) -> Self:
        score = super().__new__(cls, text)
        score.value = value
        return score


class Best(Score):
    """The text of the cell that wins its column."""


def has_best(rows: list[list[str]]) -> bool:
    return any(isinstance(cell, Best) for row in rows for cell in row)


@dataclass(frozen=True)
class Table:
    """Every cell is plain text. Columns hold numbers, but for the first or, in a `prose` table, all.

    `section` tells the web page where the table belongs: a kind, and the index of its noise or condition.
    `higher_is_better` holds the headings of the columns that it sorts downwards.
    """

    title: str
    cells: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    prose: bool = False
    section: tuple[str, int] = ("", 0)
    higher_is_better: Collection[str] = ()

    @classmethod
    def of_columns(
        cls, title: str, columns: list[tuple[str, pd.Series]], notes: list[str], higher: Collection[str] = ()
    ) -> "Table":
        """With the rows of the first column. Any other column that would be empty is left out."""
        cells = pd.concat([column.reindex(columns[0][1].index) for _, column in columns], axis=1)
        cells = cells.astype(object).fillna(wording.MISSING).set_axis([name for name, _ in columns], axis=1)
        marked = any(text.endswith(wording.INCOMPLETE) for text in cells.to_numpy().flat)
        filled = (cells != wording.MISSING).any().to_numpy()
        notes = [*filter(None, notes), *[INCOMPLETE_NOTE] * marked]
        return cls(title, cells.loc[:, filled], notes, higher_is_better=higher)

    @classmethod
    def of_prose(cls, title: str, header: list[str], rows: list[list[str]], *notes: str) -> "Table":
        return cls(title, pd.DataFrame(rows, columns=header, dtype=object), list(notes), prose=True)

    def in_section(self, kind: str, index: int = 0) -> "Table":
        return replace(self, section=(kind, index))

    @property
    def header(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def rows(self) -> list[list[str]]:
        return self.cells.to_numpy().tolist()
