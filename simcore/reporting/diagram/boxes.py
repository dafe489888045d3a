"""The labelled boxes of both kinds of diagram, with their captions for laws and components."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from simcore.model import laws
from simcore.model.component import Component, Mode, components_by_mode
from simcore.model.structure import LoadSharing, Nested, Restart, RideThrough, Standby, Tank
from simcore.model.value import given_fields
from simcore.reporting.diagram import svg
from simcore.reporting.diagram.names import Entry, Names
from simcore.reporting.diagram.outline import Fold, Store, Unit
from simcore.reporting.diagram.svg import NAME_SIZE, SMALL_SIZE, Sketch
from simcore.reporting.plain_text import listed

REPEAT_MARK = f'<path d="M0 0h8L0 8z" fill="{svg.BLACK}"/>'

_PADDING = 6
_MOST_NAME_LINES, _MOST_DESCRIPTION_LINES, _MOST_CAPTION_LINES = 4, 3, 3
_TAGS_IN_A_TOOLTIP, _EVENTS_NAMED = 12, 3
_MODES_LISTED, _MODES_IN_A_TOOLTIP = 4, 20
_LID = 6

_SYMBOLS = {"rate": "λ", "mu": "μ", "sigma": "σ"}
_WEIBULL_SYMBOLS = {"shape": "β", "scale": "η", "location": "γ"}


@dataclass(frozen=True)
class Label:
    name: str
    captions: Sequence[str] = ()
    description: str = ""
    is_many: bool = False
    is_repeated: bool = False
    details: Sequence[str] = ()
    """More lines for the tooltip."""


def label_of(item: Unit | Store | Fold, names: Names, joined: str = "") -> Label:
    """``joined`` says how the things in the box are joined, such as ``3 in series``."""
    match item:
        case Unit(count=count, component=component):
            name = item.name if count == 1 else f"{item.name} ×{count:,}"
            captions, about = _component_captions(component, count), component.description or ""
            captions += [joined] * bool(joined)
            return Label(name, captions, about, count > 1, item.is_repeated, _details(component))
        case Store(tank=tank):
            return Label(tank.name, _tank_captions(tank))
    if item.original is None:
        return _fold_label(item, names, joined)
    again = f"the same {'gate' if names.in_tree else 'block'} again"
    return Label(item.original.name or "", [again], is_repeated=True)


def brief(label: Label, joined: str, *, shows_capacity: bool) -> Label:
    """A component's label, with its laws and modes moved to the tooltip."""
    capacity = label.captions[:shows_capacity]
    shown = [*capacity, joined] if joined else capacity
    moved = [caption for caption in label.captions if caption not in shown]
    return replace(label, captions=shown, details=[*moved, *label.details])


def _fold_label(fold: Fold, names: Names, joined: str) -> Label:
    """Named for the named things in it, or else for its first and last tags."""
    tags, components, tanks = names.contents(fold.entries)
    own = [name for entry in fold.entries if (name := _name_of(entry))]
    title = _span(own if len(own) == len(fold.entries) else tags or tanks)
    held = counted(components, "event" if names.in_tree else "component")
    if joined.startswith(f"{components:,} in "):
        held, joined = f"{held} {joined.partition(' ')[2]}", ""
    captions = [joined] * bool(joined) + [held + f", {counted(len(tanks), 'tank')}" * bool(tanks)]
    if len(fold.entries) == 1 and own:
        # The events of a tree are met in no order that a range would describe.
        captions.append(listed(tags, _EVENTS_NAMED) if names.in_tree else _span(tags))
    details = [listed(tags + tanks, _TAGS_IN_A_TOOLTIP)]
    return Label(title, captions, "", True, fold.is_repeated, details)


def _name_of(entry: Entry) -> str | None:
    return entry if isinstance(entry, str) else entry.name if isinstance(entry, Tank) else None


def _span(names: list[str]) -> str:
    return f"{names[0]} to {names[-1]}" if len(names) > 2 else ", ".join(names)


