"""Lowering shutdowns, shifts, timers, shared loads and checks to the records of operations."""

import math
from collections.abc import Iterator

import numpy as np

from simcore.compiler.records import NONE, Rows
from simcore.model.crews import Crew, Shifts
from simcore.model.graph import Graph, Reserve, Restarter, SharedLoad, depends_on
from simcore.model.system import System, crews_of, demand_of, graph_of
from simcore.solvers.event import operation_state as records
from simcore.solvers.event.maintenance_lowering import MaintenanceTables
from simcore.solvers.event.node_lowering import NodeTables, append_rows
from simcore.solvers.event.operation_state import Alarm, Operations, ShiftChange
from simcore.solvers.event.operations.phase_lowering import lower_phases, stresses_in
from simcore.solvers.event.support import has_operations, pauses_repairs
from simcore.solvers.sampling.samplers import Samplers, bit_stream

_LEAST_SPEED = 1e-30


def lower_operations(
    system: System, nodes: NodeTables, maintenance: MaintenanceTables, samplers: Samplers
) -> Operations:
    """It adds to the members of ``nodes``."""
    tables = _Tables(system, nodes, samplers)
    if has_operations(system):
        tables.fill(maintenance)
    return Operations(
        alarms=Rows.of(Alarm, [Alarm(*alarm) for alarm in tables.alarms]),
        parts=Rows.of(records.Part, tables.parts),
        use_factors=Rows(np.ones(len(nodes.uses) if tables.parts else 0)),
        shutdowns=Rows.of(records.Shutdown, tables.shutdowns),
        keeps_place=Rows.zeros(bool, len(nodes.units) if tables.shutdowns else 0),
        rosters=Rows.of(records.Roster, tables.rosters),
        shift_changes=Rows.of(ShiftChange, tables.shift_changes),
        timers=Rows.of(records.Timer, tables.timers),
        shares=Rows.zeros(float, tables.share_count),
        share_of_node=Rows.zeros(float, len(nodes.nodes) if tables.timers else 0),
        loads=Rows.of(records.SharedLoad, tables.loads),
        load_uses=Rows.indices(tables.load_uses),
        load_speeds=Rows(np.array(tables.load_speeds, float)),
        checks=Rows.of(records.Check, tables.checks),
        opportunities=Rows.of(records.Opportunity, tables.opportunities),
        phasing=lower_phases(system, nodes, tables.alarms.get((records.PHASE_CHANGE, 0), NONE)),
        first_alarm=maintenance.first_task + len(maintenance.tasks),
    )


