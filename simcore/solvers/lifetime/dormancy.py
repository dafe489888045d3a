"""Which components wait at another speed, and with which unit they come into use."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

from simcore.model.graph import Graph, Spares, StandbyGroup, activators, detached_series
from simcore.model.value import cached

SEVERAL: Final = -1
"""In place of a unit: a node's use depends on more than one."""
_ALWAYS: Final = -2


@dataclass(frozen=True)
class Dormancy:
    unit_of: dict[int, int]
    """For each node that is not always in use, the unit with which it is."""
    factors: dict[int, float]
    """For those of them that are parts and age at another speed while not in use, that speed."""
    claimants: dict[int, list[tuple[int, int]]]
    """For each unit, the gates that list it, in order, and its place in each."""
    follows: dict[int, int]
    """For each later item of a sequence, the one before. It is a cold unit of its own."""

    def shares_units(self, gate: Spares | StandbyGroup) -> bool:
        return any(len(self.claimants[unit]) > 1 for unit in gate.inputs)


@cached
def dormancy_in(graph: Graph) -> Dormancy:
    claimants = defaultdict(list)
    for node, gate in graph.numbered_gates():
        if isinstance(gate, Spares | StandbyGroup):
            for place, unit in enumerate(gate.inputs):
                claimants[unit].append((node, place))
    unit_of = _units(graph) if claimants else {}
    factors = {}
    for part in (node for node in unit_of if node < len(graph.parts)):
        component, unit = graph.parts[part].component, unit_of[part]
        if graph.reads_order:
            factor = component.dormancy
        else:
            group = None if unit == SEVERAL else graph.gate(claimants[unit][0][0])
            factor = group.dormancy if isinstance(group, StandbyGroup) else 0.0
        if component.life is not None and factor is not None and factor != 1:
            factors[part] = factor
    follows = {}
    for before, item in (pair for one in graph.restrictions for pair in pairwise(one.inputs)):
        follows[item], factors[item] = before, 0.0
        unit_of[item] = SEVERAL if item in unit_of else item
    return Dormancy(unit_of, factors, dict(claimants), follows)


def _units(graph: Graph) -> dict[int, int]:
    users = activators(graph) if graph.reads_order else _users(graph)
    unit_of: dict[int, int] = {}

    def unit_under(parent: int, node: int) -> int:
        gate = graph.gate(parent)
        if isinstance(gate, Spares) or (isinstance(gate, StandbyGroup) and gate.dormancy != 1):
            return SEVERAL if parent in unit_of else node
        return unit_of.get(parent, _ALWAYS)

    for node in sorted(users, reverse=True):
        units = {unit_under(parent, node) for parent in users[node]}
        if units != {_ALWAYS}:
            unit_of[node] = units.pop() if len(units) == 1 else SEVERAL
    return unit_of


def _users(graph: Graph) -> dict[int, list[int]]:
    """In a block diagram. The series of modes that are used one by one is no use of them."""
    users, idle = defaultdict(list), detached_series(graph)
    for node, gate in graph.numbered_gates():
        for used in () if node in idle else gate.inputs:
            users[used].append(node)
    return users
