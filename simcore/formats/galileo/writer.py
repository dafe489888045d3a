"""From a System to the text of a Galileo file."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import count

from simcore.formats.galileo.reader import MISSION
from simcore.formats.galileo.spare_modules import module_links, reached
from simcore.model.component import Component
from simcore.model.errors import KeyPath, ModelError, Problem, error_at, listing
from simcore.model.feature_catalogue import FEATURES
from simcore.model.features import Uses, features_in
from simcore.model.graph import (
    Graph,
    Node,
    Part,
    Priority,
    Spares,
    StandbyGroup,
    Vote,
    activators,
    depends_on,
)
from simcore.model.laws import Exponential, Gamma, Law, Lognormal, Weibull
from simcore.model.support import OPERATIONS, Support
from simcore.model.system import System, graph_of
from simcore.model.wiring import Entry, Wiring

SUPPORT = Support(
    supports="static_logic fixed_probability standby_dormancy priority_gate spare_gate dependency "
    "restriction modes",
    partly={
        "laws": "lives are exponential, gamma with a whole shape, Weibull with no location, or "
        "lognormal",
        "repair": "it is exponential",
        "standby": "one unit is needed, and the units are neither shared nor in standby themselves",
    },
    ignores="labels crew_list",
    declines="failed_at_start stopped_ageing imperfect_repair logistic_delay crew pool_list "
    "spare_part preventive preventive_calendar preventive_duration inspection inspection_duration "
    "switch_success switch_delay switch network negation common_cause costs "
    "staggered revert directed renewed_modes derating capacity demand stepped_demand tank warm_up "
    f"age {OPERATIONS}",
)
# Storm splits a line at spaces, drops comments inside quotes, and makes a pattern of each name.
_NOT_FOR_STORM = re.compile(r'(?:[\s"()\[{*+?|^$\\]|/(?=/))+')


def write(system: System) -> tuple[str, list[Problem]]:
    # Gates that the top does not reach are written too.
    uses = features_in(system)
    if use := SUPPORT.first_declined(uses):
        key = f" ('{use.path[-1]}')" if use.feature in FEATURES else ""
        raise error_at(use.path, f"Galileo cannot express {use.words}{key}")
    named = system.blocks if system.fault_tree is None else system.fault_tree.gates
    graph = _whole_graph(system)
    _check_spare_modules(graph_of(system))
    components = {*range(len(graph.parts)), *(whole.node for whole in graph.with_modes)}
    own = [n for node, n in enumerate(graph.names) if node in components or n in named]
    renamed = _names_for_storm(own)
    fresh = _fresh_names({*graph.names, *named, *system.components, *renamed.values()})
    quoted = {name: f'"{renamed.get(name, name)}"' for name in own}
    names = [quoted.get(name) or next(fresh) for name in graph.names]
    lines = [
        f"toplevel {names[graph.top]}",
        *_gates(graph, names, named),
        *_side_effects(graph, names, fresh),
        *_events(graph, names),
    ]
    remarks = [*_left_out(system, named, uses), *_for_storm(graph, renamed)]
    return "".join(f"{line};\n" for line in lines), remarks


def _whole_graph(system: System) -> Graph:
    """The system's graph, with the gates that its top does not reach too."""
    if (tree := system.fault_tree) is not None:
        wiring = Wiring(system.components, {}, tree.gates, ("fault_tree", "gates"))
        graph = wiring.graph(tree.top, ("fault_tree", "top"), tree)
    else:
        wiring = Wiring(system.components, {}, system.blocks, ("blocks",))
        graph = wiring.graph(system.structure or "", ("structure",))
    return replace(graph, gates=tuple(wiring.gates), gate_names=tuple(wiring.gate_names))


def _fresh_names(taken: Container[str]) -> Iterator[str]:
    return (f'"G{number}"' for number in count(1) if f"G{number}" not in taken)


def _names_for_storm(names: list[str]) -> dict[str, str]:
    """A distinct new name for each that Storm cannot read."""
    renamed, taken = {}, set(names)
    for name in filter(_NOT_FOR_STORM.search, names):
        new = stem = "_".join(filter(None, _NOT_FOR_STORM.split(name))) or "_"
        numbers = count(2)
        while new in taken:
            new = f"{stem}_{next(numbers)}"
        taken.add(new)
        renamed[name] = new
    return renamed


def _check_spare_modules(graph: Graph) -> None:
    """In Galileo, a spare is in use as a whole if any of it is."""
    inputs = {node: gate.inputs for node, gate in graph.numbered_gates()}
    spare_gates = {node for node, gate in graph.numbered_gates() if isinstance(gate, Spares)}
    in_use = reached([graph.top], module_links(inputs, spare_gates))
    for node in sorted(in_use.intersection(activators(graph), range(len(graph.parts)))):
        if (part := graph.parts[node]).component.dormancy not in (None, 1):
            cause = "Galileo cannot express a dormant part of a spare whose other parts are in use"
            raise error_at(("components", part.mode_of or part.name, "dormancy"), cause)


def _gates(graph: Graph, names: list[str], named: Mapping[str, Entry]) -> Iterator[str]:
    position = {name: index for index, name in enumerate(named)}
    for node, gate in sorted(
        graph.numbered_gates(), key=lambda pair: position.get(graph.names[pair[0]], len(named))
    ):
        spelling = _spelling(gate, graph.names[node])
        yield " ".join([names[node], spelling, *(names[child] for child in gate.inputs)])