def gate_kind(gate: Nested) -> str:
    return f"{gate.key.removesuffix('_gate').replace('_', ' ')} gate"


def width_for(label: Label, narrowest: float, widest: float) -> float:
    """What the name and captions need. A description wraps, and widens a box only if it must."""
    lines = _lines(replace(label, description=""), widest)
    lines += [(word, SMALL_SIZE) for word in label.description.split()[:20]]
    needed = max(svg.width_of(line, size) for line, size in lines) + 2 * _PADDING
    width = min(max(narrowest, math.floor(needed) + 1), widest)
    is_cut = any("…" in line for line, _ in _lines(label, width))
    return widest if is_cut else width


def height_for(label: Label, width: float) -> float:
    return sum(size for _, size in _lines(label, width)) * svg.LEADING + 2 * _PADDING


def _lines(label: Label, width: float) -> list[tuple[str, int]]:
    """Each with its size."""
    texts = [(label.name, NAME_SIZE, _MOST_NAME_LINES)]
    texts += [(label.description, SMALL_SIZE, _MOST_DESCRIPTION_LINES)] * bool(label.description)
    texts += [(caption, SMALL_SIZE, _MOST_CAPTION_LINES) for caption in label.captions]
    room = width - 2 * _PADDING
    return [(line, size) for t, size, most in texts for line in svg.wrapped(t, size, room, most)]


def box(label: Label, width: float, least_height: float = 0) -> Sketch:
    needed = height_for(label, width)
    height = max(needed, least_height)
    written, y = "", _PADDING + (height - needed) / 2
    for line, size in _lines(label, width):
        written += svg.text(line, width / 2, y + size * 0.95, size)
        y += size * svg.LEADING
    fill = svg.LIGHT_GREY if label.is_many else svg.WHITE
    shape = f'<rect width="{width:g}" height="{height:g}" fill="{fill}"/>'
    if label.is_repeated:
        shape += REPEAT_MARK
    sketch = Sketch(width, height, height / 2, height / 2)
    sketch.mark(
        svg.tooltip(label.name, *label.captions, *label.details, label.description)
        + shape
        + written
    )
    return sketch


def cylinder(body: Sketch) -> Sketch:
    """A box as a tank: with a lid, and with a round bottom in place of its own."""
    width, height, half = body.width, body.height, body.width / 2
    sketch = Sketch(width, height + 3 * _LID, body.y_in + 2 * _LID, body.y_out + 2 * _LID)
    sketch.put(body, 0, 2 * _LID)
    arc, white = f"a{half:g} {_LID} 0 0 0 {width:g} 0", f'fill="{svg.WHITE}"'
    sketch.mark(
        f'<path d="M0 {_LID}v{_LID + 2}h{width:g}V{_LID}" {white} stroke="none"/>'
        f'<path d="M0 {height + 2 * _LID - 2:g}v2{arc}v-2" {white}/>'
        f'<path d="M0 {_LID}v{_LID + 2}M{width:g} {_LID}v{_LID + 2}"/>'
        f'<ellipse cx="{half:g}" cy="{_LID}" rx="{half:g}" ry="{_LID}" {white}/>'
    )
    return sketch


def number(value: float) -> str:
    """Four digits, or all that keep a large number whole and a probability short of 1."""
    if 0.999 < value < 1:
        return f"{min(value, 1 - 1e-15):.15g}"
    digits = f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.4g}"
    return digits.replace("e+", "e").replace("e0", "e").replace("e-0", "e-")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _law_caption(law: laws.Law) -> str:
    match law:
        case laws.Fixed():
            return f"fixed {number(law.value)}"
        case laws.Empirical():
            return f"empirical, {counted(len(law.values), 'value')}"
        case laws.FirstOf():
            return f"first of {counted(len(law.causes()), 'cause')}"
        case laws.Uniform():
            return f"uniform {number(law.low)} to {number(law.high)}"
        case laws.Weibull():
            return _with_parameters("Weibull", given_fields(law), _WEIBULL_SYMBOLS)
        case laws.Exponential():
            return _with_parameters("exp.", given_fields(law), _SYMBOLS)
        case laws.Scipy():
            return _with_parameters(law.name, law.parameters, {})
    return _with_parameters(law.key, given_fields(law), _SYMBOLS)


