"""Tables as terminal text, Markdown and LaTeX. Whatever a user named stays text in each."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from experiments.report.tables import Table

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

# After \begin{document}, LaTeX's \@nodocument is \relax.
_LATEX_OPENING = r"""% Compile this file by itself, or \input it in a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\tycoonend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \setlength{\textwidth}{19cm}\setlength{\oddsidemargin}{-1.3cm}
  \def\tycoonend{\end{document}}
  \begin{document}
\fi
"""


def plain(table: Table) -> str:
    lines = ["  ".join(cells).rstrip() for cells in _padded(table, lambda text: " ".join(text.split()))]
    return "\n".join(
        [table.title, lines[0], "-" * min(max(map(len, lines)), 110), *lines[1:], *table.notes, ""]
    )


def markdown(name: str, description: str, tables: Sequence[Table]) -> str:
    blocks = [f"# {_markdown_text(name)}", _markdown_text(description)]
    for table in tables:
        header, *rows = _padded(table, _markdown_text)
        rule = [
            "-" * (len(cell) - 1) + ("-" if table.prose or not i else ":") for i, cell in enumerate(header)
        ]
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))
        blocks += [f"## {_markdown_text(table.title)}", grid, _markdown_text(" ".join(table.notes))]
    return "\n\n".join(filter(None, blocks)) + "\n"


def latex(tables: Sequence[Table]) -> str:
    floats = [
        _latex_table(table, table.rows[start : start + most])
        for table in tables
        for most in [_LATEX_ROWS // 4 if table.prose else _LATEX_ROWS]
        for start in range(0, len(table.rows), most)
    ]
    # LaTeX can hold only so many floats before it has to place them.
    for index in range(12, len(floats), 12):
        floats[index] = "\\clearpage\n" + floats[index]
    return "\n".join([_LATEX_OPENING, *floats, "\\tycoonend\n"])


def _padded(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
    grid = [[escape(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*grid, strict=True)]
    if table.prose:
        widths[-1] = 3
    return [
        [
            cell.ljust(widths[i]) if table.prose or not i else cell.rjust(widths[i])
            for i, cell in enumerate(row)
        ]
        for row in grid
    ]


def _markdown_text(text: str) -> str:
    text = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is never emphasis.
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _latex_text(text: str) -> str:
    if re.fullmatch(r"[-\d.e ±to]+", text):
        text = re.sub(r"(?<!e)-", "−", text)
    return "".join(map(_latex_character, " ".join(text.split())))


def _latex_character(mark: str) -> str:
    if mark in _LATEX or " " <= mark <= "~":
        return _LATEX.get(mark, mark)
    letter, *accents = list(unicodedata.normalize("NFD", mark))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"(U+{ord(mark):04X})"


def _latex_table(table: Table, rows: list[list[str]]) -> str:
    count = len(table.header)
    if table.prose:
        layout = "".join(
            f"p{{{width}\\linewidth}}" for width in ((0.3, 0.6) if count == 2 else (0.25, 0.2, 0.45))
        )
    else:
        layout = "l" + "r" * (count - 1)
    header, *body = [" & ".join(map(_latex_text, row)) + r" \\" for row in (table.header, *rows)]
    crowded = not table.prose and len(plain(table).splitlines()[1]) > 110
    return "\n".join(
        [
            r"\begin{table}[!htbp]",
            r"\centering" + (r"\scriptsize\setlength{\tabcolsep}{3pt}" if crowded else r"\small"),
            f"\\caption{{{_latex_text(' '.join([table.title + '.', *table.notes]))}}}",
            f"\\smallskip\\begin{{tabular}}{{{layout}}}",
            *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
            "\\end{tabular}\n\\end{table}\n",
        ]
    )
