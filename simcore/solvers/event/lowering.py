"""Lowering a model to the records of the event kernel."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import NONE, Rows
from simcore.model import limits
from simcore.model.graph import Graph, Part, has_slow_switch
from simcore.model.laws import causes_of
from simcore.model.maintenance import Costs, LastRun
from simcore.model.system import System, graph_of
from simcore.solvers.compiled_model import CompiledModel
from simcore.solvers.event import node_state, state
from simcore.solvers.event.event_calendar import KINDS_OF_EVENT
from simcore.solvers.event.kernel import run_histories
from simcore.solvers.event.node_lowering import DynamicTables, NodeTables, append_rows
from simcore.solvers.event.state import Component, Crew, EventState, Maintenance, Task
from simcore.solvers.event.support import check_support, has_maintenance
from simcore.solvers.event_queue import tag_mask_for, tournament_tree
from simcore.solvers.sampling.samplers import Samplers, bit_stream
from simcore.solvers.sampling.virtual_age import InverseHazard
from simcore.solvers.tally import CAUSES, lower_grid
from simcore.solvers.ties import has_atoms, parts_that_can_tie


class EventModel(CompiledModel[EventState]):
    """The general solver, which takes every model."""

    kernel_name = "event"
    kernel = staticmethod(run_histories)

    @staticmethod
    def lower(system: System, mission: float, times: NDArray[np.float64]) -> EventState:
        return _with_ties(lower_event_state(system, mission, times)[0], graph_of(system))


def lower_event_state(
    system: System, mission: float, times: NDArray[np.float64], samplers: Samplers | None = None
) -> tuple[EventState, list[str]]:
    """The state, and the names of its standby units."""
    check_support(system)
    graph, samplers = graph_of(system), samplers or Samplers()
    parts = graph.parts
    crews, queues = _crews_and_queues(system)
    components = [_component(part, samplers, queues) for part in parts]
    logistics = [
        state.Logistics(
            samplers.stream(part.stream, "delay", part.component.logistic_delay), _first_stage(part)
        )
        for part in parts
    ]
    nodes = NodeTables(graph, samplers, has_maintenance=has_maintenance(system))
    slow_switch = has_slow_switch(graph)
    dynamics = DynamicTables(graph, nodes)
    first_pool = len(parts) + (len(nodes.units) if slow_switch else 0)
    maintenance = _MaintenanceTables(system, samplers, first_pool)
    start_draws = [
        state.StartDraw(
            at, part.component.failed_at_start, part.presence, bit_stream(part.stream, "start")
        )
        for at, part in enumerate(parts)
        if part.component.failed_at_start or part.presence < 1
    ]
    initial_failures = [
        at
        for at, part in enumerate(parts)
        if part.component.life is None or part.component.failed_at_start
    ]
    calendar = _calendar(
        maintenance.first_task + len(maintenance.tasks),
        two_clocks=not system.ages_while_system_down,
    )
    features = {
        state.CREWS: queues,
        state.STANDBY: nodes.groups,
        state.DORMANCY: nodes.ageing,
        state.DYNAMIC: graph.is_dynamic,
        state.MAINTENANCE: maintenance.records,
        state.DELAYS: slow_switch or any(part.component.logistic_delay for part in parts),
        state.STOPS: not system.ages_while_system_down,
    }
    plant = EventState(
        components=Rows.of(Component, components),
        logistics=Rows.of(state.Logistics, logistics),
        initial_failures=Rows.indices(initial_failures),
        crews=Rows.of(Crew, crews),
        queues=Rows.zeros(state.Queue, len(queues)),
        nodes=Rows.of(node_state.Node, nodes.nodes),
        parents=Rows.indices(nodes.parents),
        pending=Rows.zeros(int, len(nodes.nodes)),
        ageing=Rows.of(node_state.Ageing, nodes.ageing),
        uses=Rows.of(node_state.Use, nodes.uses),
        units=Rows.of(node_state.Unit, nodes.units),
        members=Rows.indices(nodes.members),
        groups=Rows.of(node_state.Group, nodes.groups),
        networks=Rows.of(node_state.Network, nodes.networks),
        junctions=Rows.of(node_state.Junction, nodes.junctions),
        links=Rows.of(node_state.Link, nodes.links),
        details=Rows.of(node_state.NodeDetails, dynamics.details),
        inputs=Rows.indices(dynamics.inputs),
        spare_gates=Rows.of(node_state.SpareGate, nodes.spare_gates),
        triggers=Rows.of(node_state.Trigger, dynamics.triggers),
        restrictions=Rows.of(node_state.Restriction, dynamics.restrictions),
        restricted=Rows.indices(dynamics.restricted),
        pending_at_start=Rows.indices(dynamics.pending_at_start),
        maintenance=Rows.of(Maintenance, maintenance.records),
        inverse_hazards=Rows.of(InverseHazard, maintenance.inverse_hazards),
        tasks=Rows.of(Task, maintenance.tasks),
        pools=Rows.of(state.Pool, maintenance.pools),
        orders=Rows.zeros(int, maintenance.order_slots),
        downtime_by_cause=Rows.zeros(float, len(CAUSES)),
        start_draws=Rows.of(state.StartDraw, start_draws),
        ties=Rows.zeros(state.Tie, 0),
        log=Rows.zeros(state.LogEntry, 0),
        calendar=calendar,
        laws=samplers.stored(),
        grid=lower_grid(times, mission, calendar.tag_mask),
        top=nodes.top,
        first_pool=first_pool,
        first_task=maintenance.first_task,
        downtime_cost=system.downtime_cost or 0.0,
        max_cost=_max_cost(system, mission),
        mission=mission,
        features=sum(feature for feature, is_used in features.items() if is_used),
    )
    return plant, nodes.unit_names


def _with_ties(plant: EventState, graph: Graph) -> EventState:
    """Only criticality needs them, which neither a timeline nor the rare method gives."""
    if not (tied := parts_that_can_tie(graph)):
        return plant
    lives = (graph.parts[node].component.life for node in tied)
    features = plant.features | state.TIES * any(life and has_atoms(life) for life in lives)
    return replace(plant, ties=Rows.zeros(state.Tie, len(plant.nodes)), features=features)


def _max_cost(system: System, mission: float) -> float:
    prices = [price for part in system.components.values() for _, price in part.costs or ()]
    cost_of_jobs = max(prices, default=0.0) * limits.EVENTS_IN_A_HISTORY
    return (system.downtime_cost or 0.0) * mission + cost_of_jobs


def _crews_and_queues(system: System) -> tuple[list[Crew], dict[tuple[str, int], tuple[int, int]]]:
    """The crews, and for each crew's name and priority the rows of that crew and that queue."""
    priorities: dict[str, set[int]] = {name: set() for name in system.crews}
    for component in system.components.values():
        if component.crew is not None:
            priorities[component.crew].add(component.priority)
    crews: list[Crew] = []
    queues: dict[tuple[str, int], tuple[int, int]] = {}
    for index, (name, size) in enumerate(system.crews.items()):
        crews.append(Crew(size, first_queue=len(queues)))
        for priority in sorted(priorities[name], reverse=True):
            queues[name, priority] = index, len(queues)
    return crews, queues


