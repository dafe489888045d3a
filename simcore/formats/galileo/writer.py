"""From a System to the text of a Galileo file."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import count

from simcore.formats.galileo.reader import MISSION
from simcore.model.component import Component
from simcore.model.errors import ModelError, Problem, error_at
from simcore.model.features import FEATURES, Uses, features_in
from simcore.model.graph import (
    Graph,
    Node,
    Priority,
    Spares,
    StandbyGroup,
    Vote,
    depends_on,
)
from simcore.model.laws import Exponential, Gamma, Law, Lognormal, Weibull
from simcore.model.support import Support
from simcore.model.system import System
from simcore.model.wiring import Entry, Wiring

SUPPORT = Support(
    supports="static_logic fixed_probability standby_dormancy priority_gate spare_gate dependency "
    "restriction",
    partly={
        "laws": "lives are exponential, gamma with a whole shape, Weibull with no location, or "
        "lognormal",
        "repair": "it is exponential",
        "standby": "one unit is needed, and the units are neither shared nor in standby themselves",
    },
    ignores="labels crew_list",
    declines="failed_at_start stopped_ageing imperfect_repair logistic_delay crew pool_list "
    "spare_part preventive preventive_calendar preventive_duration inspection inspection_duration "
    "switch_success switch_delay switch network negation common_cause costs",
)


def write(system: System) -> tuple[str, list[Problem]]:
    # Gates that the top does not reach are written too.
    uses = features_in(system)
    if use := SUPPORT.first_declined(uses):
        key = f" ('{use.path[-1]}')" if use.feature in FEATURES else ""
        raise error_at(use.path, f"Galileo cannot express {use.words}{key}")
    named = system.blocks if system.fault_tree is None else system.fault_tree.gates
    graph = _whole_graph(system)
    fresh = _fresh_names({*graph.names, *named, *system.components})
    names = _quoted_names(graph, named, fresh)
    lines = [
        f"toplevel {names[graph.top]}",
        *_gates(graph, names, named),
        *_side_effects(graph, names, fresh),
        *_events(graph, names),
    ]
    return "".join(f"{line};\n" for line in lines), list(_left_out(system, named, uses))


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


def _quoted_names(graph: Graph, named: Container[str], fresh: Iterator[str]) -> list[str]:
    names = []
    for node, name in enumerate(graph.names):
        if node >= len(graph.parts) and name not in named:
            names.append(next(fresh))
        elif '"' in name:
            raise ModelError(f"Galileo cannot express the quotation mark in the name '{name}'")
        else:
            names.append(f'"{name}"')
    return names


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
        yield " ".join([next(fresh), kind, *(names[child] for child in restriction.inputs)])


def _events(graph: Graph, names: list[str]) -> Iterator[str]:
    in_standby = _dormancies_in_standby(graph)
    for node, part in enumerate(graph.parts):
        try:
            attributes = _write_event(part.component, in_standby.get(node, part.component.dormancy))
        except ModelError as error:
            raise ModelError(*(p.under("components", part.name) for p in error.problems)) from None
        yield f"{names[node]} {attributes}"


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
    if any(path[0] == "components" for path in ignored):
        keys.append("the components' descriptions")
    keys += [f"the second name '{name}'" for name, entry in named.items() if isinstance(entry, str)]
    if keys:
        yield Problem(f"left out, since Galileo has no place for them: {', '.join(keys)}")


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
