"""Lowering a model to the state of the cycle kernel, with its tree and its lanes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.lane_records import few_records, side_by_side
from simcore.compiler.lanes import LANES
from simcore.compiler.records import NONE, Rows
from simcore.model.alike_graphs import cached_by_structure
from simcore.model.features import has_costs
from simcore.model.graph import Graph, StandbyGroup, Vote, detached_series
from simcore.model.system import System, graph_of
from simcore.solvers.compiled_model import CompiledModel
from simcore.solvers.controls.state import Controls
from simcore.solvers.cycle import state
from simcore.solvers.cycle.calendar import EMPTY, HEAT
from simcore.solvers.cycle.job_lowering import JobTables
from simcore.solvers.cycle.kernel import EVENTS_IN_A_STEP, run_cycles
from simcore.solvers.cycle.state import CycleState, Node
from simcore.solvers.cycle.support import takes
from simcore.solvers.cycle.tables import (
    ALWAYS_FOLLOWED,
    IN_CONTROLS,
    IN_STANDBY,
    SYSTEM,
    UNUSED,
    Crew,
    Group,
    Job,
    Prices,
    Wiring,
)
from simcore.solvers.event.lowering import max_cost
from simcore.solvers.event.node_lowering import append_rows, unit_stream
from simcore.solvers.event_queue import end_of_instant, tag_mask_for
from simcore.solvers.sampling.streams import key_for
from simcore.solvers.sampling.virtual_age import InverseHazard
from simcore.solvers.tally import lower_grid

_MAX_FINALISTS = 64
_MAX_COMPONENTS_IN_FINAL = 40
_HISTORIES_BETWEEN_REPLAYS = 4096
_CHANGES_AT_ONCE = 512
_LANES_BY_PARTS = (64, 48), (500, 32), (2000, 24), (15_000, 16), (math.inf, 8)


def lower_cycle_state(
    system: System, mission: float, times: NDArray[np.float64]
) -> CycleState | None:
    """The state, or None if the model needs the event kernel."""
    if not takes(system):
        return None
    graph = graph_of(system)
    parts, abreast = len(graph.parts), _abreast(len(graph.parts))
    turn = 2 << (parts - 1).bit_length()
    tag_mask = tag_mask_for(4 * turn)
    tables, structure = JobTables(system, turn), _lower_structure(graph)
    jobs, plans = tables.jobs.array, tables.plans.array
    of_parts = structure["wiring"].array[np.arange(len(jobs)) % parts]
    jobs["guard"] = of_parts["guard"]
    is_followed = (of_parts["guard"] == UNUSED) | (of_parts["detached_series"] != NONE)
    jobs["flags"][is_followed] |= ALWAYS_FOLLOWED
    jobs["flags"][of_parts["group"] != NONE] |= IN_STANDBY
    return CycleState(
        **structure,
        jobs=tables.jobs,
        few_jobs=few_records(tables.jobs),
        plans=tables.plans,
        parts=tables.parts,
        prices=tables.prices if has_costs(system) else Rows.zeros(Prices, 0),
        unusual_lives=Rows.indices(tables.unusual_lives),
        inverse_hazards=Rows.of(InverseHazard, tables.inverse_hazards),
        crews=Rows.of(Crew, tables.crews),
        laws=tables.samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        periods=lower_grid(np.empty(0), mission, tag_mask),
        queue_count=tables.queue_count,
        first_renewal=len(jobs) - parts,
        has_delays=bool(plans["fixed_delay"].any()),
        has_powers=bool(plans["work_power"].any() or plans["life_power"].any()),
        mission=mission,
        last_time=float(end_of_instant(np.array([mission]), tag_mask).view(float)[0]),
        downtime_cost=system.downtime_cost or 0.0,
        max_cost=max_cost(system, mission),
        tag_mask=tag_mask,
        index_mask=turn // 2 - 1,
        turn=turn,
        upkeep=Rows.zeros(state.Upkeep, abreast * parts * tables.has_upkeep),
        queues=Rows.zeros(state.Queue, abreast * tables.queue_count),
        crew_work=side_by_side(state.CrewWork, abreast * len(tables.crews)),
        free_at=Rows(np.full(abreast * tables.members, EMPTY)),
    )


@cached_by_structure
def _lower_structure(graph: Graph) -> dict[str, Any]:
    """The fields of the state that no law, price or crew bears on."""
    parts, abreast = len(graph.parts), _abreast(len(graph.parts))
    tree, calendar, lanes = _Tree(graph), _Calendar(parts, abreast), np.arange(abreast)
    wiring = Rows.of(Wiring, tree.wiring)
    nodes, guards, sums = (_rounded_up(n, LANES) for n in (len(wiring), tree.guard_count, parts))
    switches = [key_for(unit_stream(part, 1), "switch") for part in graph.parts if tree.groups]
    draws = max(2 * abreast, sums)
    return {
        "wiring": wiring,
        "inputs": Rows.indices(tree.inputs),
        "groups": Rows.of(Group, tree.groups),
        "switch_keys": Rows(np.array(switches, np.uint64)),
        "assemblies": Rows.indices(assembly.node for assembly in graph.assemblies),
        "levels": Rows(np.array(calendar.levels, np.int64)),
        "abreast": abreast,
        "top": graph.top,
        "guard_count": guards,
        "finalists": calendar.finalists,
        "histories": side_by_side(
            state.History,
            abreast,
            lane=lanes,
            first_component=lanes * parts,
            first_node=lanes * nodes,
            first_guard=lanes * guards,
            first_leaf=calendar.first_leaves,
        ),
        "components": Rows.zeros(state.Component, abreast * parts + 1),
        "calendar": Rows(calendar.keys),
        "quiet_from": Rows.zeros(int, abreast * guards),
        "nodes": Rows.zeros(Node, abreast * nodes),
        "outages": Rows.zeros(float, abreast * nodes),
        "outage_times": Rows.zeros(float, abreast * nodes),
        "component_sums": side_by_side(state.ComponentSums, sums),
        "spares": Rows.zeros(int, abreast * guards if tree.groups else 0),
        "switches": Rows(np.zeros(abreast * len(switches), np.uint64)),
        "overlaps": Rows.zeros(float, abreast * nodes if graph.assemblies else 0),
        "subtotals": Rows.zeros(state.Subtotal, len(wiring) if graph.assemblies else 0),
        "segments": Rows.zeros(int, draws),
        "located": Rows.zeros(float, draws),
        "changes": Rows.zeros(float, _CHANGES_AT_ONCE),
        "numbers": Rows.zeros(int, _HISTORIES_BETWEEN_REPLAYS),
    }


class CycleModel(CompiledModel[CycleState]):
    """The solver for plain trees of components that come back by themselves."""

    kernel_name = "cycle"
    kernel = staticmethod(run_cycles)
    lower = staticmethod(lower_cycle_state)
    events_in_a_step = EVENTS_IN_A_STEP

    @property
    def histories_abreast(self) -> int:
        return self.state.abreast

    @property
    def batch_size(self) -> int:
        return self.state.abreast

    def state_with(self, controls: Controls) -> CycleState:
        parts, jobs = controls.tables.parts.array, Rows[Job](self.state.jobs.array)
        has_life = parts["hazard"]["oldest"] > 0
        has_repair = (parts["downtime"] > 0) | (parts["partner_count"] > 0)
        is_in_controls = np.append(has_life | has_repair, has_life)[: len(jobs)]
        jobs.array["flags"][is_in_controls] |= IN_CONTROLS
        return replace(
            self.state, jobs=jobs, few_jobs=few_records(jobs), controls=controls, has_controls=True
        )

    def with_periods(self, state: CycleState, ends: Sequence[float]) -> CycleState:
        if not len(ends):
            return state
        return replace(state, periods=lower_grid(np.array(ends), state.mission, state.tag_mask))

    def _progress(self) -> tuple[NDArray[Any], float]:
        written, components = self.workspace.written, self.workspace.record.components
        by_lane = components.array["failures"][:-1].reshape(self.state.abreast, -1)
        return by_lane[written.runaway], written.now


def _abreast(parts: int) -> int:
    """More lanes hide more waiting, as long as their components stay in the processor's cache."""
    return next(lanes for most, lanes in _LANES_BY_PARTS if parts <= most)