def duration_caption(law: laws.Law) -> str:
    return number(law.value) if isinstance(law, laws.Fixed) else _law_caption(law)


def _tank_captions(tank: Tank) -> list[str]:
    words = {
        "volume": "volume",
        "start": "starts at",
        "fill": "fills at most",
        "draw": "drains at most",
    }
    given = given_fields(tank)
    return [f"{phrase} {number(given[key])}" for key, phrase in words.items() if key in given]


def _component_captions(component: Component, count: int) -> list[str]:
    each = " each" * (count > 1)
    captions = [f"capacity {number(component.capacity)}{each}"] if component.capacity else []
    modes = list((component.modes or {}).items())
    shown = modes if len(modes) <= _MODES_LISTED else modes[: _MODES_LISTED - 1]
    captions += [_mode_caption(name, mode) for name, mode in shown]
    if len(shown) < len(modes):
        captions.append(f"and {len(modes) - len(shown):,} more modes")
    captions += _held(component) if modes else _failure_captions(component)
    return captions + [f"age {number(component.age)}"] * bool(component.age)


def _mode_caption(name: str, mode: Mode) -> str:
    left = f"{number(100 * mode.output)}%"
    if mode.output_in_repair:
        left += f", in repair {number(100 * mode.output_in_repair)}%"
    facts = [f"leaves {left}"] * bool(mode.output or mode.output_in_repair) + _held(mode)
    return f"• {name}" + f" ({', '.join(facts)})" * bool(facts)


def _held(one: Component | Mode) -> list[str]:
    return [] if one.repair_at is None else [f"waits for {one.repair_at}"]


def _details(component: Component) -> list[str]:
    modes = list(components_by_mode(component).items()) if component.modes else []
    shown = modes[:_MODES_IN_A_TOOLTIP]
    return [f"{name}: {'; '.join(_failure_captions(alone))}" for name, alone in shown]


def _failure_captions(component: Component) -> list[str]:
    if component.reliability is not None:
        return [f"reliability {number(component.reliability)}"]
    if component.life is None:
        return [f"fails with p {number(component.fixed_probabilities[0])}"]
    captions = [_law_caption(component.life)]
    if component.repair is not None:
        captions += [f"repair {_law_caption(component.repair)}", *_held(component)]
    if component.inspection is not None:
        captions.append(f"inspected every {number(component.inspection.every)}")
    if component.dormancy is not None:
        captions.append(f"dormancy {number(component.dormancy)}")
    return captions


def standby_captions(block: Standby) -> list[str]:
    captions = []
    if block.switch_success < 1:
        captions.append(f"switch succeeds with p {number(block.switch_success)}")
    if "switch_delay" in given_fields(block):
        captions.append(f"switch delay {_law_caption(block.switch_delay)}")
    if block.revert:
        captions.append("reverts to the first units that work")
    return captions


def timer_captions(block: RideThrough | Restart) -> list[str]:
    if isinstance(block, Restart):
        return [f"restart {_law_caption(block.time)}"]
    refill = [f"recharges in {number(block.recharge)}"] if block.recharge else []
    return [f"rides through {number(block.time)}", *refill]


def load_caption(block: LoadSharing) -> str:
    return f"shared load, exponent {number(block.exponent)}"


def _with_parameters(name: str, values: dict[str, Any], symbols: dict[str, str]) -> str:
    """Parameters that are not single numbers are left out."""
    numbers = {key: one for key, one in values.items() if isinstance(one, int | float)}
    listed = ", ".join(f"{symbols.get(key, key)} {number(one)}" for key, one in numbers.items())
    return f"{name} {listed}"
