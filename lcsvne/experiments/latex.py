"""A sweep's tables in LaTeX."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable

from lcsvne.experiments.tables import Cell, Table
from lcsvne.version import __version__
from lcsvne.wording import DASH

_GREEK = {
    **{letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξπρστυφχψω"},
    **{letter: unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΞΠΣΥΦΨΩ"},
    "λ": "lambda",  # Unicode spells it otherwise
    "Λ": "Lambda",
}
_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': "''",
    }
)
# It is set at its natural size if that fits, and else made as wide as the text.
_TABLE = r"""\begin{table*}[tp]
  \centering
  \caption{%(caption)s}
  \label{tab:%(name)s}
  \smallskip\small
  \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
  \begin{tabular}{l%(columns)s}
    \toprule
    %(headings)s \\
    \midrule
    %(lines)s \\
    \bottomrule
  \end{tabular}}
\end{table*}
"""


def escaped(text: str) -> str:
    """Text that LaTeX sets as it stands, on one line."""
    printable = "".join(sign if sign.isprintable() else " " for sign in text)
    whole = unicodedata.normalize("NFC", printable).translate(_ESCAPES)
    return re.sub(r"-(?=-)", "-{}", whole)  # or two would make a dash


def latex(tables: Iterable[Table]) -> str:
    """A file for `\\input`, with a float for each table."""
    note = f"% Made by lcsvne {__version__}. It needs \\usepackage{{booktabs,graphicx}}.\n"
    return note + "\n".join(map(_table, tables))


def _table(table: Table) -> str:
    lines = (" & ".join([escaped(name), *map(_cell, cells)]) for name, cells in table.lines.items())
    return _TABLE % {
        "caption": escaped(table.caption),
        "name": table.name,
        "columns": " r@{}l" * len(table.headings),  # the means, and then their margins, line up
        "headings": "\n      & ".join(["Algorithm", *map(_heading, table.headings)]),
        "lines": " \\\\\n    ".join(lines),
    }


def _heading(text: str) -> str:
    lines = r"\\".join(map(escaped, textwrap.wrap(text, 16)))
    return rf"\multicolumn{{2}}{{l}}{{\begin{{tabular}}[b]{{@{{}}l@{{}}}}{lines}\end{{tabular}}}}"


def _cell(cell: Cell) -> str:
    if cell.mean == DASH:
        return "-- &"
    after = rf"{{}}\pm {cell.margin}" * bool(cell.margin) + f"^{{{cell.marks}}}" * bool(cell.marks)
    return (f"${cell.mean}$ &" + f" ${after}$" * bool(after)).replace(",", "{,}")
