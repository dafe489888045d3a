"""What a plant passes while just one of its parts is in repair, for ``lone_outages.py``."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from simcore.compiler.records import NONE, Rows
from simcore.model.production import MET
from simcore.solvers.event import node_state
from simcore.solvers.event.flow_state import LoneBlock, LoneOutage
from simcore.solvers.event.node_lowering import NodeTables, append_rows
from simcore.solvers.event.state import QUEUED, EventState
from simcore.solvers.sampling.draws import EXPONENTIATED, SMOOTH, Sampler
from simcore.solvers.sampling.samplers import Samplers

_MOST_IN_REPAIR = 0.7
"""With more, so few outages are alone that looking for them costs more than it saves."""


class _Effect(NamedTuple):
    output: float = math.inf
    unit: int = NONE
    blocks: tuple[LoneBlock, ...] = ()


def with_lone_outages(plant: EventState, nodes: NodeTables, samplers: Samplers) -> EventState:
    """A plant with tanks or operations has none, nor has one whose design is below a demand."""
    production = plant.production
    if not len(production.flows) or len(production.tanks) or len(plant.operations.parts):
        return plant
    if not production.flows.array["capacity"][plant.top] >= production.ample:
        return plant
    if _parts_in_repair(plant, samplers) > _MOST_IN_REPAIR:
        return plant
    is_prompt = plant.components.array["after_failure"] == QUEUED
    if len(plant.maintenance):
        is_prompt &= plant.maintenance.array["pool"] == NONE
    effects, blocks, outages = _Effects(plant, nodes), list[LoneBlock](), []
    for index, flow in enumerate(production.flows.array["in_repair"][: len(is_prompt)].tolist()):
        effect = effects.of(index, flow) if is_prompt[index] else None
        output, unit, below_design = effect or _Effect()
        outages.append(LoneOutage(output, unit, *append_rows(blocks, below_design), bool(effect)))
    if not any(outage.is_known for outage in outages):
        return plant
    return replace(
        plant, lone_outages=Rows.of(LoneOutage, outages), lone_blocks=Rows.of(LoneBlock, blocks)
    )


def _parts_in_repair(plant: EventState, samplers: Samplers) -> float:
    """Roughly how many there are on average. A law that has no table counts for none."""
    components, total = plant.components.array, 0.0
    pairs = zip(
        components["life"]["law"].tolist(), components["repair"]["law"].tolist(), strict=True
    )
    for (life, repair), count in Counter(pairs).items():
        laws = Sampler(*life), Sampler(*repair)
        if all(law.kind in (SMOOTH, EXPONENTIATED) for law in laws):
            up, down = map(samplers.median, laws)
            total += count * down / (up + down) if down else 0.0
    return total


class _Effects:
    def __init__(self, plant: EventState, nodes: NodeTables) -> None:
        flows = plant.production.flows.array
        self._nodes, self._switches = nodes, {group.switch for group in nodes.groups}
        self._capacities: list[float] = flows["capacity"].tolist()
        self._designs: list[float] = flows["design"].tolist()
        self._in_series: list[bool] = flows["is_series"].tolist()
        self._is_steady: list[bool] = []
        """Whether a node passes its design whenever all parts work."""
        for node, inputs in zip(nodes.nodes, nodes.inputs_of, strict=True):
            is_steady = all(self._is_steady[index] for index in inputs)
            if node.kind == node_state.GROUP:
                is_steady &= not nodes.groups[node.row].is_slow
                is_steady &= len({self._capacities[index] for index in inputs}) == 1
            self._is_steady.append(is_steady)
        self._main_line = {nodes.top} if self._is_series(nodes.top) else set()
        """The top series, and those in it. All else in them is known to pass the demand."""
        for index in range(nodes.top, 0, -1):
            if index in self._main_line:
                self._main_line.update(filter(self._is_series, nodes.inputs_of[index]))
        self._others, self._has_cover = cache(self._others_of), cache(self._group_has_cover)

    def of(self, index: int, flow: float) -> _Effect | None:
        """Of one node's passing this flow. None if it depends on more than that."""
        nodes, blocks = self._nodes, list[LoneBlock]()
        while flow < self._capacities[index]:
            node = nodes.nodes[index]
            if index in nodes.outage_of_block and flow < self._designs[index] * MET:
                blocks.append(LoneBlock(flow, nodes.outage_of_block[index]))
            if index in self._switches or node.parent_count != (index != nodes.top):
                return None
            if index == nodes.top:
                return _Effect(flow, NONE, tuple(blocks))
            index, place = nodes.parents[node.first_parent], nodes.places[node.first_parent]
            gate = nodes.nodes[index]
            if gate.kind == node_state.UNIT:
                is_covered = flow == 0 and self._has_cover(nodes.units[gate.row].group)
                return _Effect(math.inf, gate.row, tuple(blocks)) if is_covered else None
            if index in self._main_line:
                continue
            if gate.kind != node_state.VOTE or not self._is_steady[index]:
                return None
            if self._in_series[index]:
                flow = min(flow, self._others(index)[place])
            elif flow > 0 or gate.threshold > 1:
                flow += self._others(index)[place]
        return _Effect(math.inf, NONE, tuple(blocks))

    def _is_series(self, index: int) -> bool:
        return self._nodes.nodes[index].kind == node_state.VOTE and self._in_series[index]

    def _others_of(self, gate: int) -> list[float]:
        """For each input, the least or the sum of all the others."""
        flows = [self._capacities[index] for index in self._nodes.inputs_of[gate]]
        join, none = (min, math.inf) if self._in_series[gate] else (float.__add__, 0.0)
        before = list(accumulate(flows[:-1], join, initial=none))
        after = list(accumulate(flows[:0:-1], join, initial=none))
        return list(map(join, before, reversed(after)))

    def _group_has_cover(self, row: int) -> bool:
        """Whether a spare takes over at once, passes as much, and has one life to look at."""
        group = self._nodes.groups[row]
        units = self._nodes.units[group.first_unit : group.first_unit + group.unit_count]
        has_one_life = all(unit.only_governed != NONE or not unit.governed_count for unit in units)
        return self._is_steady[group.node] and group.unit_count > group.need and has_one_life
