"""Lowering shutdowns, shifts, timers, shared loads, checks and phases to their records."""

import math
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from simcore.compiler.records import NONE, Rows
from simcore.model import graph as graphs
from simcore.model.crews import Crew, Shifts
from simcore.model.flow import design_flows
from simcore.model.phases import starts_of
from simcore.model.system import System, crews_of, demand_of, graph_of
from simcore.solvers.event.maintenance_lowering import MaintenanceTables
from simcore.solvers.event.node_lowering import NodeTables, append_rows
from simcore.solvers.event.operations import state as records
from simcore.solvers.event.operations.state import Alarm, Operations, Phasing
from simcore.solvers.event.support import has_operations, pauses_repairs
from simcore.solvers.sampling.samplers import Samplers, bit_stream

T = TypeVar("T")

_LEAST_SPEED = 1e-30


def lower_operations(
    system: System, nodes: NodeTables, maintenance: MaintenanceTables, samplers: Samplers
) -> Operations:
    """It adds to the members of ``nodes``."""
    tables = _Tables(system, nodes, samplers)
    if has_operations(system):
        tables.fill(maintenance)
    return Operations(
        alarms=Rows.of(Alarm, tables.alarms),
        parts=Rows.of(records.Part, tables.parts),
        use_factors=Rows(np.ones(len(nodes.uses) if tables.parts else 0)),
        shutdowns=Rows.of(records.Shutdown, tables.shutdowns),
        keeps_place=Rows.zeros(bool, len(nodes.units) if tables.shutdowns else 0),
        rosters=Rows.of(records.Roster, tables.rosters),
        shift_changes=Rows.of(records.ShiftChange, tables.shift_changes),
        timers=Rows.of(records.Timer, tables.timers),
        shares=Rows.zeros(float, sum(timer.member_count for timer in tables.timers)),
        share_of_node=Rows.zeros(float, len(nodes.nodes) if tables.timers else 0),
        loads=Rows.of(records.SharedLoad, tables.loads),
        load_uses=Rows.indices(tables.load_uses),
        checks=Rows.of(records.Check, tables.checks),
        opportunities=Rows.of(records.Opportunity, tables.opportunities),
        phasing=tables.phasing,
        first_alarm=maintenance.first_task + len(maintenance.tasks),
    )


