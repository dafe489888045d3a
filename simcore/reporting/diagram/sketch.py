"""A piece of a drawing, which larger pieces take in whole."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from simcore.reporting.diagram.lettering import escaped, width_of, wrapped

INK, FAINT, SHADE, PAPER = "#222", "#555", "#eee", "#fff"
NAME_SIZE, SMALL_SIZE = 12, 10
LEADING = 1.25

Point = tuple[float, float]


@dataclass
class Sketch:
    """Marks within ``width`` and ``height``, whose origin is the top left corner."""

    width: float = 0
    height: float = 0
    inlet: float = 0
    """The height at which a wire comes in on the left."""
    outlet: float = 0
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
        self.mark(f'<circle r="3" fill="{INK}"/>', x, y)

    def markup(self) -> Iterator[str]:
        for x, y, markup in self.marks:
            yield f'<g transform="translate({x:.1f} {y:.1f})">{markup}</g>'


def text(line: str, x: float, baseline: float, size: float, anchor: str = "middle") -> str:
    colour = FAINT if size < NAME_SIZE else INK
    return (
        f'<text x="{x:g}" y="{baseline:g}" font-size="{size}" text-anchor="{anchor}" '
        f'fill="{colour}" stroke="none">{escaped(line)}</text>'
    )


def tooltip(*lines: str) -> str:
    return "<title>" + "\n".join(escaped(line) for line in lines if line) + "</title>"


def paragraph(words: str, size: float, room: float, most_lines: int = 1) -> Sketch:
    """Text set from the left, with the whole of it as a tooltip if it is cut."""
    lines = wrapped(words, size, room, most_lines)
    sketch = Sketch(max(width_of(line, size) for line in lines), len(lines) * size * LEADING)
    rows = (text(line, 0, size * (1 + n * LEADING), size, "start") for n, line in enumerate(lines))
    sketch.mark((tooltip(words) if "…" in lines[-1] else "") + "".join(rows))
    return sketch


def piled(sketches: Iterable[Sketch], gap: float) -> Sketch:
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
