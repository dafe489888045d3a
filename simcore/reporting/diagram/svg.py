"""SVG fragments that can be nested, and text that is escaped and wrapped to fit.

The reader's font is unknown, so text widths are those of a wide one, rounded up.
"""

import html
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate

from simcore.model.errors import spelled_out

BLACK, _GREY, LIGHT_GREY, WHITE = "#222", "#555", "#eee", "#fff"
NAME_SIZE, SMALL_SIZE = 12, 10
LEADING = 1.25

Point = tuple[float, float]

_EMS = {
    **dict.fromkeys(map(chr, range(33, 127)), 0.84),
    **dict.fromkeys("abdeghnopqu0123456789$_?{}βηγλμσ", 0.64),
    **dict.fromkeys('ckszvxy*"', 0.59),
    **dict.fromkeys("ABCEFJKLPRSTVXYZ", 0.72),
    **dict.fromkeys("frt!()[]-/\\", 0.42),
    **dict.fromkeys(" ijlI.,:;'|·", 0.33),
    **dict.fromkeys("mwMW@%…", 1.02),
    **dict.fromkeys("абвгдезиклнопрстухцчьэяαδεζθικνξοπρςτυφχψ", 0.7),
    **dict.fromkeys("мъыюω×", 0.85),
}
_LETTER_EMS, _SYMBOL_EMS = 1.1, 1.5
_BOLD_WIDENING = 1.13
_JOINERS = "\u200c\u200d"
# More than any line holds, so that a name of a million letters costs no time.
_LONGEST = 600


@dataclass
class Sketch:
    """Marks within ``width`` and ``height``, whose origin is the top left corner."""

    width: float = 0
    height: float = 0
    y_in: float = 0
    """The height at which a wire comes in on the left."""
    y_out: float = 0
    """The height at which it leaves on the right."""
    marks: list[tuple[float, float, str]] = field(default_factory=list)

    def put(self, other: "Sketch", x: float, y: float) -> None:
        """Take in another sketch, and grow to hold it."""
        self.marks += [(left + x, top + y, markup) for left, top, markup in other.marks]
        self.width = max(self.width, x + other.width)
        self.height = max(self.height, y + other.height)

    def mark(self, markup: str, x: float = 0, y: float = 0) -> None:
        self.marks.append((x, y, markup))

    def wire(self, *points: Point, dashed: bool = False) -> None:
        route = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        dashes = ' stroke-dasharray="4 3"' if dashed else ""
        self.mark(f'<polyline points="{route}"{dashes}/>')

    def dot(self, x: float, y: float) -> None:
        self.mark(f'<circle r="3" fill="{BLACK}"/>', x, y)

    def markup(self) -> Iterator[str]:
        for x, y, markup in self.marks:
            yield f'<g transform="translate({x:.1f} {y:.1f})">{markup}</g>'


def text(line: str, x: float, baseline: float, size: float, anchor: str = "middle") -> str:
    colour = _GREY if size < NAME_SIZE else BLACK
    return (
        f'<text x="{x:g}" y="{baseline:g}" font-size="{size}" text-anchor="{anchor}" '
        f'fill="{colour}" stroke="none">{escaped(line)}</text>'
    )


def tooltip(*lines: str) -> str:
    return "<title>" + "\n".join(escaped(line) for line in lines if line) + "</title>"


def paragraph(
    words: str, size: float, room: float, most_lines: int = 1, *, is_bold: bool = False
) -> Sketch:
    """Text set from the left, with the whole of it as a tooltip if it is cut."""
    span = size * _BOLD_WIDENING if is_bold else size
    lines = wrapped(words, span, room, most_lines)
    sketch = Sketch(max(width_of(line, span) for line in lines), len(lines) * size * LEADING)
    rows = "".join(
        text(line, 0, size * (1 + n * LEADING), size, "start") for n, line in enumerate(lines)
    )
    if is_bold:
        rows = rows.replace("<text ", '<text font-weight="bold" ')
    sketch.mark((tooltip(words) if "…" in lines[-1] else "") + rows)
    return sketch


def stacked(sketches: Iterable[Sketch], gap: float) -> Sketch:
    """One under another, from the left."""
    pile = Sketch()
    for sketch in sketches:
        pile.put(sketch, 0, pile.height + gap if pile.marks else 0)
    return pile


def in_rows(sketches: Iterable[Sketch], room: float, gap: float) -> list[list[Sketch]]:
    """In order, as many to a row as fit."""
    rows: list[list[Sketch]] = []
    used = 0.0
    for sketch in sketches:
        if not rows or used + sketch.width > room:
            rows.append([])
            used = 0
        rows[-1].append(sketch)
        used += sketch.width + gap
    return rows


def escaped(text: str) -> str:
    return html.escape(_printable(text))


def width_of(text: str, size: float) -> float:
    return size * sum(map(_ems, text))


def wrapped(text: str, size: float, room: float, most_lines: int = 1) -> list[str]:
    """Lines no wider than ``room``. The last keeps its end, where like names differ."""
    text, lines = _printable(text), list[str]()
    while len(lines) + 1 < most_lines and (fits := _fitting(text, size, room)) < len(text):
        cut = _break_before(text, fits)
        lines.append(text[:cut].rstrip())
        text = text[cut:].lstrip()
    if _fitting(text, size, room) < len(text):
        half = (room - width_of("…", size)) / 2
        head, tail = _fitting(text, size, half), _fitting(text[::-1], size, half)
        text = f"{text[:head]}…{text[len(text) - tail :]}"
    return [*lines, text]


def _printable(text: str) -> str:
    """One line, with what XML forbids or a reader cannot see spelled out."""
    if len(text) > 2 * _LONGEST:
        text = f"{text[:_LONGEST]}…{text[-_LONGEST + 1 :]}"
    line = " ".join(text.split())
    return spelled_out(line, lambda c: c.isprintable() or c in _JOINERS)


def _fitting(text: str, size: float, room: float) -> int:
    return bisect_right(list(accumulate(map(_ems, text))), room / size)


def _break_before(text: str, fits: int) -> int:
    clause = text.rfind(", ", 0, fits + 1) + 1
    if clause > fits // 2:
        return clause
    word = text.rfind(" ", 0, fits + 1) + 1
    is_kept_whole = word and len(text[word:].partition(" ")[0]) <= fits  # as a tag should be
    part = max(word, *(text.rfind(c, 0, fits) + 1 for c in "-_/"))
    return word if is_kept_whole else part if part > fits // 3 else fits


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    unaccented = unicodedata.normalize("NFD", character)[0]
    is_wide = unicodedata.east_asian_width(character) == "W"
    is_plain = character.isalpha() and (character < "\u0900" or is_wide)
    return _EMS.get(unaccented, _LETTER_EMS if is_plain else _SYMBOL_EMS)
