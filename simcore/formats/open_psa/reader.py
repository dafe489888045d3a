"""From Open-PSA files to the system of one top event."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from simcore.formats.open_psa.basic_events import DEFAULT_MISSION, Events
from simcore.formats.open_psa.definitions import EVENTS, Definition, Definitions
from simcore.formats.open_psa.expressions import Expressions, number_in
from simcore.formats.open_psa.fault_trees import Formulas, events_in
from simcore.formats.open_psa.xml_tree import Element
from simcore.model.component import Component
from simcore.model.errors import ModelError, Problem, did_you_mean, listing
from simcore.model.mission_dependence import following_mission
from simcore.model.scalars import read_name
from simcore.model.system import System, build_quietly

OWN_ATTRIBUTES = {
    key: f"simcore-{key.replace('_', '-')}" for key in ("name", "time_unit", "mission")
}
"""The model's attributes that carry what the format has no element for."""


def read(path: Path, top: str | None) -> tuple[System, list[Problem]]:
    """The system in a file or a folder of files, and the warnings about it."""
    return _read(Definitions(path), path, top, mission=None)


def _for_mission(definitions: Definitions, path: Path, top: str | None, mission: float) -> System:
    return _read(definitions, path, top, mission)[0]


def _read(
    definitions: Definitions, path: Path, top: str | None, mission: float | None
) -> tuple[System, list[Problem]]:
    try:
        system, warnings, follows_mission = _system(definitions, top, mission)
    except ModelError as error:
        raise ModelError(*(_located(p, definitions, path) for p in error.problems)) from None
    if follows_mission and mission is None:
        system = following_mission(system, partial(_for_mission, definitions, path, top))
    return system, warnings


def _system(
    definitions: Definitions, top: str | None, mission: float | None
) -> tuple[System, list[Problem], bool]:
    """The system for a mission or the file's own, the warnings, and if the mission matters."""
    if top is None:
        chosen, used = _only_top(definitions)
    else:
        chosen = _named_top(definitions, top)
        used = _reached_from(chosen, definitions)
    groups = {event.group for event in used}
    kept = [d for d in definitions.listed if d in used or (d.group and d.group in groups)]

    settings = _settings(definitions.containers[0])
    is_ours = "mission" in settings
    length = mission or settings.get("mission", DEFAULT_MISSION)
    formulas = Formulas(definitions)
    events = Events(Expressions(definitions, length), not is_ours, is_final=mission is not None)
    fields = _tree(chosen, kept, formulas, events)
    if is_ours or events.follows_mission or any(c.life for c in fields["components"].values()):
        settings = ({} if is_ours else {"time_unit": "h"}) | settings | {"mission": length}

    notes = [*events.notes(), *formulas.notes(), *definitions.left_out]
    fields |= _titles(definitions, chosen, [*notes, *events.notes_on_mission()]) | settings
    # Under a chosen top, things are left unused on purpose.
    warnings = notes + (_unused(definitions, kept) if top is None else [])
    return build_quietly(fields), warnings, events.follows_mission


def _tree(
    top: Definition, kept: list[Definition], formulas: Formulas, events: Events
) -> dict[str, Any]:
    components = {}
    members: dict[Definition, list[str]] = {}
    for event in kept:
        if event.kind == "gate":
            formulas.add(event)
        else:
            components[event.name] = events.component(event)
        if event.group is not None:
            members.setdefault(event.group, []).append(event.name)
    for truth, name in formulas.constants.items():
        components[name] = Component(failure_probability=float(truth))
    return {
        "components": components,
        "fault_tree": {"top": top.name, "gates": formulas.gates},
        "common_causes": {g.name: events.common_cause(g, names) for g, names in members.items()},
    }


def _only_top(definitions: Definitions) -> tuple[Definition, set[Definition]]:
    """The one gate that no other reads, and all events that are in use."""
    gates = definitions.of_kind("gate")
    if not gates:
        cause = "the model has no gate. If its fault tree is in another file, include that"
        raise ModelError(cause, *definitions.left_out)
    inputs = {event for gate in gates for event in events_in(gate, definitions)}
    tops = [gate for gate in gates if gate not in inputs]
    if tops[1:]:
        names = listing([gate.name for gate in tops], shown=20)
        raise ModelError(
            f"the model has several top events: {names}. Choose one with top= or --top"
        )
    # With no top there is a cycle, which building the system reports.
    return (tops or gates)[0], inputs.union(gates)


def _named_top(definitions: Definitions, top: str) -> Definition:
    try:
        top = read_name(top)
    except ValueError as error:
        raise ModelError(Problem(str(error), ("top",))) from None
    if found := definitions.find(top, "", ("gate",)):
        return found
    gates = definitions.of_kind("gate")
    matches = [gate for gate in gates if gate.name.endswith(f".{top}")]
    if not matches and (inside := [gate for gate in gates if gate.scope == top]):
        inputs = {event for gate in inside for event in events_in(gate, definitions)}
        matches = [gate for gate in inside if gate not in inputs]
    if len(matches) == 1:
        return matches[0]
    cause = f"no gate is named '{top}'.{did_you_mean(top, (gate.name for gate in gates))}"
    if matches:
        cause = f"'{top}' could be any of {listing([gate.name for gate in matches])}"
    raise ModelError(Problem(cause, ("top",)))


def _reached_from(top: Definition, definitions: Definitions) -> set[Definition]:
    found, waiting = {top}, [top]
    while waiting:
        for event in events_in(waiting.pop(), definitions):
            if event.kind == "gate" and event not in found:
                waiting.append(event)
            found.add(event)
    return found


def _settings(root: Element) -> dict[str, Any]:
    lists = (child for child in root.children if child.tag == "attributes")
    given = {entry.attributes.get("name"): entry for child in lists for entry in child.children}
    found = {key: given[name] for key, name in OWN_ATTRIBUTES.items() if name in given}
    settings: dict[str, Any] = {key: entry.required("value") for key, entry in found.items()}
    if "mission" in found:
        settings["mission"] = number_in(found["mission"])
        if settings["mission"] <= 0:
            found["mission"].refuse("the mission must be above 0")
    return settings


def _titles(definitions: Definitions, top: Definition, notes: list[Problem]) -> dict[str, Any]:
    root, tree = definitions.containers[0], top.scope.partition(".")[0]
    trees = [found for found in definitions.containers if found.attributes.get("name") == tree]
    labels = [element.label for element in (root, *trees, top.element)]
    lines = [*labels, *(f"Note: {note.cause}." for note in notes)]
    return {
        "name": root.attributes.get("name") or tree or None,
        "description": "\n".join(dict.fromkeys(filter(None, lines))) or None,
    }


def _unused(definitions: Definitions, kept: list[Definition]) -> list[Problem]:
    used = set(kept)
    idle = [event for event in definitions.listed if event.kind in EVENTS and event not in used]
    names = listing([event.name for event in idle])
    return [event.element.problem(f"nothing uses {names}: left out") for event in idle[:1]]


def _located(problem: Problem, definitions: Definitions, path: Path) -> Problem:
    """A problem that the model found, at the definition that its keys lead to."""
    if problem.place:
        return problem
    match problem.path:
        case ("fault_tree", "gates", str(name), *_) | ("components", str(name), *_):
            found = definitions.find(name, "", EVENTS) or definitions.find(
                name.rpartition("/")[0], "", EVENTS
            )
        case ("common_causes", str(name), *_):
            found = definitions.find(name, "", ("CCF-group",))
        case _:
            found = None
    if found is None:
        return problem.at(str(path))
    return replace(problem, path=(found.name,), place=found.element.place)
