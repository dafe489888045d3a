"""Tables that fit the terminal: long names fold, and numbers stay whole."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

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
    avoids_folding = room(others, _GAP) < labels <= room(others, _GAP - 1)
    gap = _GAP - 1 if avoids_folding or room(others, _GAP) < narrowest else _GAP
    fitting = max(sum(room(others[: n + 1], gap) >= narrowest for n in range(len(others))), 1)
    if fitting < len(others):
        first = [row[: fitting + 1] for row in cells]
        rest = [[row[0], *row[fitting + 1 :]] for row in cells]
        return f"{table(first[0], first[1:])}\n\n{table(rest[0], rest[1:])}"
    return _draw(cells, [min(labels, max(room(others, gap), narrowest)), *others], gap)


def _draw(cells: Sequence[Row], widths: Sequence[int], gap: int) -> str:
    def line(row: Row) -> str:
        spaces = (width + gap - cell_len(cell) for cell, width in zip(row, widths, strict=True))
        return "".join(cell + " " * count for cell, count in zip(row, spaces, strict=True)).rstrip()

    (title, *titles), *rows = cells
    blanks = [""] * len(titles)
    *above, last = _folded(title, widths[0])
    header = [*([part, *blanks] for part in above), [last, *titles]]
    body = []
    for label, *others in rows:
        first, *below = _folded(label, widths[0])
        body += [[first, *others], *([part, *blanks] for part in below)]
    return "\n".join([*map(_bold, map(line, header)), *map(line, body)])


def _folded(label: str, width: int) -> list[str]:
    if cell_len(label) <= width:
        return [label]
    from rich.console import Console
    from rich.text import Text

    return [part.plain for part in Text(label).wrap(Console(), width, overflow="fold")]


def _bold(line: str) -> str:
    if not sys.stdout.isatty():
        return line
    from rich.console import Console

    # A dumb terminal, or the older console of Windows, would print the codes as text.
    console = Console(force_terminal=True)
    return f"\x1b[1m{line}\x1b[0m" if console.color_system and not console.legacy_windows else line
