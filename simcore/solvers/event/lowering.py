"""Lowering a model to the records of the event kernel."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.lanes import LANES
from simcore.compiler.records import NONE, Rows
from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.graph import Graph, Part, has_slow_switch, recurring_shocks
from simcore.model.outage_causes import rows_of_causes
from simcore.model.system import System, crew_sizes, demand_of, graph_of
from simcore.solvers.compiled_model import CompiledModel, Kernel
from simcore.solvers.controls.state import Controls
from simcore.solvers.event import node_state, state
from simcore.solvers.event.controls import HISTORIES_IN_A_BATCH
from simcore.solvers.event.draw_lowering import plan_draws
from simcore.solvers.event.draw_state import Batch
from simcore.solvers.event.event_calendar import KINDS_OF_EVENT
from simcore.solvers.event.flow_lowering import lower_production
from simcore.solvers.event.flow_state import LoneBlock, LoneOutage
from simcore.solvers.event.kernel import run_histories, run_production
from simcore.solvers.event.lone_outage_lowering import with_lone_outages
from simcore.solvers.event.maintenance_lowering import MaintenanceTables
from simcore.solvers.event.node_lowering import DynamicTables, NodeTables, append_rows
from simcore.solvers.event.operations.lowering import lower_operations
from simcore.solvers.event.prefetch_lowering import lower_rows_above
from simcore.solvers.event.state import Component, Crew, EventState, Maintenance, Task
from simcore.solvers.event.support import check_support, has_operations, pauses_repairs
from simcore.solvers.event.train_lowering import lower_trains
from simcore.solvers.event_queue import tag_mask_for, tournament_tree
from simcore.solvers.sampling.samplers import Samplers, bit_stream
from simcore.solvers.sampling.virtual_age import InverseHazard
from simcore.solvers.tally import lower_grid
from simcore.solvers.ties import has_atoms, parts_that_can_tie


class EventModel(CompiledModel[EventState]):
    """The general solver, which takes every model."""

    kernel_name = "event"

    @property
    def kernel(self) -> Kernel:
        # It is not stored: a pickled copy would have neither its cache nor its hooks.
        return event_kernel(
            with_operations=len(self.state.operations.parts) > 0,
            with_production=self.state.features & state.FLOW != 0,
        )

    @staticmethod
    def lower(system: System, mission: float, times: NDArray[np.float64]) -> EventState:
        samplers = Samplers()
        plant, nodes = lower_event_state(
            system, mission, times, samplers, counts_assemblies=True, skips_idle=True
        )
        return _with_ties(with_lone_outages(plant, nodes, samplers), graph_of(system))

    @property
    def batch_size(self) -> int:
        return HISTORIES_IN_A_BATCH

    def state_with(self, controls: Controls) -> EventState:
        ages, features = Rows.zeros(float, len(self.state.components)), self.state.features
        features |= state.CONTROLS
        return replace(self.state, controls=controls, failure_ages=ages, features=features)


def event_kernel(*, with_operations: bool, with_production: bool) -> Kernel:
    if not with_operations:
        return run_production if with_production else run_histories
    from simcore.solvers.event.operations import kernel

    return kernel.run_operated_production if with_production else kernel.run_operated_histories


def lower_event_state(
    system: System,
    mission: float,
    times: NDArray[np.float64],
    samplers: Samplers | None = None,
    *,
    counts_assemblies: bool = False,
    is_forced: bool = False,
    skips_idle: bool = False,
) -> tuple[EventState, NodeTables]:
    """The state, and the tables that have the names of its standby units and timers.

    Forced failures read and set each life and each draw, so they allow no trains or draws ahead,
    and they cut a network link by link. A timeline lists even idle inspections.
    """
    check_support(system)
    if system.warm_up > limits.MISSIONS_IN_A_WARM_UP * mission:
        cause = f"must be at most {limits.MISSIONS_IN_A_WARM_UP:,} times the mission, {mission:g}"
        raise error_at(("warm_up",), cause)
    graph, samplers = graph_of(system), samplers or Samplers()
    parts, has_flow = graph.parts, demand_of(system) is not None
    with_modes = graph.with_modes if counts_assemblies else ()
    outage_of = {part: row for row, whole in enumerate(with_modes) for part in whole.parts}
    crews, queues = _crews_and_queues(system)
    shocks = set(recurring_shocks(graph))
    components = [
        _component(part, samplers, {} if at in shocks else queues) for at, part in enumerate(parts)
    ]
    end = system.warm_up + mission
    batches = [] if is_forced else plan_draws(parts, components, samplers, end)
    logistics = [
        state.Logistics(
            samplers.stream(part.stream, "delay", part.component.logistic_delay),
            _first_stage(part),
            outage_of.get(at, NONE),
        )
        for at, part in enumerate(parts)
    ]
    nodes = NodeTables(
        system, samplers, counts_blocks=counts_assemblies, merges_chains=not is_forced
    )
    trains = [] if is_forced else lower_trains(nodes)
    assemblies = _assemblies(graph, nodes) if counts_assemblies else []
    slow_switch = has_slow_switch(graph)
    dynamics = DynamicTables(graph, nodes)
    first_pool = len(parts) + (len(nodes.units) if slow_switch else 0)
    # More would pass the bound on a history's cost, and are refused as too many events.
    inspections = _inspections(graph, system.warm_up + mission)
    skips_idle &= inspections < limits.EVENTS_IN_A_HISTORY
    maintenance = MaintenanceTables(system, samplers, first_pool, skips_idle=skips_idle)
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
    # With tanks, each stage stops its own components.
    stops = not (system.ages_while_system_down or graph.tanks)
    operations = lower_operations(system, nodes, maintenance, samplers)
    # The last tag is that of the steps of demand, which phases share.
    timers = operations.first_alarm + len(operations.alarms) + bool(has_flow or graph.phases)
    calendar = _calendar(timers, two_clocks=stops)
    production = lower_production(system, mission, nodes, calendar)
    features = {
        # Flows have one short loop, with crews or without.
        state.CREWS: queues or has_flow,
        state.STANDBY: nodes.groups,
        state.DORMANCY: nodes.ageing,
        state.TRAINS: trains,
        state.DYNAMIC: graph.is_dynamic,
        state.MAINTENANCE: maintenance.records,
        state.DELAYS: slow_switch
        or has_operations(system)
        or any(part.component.logistic_delay for part in parts),
        state.STOPS: stops,
        state.FLOW: has_flow,
        state.MODES: with_modes or any(part.renews for part in parts),
        state.DERATING: has_flow and any(part.output or part.output_in_repair for part in parts),
    }
    plant = EventState(
        components=Rows.of(Component, components),
        batches=Rows.of(Batch, batches),
        draws=Rows.zeros(float, LANES * len(batches)),
        segments=Rows.zeros(int, LANES * len(batches)),
        logistics=Rows.of(state.Logistics, logistics),
        initial_failures=Rows.indices(initial_failures),
        crews=Rows.of(Crew, crews),
        queues=Rows.zeros(state.Queue, len(queues)),
        nodes=Rows.of(node_state.Node, nodes.nodes),
        parents=Rows.indices(nodes.parents),
        rows_above=lower_rows_above(len(parts), nodes, production, maintenance),
        pending=Rows.zeros(int, len(nodes.nodes)),
        ageing=Rows.of(node_state.Ageing, nodes.ageing),
        uses=Rows.of(node_state.Use, nodes.uses),
        trains=Rows.of(node_state.Train, trains),
        train_lives=Rows(np.full(sum(train.entry_count for train in trains), np.inf)),
        units=Rows.of(node_state.Unit, nodes.units),
        members=Rows.indices(nodes.members),
        groups=Rows.of(node_state.Group, nodes.groups),
        duty_sets=Rows.zeros(int, nodes.duty_words),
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
        downtime_by_cause=Rows.zeros(float, rows_of_causes(system)),
        start_draws=Rows.of(state.StartDraw, start_draws),
        start_ages=Rows.of(state.StartAge, maintenance.start_ages),
        assemblies=Rows.of(state.Assembly, assemblies),
        outages=Rows.zeros(state.Outage, len(with_modes) + len(nodes.outage_of_block)),
        ties=Rows.zeros(state.Tie, 0),
        lone_outages=Rows.zeros(LoneOutage, 0),
        lone_blocks=Rows.zeros(LoneBlock, 0),
        log=Rows.zeros(state.LogEntry, 0),
        calendar=calendar,
        networks=nodes.networks.stored(nodes.places),
        production=production,
        operations=operations,
        laws=samplers.stored(),
        grid=lower_grid(system.warm_up + times, end, calendar.tag_mask),
        top=nodes.top,
        first_pool=first_pool,
        first_task=maintenance.first_task,
        downtime_cost=system.downtime_cost or 0.0,
        max_cost=max_cost(system, mission) + production.demanded * production.shortfall_cost,
        time_zero=system.warm_up,
        mission=end,
        features=sum(feature for feature, is_used in features.items() if is_used),
    )
    return plant, nodes


def _assemblies(graph: Graph, nodes: NodeTables) -> list[state.Assembly]:
    rows = [(row, NONE) for row in range(len(graph.with_modes))]
    blocks = [nodes.position[block.node] for block in graph.blocks]
    rows += [(nodes.outage_of_block[node], node) for node in blocks]
    return [
        state.Assembly(*append_rows(nodes.members, whole.parts), *row)
        for whole, row in zip(graph.assemblies, rows, strict=True)
    ]


def _inspections(graph: Graph, time: float) -> float:
    return sum(time / plan.every for part in graph.parts if (plan := part.component.inspection))


def _with_ties(plant: EventState, graph: Graph) -> EventState:
    """Only criticality needs them, which neither a timeline nor the rare method gives."""
    if not (tied := parts_that_can_tie(graph)):
        return plant
    lives = (graph.parts[node].component.life for node in tied)
    features = plant.features | state.TIES * any(life and has_atoms(life) for life in lives)
    return replace(plant, ties=Rows.zeros(state.Tie, len(plant.nodes)), features=features)


def max_cost(system: System, mission: float) -> float:
    prices = [price for part in graph_of(system).parts for _, price in part.component.costs or ()]
    prices += [shutdown.cost for shutdown in system.shutdowns.values()]
    cost_of_jobs = max(prices, default=0.0) * limits.EVENTS_IN_A_HISTORY
    return (system.downtime_cost or 0.0) * mission + cost_of_jobs


_Queues = dict[tuple[str | None, int], tuple[int, int]]
"""For each crew's name and priority, the rows of that crew and that queue."""


def _crews_and_queues(system: System) -> tuple[list[Crew], _Queues]:
    priorities: dict[str, set[int]] = {name: set() for name in system.crews}
    for component in (part.component for part in graph_of(system).parts):
        if component.crew is not None:
            priorities[component.crew].add(component.priority)
    crews: list[Crew] = []
    queues: _Queues = {}
    for index, (name, size) in enumerate(crew_sizes(system).items()):
        crews.append(Crew(size, first_queue=len(queues)))
        for priority in sorted(priorities[name], reverse=True):
            queues[name, priority] = index, len(queues)
    if pauses_repairs(system):
        # Repairs that have no crew must wait too, so one that is never short serves them.
        crews.append(Crew(len(graph_of(system).parts), first_queue=len(queues)))
        queues[None, 0] = len(crews) - 1, len(queues)
    return crews, queues


def _component(part: Part, samplers: Samplers, queues: _Queues) -> Component:
    component = part.component
    crew, queue = queues.get((component.crew, component.priority), (NONE, NONE))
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
