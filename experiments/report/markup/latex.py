"""Tables as LaTeX. Whatever a user named stays text."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from experiments.report.markup.text import to_plain
from experiments.report.tables.table import BEST_NOTE, Best, Table, has_best

_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "`": "{`}",
    '"': "''",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≈": r"$\approx$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "·": r"$\cdot$",
    "°": r"$^\circ$",
    "µ": r"$\mu$",  # the micro sign, which is not the Greek letter
    "–": "--",
    "†": r"$^\dagger$",
    "−": "$-$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
)
_LATEX |= {
    character: f"$\\{name}$" for character, name in zip("αβγδεζηθκλμνξπρστφχψω", _GREEK.split(), strict=True)
}
_LATEX_ROWS = 40  # as many as fit on a page
_LINE_CHARACTERS = 75  # in the article class, at the tables' size
_PAGE_INCHES, _COLUMN_INCHES = 10.0, 5.0
# In a column, at \footnotesize: the characters in an inch, the most on a line of a name, and between cells.
_CHARACTERS_IN_AN_INCH, _NAME_CHARACTERS, _GAP = 17.5, 22, 1.5

# After \begin{document}, LaTeX's \@nodocument is \relax.
_LATEX_OPENING = r"""% Compile this file by itself, or \input it in a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\tycoonend{}
\else
  \documentclass{article}
  \usepackage{booktabs,graphicx}
  \setlength{\textwidth}{19cm}\setlength{\oddsidemargin}{-1.3cm}
  \def\tycoonend{\end{document}}
  \begin{document}
\fi
"""
# The first line of each table's file, so that old ones can be removed without touching a user's own.
MARK = "% Written by tycoon report."
_ADVICE = r" \input it in a document that loads booktabs; with graphicx, it shrinks to fit the line."
_PROSE_WIDTHS = {1: (0.9,), 2: (0.3, 0.6), 3: (0.25, 0.2, 0.45)}
_LONGEST_NAME = 80


def to_files(experiment: str, tables: Sequence[Table], inches: float = _PAGE_INCHES) -> dict[str, str]:
    """Each table with its caption and label, by a name that is made from its title."""
    written: dict[str, str] = {}
    for table in tables:
        name = stem = _slug(table.title) or "table"
        for number in range(2, len(tables) + 2):
            name = f"{stem}-{number}" if name in written else name
        label = f"tab:{_slug(experiment)}:{name}"
        parts = [(each, rows) for each in _split_columns(table, inches) for rows in _split_rows(each, inches)]
        floats = [_float(each, rows, label, part, inches) for part, (each, rows) in enumerate(parts, 1)]
        written[name] = "\n".join([MARK + _ADVICE, *floats])
    return written


def to_document(written: dict[str, str]) -> str:
    """All the tables in one file."""
    texts = [text.partition("\n")[2] for text in written.values()]
    # LaTeX can hold only so many floats before it has to place them.
    for index in range(8, len(texts), 8):
        texts[index] = "\\clearpage\n" + texts[index]
    return "\n".join([_LATEX_OPENING, *texts, "\\tycoonend\n"])


def _split_columns(table: Table, inches: float) -> list[Table]:
    """For a narrow column: as many tables as it takes to keep the type's size, each with the names."""
    if table.prose or inches > _COLUMN_INCHES:
        return [table]
    name, *widths = (width + _GAP for width in _widths(table))
    groups: list[list[int]] = []
    room = 0.0
    for column, width in enumerate(widths, 1):
        if width > room:
            groups.append([0])
            room = inches * _CHARACTERS_IN_AN_INCH - name
        groups[-1].append(column)
        room -= width
    return [replace(table, cells=table.cells.iloc[:, group]) for group in groups] or [table]


