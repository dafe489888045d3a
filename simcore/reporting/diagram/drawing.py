"""``draw``: a heading, the diagram and notes on what it cannot show, as one SVG element."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from simcore.formats.files import FilePath, as_path, replacing
from simcore.model.common_causes import CommonCause
from simcore.model.errors import ModelError, error_at
from simcore.model.fault_tree import Dependency
from simcore.model.scalars import describe, read_whole_number
from simcore.model.system import System
from simcore.reporting.diagram.arrangement import Arrangements
from simcore.reporting.diagram.block_diagram import BlockDiagram
from simcore.reporting.diagram.boxes import counted, number
from simcore.reporting.diagram.folding import folded
from simcore.reporting.diagram.names import Entry, Names, tops_of
from simcore.reporting.diagram.operations import on_crews, on_demand, on_shutdowns, phase_caption
from simcore.reporting.diagram.outline import Fold, Group, Item, join_repeats, outline, within
from simcore.reporting.diagram.svg import BLACK, WHITE, Sketch, escaped, paragraph, stacked
from simcore.reporting.diagram.tree_diagram import TreeDiagram
from simcore.reporting.plain_text import listed

_MOST_BOXES, _MOST_BOXES_IN_A_TREE = 120, 60  # a tree takes much more height for each
_MOST_BOXES_IN_DETAIL = 24
_PHASES_DRAWN, _BOXES_A_PHASE = 24, 5

_ROOM = 944
_NARROWEST_NOTES = 520
_MARGIN = 16
_HEADING_SIZE, _PHASE_SIZE, _NOTE_SIZE = 15, 13, 11

_MOST_OF_A_KIND = 6


@dataclass(frozen=True)
class Diagram:
    """A drawn model, which a notebook shows."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def draw(system: System, path: FilePath | None = None, *, most_boxes: int | None = None) -> Diagram:
    """Draw a model as a block diagram or a fault tree.

    Args:
        system: A model from ``load``, or one built in Python.
        path: A .svg file to write the drawing to.
        most_boxes: Each component has a box. Where that takes more boxes than this, the systems,
            branches or phases get like shares of them, and the rest is folded into boxes that say
            what they hold. The default is 120, or 60 for a fault tree, whose gates count too.

    Returns:
        A ``Diagram``, which a notebook shows. Its ``svg`` is the drawing as text.

    Example:
        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> "Pump" in simcore.draw(plant, "pump.svg").svg
        True
    """
    if path is not None and as_path(path).suffix.lower() != ".svg":
        raise ModelError(f"{path}: the name of a diagram must end in .svg")
    svg = svg_of(system, most_boxes=most_boxes)
    if path is not None:
        with replacing(path) as draft:
            draft.write_text(f"{svg}\n", encoding="utf-8")
    return Diagram(svg)


def svg_of(system: System, *, most_boxes: int | None = None) -> str:
    """One ``<svg>`` element, with no script, id, class or reference, so that a page can hold it."""
    if not isinstance(system, System):
        raise ModelError(f"expected a System, got {describe(system)}. simcore.load reads a file")
    names = Names(system, tops_of(system))
    usual = _MOST_BOXES_IN_A_TREE if names.in_tree else _MOST_BOXES
    most_boxes = usual if most_boxes is None else _read_most_boxes(most_boxes)
    kind = "Block diagram" if system.fault_tree is None else "Fault tree"
    diagram, roots = (
        _phases(system, most_boxes) if system.phases else _one(system, names, most_boxes)
    )
    room = max(diagram.width, _NARROWEST_NOTES)
    notes = list(_notes_on(system, names, list(within(roots))))
    notes += [f"Times are in {system.time_unit}."] if system.time_unit else []
    notes += on_demand(system)
    heading = [paragraph(system.name, _HEADING_SIZE, room, 2)] if system.name else []
    under = [stacked((paragraph(note, _NOTE_SIZE, room, 3) for note in notes), 2)] if notes else []
    page = stacked([*heading, diagram, *under], _MARGIN)
    return _element(page, f"{kind} of {system.name}" if system.name else kind)


def _one(system: System, names: Names, most_boxes: int) -> tuple[Sketch, list[Item]]:
    roots = folded(outline(names, most_boxes), most_boxes, in_tree=names.in_tree)
    join_repeats(roots)
    if names.in_tree:
        return TreeDiagram(roots, names, _ROOM).sketch(), roots
    blocks = BlockDiagram(roots[0], Arrangements(system, names), is_brief=_is_crowded(roots))
    return blocks.sketch(_ROOM), roots


def _is_crowded(roots: list[Item]) -> bool:
    return sum(not isinstance(item, Group) for item in within(roots)) > _MOST_BOXES_IN_DETAIL


