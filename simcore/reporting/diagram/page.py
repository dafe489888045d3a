"""The whole picture: a heading, the diagram and its notes, as one SVG element."""

import math
from dataclasses import dataclass, field

from simcore.formats.files import FilePath, as_path, replacing
from simcore.model.errors import ModelError, error_at
from simcore.model.scalars import describe, read_whole_number
from simcore.model.system import System
from simcore.reporting.diagram.block_diagram import block_diagram
from simcore.reporting.diagram.lettering import escaped
from simcore.reporting.diagram.names import Names
from simcore.reporting.diagram.notes import notes_on
from simcore.reporting.diagram.outline import Outline
from simcore.reporting.diagram.sketch import INK, PAPER, Sketch, paragraph, piled
from simcore.reporting.diagram.tree_diagram import tree_diagram

_MOST_BOXES = 60

_ROOM = 1010
_NARROWEST_NOTES = 520
_MARGIN = 16
_HEADING_SIZE, _NOTE_SIZE = 15, 11


@dataclass(frozen=True)
class Diagram:
    """A drawn model, which a notebook shows."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def draw(system: System, path: FilePath | None = None, *, most_boxes: int = _MOST_BOXES) -> Diagram:
    """Draw a model as a block diagram or a fault tree, and write it to ``path``, a .svg file.

    Past ``most_boxes`` components, blocks and gates, the rest is folded into boxes that say how
    much they hold.
    """
    if path is not None and as_path(path).suffix.lower() != ".svg":
        raise ModelError(f"{path}: the name of a diagram must end in .svg")
    svg = svg_of(system, most_boxes=most_boxes)
    if path is not None:
        with replacing(path) as draft:
            draft.write_text(f"{svg}\n", encoding="utf-8")
    return Diagram(svg)


def svg_of(system: System, *, most_boxes: int = _MOST_BOXES) -> str:
    """One ``<svg>`` element, with no script, id, class or reference, so that a page can hold it."""
    if not isinstance(system, System):
        raise ModelError(f"expected a System, got {describe(system)}. simcore.load reads a file")
    names = Names(system)
    outline = Outline(names, _read_most_boxes(most_boxes))
    if system.fault_tree is None:
        kind, diagram = "Block diagram", block_diagram(outline.roots[0], _ROOM)
    else:
        kind, diagram = "Fault tree", tree_diagram(outline.roots, _ROOM)
    room = max(diagram.width, _NARROWEST_NOTES)
    notes = list(notes_on(system, names, outline))
    notes += [f"Times are in {system.time_unit}."] if system.time_unit else []
    heading = [paragraph(system.name, _HEADING_SIZE, room, 2)] if system.name else []
    under = [piled((paragraph(note, _NOTE_SIZE, room, 3) for note in notes), 2)] if notes else []
    page = piled([*heading, diagram, *under], _MARGIN)
    return _element(page, f"{kind} of {system.name}" if system.name else kind)


def _read_most_boxes(given: object) -> int:
    try:
        if (most_boxes := read_whole_number(given)) < 1:
            raise ValueError(f"must be at least 1, got {most_boxes}")
    except ValueError as error:
        raise error_at(("most_boxes",), str(error)) from None
    return most_boxes


def _element(page: Sketch, label: str) -> str:
    width, height = (math.ceil(side) + 2 * _MARGIN for side in (page.width, page.height))
    size = f'width="{width}" height="{height}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="{-_MARGIN} {-_MARGIN} {width} {height}" style="max-width:100%;height:auto" '
            f'role="img" aria-label="{escaped(label)}" font-family="Helvetica, Arial, sans-serif" '
            f'fill="none" stroke="{INK}" stroke-width="1.2" stroke-linejoin="round">',
            f'<rect x="{-_MARGIN}" y="{-_MARGIN}" {size} fill="{PAPER}" stroke="none"/>',
            *page.markup(),
            "</svg>",
        ]
    )
