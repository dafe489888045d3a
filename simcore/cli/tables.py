"""Tables that fit the terminal: long names fold, and numbers stay whole."""

import io
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from simcore.cli.terminal import plain

Row = Sequence[str]

_PAGE = 80
_GAP = 3
_NARROWEST_LABEL = 14


def page_width() -> int:
    """The terminal's width, or 80 for a pipe, so that a saved table is the same everywhere."""
    return max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else _PAGE


def paragraph(text: str, *, indent: str = "") -> str:
    return textwrap.fill(plain(text), page_width(), subsequent_indent=indent)


def remarks(kind: str, lines: Iterable[str]) -> str:
    return "\n".join(paragraph(f"{kind}: {line}", indent="  ") for line in lines)


def table(header: Row, rows: Sequence[Row]) -> str:
    """Labels in the first column. Columns that do not fit continue in a second table below."""
    # An indented row adds to the one above, and may have nothing to add in these columns.
    rows = [row for row in rows if any(row[1:]) or not row[0].startswith("  ")]
    cells = [[plain(cell) for cell in row] for row in (header, *rows)]
    labels, *others = (max(map(cell_len, column)) for column in zip(*cells, strict=True))

    def room(widths: Sequence[int], gap: int) -> int:
        return page_width() - sum(widths) - gap * len(widths)

    narrowest = min(labels, _NARROWEST_LABEL)
    gap = _GAP if room(others, _GAP) >= narrowest else _GAP - 1
    fitting = max(sum(room(others[: n + 1], gap) >= narrowest for n in range(len(others))), 1)
    if fitting < len(others):
        first = [row[: fitting + 1] for row in cells]
        rest = [[row[0], *row[fitting + 1 :]] for row in cells]
        return f"{table(first[0], first[1:])}\n\n{table(rest[0], rest[1:])}"
    return _draw(cells, [min(labels, max(room(others, gap), narrowest)), *others], gap)


def _draw(cells: Sequence[Row], widths: Sequence[int], gap: int) -> str:
    grid = Table(box=None, padding=(0, gap, 0, 0), pad_edge=False, header_style="bold")
    for title, width in zip(cells[0], widths, strict=True):
        grid.add_column(Text(title), width=width, overflow="fold")
    for row in cells[1:]:
        grid.add_row(*map(Text, row))
    drawn = io.StringIO()
    # Without a height too, rich takes a dumb terminal for 80 columns whatever the width.
    width, height = sum(widths) + gap * len(widths), len(cells)
    # The older console of Windows would print the codes for bold as text.
    is_styled = sys.stdout.isatty() and not Console().legacy_windows
    Console(
        file=drawn, force_terminal=is_styled, legacy_windows=False, width=width, height=height
    ).print(grid)
    return "\n".join(line.rstrip() for line in drawn.getvalue().splitlines())