class _Tables:
    def __init__(self, system: System, nodes: NodeTables, samplers: Samplers) -> None:
        self.alarms: list[Alarm] = []
        self.parts: list[records.Part] = []
        self.shutdowns: list[records.Shutdown] = []
        self.rosters: list[records.Roster] = []
        self.shift_changes: list[records.ShiftChange] = []
        self.timers: list[records.Timer] = []
        self.loads: list[records.SharedLoad] = []
        self.load_uses: list[int] = []
        self.checks: list[records.Check] = []
        self.opportunities: list[records.Opportunity] = []
        self._system, self._graph = system, graph_of(system)
        self._nodes, self._samplers = nodes, samplers
        self._shares = 0
        self.phasing = self._phasing([], [], {})

    def fill(self, maintenance: MaintenanceTables) -> None:
        system, graph = self._system, self._graph
        crews = list(crews_of(system).items())
        # The last serves the repairs that have no crew.
        crews += [("", Crew())] * pauses_repairs(system)
        if not (pauses_repairs(system) or any(one.shifts or one.call_out for _, one in crews)):
            crews = []
        timers = self._gates(graphs.Reserve) + self._gates(graphs.Restarter)
        timers.sort(key=lambda timer: timer[0])
        changes = [_changes_of(crew.shifts) if crew.shifts else [] for _, crew in crews]
        is_needed = {
            records.SHUTDOWN_END: [True] * len(graph.shutdowns),
            records.RESTART_END: [isinstance(gate, graphs.Restarter) for _, gate in timers],
            records.CALL_OUT_END: [crew.call_out is not None for _, crew in crews],
            records.SHIFT_CHANGE: list(map(bool, changes)),
            records.PHASE_CHANGE: [bool(graph.phases)],
            records.RESERVE_END: [isinstance(gate, graphs.Reserve) for _, gate in timers],
        }
        self.alarms = [
            Alarm(kind, subject)
            for kind, subjects in sorted(is_needed.items())
            for subject in np.flatnonzero(subjects).tolist()
        ]
        self._alarm_of = {(one.kind, one.subject): row for row, one in enumerate(self.alarms)}
        self.shutdowns = list(map(self._shutdown, range(len(graph.shutdowns))))
        for number, ((name, crew), own) in enumerate(zip(crews, changes, strict=True)):
            self._add_roster(number, name, crew, own)
        for node, timer in timers:
            self._add_timer(node, timer)
        for node, load in self._gates(graphs.SharedLoad):
            self._add_load(node, load)
        self._add_parts(maintenance)
        if graph.phases:
            self._add_phases()

    def _gates(self, kind: type[T]) -> list[tuple[int, Any]]:
        return [one for one in self._graph.numbered_gates() if isinstance(one[1], kind)]

    def _members(self, nodes: Any) -> tuple[int, int]:
        """Each before its inputs."""
        return append_rows(self._nodes.members, sorted(nodes, reverse=True))

    def _shutdown(self, number: int) -> records.Shutdown:
        one, members = self._graph.shutdowns[number], self._nodes.members
        parts = enumerate(self._graph.parts)
        held = [index for index, part in parts if part.component.repair_at == one.name]
        first, count = append_rows(members, one.parts + one.causes)
        return records.Shutdown(
            *(self._alarm_of[records.SHUTDOWN_END, number], first, len(one.parts), count),
            *append_rows(members, held),
            renews=one.shutdown.renews,
            cost=one.shutdown.cost,
        )

    def _add_roster(
        self, number: int, name: str, crew: Crew, changes: list[records.ShiftChange]
    ) -> None:
        roster = records.Roster(
            *append_rows(self.shift_changes, changes),
            every=crew.shifts.every if crew.shifts else math.inf,
            shift_alarm=self._alarm_of.get((records.SHIFT_CHANGE, number), NONE),
            call_out=self._samplers.stream(name, "call-out", crew.call_out),
            call_out_alarm=self._alarm_of.get((records.CALL_OUT_END, number), NONE),
        )
        self.rosters.append(roster)

    def _add_timer(self, node: int, gate: graphs.Reserve | graphs.Restarter) -> None:
        index, item = self._nodes.position[node], self._nodes.position[gate.inputs[0]]
        name, row = self._graph.names[node], len(self.timers)
        if isinstance(gate, graphs.Reserve):
            kind, reserve, law, inside = records.RESERVE_END, (gate.time, gate.recharge), None, []
        else:
            kind, reserve, law = records.RESTART_END, (0.0, 0.0), gate.time
            inside = list(self._sharers(item)) if demand_of(self._system) else []
        stream = self._samplers.stream(name, "restart", law)
        first, count = self._members(inside)
        alarm = self._alarm_of[kind, row]
        self.timers.append(
            records.Timer(index, item, alarm, *reserve, stream, first, count, self._shares)
        )
        self._shares += count

    def _sharers(self, item: int) -> set[int]:
        """The kernel's nodes that can share an item's loss."""
        found, unvisited = {item}, [item]
        while unvisited:
            new = set(self._nodes.inputs_of[unvisited.pop()]) - found
            found |= new
            unvisited += new
        modes = (whole.parts for whole in self._graph.with_modes)
        return found.union(*(parts for parts in modes if not found.isdisjoint(parts)))

    def _uses(self, index: int) -> range:
        ageing = self._nodes.ageing[index]
        return range(ageing.first_use, ageing.first_use + ageing.use_count)

    def _use_by(self, parent: int, index: int) -> int:
        return next(use for use in self._uses(index) if self._nodes.uses[use].parent == parent)

    def _add_load(self, node: int, gate: graphs.SharedLoad) -> None:
        position = self._nodes.position
        uses = [self._use_by(position[node], position[unit]) for unit in gate.inputs]
        members = self._members(position[below] for below in self._graph.below(*gate.inputs))
        first_use, _ = append_rows(self.load_uses, uses)
        self.loads.append(records.SharedLoad(gate.exponent, first_use, *members))

    def _add_parts(self, maintenance: MaintenanceTables) -> None:
        parts, check_of = self._graph.parts, dict[int, int]()
        for index, timer in maintenance.check_timers.items():
            part = parts[index]
            work, costs = part.component.preventive, part.component.costs
            assert work is not None
            assert work.warning is not None
            check_of |= dict.fromkeys((index, *part.renews), len(self.checks))
            stream, cost = bit_stream(part.stream, "check"), costs.inspection if costs else 0.0
            self.checks.append(records.Check(timer, work.warning, work.detects, cost, stream))
        shocks = {trigger.node for trigger in self._graph.triggers if trigger.at_once}
        for index, (part, speed) in enumerate(zip(parts, self._top_speeds(), strict=True)):
            is_held, work = part.component.repair_at is not None, part.component.preventive
            self.parts.append(
                records.Part(is_held, index in shocks, check_of.get(index, NONE), speed)
            )
            if work and work.opportunity and not part.renews:
                self.opportunities.append(records.Opportunity(index, work.opportunity))

    def _top_speeds(self) -> Iterator[float]:
        graph = self._graph
        speeds = [1.0] * len(graph.names)
        for node, gate in reversed(list(graph.numbered_gates())):
            load = gate.speed(1) if isinstance(gate, graphs.SharedLoad) else 1.0
            for used in graphs.depends_on(gate):
                speeds[used] = max(speeds[used], speeds[node] * load)
        stresses = self._stresses().max(axis=0) if graph.phases else np.ones(len(graph.parts))
        for part, speed, stress in zip(graph.parts, speeds, stresses.tolist(), strict=False):
            yield max(speed * stress * max(part.component.dormancy or 1.0, 1.0), _LEAST_SPEED)

    def _stresses(self) -> np.ndarray:
        stresses = np.ones((len(self._graph.phases), len(self._graph.parts)))
        for row, phase in zip(stresses, self._graph.phases, strict=True):
            for part, factor in phase.factors:
                row[part] = factor
        return stresses

    def _add_phases(self) -> None:
        graph, nodes = self._graph, self._nodes
        gates = [(nodes.position[node], gate) for node, gate in self._gates(graphs.During)]
        groups = [node for node, _ in self._gates(graphs.StandbyGroup)]
        # A part that a phase does not use ages by its last use, which is no node's.
        staged = {shock.node for shock in graph.triggers if len(self._uses(shock.node)) > 1}
        uses = [self._uses(part)[-1] for part in range(len(graph.parts))]
        uses += [self._use_by(index, nodes.position[gate.inputs[0]]) for index, gate in gates]
        settings: dict[str, list[Any]] = {"use_factors": [], "idle_groups": [], "designs": []}
        phases, starts = [], starts_of(one.phase for one in graph.phases)
        for number, one in enumerate(graph.phases):
            used = graph.below(*one.nodes) | staged
            settings["use_factors"] += [part not in used for part in range(len(graph.parts))]
            settings["use_factors"] += [gate.phase == number for _, gate in gates]
            settings["idle_groups"] += [group not in used for group in groups]
            settings["designs"] += map(self._design, one.stages)
            own = [index for index, gate in gates if gate.phase == number]
            phases.append(records.Phase(starts[number], one.phase.repairs, *self._members(own)))
        self.phasing = self._phasing(phases, uses, settings)
        self.phasing.length, self.phasing.alarm = (
            starts[-1],
            self._alarm_of[records.PHASE_CHANGE, 0],
        )
        self.phasing.first_cycle, self.phasing.first_phase = _first(starts, self._system.warm_up)
        stages = {stage.node for stage in nodes.stages}
        governed = (at for at in range(len(nodes.nodes)) if self._uses(at) and at not in stages)
        self.phasing.first_member, self.phasing.member_count = self._members(governed)

    def _phasing(
        self, phases: list[records.Phase], uses: list[int], settings: dict[str, list[Any]]
    ) -> Phasing:
        return Phasing(
            phases=Rows.of(records.Phase, phases),
            uses=Rows.indices(uses),
            use_factors=Rows(np.array(settings.get("use_factors", ()), float)),
            stresses=Rows(self._stresses().ravel() if phases else np.zeros(0)),
            idle_groups=Rows(np.array(settings.get("idle_groups", ()), bool)),
            designs=Rows(np.array(settings.get("designs", ()), float)),
        )

    def _design(self, stage: int | None) -> float:
        if stage is None or (demand := demand_of(self._system)) is None:
            return math.inf
        design = design_flows(self._graph)[stage]
        return design if design < math.inf else demand.peak


def _changes_of(shifts: Shifts) -> list[records.ShiftChange]:
    """Windows that touch are one shift."""
    starts, ends = map(set, zip(*shifts.windows, strict=True))
    touching = starts & ends | (
        {0.0, shifts.every} if 0 in starts and shifts.every in ends else set()
    )
    return [
        records.ShiftChange(time, time in starts) for time in sorted((starts | ends) - touching)
    ]


def _first(starts: list[float], warm_up: float) -> tuple[float, int]:
    """The pass and the phase in which a history starts."""
    # One that begins with the warm-up can miss it by rounding.
    cycle, offset = divmod(-warm_up * (1 - 1e-12), starts[-1])
    return cycle, min(int(np.searchsorted(starts, offset, "right")), len(starts) - 1) - 1
