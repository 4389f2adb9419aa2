"""Tables as LaTeX. Whatever a user named stays text."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence

from experiments.report import markup
from experiments.report.table import Best, Table

_LATEX = {mark: "\\" + mark for mark in "&%$#_{}"} | {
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
    "–": "--",
    "†": r"$^\dagger$",
    "−": "$-$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
)
_LATEX |= {mark: f"$\\{name}$" for mark, name in zip("αβγδεζηθκλμνξπρστφχψω", _GREEK.split(), strict=True)}
_LATEX_ROWS = 40  # as many as fit on a page
_LINE_CHARACTERS = 75  # in the article class, at the tables' size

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


def files(experiment: str, tables: Sequence[Table]) -> dict[str, str]:
    """Each table with its caption and label, by a name that is made from its title."""
    written: dict[str, str] = {}
    for table in tables:
        name = stem = _slug(table.title) or "table"
        for number in range(2, len(tables) + 2):
            name = f"{stem}-{number}" if name in written else name
        label = f"tab:{_slug(experiment)}:{name}"
        floats = [_float(table, rows, label, part) for part, rows in enumerate(_parts(table), 1)]
        written[name] = "\n".join([MARK + _ADVICE, *floats])
    return written


def document(written: dict[str, str]) -> str:
    """All the tables in one file."""
    texts = [text.partition("\n")[2] for text in written.values()]
    # LaTeX can hold only so many floats before it has to place them.
    for index in range(8, len(texts), 8):
        texts[index] = "\\clearpage\n" + texts[index]
    return "\n".join([_LATEX_OPENING, *texts, "\\tycoonend\n"])


def _parts(table: Table) -> list[list[list[str]]]:
    """The rows, in as many parts as it takes for each to fit on a page once its prose is wrapped."""
    parts: list[list[list[str]]] = []
    room = 0
    for row in table.rows:
        lines = 1
        if table.prose:
            cells = zip(row, _PROSE_WIDTHS[len(row)], strict=True)
            lines = max(len(textwrap.wrap(text, int(width * _LINE_CHARACTERS))) or 1 for text, width in cells)
        if lines > room:
            parts.append([])
            room = _LATEX_ROWS
        parts[-1].append(row)
        room -= lines
    return parts


def _slug(title: str) -> str:
    words = re.findall(r"[a-z0-9]+", re.sub(r"(?<!\w)-(?=\d)", "minus", title.lower()))
    return "-".join(words)[:_LONGEST_NAME].rstrip("-")


def _latex_text(text: str) -> str:
    if re.fullmatch(r"[-\d.e ±to†]+", text):
        text = re.sub(r"(?<!e)-", "−", text)
    return "".join(map(_latex_character, " ".join(text.split())))


def _latex_character(mark: str) -> str:
    if mark in _LATEX or " " <= mark <= "~":
        return _LATEX.get(mark, mark)
    letter, *accents = list(unicodedata.normalize("NFD", mark))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"(U+{ord(mark):04X})"


def _cell(text: str) -> str:
    return rf"\textbf{{\boldmath {_latex_text(text)}}}" if isinstance(text, Best) else _latex_text(text)


def _float(table: Table, rows: list[list[str]], label: str, part: int) -> str:
    count = len(table.header)
    layout = "l" + "r" * (count - 1)
    if table.prose:
        layout = "".join(rf"p{{{width}\linewidth}}" for width in _PROSE_WIDTHS[count])
    header, *body = [" & ".join(map(_cell, row)) + r" \\" for row in (table.header, *rows)]
    crowded = not table.prose and len(markup.plain(table).splitlines()[1]) > 110
    caption = [f"{table.title}, part {part}."] if part > 1 else [f"{table.title}.", *table.notes]
    if any(isinstance(cell, Best) for row in rows for cell in row):
        caption.append("The best mean in a column is bold.")
    return "\n".join(
        [
            r"\begin{table}[!htbp]",
            r"\centering" + (r"\scriptsize\setlength{\tabcolsep}{3pt}" if crowded else r"\small"),
            rf"\caption{{{_latex_text(' '.join(caption))}}}",
            rf"\label{{{label}{f':{part}' * (part > 1)}}}",
            r"\providecommand{\resizebox}[3]{#3}",
            r"\smallskip\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{layout}}}",
            *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
            "\\end{tabular}}\n\\end{table}\n",
        ]
    )
