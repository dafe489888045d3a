"""What each node passes in a state of a lumped chain (rules 14 and 17)."""

import math
from collections.abc import Sequence

from simcore.model.flow import flow_through
from simcore.model.graph import Connection, StandbyGroup
from simcore.solvers.exact.lumped.lumping import LumpedGraph, StandbyState


def flow_of(
    lumped: LumpedGraph,
    node: int,
    failed: Sequence[int],
    in_repair: Sequence[int],
    standbys: Sequence[StandbyState],
) -> float:
    """Of a gate or of a lump of one. Only the standby groups up to that node are read."""
    members = []
    for lump, down, repairing in zip(lumped.lumps, failed, in_repair, strict=True):
        counts = len(lump.names) - down, down - repairing, repairing
        members.append([flow for flow, n in zip(lump.flows, counts, strict=True) for _ in range(n)])
    for number in range(len(members), node + 1):
        gate = lumped.gates[number]
        inputs = [members[item] for item in gate.inputs]
        if isinstance(gate, StandbyGroup):
            units = zip(inputs, standbys[lumped.group_numbers[number]], strict=True)
            # A lump lists its working members first.
            flows = [flow for each, counts in units for flow in each[: counts.running]]
        elif isinstance(gate, Connection):
            flows = [*map(math.fsum, inputs)]
        else:
            flows = [flow for each in inputs for flow in each]
        members.append([flow_through(gate, flows)])
    return members[node][0]


def stopped_members(
    lumped: LumpedGraph, failed: Sequence[int], in_repair: Sequence[int]
) -> list[int]:
    """For each lump, how many pass nothing."""
    return [
        (down - repairing) * (not lump.flows.waiting) + repairing * (not lump.flows.in_repair)
        for lump, down, repairing in zip(lumped.lumps, failed, in_repair, strict=True)
    ]
