"""The warning for a standby group whose answer depends on a ``revert`` that it does not give."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

from simcore.model.component import Component
from simcore.model.errors import KeyPath, Problem
from simcore.model.graph import Graph, Part, StandbyGroup
from simcore.model.maintenance import takes_time


def may_want_revert(graph: Graph, undecided: Mapping[int, KeyPath]) -> Iterator[Problem]:
    kinds = _kinds(graph) if undecided else []
    for node, path in undecided.items():
        group = graph.gate(node)
        assert isinstance(group, StandbyGroup)
        if len({kinds[unit] for unit in group.inputs}) > 1 and _order_matters(graph, group):
            yield Problem(
                "its units differ, and a unit that is back waits until a running one stops. "
                "Say 'revert: true' if it takes over again, or else 'revert: false'",
                path,
            )


def _kinds(graph: Graph) -> list[int]:
    """A number for each node, the same for those that fail, come back and pass alike."""
    numbers: dict[Hashable, int] = {}
    kinds = [numbers.setdefault(_behaviour(part), len(numbers)) for part in graph.parts]
    for gate in graph.gates:
        shape = replace(gate, inputs=tuple(sorted(kinds[node] for node in gate.inputs)))
        if isinstance(shape, StandbyGroup) and shape.switch is not None:
            shape = replace(shape, switch=kinds[shape.switch])
        kinds.append(numbers.setdefault(shape, len(numbers)))
    return kinds


def _behaviour(part: Part) -> Hashable:
    one = part.component
    return one.life, one.fixed_probabilities, one.repair, one.capacity, part.output


def _order_matters(graph: Graph, group: StandbyGroup) -> bool:
    def components(*nodes: int) -> list[Component]:
        return [graph.parts[n].component for n in graph.below(*nodes) if n < len(graph.parts)]

    is_vote = group.dormancy == 1 and group.has_perfect_switch
    if is_vote and not any(one.capacity for one in components(*group.inputs)):
        return False
    if group.need == len(group.inputs):
        return False
    earlier, last = graph.below(*group.inputs[:-1]), graph.below(group.inputs[-1])
    return any(
        one.repair or takes_time(one.preventive) or takes_time(one.inspection)
        for one in components(*earlier)
    ) or any(
        not earlier.isdisjoint(one.parts) and last.isdisjoint(one.parts) for one in graph.shutdowns
    )