def _phases(system: System, most_boxes: int) -> tuple[Sketch, list[Item]]:
    """One under another. They share the boxes, and each marks its own repeats."""
    phases = list((system.phases or {}).items())
    most = min(most_boxes, max(_PHASES_DRAWN, most_boxes // _BOXES_A_PHASE))
    first_with: dict[Entry, str] = {}
    for name, phase in phases[:most]:
        first_with.setdefault(phase.structure, name)
    names = {name: Names(system, [top]) for top, name in first_with.items()}
    whole = [outline(own, most_boxes)[0] for own in names.values()]
    roots = folded(whole, most_boxes, in_tree=False)
    tops, is_brief, panels = dict(zip(names, roots, strict=True)), _is_crowded(roots), []
    for place, (name, phase) in enumerate(phases[:most], 1):
        title = paragraph(f"Phase {place}: {name}", _PHASE_SIZE, _NARROWEST_NOTES, 2)
        caption = paragraph(phase_caption(phase, system), _NOTE_SIZE, _NARROWEST_NOTES, 3)
        if name in tops:
            join_repeats([tops[name]])
            arrangements = Arrangements(system, names[name], phase.demand)
            body = BlockDiagram(tops[name], arrangements, is_brief=is_brief).sketch(_ROOM)
        else:
            like = first_with[phase.structure]
            body = paragraph(f"The same structure as {like}.", _NOTE_SIZE, _NARROWEST_NOTES)
        panels.append(stacked([stacked([title, caption], 2), body], _MARGIN / 2))
    if rest := [name for name, _ in phases[most:]]:
        words = f"{counted(len(rest), 'more phase')}, not drawn: {listed(rest)}."
        panels.append(paragraph(words, _NOTE_SIZE, _NARROWEST_NOTES, 3))
    return stacked(panels, 1.5 * _MARGIN), roots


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
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
        f'viewBox="{-_MARGIN} {-_MARGIN} {width} {height}" style="max-width:100%;height:auto" '
        f'role="img" aria-label="{escaped(label)}" font-family="Helvetica, Arial, sans-serif" '
        f'fill="none" stroke="{BLACK}" stroke-width="1.2" stroke-linejoin="round">'
    )
    background = f'<rect x="{-_MARGIN}" y="{-_MARGIN}" {size} fill="{WHITE}" stroke="none"/>'
    return "\n".join([opening, background, *page.markup(), "</svg>"])


def _notes_on(system: System, names: Names, items: list[Item]) -> Iterator[str]:
    if (tree := system.fault_tree) is not None:
        yield from _first_few("Dependency", [_dependency(one) for one in tree.dependencies])
        in_order = [f"{listed(one)} can fail only in this order" for one in tree.sequences]
        yield from _first_few("Sequence", in_order)
        apart = [f"only one of {listed(one)} can be failed" for one in tree.exclusions]
        yield from _first_few("Exclusion", apart)
    causes = [_common_cause(name, cause) for name, cause in system.common_causes.items()]
    yield from _first_few("Common cause", causes)
    yield from _first_few("Shutdown", on_shutdowns(system))
    yield from _first_few("Crew", on_crews(system))
    aliases = [f"{alias} stands for {name}" for alias, name in names.aliases.items()]
    yield from _first_few("Other name", aliases)
    if unreached := names.unreached():
        yield f"Not drawn: {listed(unreached)}."
    if any(item.is_repeated for item in items):
        yield "A black corner marks what is used in several places: one name is one thing."
    if any(isinstance(item, Fold) and item.original is None for item in items):
        total = sum(component.count or 1 for component in system.components.values())
        yield f"Grey boxes are folded. The model has {counted(total, 'component')}."


def _dependency(dependency: Dependency) -> str:
    effect = f"a failure of {dependency.trigger} also fails {listed(dependency.fails)}"
    is_certain = dependency.probability == 1
    return effect if is_certain else f"{effect}, with p {number(dependency.probability)}"


def _common_cause(name: str, cause: CommonCause) -> str:
    kind = "MGL" if cause.mgl else "α" if cause.alpha else "β"
    factors = [number(factor) for factor in cause.mgl or cause.alpha or (cause.beta or 0,)]
    return f"{name}, of {listed(cause.of)} ({kind} {listed(factors)})"


def _first_few(kind: str, sentences: list[str]) -> Iterator[str]:
    yield from (f"{kind}: {sentence}." for sentence in sentences[:_MOST_OF_A_KIND])
    if (more := len(sentences) - _MOST_OF_A_KIND) > 0:
        yield f"{kind}: {more:,} more."