def _widths(table: Table) -> list[int]:
    """In characters, once the headings and any long text are wrapped."""
    columns = zip(table.header, *table.rows, strict=True)
    return [
        max(*map(len, heading.split() or [""]), *(min(len(cell), _NAME_CHARACTERS) for cell in cells), 1)
        for heading, *cells in columns
    ]


def _split_rows(table: Table, inches: float) -> list[list[list[str]]]:
    """The rows, in as many parts as it takes for each to fit on a page once its prose is wrapped."""
    parts: list[list[list[str]]] = []
    room, narrow = 0, inches <= _COLUMN_INCHES
    characters = inches * _CHARACTERS_IN_AN_INCH if narrow else _LINE_CHARACTERS
    for row in table.rows:
        lines = len(textwrap.wrap(row[0], _NAME_CHARACTERS)) if narrow else 1
        if table.prose:
            cells = zip(row, _PROSE_WIDTHS[len(row)], strict=True)
            lines = max(len(textwrap.wrap(text, int(width * characters))) or 1 for text, width in cells)
        if lines > room or not parts:
            parts.append([])
            room = _LATEX_ROWS
        parts[-1].append(row)
        room -= lines
    return parts


def _slug(title: str) -> str:
    words = re.findall(r"[a-z0-9]+", re.sub(r"(?<!\w)-(?=\d)", "minus", title.lower()))
    return "-".join(words)[:_LONGEST_NAME].rstrip("-")


def _escape(text: str) -> str:
    if re.fullmatch(r"[-\d.e ±to†]+", text):
        text = re.sub(r"(?<!e)-", "−", text)
    return "".join(map(_escape_character, " ".join(text.split())))


def _escape_character(character: str) -> str:
    if character in _LATEX or " " <= character <= "~":
        return _LATEX.get(character, character)
    script = unicodedata.decomposition(character).partition(" ")[0]
    if script in _SCRIPTS:
        return f"{_SCRIPTS[script]}{{{_escape(unicodedata.normalize('NFKC', character))}}}"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _cell(text: str) -> str:
    return rf"\textbf{{\boldmath {_escape(text)}}}" if isinstance(text, Best) else _escape(text)


def _wrap_cell(text: str, width: int, side: str) -> str:
    lines = textwrap.wrap(text, width, break_long_words=False)
    if len(lines) < 2:
        return _cell(text)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}" + r"\\".join(map(_cell, lines)) + r"\end{tabular}"


def _float(table: Table, rows: list[list[str]], label: str, part: int, inches: float) -> str:
    count = len(table.header)
    layout = "l" + "r" * (count - 1)
    if table.prose:
        layout = "".join(rf"p{{{width}\linewidth}}" for width in _PROSE_WIDTHS[count])
    crowded = not table.prose and len(to_plain(table).splitlines()[1]) > 110
    size = r"\scriptsize\setlength{\tabcolsep}{3pt}" if crowded else r"\small"
    grid = [list(map(_cell, row)) for row in (table.header, *rows)]
    if inches <= _COLUMN_INCHES:
        size = r"\footnotesize\setlength{\tabcolsep}{3pt}"
        if not table.prose:
            grid = [list(map(_wrap_cell, row, _widths(table), layout)) for row in (table.header, *rows)]
    header, *body = [" & ".join(row) + r" \\" for row in grid]
    caption = table.title + f", part {part}" * (part > 1)
    notes = _escape(" ".join([*table.notes * (part == 1), *[BEST_NOTE] * has_best(rows)]))
    return "\n".join(
        [
            r"\begin{table}[!htbp]",
            r"\centering" + size,
            rf"\caption{{{_escape(caption)}.}}",
            rf"\label{{{label}{f':{part}' * (part > 1)}}}",
            r"\providecommand{\resizebox}[3]{#3}",
            r"\smallskip\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{layout}}}",
            *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}",
            *[rf"\par\smallskip\parbox{{\linewidth}}{{\scriptsize {notes}}}"] * bool(notes),
            "\\end{table}\n",
        ]
    )
