"""What a plant passes while just one of its parts is failed, for ``lone_outages.py``."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from simcore.compiler.records import NONE, Rows
from simcore.model.production import MET
from simcore.solvers.event import node_state
from simcore.solvers.event.flow_state import Effect, LoneBlock, LoneOutage
from simcore.solvers.event.node_lowering import NodeTables, append_rows
from simcore.solvers.event.state import DELAYED, QUEUED, EventState
from simcore.solvers.sampling.draws import EXPONENTIATED, SMOOTH, Sampler
from simcore.solvers.sampling.samplers import Samplers

_MOST_IN_REPAIR = 0.7
"""With more, so few outages are alone that looking for them costs more than it saves."""


class _Found(NamedTuple):
    """An ``Effect``, with its blocks themselves."""

    output: float = math.inf
    lost_unit: int = NONE
    derated_unit: int = NONE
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
    stages = plant.components.array["after_failure"]
    is_plain = (stages == QUEUED) | (stages == DELAYED)
    if len(plant.maintenance):
        is_plain &= plant.maintenance.array["pool"] == NONE
    effects, blocks, outages = _Effects(plant, nodes), list[LoneBlock](), []
    flows = production.flows.array[["when_failed", "in_repair"]][: len(stages)].tolist()
    for index, (when_failed, in_repair) in enumerate(flows):
        has_delay = stages[index] == DELAYED
        second = effects.of(index, in_repair) if is_plain[index] else None
        first = effects.of(index, when_failed) if has_delay else second
        outages.append(_outage(first, second, has_delay, production.ample, blocks))
    if not any(outage.is_known for outage in outages):
        return plant
    return replace(
        plant, lone_outages=Rows.of(LoneOutage, outages), lone_blocks=Rows.of(LoneBlock, blocks)
    )


def _outage(
    first: _Found | None,
    second: _Found | None,
    has_delay: bool,
    ample: float,
    blocks: list[LoneBlock],
) -> LoneOutage:
    """From its effects during any delay and during the repair. It adds to ``blocks``."""
    both = first or _Found(), second or _Found()
    in_delay, in_repair = (Effect(*one[:3], *append_rows(blocks, one.blocks)) for one in both)
    # A unit that is out must stay out until the repair ends, and only one may be derated.
    is_known = bool(first and second) and in_delay.lost_unit in (NONE, in_repair.lost_unit)
    is_known &= len({in_delay.derated_unit, in_repair.derated_unit} - {NONE}) <= 1
    is_felt = any(one.output < ample or one.blocks for one in both)
    return LoneOutage(in_repair, is_known, is_felt, has_delay, in_delay)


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

    def of(self, index: int, flow: float) -> _Found | None:
        """Of one node's passing this flow. None if it depends on more than that."""
        nodes, blocks, derated = self._nodes, list[LoneBlock](), NONE
        while flow < self._capacities[index]:
            node = nodes.nodes[index]
            if index in nodes.outage_of_block and flow < self._designs[index] * MET:
                blocks.append(LoneBlock(flow, nodes.outage_of_block[index]))
            if index in self._switches or node.parent_count != (index != nodes.top):
                return None
            if index == nodes.top:
                return _Found(flow, NONE, derated, tuple(blocks))
            index, place = nodes.parents[node.first_parent], nodes.places[node.first_parent]
            gate = nodes.nodes[index]
            if gate.kind == node_state.UNIT:
                group = nodes.units[gate.row].group
                if derated != NONE or not self._has_cover(group):
                    return None
                if flow == 0:
                    return _Found(math.inf, gate.row, NONE, tuple(blocks))
                derated, others = gate.row, nodes.groups[group].need - 1
                flow += others * self._capacities[index] if others else 0.0
                index = nodes.groups[group].node
            elif index in self._main_line:
                continue
            elif gate.kind != node_state.VOTE or not self._is_steady[index]:
                return None
            elif self._in_series[index]:
                flow = min(flow, self._others(index)[place])
            elif flow > 0 or gate.threshold > 1:
                flow += self._others(index)[place]
        return _Found(math.inf, NONE, derated, tuple(blocks))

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
