"""Tables as Markdown and as LaTeX. Whatever a cell holds comes out as text."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# A table with more rows than this may not fit on a page, and is set as a longtable.
LONG = 40
NOTHING = "\N{EN DASH}"


class Bold(str):
    """A cell that is set in bold."""


class Table(NamedTuple):
    """The first `labels` columns are text, and the others figures. `key` names it in LaTeX's `\\ref{tab:KEY}`."""

    key: str
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    footer: Sequence[str] = ()
    labels: int = 1

    def alignment(self) -> list[str]:
        return ["l" if column < self.labels else "r" for column in range(len(self.headings))]


def markdown(tables: Iterable[Table]) -> str:
    return "\n".join(map(_markdown_table, tables))


def _markdown_table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(f'**{_markdown(c)}**' if isinstance(c, Bold) else _markdown(c) for c in cells)} |"

    rule = "|" + "".join({"l": ":--|", "r": "--:|"}[side] for side in table.alignment())
    rows = map(line, filter(None, [*table.rows, table.footer]))
    return "\n".join([_markdown(table.caption), "", line(table.headings), rule, *rows, ""])


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", " ".join(text.split()))


_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "±": r"$\pm$", NOTHING: "--"}
    # At the start of a row, these would be read as arguments of the line break before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}"}
)


def latex(tables: Iterable[Table]) -> str:
    r"""Text to `\input` in a document that uses the packages booktabs and longtable."""
    return "\n".join([r"% Needs \usepackage{booktabs,longtable}", *map(_latex_table, tables)])


def _latex_table(table: Table) -> str:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(rf"\textbf{{{_latex(c)}}}" if isinstance(c, Bold) else _latex(c) for c in cells) + r" \\"

    columns = "".join(table.alignment())
    caption = rf"\caption{{{_latex(table.caption)}}}\label{{tab:{table.key}}}"
    head = [r"\toprule", line(table.headings), r"\midrule"]
    body = [*map(line, table.rows), *([r"\midrule", line(table.footer)] if table.footer else []), r"\bottomrule"]
    if len(table.rows) > LONG:
        head = [caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead"]
        lines = [rf"{{\footnotesize\begin{{longtable}}{{{columns}}}", *head, *body, r"\end{longtable}}"]
    else:
        tabular = [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}"]
        lines = [r"\begin{table}[htbp]", r"\centering\footnotesize", caption, *tabular, r"\end{table}"]
    return "\n".join([*lines, ""])


def _latex(text: str) -> str:
    escaped = " ".join(text.split()).translate(_LATEX)
    return re.sub(r"(?<![\w-])-(?=\d)", "$-$", escaped)
