"""From a Galileo file to a System."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from simcore.formats.decoding import decode
from simcore.formats.files import read_bytes
from simcore.formats.galileo.dependent_gates import rewrite_dependent_gates
from simcore.formats.galileo.parser import (
    EVENT,
    SIDE_EFFECTS,
    Element,
    Token,
    is_gate_keyword,
    missing_semicolon,
    read_elements,
    statements_in,
)
from simcore.formats.galileo.spare_modules import SpareModules
from simcore.model.errors import ModelError, Problem, did_you_mean
from simcore.model.system import System, build_quietly, warnings_about

MISSION = 1.0

Elements = Mapping[str, Element]


def read(path: Path, top: str | None) -> tuple[System, list[Problem]]:
    source = str(path)
    toplevel, elements = read_elements(statements_in(decode(read_bytes(path), source), source))
    _check_names(elements)
    top_name = _top_name(toplevel, top, elements, source)
    inputs = {name: _inputs(e, elements) for name, e in elements.items() if e.kind != EVENT}
    modules = SpareModules(elements, inputs, top_name)
    warnings = [*_sequences_as_children(elements, inputs), *modules.warnings()]
    notes = [*warnings, *modules.notes()]
    notes += rewrite_dependent_gates(elements, inputs, modules.dormant)
    fields = {
        "description": "\n".join(f"Note: {note.cause}." for note in notes) or None,
        "mission": MISSION,
        "components": _components(elements, modules.dormant),
        "fault_tree": {"top": top_name, **_tree(elements, inputs)},
    }
    try:
        system = build_quietly(fields)
    except ModelError as error:
        raise ModelError(*(_located(p, elements, source) for p in error.problems)) from None
    # Under another top, things are left unused on purpose.
    if top is None:
        warnings += [_located(warning, elements, source) for warning in warnings_about(system)]
    return system, warnings


def _top_name(toplevel: Token | None, chosen: str | None, elements: Elements, source: str) -> str:
    top = toplevel if chosen is None else Token(chosen, True, source, line=0)
    if top is None:
        cause = 'no toplevel. A Galileo file names its top event, as in: toplevel "System";'
        raise ModelError(Problem(cause, place=f"{source}:1"))
    name = top.as_name()
    if name not in elements:
        raise top.error(f"top: undefined name '{name}'.{did_you_mean(name, elements)}")
    if elements[name].kind in SIDE_EFFECTS:
        raise top.error(f"top: {_has_no_output(name)}")
    return name


def _check_names(elements: Elements) -> None:
    undefined = [
        (element.children, index)
        for element in elements.values()
        for index, child in enumerate(element.children)
        if child.as_name() not in elements
    ]
    # A gate that runs on into the next leaves that one's name undefined wherever it is used.
    for children, index in undefined:
        if index >= 2 and is_gate_keyword(children[index]):
            raise missing_semicolon(children[index - 2])
    if undefined:
        children, index = undefined[0]
        name = children[index].text
        raise children[index].error(f"undefined name '{name}'.{did_you_mean(name, elements)}")


def _inputs(element: Element, elements: Elements) -> list[str]:
    """Its children, less the dependencies and restrictions that gates list by custom."""
    inputs = []
    for child in element.children:
        name = child.as_name()
        if elements[name].kind not in SIDE_EFFECTS:
            inputs.append(name)
        elif element.kind in SIDE_EFFECTS:
            raise child.error(_has_no_output(name))
    owner = element.name
    if element.kind == "dependencies" and len(inputs) < 2:
        raise owner.error(f"{owner.text}: a dependency needs a trigger and then what it fails")
    if not inputs:
        hint = f": {_has_no_output(element.children[0].text)}" if element.children else ""
        raise owner.error(f"{owner.text} has no inputs{hint}")
    return inputs


def _has_no_output(name: str) -> str:
    return f"'{name}' is a dependency or a restriction, which never fails itself"


def _components(elements: Elements, dormant: Container[str]) -> dict[str, Any]:
    """Files give every event a dorm, which has an effect only under a spare gate."""
    return {
        name: {
            key: value
            for key, value in element.settings.items()
            if key != "dormancy" or (name in dormant and value != 1)
        }
        for name, element in elements.items()
        if element.kind == EVENT
    }


def _tree(elements: Elements, inputs: Mapping[str, list[str]]) -> dict[str, Any]:
    tree: dict[str, Any] = {"gates": {}, **{kind: [] for kind in SIDE_EFFECTS}}
    for name, children in inputs.items():
        kind, settings = elements[name].kind, elements[name].settings
        if kind == "dependencies":
            tree[kind].append({"trigger": children[0], "fails": children[1:], **settings})
        elif kind in SIDE_EFFECTS:
            tree[kind].append(children)
        else:
            tree["gates"][name] = {kind: {"of": children, **settings} if settings else children}
    return tree


def _sequences_as_children(elements: Elements, inputs: Mapping[str, object]) -> Iterator[Problem]:
    for gate in inputs:
        for child in elements[gate].children:
            if elements[child.as_name()].kind == "sequences":
                cause = (
                    f"the seq '{child.text}' restricts its children, but is no input of '{gate}'. "
                    "If it is meant to fail when they all have, list an 'and' of them instead"
                )
                yield Problem(cause, place=child.place)


def _located(problem: Problem, elements: Elements, source: str) -> Problem:
    """A problem with the model's keys, told by the name and line of the element at fault."""
    match problem.path:
        case ("components", str(name), *_) | ("fault_tree", "gates", str(name), *_):
            token = elements[name].name
        case ("fault_tree", kind, int(index), *_):
            token = [element.name for element in elements.values() if element.kind == kind][index]
        case _:
            return problem.at(source)
    return replace(problem, path=(token.text,), place=token.place)