class _Tables:
    def __init__(self, system: System, nodes: NodeTables, samplers: Samplers) -> None:
        self.alarms: dict[tuple[int, int], int] = {}
        """The row of each, by its kind and its subject."""
        self.parts: list[records.Part] = []
        self.shutdowns: list[records.Shutdown] = []
        self.rosters: list[records.Roster] = []
        self.shift_changes: list[ShiftChange] = []
        self.timers: list[records.Timer] = []
        self.share_count = 0
        self.loads: list[records.SharedLoad] = []
        self.load_uses: list[int] = []
        self.load_speeds: list[float] = []
        self.checks: list[records.Check] = []
        self.opportunities: list[records.Opportunity] = []
        self._system, self._graph = system, graph_of(system)
        self._nodes, self._samplers = nodes, samplers

    def fill(self, maintenance: MaintenanceTables) -> None:
        graph, crews = self._graph, _crews_with_rosters(self._system)
        gates = graph.numbered_gates()
        timers = [(node, gate) for node, gate in gates if isinstance(gate, Reserve | Restarter)]
        is_needed = {
            records.SHUTDOWN_END: [True] * len(graph.shutdowns),
            records.RESTART_END: [isinstance(gate, Restarter) for _, gate in timers],
            records.CALL_OUT_END: [crew.call_out is not None for _, crew in crews],
            records.SHIFT_CHANGE: [bool(_changes_of(crew.shifts)) for _, crew in crews],
            records.PHASE_CHANGE: [bool(graph.phases)],
            records.RESERVE_END: [isinstance(gate, Reserve) for _, gate in timers],
        }
        for kind, subjects in sorted(is_needed.items()):
            for subject in np.flatnonzero(subjects).tolist():
                self.alarms[kind, subject] = len(self.alarms)
        self._add_shutdowns()
        for name, crew in crews:
            self._add_roster(name, crew)
        for node, timer in timers:
            self._add_timer(node, timer)
        for node, load in graph.gates_of(SharedLoad):
            self._add_load(node, load)
        self._add_parts(self._add_checks(maintenance))

    def _add_shutdowns(self) -> None:
        members, units_of = self._nodes.members, dict[int, list[int]]()
        held: dict[str | None, list[int]] = {}
        for index, part in enumerate(self._graph.parts):
            held.setdefault(part.component.repair_at, []).append(index)
        for row, unit in enumerate(self._nodes.units):
            for member in self._nodes.members_of(unit):
                units_of.setdefault(member, []).append(row)
        for number, one in enumerate(self._graph.shutdowns):
            first, count = append_rows(members, one.parts + one.causes)
            units = sorted({row for part in one.parts for row in units_of.get(part, ())})
            shutdown = records.Shutdown(
                *(self.alarms[records.SHUTDOWN_END, number], first, len(one.parts), count),
                *append_rows(members, held.get(one.name, ())),
                *append_rows(members, units),
                renews=one.shutdown.renews,
                cost=one.shutdown.cost,
            )
            self.shutdowns.append(shutdown)

    def _add_roster(self, name: str, crew: Crew) -> None:
        number = len(self.rosters)
        roster = records.Roster(
            *append_rows(self.shift_changes, _changes_of(crew.shifts)),
            every=crew.shifts.every if crew.shifts else math.inf,
            shift_alarm=self.alarms.get((records.SHIFT_CHANGE, number), NONE),
            call_out=self._samplers.stream(name, "call-out", crew.call_out),
            call_out_alarm=self.alarms.get((records.CALL_OUT_END, number), NONE),
        )
        self.rosters.append(roster)

    def _add_timer(self, node: int, gate: Reserve | Restarter) -> None:
        index, item = self._nodes.position[node], self._nodes.position[gate.inputs[0]]
        if isinstance(gate, Reserve):
            kind, reserve, law = records.RESERVE_END, (gate.time, gate.recharge), None
        else:
            kind, reserve, law = records.RESTART_END, (0.0, 0.0), gate.time
        has_losses = law is not None and demand_of(self._system) is not None
        first, count = self._nodes.add_members(self._sharers(item) if has_losses else ())
        timer = records.Timer(
            *(index, item, self.alarms[kind, len(self.timers)], *reserve),
            self._samplers.stream(self._graph.names[node], "restart", law),
            *(first, count, self.share_count),
        )
        self.timers.append(timer)
        self.share_count += count

    def _sharers(self, item: int) -> set[int]:
        """The kernel's nodes that can share an item's loss, with the jobs that renew its modes."""
        found, unvisited = {item}, [item]
        while unvisited:
            new = set(self._nodes.inputs_of[unvisited.pop()]) - found
            found |= new
            unvisited += new
        modes = (whole.parts for whole in self._graph.with_modes)
        return found.union(*(parts for parts in modes if not found.isdisjoint(parts)))

    def _add_load(self, node: int, gate: SharedLoad) -> None:
        nodes, position = self._nodes, self._nodes.position
        uses = [nodes.use_by(position[node], position[unit]) for unit in gate.inputs]
        members = nodes.add_members(position[below] for below in self._graph.below(*gate.inputs))
        self.loads.append(records.SharedLoad(len(self.load_uses), *members))
        self.load_uses += uses
        self.load_speeds += map(gate.speed, range(len(uses), 0, -1))

    def _add_checks(self, maintenance: MaintenanceTables) -> dict[int, int]:
        """Returns the row of the check that looks at each part."""
        check_of: dict[int, int] = {}
        for index, part in enumerate(self._graph.parts):
            work, costs = part.component.preventive, part.component.costs
            if work and work.warning and index in maintenance.check_timers:
                check_of |= dict.fromkeys((index, *part.renews), len(self.checks))
                stream, cost = bit_stream(part.stream, "check"), costs.inspection if costs else 0.0
                timer = maintenance.check_timers[index]
                self.checks.append(records.Check(timer, work.warning, work.detects, cost, stream))
        return check_of

    def _add_parts(self, check_of: dict[int, int]) -> None:
        graph = self._graph
        for index, (part, speed) in enumerate(zip(graph.parts, _top_speeds(graph), strict=True)):
            is_held, work = part.component.repair_at is not None, part.component.preventive
            check = check_of.get(index, NONE)
            self.parts.append(records.Part(is_held, index in graph.shocks, check, speed))
            if work and work.opportunity and not part.renews:
                self.opportunities.append(records.Opportunity(index, work.opportunity))


def _crews_with_rosters(system: System) -> list[tuple[str, Crew]]:
    """All or none. If repairs pause, one more serves those that have no crew."""
    crews = list(crews_of(system).items())
    if pauses_repairs(system):
        return [*crews, ("", Crew())]
    return crews if any(crew.shifts or crew.call_out for _, crew in crews) else []


def _changes_of(shifts: Shifts | None) -> list[ShiftChange]:
    """Windows that touch are one shift."""
    if shifts is None:
        return []
    starts, ends = map(set, zip(*shifts.windows, strict=True))
    changes = starts ^ ends
    if 0 in starts and shifts.every in ends:
        changes -= {0, shifts.every}
    return [ShiftChange(time, time in starts) for time in sorted(changes)]


def _top_speeds(graph: Graph) -> Iterator[float]:
    speeds = [1.0] * len(graph.names)
    for node, gate in reversed(list(graph.numbered_gates())):
        load = gate.speed(working=1) if isinstance(gate, SharedLoad) else 1.0
        for used in depends_on(gate):
            speeds[used] = max(speeds[used], speeds[node] * load)
    stresses = stresses_in(graph).max(axis=0) if graph.phases else np.ones(len(graph.parts))
    for part, speed, stress in zip(graph.parts, speeds, stresses.tolist(), strict=False):
        yield max(speed * stress * max(part.component.dormancy or 1.0, 1.0), _LEAST_SPEED)
