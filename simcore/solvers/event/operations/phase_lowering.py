"""Lowering phases to the settings that the kernel takes on as each begins."""

import math
from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.model.flow import design_flows
from simcore.model.graph import During, Graph, SharedLoad, StandbyGroup
from simcore.model.phases import starts_of
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.event.node_lowering import NodeTables
from simcore.solvers.event.operation_state import Phase, Phasing


def lower_phases(system: System, nodes: NodeTables, alarm: int) -> Phasing:
    graph = graph_of(system)
    starts, governed = starts_of(one.phase for one in graph.phases), _governed(graph, nodes)
    parts = [index for index in governed if index < len(graph.parts)]
    gates = [(nodes.position[node], gate) for node, gate in graph.gates_of(During)]
    # A part that a phase does not use ages by its last use, which is no node's.
    uses = [nodes.uses_of(part)[-1] for part in parts]
    uses += [nodes.use_by(index, nodes.position[gate.inputs[0]]) for index, gate in gates]
    factors, idle_groups, phases = list[bool](), list[bool](), list[Phase]()
    for number, one in enumerate(graph.phases):
        used = graph.below(*one.nodes)
        # A common cause that ages with the stages of its members is used by those.
        used |= {shock.node for shock in graph.triggers if nodes.uses_of(shock.node)[1:]}
        factors += [part not in used for part in parts]
        factors += [gate.phase == number for _, gate in gates]
        idle_groups += [group not in used for group, _ in graph.gates_of(StandbyGroup)]
        own = nodes.add_members(index for index, gate in gates if gate.phase == number)
        phases.append(Phase(starts[number], one.phase.repairs, *own))
    designs = [_design(system, stage) for one in graph.phases for stage in one.stages]
    return Phasing(
        Rows.of(Phase, phases),
        Rows.indices(uses),
        Rows(np.array(factors, float)),
        Rows.indices(parts),
        Rows(stresses_in(graph)[:, parts].ravel()),
        Rows(np.array(idle_groups, bool)),
        Rows(np.array(designs, float)),
        starts[-1],
        *(_first_phase(starts, system.warm_up) if phases else (0.0, 0)),
        alarm,
        *nodes.add_members(governed),
    )


def _governed(graph: Graph, nodes: NodeTables) -> list[int]:
    """The parts whose speed can differ by phase, and the gates through which they have it."""
    if not graph.phases:
        return []
    found = {part for one in graph.phases for part, _ in one.factors}
    found.update(*map(nodes.members_of, nodes.units), *map(nodes.members_of, nodes.stages))
    for _, load in graph.gates_of(SharedLoad):
        found.update(nodes.position[node] for node in graph.below(*load.inputs))
    stages = {stage.node for stage in nodes.stages}
    for index in range(len(nodes.nodes)):
        if index in found:
            found.update(nodes.uses[use].parent for use in nodes.uses_of(index))
    return sorted(index for index in found if nodes.uses_of(index) and index not in stages)


def stresses_in(graph: Graph) -> NDArray[np.float64]:
    """For each phase, the factor on each part's ageing."""
    stresses = np.ones((len(graph.phases), len(graph.parts)))
    for row, phase in zip(stresses, graph.phases, strict=True):
        for part, factor in phase.factors:
            row[part] = factor
    return stresses


def _design(system: System, stage: int | None) -> float:
    if stage is None or (demand := demand_of(system)) is None:
        return math.inf
    design = design_flows(graph_of(system))[stage]
    return design if design < math.inf else demand.peak


def _first_phase(starts: list[float], warm_up: float) -> tuple[float, int]:
    """The pass and the phase in which a history starts."""
    # One that begins with the warm-up can miss it by rounding.
    cycle, offset = divmod(-warm_up * (1 - 1e-12), starts[-1])
    return cycle, bisect_right(starts[:-1], offset) - 1