def _component(
    part: Part, samplers: Samplers, queues: dict[tuple[str, int], tuple[int, int]]
) -> Component:
    component = part.component
    crew, queue = queues[component.crew, component.priority] if component.crew else (NONE, NONE)
    after_failure = state.HIDDEN if component.inspection else _first_stage(part)
    repair = samplers.stream(part.stream, "repair", component.repair)
    return Component(samplers.life_of(part), repair, crew, queue, after_failure)


def _first_stage(part: Part) -> int:
    """Where a failure leads, once it is known."""
    if part.component.repair is None:
        return state.UNREPAIRABLE
    return state.QUEUED if part.component.logistic_delay is None else state.DELAYED


def _calendar(timers: int, *, two_clocks: bool) -> state.Calendar:
    width = 1 << (timers - 1).bit_length()
    return state.Calendar(
        work=tournament_tree(timers),
        lives=tournament_tree(timers if two_clocks else 0),
        timer_mask=width - 1,
        tag_mask=tag_mask_for(KINDS_OF_EVENT * width),
    )


class _MaintenanceTables:
    """The tables that only models with maintenance need."""

    def __init__(self, system: System, samplers: Samplers, first_pool: int) -> None:
        self.tasks: list[Task] = []
        self.pools: list[state.Pool] = []
        self.inverse_hazards: list[InverseHazard] = []
        self.records: list[Maintenance] = []
        self.order_slots = 0
        self.first_task = first_pool + len(system.spares)
        self._samplers = samplers
        self._pool_of = {name: index for index, name in enumerate(system.spares)}
        parts = graph_of(system).parts
        users = Counter(part.component.spare for part in parts)
        for name, pool in system.spares.items():
            lead_time = samplers.stream(name, "lead time", pool.lead_time)
            self.pools.append(state.Pool(pool.stock, self.order_slots, lead_time))
            # Each order refills the shelf or goes to a component that is waiting.
            self.order_slots += pool.stock + users[name]
        if has_maintenance(system):
            self.records = [self._record(index, part) for index, part in enumerate(parts)]

    def _record(self, index: int, part: Part) -> Maintenance:
        component, preventive = part.component, part.component.preventive
        costs = component.costs or Costs()
        restoration = component.restoration
        if isinstance(restoration, LastRun):
            kept_of_age, kept_of_run = 1.0, 1 - restoration.last_run
        else:
            kept_of_age = kept_of_run = 1 - restoration
        causes = causes_of(component.life) if component.life and kept_of_run else []
        return Maintenance(
            *append_rows(
                self.inverse_hazards, [self._samplers.inverse_hazard(cause) for cause in causes]
            ),
            kept_of_age=kept_of_age,
            kept_of_run=kept_of_run,
            renewal_age=(preventive and preventive.age) or math.inf,
            renewal_duration=self._samplers.stream(
                part.stream, "preventive", preventive.duration if preventive else None
            ),
            renewal_timer=self._add_tasks(index, part),
            pool=self._pool_of.get(component.spare or "", NONE),
            repair_cost=costs.repair,
            renewal_cost=costs.preventive,
            inspection_cost=costs.inspection,
        )

    def _add_tasks(self, index: int, part: Part) -> int:
        """Returns the timer that starts its preventive work, which goes before its inspection."""
        preventive, inspection, timer = part.component.preventive, part.component.inspection, NONE
        no_duration = self._samplers.stream(part.stream, "", None)
        if preventive is not None:
            if every := preventive.every:
                self.tasks.append(Task(state.RENEWAL_DATE, index, every, every, no_duration))
            timer = self.first_task + len(self.tasks)
            self.tasks.append(Task(state.RENEWAL_START, index, math.inf, 0.0, no_duration))
        if inspection is not None:
            duration = self._samplers.stream(part.stream, "inspection", inspection.duration)
            self.tasks.append(
                Task(state.INSPECTION, index, inspection.start, inspection.every, duration)
            )
        return timer
