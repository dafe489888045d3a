"""A model as a static fault tree over basic events, for cut sets and importance measures."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from analytic.diagrams import Structure
from analytic.effort import OutOfReach
from simcore.model.errors import ModelError
from simcore.model.feature_catalogue import FEATURES
from simcore.model.features import features_in_graph, features_of
from simcore.model.graph import Graph, StandbyGroup, Vote, is_timeless
from simcore.model.split_advice import advice_on_split
from simcore.model.support import Support
from simcore.model.system import System, crew_sizes, graph_of
from simcore.solvers.exact.basic_events import BasicEvents
from simcore.solvers.exact.decomposition import decompose
from simcore.solvers.exact.method_choice import has_method
from simcore.solvers.exact.modules import Module, common_cause_gates, substituted

# The features that can couple components, for which ``dependence`` looks whether they do.
_EXAMINED = {"standby", "common_cause", "crew", "stopped_ageing", "revert"}
_DYNAMIC = {"priority_gate", "spare_gate", "dependency", "restriction"}


@contextmanager
def refusing(what: str) -> Iterator[None]:
    try:
        yield
    except OutOfReach as reason:
        raise ModelError(f"no {what}: {reason}. Use simulate (simcore run) instead") from None


def check_support(support: Support, system: System) -> None:
    if use := support.first_declined(features_of(system)):
        if use.feature in _DYNAMIC:
            node = features_in_graph(graph_of(system))[use.feature][0]
            raise OutOfReach(f"{node.clause}, so the order of failures matters")
        raise OutOfReach(use.in_the_model)


def house_events(graph: Graph) -> dict[int, bool]:
    """The parts with a fixed probability of 0 or 1, and whether each is failed."""
    components = (part.component for part in graph.parts)
    return {
        node: component.fixed_probabilities[1] == 0
        for node, component in enumerate(components)
        if component.life is None and 0 in component.fixed_probabilities
    }


def structure_of(graph: Graph, constants: Mapping[int, bool]) -> Structure:
    """Its events are the parts. The model must have passed ``check_support``."""
    gates = tuple(g.as_vote() if isinstance(g, StandbyGroup) else g for g in graph.gates)
    houses = {node: Vote((), 0 if failed else 1) for node, failed in constants.items()}
    static, _ = substituted(
        replace(graph, gates=gates), common_cause_gates(graph.triggers) | houses
    )
    return decompose(Module.of(static, {}, ages_while_down=True)).structure()


def independent_events(system: System, mission: float | None, gain: str) -> BasicEvents:
    """``gain`` is what the caller could give, for the advice in a refusal."""
    if reason := dependence(system):

        def is_taken(other: System) -> bool:
            return not dependence(other) and has_method(other, mission)

        raise OutOfReach(reason + advice_on_split(system, is_taken, gain))
    return BasicEvents(graph_of(system), mission, system.warm_up)


def dependence(system: System) -> str | None:
    """Why the parts' states at one time are not independent, if they are not."""
    graph = graph_of(system)
    if is_timeless(graph):
        return None
    inspected = {node for node, part in enumerate(graph.parts) if part.component.inspection}
    for name, gate in zip(graph.gate_names, graph.gates, strict=True):
        if not isinstance(gate, StandbyGroup):
            continue
        if gate.dormancy != 1:
            return f"the waiting units of the standby group {name} age at another speed"
        if inspected and inspected & graph.below(*gate.inputs):
            return f"a demand on the standby group {name} reveals hidden failures"
    for trigger in graph.triggers:
        members = (graph.parts[member].component for member in trigger.fails)
        if any(member.repair or member.inspection or member.preventive for member in members):
            cause = graph.names[trigger.node]
            return f"the common cause {cause} strikes members that are repaired or inspected"
    if short := Module.of(graph, crew_sizes(system), ages_while_down=True).crews:
        return f"components wait for the crew {next(iter(short))}"
    if not system.ages_while_system_down and graph.gates:
        return "ageing stops while the system is down"
    for name in features_of(system):
        if FEATURES[name].couples and name not in _EXAMINED:
            return f"components depend on one another through {FEATURES[name].words}"
    return None
