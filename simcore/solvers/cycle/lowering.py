"""A model as the cycle kernel's works, where each repair's end is known at its failure."""

from collections import Counter
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.lanes import LANES
from simcore.compiler.records import NONE, Rows
from simcore.model import graph as graphs
from simcore.model import laws
from simcore.model.graph import Graph, Part, StandbyGroup, Vote
from simcore.model.laws import kind_without_hazard
from simcore.model.system import System, graph_of, has_upkeep
from simcore.solvers.cycle.draw_buffer import LANE_STEPS
from simcore.solvers.cycle.state import Component, Crew, Group, Node, Source, Unit, Works
from simcore.solvers.event.node_lowering import append_run, unit_stream
from simcore.solvers.event_queue import tag_mask_for, tree_for
from simcore.solvers.sampling.draws import EXPONENTIATED, SMOOTH
from simcore.solvers.sampling.samplers import Samplers, bit_stream
from simcore.solvers.tally import lower_grid

# Past these, looking through a gate's inputs costs more than the event kernel's counting does.
_MOST_VOTERS = 12
_MOST_UNITS = 8
_MOST_CYCLES_AHEAD = 60
_MOST_IN_CACHE = 2000
_NO_REPAIR = laws.Exponential(rate=0)


def lower_works(system: System, mission: float, times: NDArray[np.float64]) -> Works | None:
    """The works, or None if the model needs the event kernel."""
    graph = graph_of(system)
    if not _has_plain_cycles(system, graph) or not _is_plain_tree(graph):
        return None
    standby = [(at, gate) for at, gate in graph.numbered_gates() if isinstance(gate, StandbyGroup)]
    group_of = {unit: number for number, (_, gate) in enumerate(standby) for unit in gate.inputs}
    crew_of = {name: number for number, name in enumerate(system.crews)}
    samplers, tag_mask = Samplers(), tag_mask_for(len(graph.parts))
    duties = {unit: _duty(gate) for _, gate in standby for unit in gate.inputs}
    sources = [
        _source(part, samplers, mission * duties.get(at, 1.0))
        for at, part in enumerate(graph.parts)
    ]
    ends = list(accumulate(LANES * source.batches for source in sources))
    components = [
        Component(crew_of.get(part.component.crew or "", NONE), group_of.get(at, NONE), ends[at])
        for at, part in enumerate(graph.parts)
    ]
    units = [Unit(bit_stream(unit_stream(part, 1), "switch")) for part in graph.parts if standby]
    groups = [Group(at, gate.need, gate.dormancy, _failing_luck(gate)) for at, gate in standby]
    (nodes, inputs), (crews, hands) = _nodes(graph), _crews(system, len(components))
    calendar, is_large = tree_for(len(components)), len(components) > _MOST_IN_CACHE
    return Works(
        components=Rows.of(Component, components),
        sources=Rows.of(Source, sources),
        draws=Rows.zeros(float, ends[-1]),
        segments=Rows.zeros(int, LANES * max(source.batches for source in sources)),
        lane_steps=Rows(LANE_STEPS),
        nodes=Rows.of(Node, nodes),
        inputs=Rows.indices(inputs),
        crews=Rows.of(Crew, crews),
        free_at=Rows.zeros(float, hands),
        groups=Rows.of(Group, groups),
        units=Rows.of(Unit, units),
        calendar=calendar,
        laws=samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        top=graph.top,
        mission=mission,
        tag_mask=tag_mask,
        finalist_shift=(len(calendar) // 32).bit_length() - 1 if is_large else 0,
    )


def _has_plain_cycles(system: System, graph: Graph) -> bool:
    """Whether no two failures fall at one instant, and each crew serves in order of failure."""
    if not system.ages_while_system_down or has_upkeep(system) or graph.is_dynamic:
        return False
    components = {id(part.component): part.component for part in graph.parts}.values()
    levels = Counter(crew for crew, _ in {(c.crew, c.priority) for c in components} if crew)
    return (
        max(levels.values(), default=1) == 1
        and all(part.presence == 1 for part in graph.parts)
        and all(
            component.life is not None
            and not any(map(kind_without_hazard, laws.causes_of(component.life)))
            and not (component.failed_at_start or component.logistic_delay)
            for component in components
        )
    )


def _is_plain_tree(graph: Graph) -> bool:
    inputs = [node for gate in graph.gates for node in gate.inputs]
    is_tree = len({graph.top, *inputs}) == 1 + len(inputs)
    return is_tree and all(_is_plain_gate(gate, graph) for gate in graph.gates)


def _is_plain_gate(gate: graphs.Node, graph: Graph) -> bool:
    if isinstance(gate, Vote):
        return gate.failed == 1 or len(gate.inputs) <= _MOST_VOTERS
    return (
        isinstance(gate, StandbyGroup)
        and not (gate.is_slow or gate.switch is not None)
        and len(gate.inputs) <= _MOST_UNITS
        and all(unit < len(graph.parts) and _takes_time(graph.parts[unit]) for unit in gate.inputs)
    )


def _takes_time(part: Part) -> bool:
    """Repairs that end at one instant would need the event kernel's order among them."""
    return all(
        not kind_without_hazard(cause) or (isinstance(cause, laws.Fixed) and cause.value > 0)
        for cause in laws.causes_of(part.component.repair or _NO_REPAIR)
    )


def _failing_luck(gate: StandbyGroup) -> int:
    return min(int((1 - gate.switch_success) * 2.0**64), 2**64 - 1)


def _duty(gate: StandbyGroup) -> float:
    """The mean speed at which its units age."""
    return gate.dormancy + (1 - gate.dormancy) * gate.need / len(gate.inputs)


def _source(part: Part, samplers: Samplers, running_time: float) -> Source:
    repair = samplers.stream(part.stream, "repair", part.component.repair or _NO_REPAIR)
    life = samplers.life_of(part)
    if not {repair.law.kind, life.law.kind} <= {SMOOTH, EXPONENTIATED}:
        return Source(repair, life, is_smooth=False, batches=1)
    cycle = samplers.median(life.law) + samplers.median(repair.law)
    cycles = running_time / max(cycle, running_time / _MOST_CYCLES_AHEAD)
    return Source(repair, life, is_smooth=True, batches=1 + int(2 * (cycles + 0.5) / LANES))


def _nodes(graph: Graph) -> tuple[list[Node], list[int]]:
    users = {node: user for user, gate in graph.numbered_gates() for node in gate.inputs}
    nodes = [Node(users.get(index, NONE), 1, 0, 0) for index in range(len(graph.parts))]
    inputs: list[int] = []
    for index, gate in graph.numbered_gates():
        assert isinstance(gate, Vote | StandbyGroup)
        threshold = gate.failed if isinstance(gate, Vote) else len(gate.inputs) - gate.need + 1
        nodes.append(Node(users.get(index, NONE), threshold, *append_run(inputs, gate.inputs)))
    return nodes, inputs


def _crews(system: System, components: int) -> tuple[list[Crew], int]:
    """The crews, and how many hands they have. Each has room for two."""
    crews, hands = [], 0
    for size in system.crews.values():
        crews.append(Crew(hands, min(size, components)))
        hands += max(crews[-1].size, 2)
    return crews, hands
