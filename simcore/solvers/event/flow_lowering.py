"""Lowering capacities, the demand and tanks to the event kernel's records of production."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.lanes import LANES
from simcore.compiler.records import NONE, Rows, dtype_of
from simcore.model import limits
from simcore.model.demand import Demand as SteppedDemand
from simcore.model.errors import error_at
from simcore.model.flow import design_flows, is_series
from simcore.model.graph import Graph
from simcore.model.outage_causes import rows_of_causes
from simcore.model.production import MET, Steps
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.event import node_state
from simcore.solvers.event.flow_state import (
    Demand,
    Flow,
    Outlook,
    Production,
    Stage,
    Step,
    Tank,
    Trees,
)
from simcore.solvers.event.node_lowering import NodeTables
from simcore.solvers.event.state import Calendar
from simcore.solvers.event_queue import end_of_instant
from simcore.solvers.tally import OUTPUT_BANDS

_NO_DEMAND = Steps((0.0,), (0.0,))
_SLICES_PER_STEP = 4
_OUTLOOKS = 128
"""In a mission. Each is then mostly longer than the time to an event, and shorter than a season."""


def lower_production(
    system: System, mission: float, nodes: NodeTables, calendar: Calendar
) -> Production:
    graph, steps = graph_of(system), demand_of(system)
    trees = _TreeTables(graph, nodes if steps else None)
    flows = _flows(graph, nodes, trees, steps.peak) if steps else []
    end = np.array([system.warm_up + mission])
    if steps and end[0] > limits.DEMAND_CYCLES * steps.cycle:
        cause = f"it repeats more than {limits.DEMAND_CYCLES:,} times in a history"
        raise error_at(
            ("demand",) if isinstance(system.demand, SteppedDemand) else ("phases",), cause
        )
    end_key = int(end_of_instant(end, calendar.tag_mask)[0]) & ~calendar.tag_mask
    demand = _demand(system, mission, steps or _NO_DEMAND, end_key | calendar.timer_mask)
    tanks = [
        Tank(
            tank.volume,
            tank.volume if tank.start is None else tank.start,
            math.inf if tank.fill is None else tank.fill,
            math.inf if tank.draw is None else tank.draw,
        )
        for tank in (store.tank for store in graph.tanks)
    ]
    stages = nodes.stages or [Stage(nodes.top, 0, 0)]
    for stage in stages:
        stage.design = flows[stage.node].design if flows and stage.node != NONE else math.inf
    return Production(
        flows=Rows.of(Flow, flows),
        trees=trees.stored(),
        stages=Rows.of(Stage, stages),
        tanks=Rows.of(Tank, tanks),
        ancestors=Rows(np.zeros(len(flows), np.int32)),
        # In one event, a part's inspection can end and its repair start.
        restaged=Rows(np.zeros(2 * len(flows), np.int32)),
        lost_by_cause=Rows.zeros(float, rows_of_causes(system)),
        time_in_band=Rows.zeros(float, OUTPUT_BANDS),
        logged_levels=Rows.zeros(float, 0),
        demand=demand,
        # Nothing is ample if a step can stop the ageing.
        ample=demand.most_need if demand.most_need < math.inf else math.nan,
        demanded=steps.amount_until(mission) if steps else 0.0,
        shortfall_cost=system.shortfall_cost or 0.0,
    )


class _TreeTables:
    """A tree for each node that has inputs. With no nodes, they are empty."""

    def __init__(self, graph: Graph, nodes: NodeTables | None) -> None:
        self.first_slots: list[int] = []
        self.top_fans: list[int] = []
        self.in_series: list[bool] = []
        self.of_parents: list[int] = []
        self._flows: list[float] = []
        self._above: list[int] = []
        self._below: list[int] = []
        if nodes is None:
            return
        gates = {nodes.position[node]: gate for node, gate in graph.numbered_gates()}
        for index, inputs in enumerate(nodes.inputs_of):
            self._add(inputs, takes_least=index not in gates or is_series(gates[index]))
        edges = zip(nodes.parents, nodes.places, strict=True)
        self.of_parents = [self.first_slots[parent] + place for parent, place in edges]

    def _add(self, inputs: Sequence[int], *, takes_least: bool) -> None:
        self.first_slots.append(len(self._flows))
        self.in_series.append(takes_least)
        held = [~node for node in inputs]
        while held:
            first, slots = len(self._flows), len(held) + -len(held) % LANES
            self._flows += [math.inf if takes_least else 0.0] * slots
            self._below += held + [NONE] * (slots - len(held))
            held = list(range(first, first + slots, LANES)) if slots > LANES else []
            self._above += range(first + slots, first + slots + len(held)) if held else [NONE]
        self.top_fans.append(len(self._flows) - LANES)

    def stored(self) -> Trees:
        return Trees(
            above=Rows.indices(self._above),
            below=Rows.indices(self._below),
            of_parents=Rows.indices(self.of_parents),
            flows=Rows(np.array(self._flows, float)),
            weights=Rows.zeros(float, len(self._flows)),
            losses=Rows.zeros(float, len(self._flows)),
        )


def _flows(graph: Graph, nodes: NodeTables, trees: _TreeTables, peak: float) -> list[Flow]:
    designs, flows = dict(zip(nodes.position, design_flows(graph), strict=True)), []
    votes = {index for index, node in enumerate(nodes.nodes) if node.kind == node_state.VOTE}
    counting = {
        index
        for index in votes
        if not trees.in_series[index] and nodes.nodes[index].threshold < len(nodes.inputs_of[index])
    }
    plain_gates = votes - counting
    switches = {group.switch for group in nodes.groups}
    watched = {*switches, *nodes.outage_of_block}
    for index, node in enumerate(nodes.nodes):
        capacity = designs[index if index in designs else nodes.inputs_of[index][0]]
        part = graph.parts[index] if node.kind == node_state.PART else None
        edge = node.first_parent if node.parent_count == 1 else None
        flows.append(
            Flow(
                design=capacity if capacity < math.inf else peak,
                capacity=capacity,
                when_failed=part.output * capacity if part and part.output else 0.0,
                in_repair=part.output_in_repair * capacity
                if part and part.output_in_repair
                else 0.0,
                only_parent=NONE if edge is None else nodes.parents[edge],
                only_slot=NONE if edge is None else trees.of_parents[edge],
                is_plain=edge is not None
                and nodes.parents[edge] in plain_gates
                and index not in switches
                and index != nodes.top,
                is_last=index == nodes.top and not node.parent_count and index not in watched,
                first_slot=trees.first_slots[index],
                top_fan=trees.top_fans[index],
                is_series=trees.in_series[index],
                counts_failures=index in counting,
                outage=nodes.outage_of_block.get(index, NONE),
            )
        )
    return flows


def _demand(system: System, mission: float, steps: Steps, end_key: int) -> Demand:
    table = np.zeros(len(steps.values) + 1, dtype_of(Step))
    table["start"], table["value"][:-1] = [*steps.starts, steps.cycle], steps.values
    values = table["value"][:-1]
    # With tanks, a demand that is met only to 9 digits would still move a level.
    needs = values * (1.0 if graph_of(system).tanks else MET)
    if not system.ages_while_system_down:
        needs[(values == 0) != (np.roll(values, 1) == 0)] = math.inf
    table["need"] = table["most_need"] = [*needs, math.inf]
    most, span = needs, 1
    while (span := 2 * span) < len(needs):
        most = np.maximum.reduceat(most, np.arange(0, len(most), 2))
        table["most_need"][:-1:span] = most
    length = steps.cycle if steps.cycle < math.inf else steps.starts[-1] or 1.0
    count = min(math.ceil(_OUTLOOKS * length / mission), _OUTLOOKS, len(values))
    slices = _SLICES_PER_STEP * len(values)
    slice_starts = np.arange(slices + 1) * (length / slices) * (1 - 1e-8)
    first_steps = np.searchsorted(table["start"][:-1], slice_starts, "right") - 1
    return Demand(
        steps=Rows(table),
        first_steps=Rows(first_steps.astype(np.int32)),
        slices_per_time=slices / length,
        outlooks=_outlooks(table, length / count, count),
        outlooks_per_time=count / length,
        cycle_length=steps.cycle if steps.cycle < math.inf else 0.0,
        trough=float(values.min()),
        peak=steps.peak,
        most_need=float(needs.max()),
        end_key=end_key,
    )


def _outlooks(steps: NDArray[np.void], width: float, count: int) -> Rows[Outlook]:
    starts, edges = steps["start"][:-1], np.arange(count + 1) * width
    firsts = np.searchsorted(starts, edges * (1 - 1e-8), "right") - 1
    ends = np.searchsorted(starts, edges + 2 * width, "right")
    table = np.zeros(count + 1, dtype_of(Outlook))
    table["need"] = np.maximum.reduceat(steps["need"], np.stack([firsts, ends], 1).ravel())[::2]
    table["next_step"], table["next_start"] = ends, steps["start"][ends]
    return Rows(table)