def _rounded_up(count: int, multiple: int) -> int:
    return count + -count % multiple


class _Tree:
    def __init__(self, graph: Graph) -> None:
        self.inputs: list[int] = []
        self.groups: list[Group] = []
        self.guard_count = UNUSED + 1
        count, detached = len(graph.parts) + len(graph.gates), detached_series(graph)
        parents, guards, own_guards = [NONE] * count, [UNUSED] * count, [NONE] * count
        groups, series, gates = [NONE] * count, [NONE] * count, [(1, 0, 0)] * count
        places, guards[graph.top] = [0] * count, SYSTEM
        for index, gate in reversed(list(graph.numbered_gates())):
            assert isinstance(gate, Vote | StandbyGroup)
            vote = gate if isinstance(gate, Vote) else gate.as_vote()
            gates[index] = vote.failed, *append_rows(self.inputs, gate.inputs)
            if index in detached:
                guards[index] = NONE
                for mode in gate.inputs:
                    series[mode] = index
                continue
            if isinstance(gate, StandbyGroup):
                for node in index, *gate.inputs:
                    groups[node] = len(self.groups)
                threshold = min(int((1 - gate.switch_success) * 2.0**64), 2**64 - 1)
                self.groups.append(
                    Group(
                        index,
                        self.guard_count,
                        *gates[index][1:],
                        gate.need,
                        gate.dormancy,
                        threshold,
                    )
                )
            if vote.failed > 1 or vote is not gate:
                own_guards[index], self.guard_count = self.guard_count, self.guard_count + 1
            for place, node in enumerate(gate.inputs):
                parents[node], places[node] = index, place
                guards[node] = guards[index] if own_guards[index] == NONE else own_guards[index]
        columns = zip(parents, guards, own_guards, gates, groups, places, series, strict=True)
        self.wiring = [Wiring(*row[:3], *row[3], *row[4:]) for row in columns]


class _Calendar:
    """The finalists of all lanes come first, and then each lane's heats. Padding never wins."""

    def __init__(self, parts: int, abreast: int) -> None:
        counts = [parts]
        while counts[-1] > (_MAX_FINALISTS if len(counts) > 1 else _MAX_COMPONENTS_IN_FINAL):
            counts.append(-(-counts[-1] // HEAT))
        self.finalists = _rounded_up(counts[-1], 4)
        final = np.repeat(self._padded(counts[-1], 4), abreast)
        heats = [self._padded(count, HEAT) for count in counts[:-1]]
        *self.levels, size = accumulate(map(len, heats), initial=0)
        lanes = np.arange(abreast)
        self.first_leaves = len(final) + lanes * size if heats else lanes
        self.keys = np.concatenate([final, *heats * abreast])

    @staticmethod
    def _padded(count: int, multiple: int) -> NDArray[np.int64]:
        return np.where(np.arange(_rounded_up(count, multiple)) < count, 0, EMPTY)
