"""A model with phases as independent units under static logic, if it can be taken so."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from analytic.effort import OutOfReach
from analytic.laws.derived import HazardShare
from analytic.laws.law import Lifetime
from analytic.phased.logic import Logic
from analytic.phased.mission import PhasedSystem
from analytic.phased.schedule import Schedule
from analytic.phased.units import Unit
from simcore.model.features import features_of
from simcore.model.graph import During, Graph, Part, SharedLoad, Vote
from simcore.model.laws import Law, causes_of
from simcore.model.system import System, graph_of
from simcore.solvers.exact.decomposition import static_gate
from simcore.solvers.exact.modules import (
    Coupling,
    anonymous,
    common_cause_gates,
    simplest_gate,
    substituted,
)
from simcore.solvers.exact.support import PHASED_MISSION
from simcore.solvers.exact.translation import analytic_law, at_start, first_life


def phased_system(system: System) -> tuple[PhasedSystem, dict[int, int]]:
    """With the node in it of each node of the graph."""
    graph = graph_of(system)
    _check(system, graph)
    static, node_of = substituted(static_graph(graph), common_cause_gates(graph.triggers))
    logic = Logic(len(graph.parts), [*map(static_gate, static.gates)])
    schedule = Schedule([one.phase.duration for one in graph.phases])
    factors, unit = [dict(one.factors) for one in graph.phases], cache(partial(_unit, schedule))
    units = [
        unit(anonymous(part), tuple(own.get(node, 1.0) for own in factors))
        for node, part in enumerate(graph.parts)
    ]
    tops = [node_of[one.nodes[0]] for one in graph.phases]
    return PhasedSystem(schedule, units, logic, tops), node_of


def _check(system: System, graph: Graph) -> None:
    uses = features_of(system)
    if use := PHASED_MISSION.first_declined(uses):
        raise OutOfReach(f"{use.in_the_model} together with phases")
    repaired = next((part for part in graph.parts if part.component.repair), None)
    repairing = next((one for one in graph.phases if one.phase.repairs), None)
    if repaired and repairing:
        raise OutOfReach(
            f"the model has repair together with phases: {repaired.name} can be repaired in "
            f"'{repairing.name}'"
        )


def static_graph(graph: Graph) -> Graph:
    """With static gates only. Its top is the series of all phases' structures."""
    gates = []
    for name, gate in zip(graph.gate_names, graph.gates, strict=True):
        simplest = Vote(gate.inputs, 1) if isinstance(gate, During) else simplest_gate(graph, gate)
        if isinstance(simplest, Coupling):
            what = "shares a load" if isinstance(simplest, SharedLoad) else "is a standby group"
            raise OutOfReach(f"{name} {what}, in a model with phases")
        gates.append(simplest)
    return replace(graph, gates=tuple(gates))


def _unit(schedule: Schedule, part: Part, factors: tuple[float, ...]) -> Unit:
    component, (failed, working) = part.component, at_start(part.component)
    if component.life is None:
        return Unit(schedule, None, factors, (failed, 0.0, working))
    life: Lifetime = first_life(component) or analytic_law(component.life)
    if part.hazard_share < 1:
        life = HazardShare(life, part.hazard_share)
    present = part.presence
    start = present * failed, present * working, 1 - present
    steep = [age - component.age for age in _steep_ages(component.life) if age > component.age]
    return Unit(schedule, life, factors, start, steep)


def _steep_ages(life: Law) -> Iterator[float]:
    """The first and last ages of each cause whose failures all come at about one age."""
    for cause in causes_of(life):
        first, last = analytic_law(cause).quantile(np.array([1e-9, 1 - 1e-12]))
        if last / 2 < first < last:
            yield from (first, last)
