"""Finding the trains among a plant's standby units."""

from collections.abc import Iterable
from dataclasses import replace

from simcore.compiler.records import NONE
from simcore.solvers.event.node_lowering import NodeTables
from simcore.solvers.event.node_state import PART, Train
from simcore.solvers.event_queue import tournament_tree


def lower_trains(nodes: NodeTables) -> list[Train]:
    """A train stands for all that is in it, so ``nodes`` no longer lists that as governed."""
    heads = {} if nodes.has_operated_speeds else _heads(nodes)
    parts_of: dict[int, list[int]] = {}
    for index in sorted(heads):
        if nodes.nodes[index].kind == PART:
            parts_of.setdefault(heads[index], []).append(index)
    trains: list[Train] = []
    entries = 0
    for head, parts in parts_of.items():
        size = len(tournament_tree(len(parts)))
        nodes.ageing[head].train = len(trains)
        for place, part in enumerate(parts):
            ageing = nodes.ageing[part]
            ageing.train, ageing.place, ageing.speed_at_start = len(trains), place, 1.0
        trains.append(Train(entries, size, len(parts), nodes.ageing[head].speed_at_start))
        entries += size
    if trains:
        _leave_to_heads(nodes, heads)
    return trains


def _heads(nodes: NodeTables) -> dict[int, int]:
    """For each node that always ages as fast as a unit's gate above it, that gate."""
    gates = {nodes.inputs_of[unit.node][0] for unit in nodes.units if unit.dormancy != 1}
    heads: dict[int, int] = {}
    for index in sorted(set(nodes.members), reverse=True):
        if len(uses := nodes.uses_of(index)) == 1:
            use = nodes.uses[uses[0]]
            if use.unit == NONE and (use.parent in gates or use.parent in heads):
                heads[index] = heads.get(use.parent, use.parent)
    return heads


def _leave_to_heads(nodes: NodeTables, heads: dict[int, int]) -> None:
    def outside_trains(members: Iterable[int]) -> tuple[int, int]:
        return nodes.add_members(index for index in members if index not in heads)

    for use in nodes.uses:
        use.parent = heads.get(use.parent, use.parent)
    for unit in nodes.units:
        unit.first_governed, unit.governed_count = outside_trains(nodes.governed_by(unit))
    for number, stage in enumerate(nodes.stages):
        first, count = outside_trains(nodes.members_of(stage))
        nodes.stages[number] = replace(stage, first_member=first, member_count=count)
    nodes.find_only_governed()