def _spelling(gate: Node, name: str) -> str:
    match gate:
        case Vote(inputs, failed):
            return {len(inputs): "and", 1: "or"}.get(failed, f"{failed}of{len(inputs)}")
        case Priority(_, needs_all, strict):
            return ("pand" if needs_all else "por") + ("-excl" if strict else "")
        case StandbyGroup(need=1) | Spares():
            return "wsp"
    raise error_at((name,), "Galileo cannot express a standby block with a need above 1")


def _side_effects(graph: Graph, names: list[str], fresh: Iterator[str]) -> Iterator[str]:
    for trigger in graph.triggers:
        kind = "fdep" if trigger.probability == 1 else f"pdep={_write_number(trigger.probability)}"
        children = (trigger.node, *trigger.fails)
        yield " ".join([next(fresh), kind, *(names[child] for child in children)])
    for restriction in graph.restrictions:
        kind = "seq" if restriction.is_sequence else "mutex"
        # One of a single item restricts nothing, and Storm refuses it.
        if restriction.inputs[1:]:
            yield " ".join([next(fresh), kind, *(names[child] for child in restriction.inputs)])


def _events(graph: Graph, names: list[str]) -> Iterator[str]:
    in_standby = _dormancies_in_standby(graph)
    for node, part in enumerate(graph.parts):
        try:
            attributes = _write_event(part.component, in_standby.get(node, part.component.dormancy))
        except ModelError as error:
            raise ModelError(*(p.under(*_place_of(part)) for p in error.problems)) from None
        yield f"{names[node]} {attributes}"


def _place_of(part: Part) -> KeyPath:
    if part.mode_of is None:
        return "components", part.name
    return "components", part.mode_of, "modes", part.name.removeprefix(f"{part.mode_of}/")


def _dormancies_in_standby(graph: Graph) -> dict[int, float]:
    """A spare gate does as a standby block does only if its units are its own, and not nested."""
    uses = Counter([graph.top, *(node for gate in graph.gates for node in depends_on(gate))])
    groups = {node: gate for node, gate in graph.numbered_gates() if isinstance(gate, StandbyGroup)}
    dormancies = {}
    for node, group in groups.items():
        for member in sorted(graph.below(*group.inputs)):
            if uses[member] > 1 or member in groups:
                cause = (
                    "Galileo cannot express a standby block whose units are shared or are "
                    f"in standby themselves, as '{graph.names[member]}' is"
                )
                raise error_at((graph.names[node],), cause)
            dormancies[member] = group.dormancy
    return dormancies


def _left_out(system: System, named: Mapping[str, Entry], uses: Uses) -> Iterator[Problem]:
    if system.mission is not None and system.mission != MISSION:
        mission = _write_number(system.mission)
        yield Problem(
            f"Galileo has no mission, and is read with one of {MISSION:g}. "
            f"For the same answers, pass mission={mission} (--mission {mission})"
        )
    ignored = [use.path for name in SUPPORT.ignores.split() for use in uses.get(name, ())]
    keys = [str(path[0]) for path in ignored if len(path) == 1]
    lines = (system.description or "").splitlines()
    if lines and all(line.startswith("Note: ") for line in lines):  # A reader's, not the user's.
        keys.remove("description")
    labels = dict.fromkeys(path[-1] for path in ignored if path[0] == "components")
    keys += [f"the components' {label}s" for label in labels]
    keys += [f"the second name '{name}'" for name, entry in named.items() if isinstance(entry, str)]
    if keys:
        yield Problem(f"left out, since Galileo has no place for them: {', '.join(keys)}")


def _for_storm(graph: Graph, renamed: Mapping[str, str]) -> Iterator[Problem]:
    if renamed:
        yield Problem(
            f"{listing([*renamed])}: renamed to {listing([*renamed.values()])}, since Storm "
            "reads no name with a space, a bracket or a sign such as + or *"
        )
    in_standby = _dormancies_in_standby(graph)
    refused = [
        part.name
        for node, part in enumerate(graph.parts)
        if part.component.repair or in_standby.get(node, part.component.dormancy or 0) > 1
    ]
    if refused:
        yield Problem(
            f"{listing(refused)}: written with repair= or a dorm= above 1, as DFTCalc has them. "
            "Storm has neither, and refuses the file"
        )


def _write_event(component: Component, dormancy: float | None) -> str:
    if component.life is None:
        values = {"prob": component.fixed_probabilities[0]}
    else:
        values = _life_attributes(component.life)
    # Always written, since Storm warns without it.
    values["dorm"] = 1 if dormancy is None else dormancy
    if component.repair is not None:
        if not isinstance(component.repair, Exponential) or component.repair.rate == 0:
            raise error_at(("repair",), "Galileo has only exponential repairs, at a rate above 0")
        values["repair"] = _rate(component.repair)
    return " ".join(f"{key}={_write_number(value)}" for key, value in values.items())


def _write_number(number: float) -> str:
    return repr(number).removesuffix(".0")


def _life_attributes(life: Law) -> dict[str, float]:
    match life:
        case Exponential():
            return {"lambda": _rate(life)}
        case Gamma() if life.shape.is_integer():
            return {"lambda": _reciprocal(life.scale), "phases": life.shape}
        case Weibull(location=0):
            return {"rate": life.scale, "shape": life.shape}
        case Lognormal():
            return dict(zip(("mean", "stddev"), life.of_logarithm, strict=True))
    raise error_at(
        ("life", life.key),
        "Galileo has only these lives: exponential, gamma with a whole shape, "
        "weibull with no location, and lognormal",
    )


def _rate(law: Exponential) -> float:
    return _reciprocal(law.scale) if law.rate is None else law.rate


def _reciprocal(scale: float) -> float:
    """The rate as it was first typed, where the scale came from one."""
    rounded = float(f"{1 / scale:.15g}")
    return rounded if 1 / rounded == scale else 1 / scale
