"""The exact variables of a phased mission without repair (rule 25)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach, counted
from analytic.laws.derived import HazardShare
from analytic.laws.law import Lifetime
from analytic.phased.logic import Logic
from analytic.phased.mean_life import mean_life
from analytic.phased.mission import Curve, PhasedSystem
from analytic.phased.outages import outages
from analytic.phased.schedule import Instants, Schedule
from analytic.phased.units import Unit
from simcore.model.features import features_of, has_costs
from simcore.model.graph import During, Graph, Part, SharedLoad, Vote, recurring_shocks
from simcore.model.system import System, graph_of
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE
from simcore.solvers.exact.decomposition import static_gate
from simcore.solvers.exact.details import by_component
from simcore.solvers.exact.modules import (
    Coupling,
    anonymous,
    common_cause_gates,
    simplest_gate,
    substituted,
)
from simcore.solvers.exact.support import PHASED_MISSION
from simcore.solvers.exact.translation import analytic_law, at_start, first_life
from simcore.solvers.exact.values import ExactValues, Method

_METHOD = Method("phased decision diagram", EXACT_TOLERANCE)
_TOLERANCE = EXACT_TOLERANCE / 20
_MAX_SLOTS = 50_000
_MAX_BLOCKS = 100


class PhasedSolver:
    def __init__(
        self, system: System, mission: float | None, times: Floats, solution: ExactValues
    ) -> None:
        assert mission is not None
        self._system, self._graph, self._solution = system, graph_of(system), solution
        self._mission, self._times = mission, times

    def solve(self, period_ends: Sequence[float] | None) -> None:
        solution = self._solution
        with solution.attempt("availability"):
            self._phased, self._node_of = _phased_system(self._system)
            if self._system.ages_while_system_down:
                self._add_curve(self._phased.state, "availability")
            else:
                solution.left_out["ageing stops while the system is down"].append("availability")
            with solution.attempt("reliability"):
                self._add_curve(self._phased.first_failure, "reliability")
        if "availability" in solution.found:
            with solution.attempt("long_run_availability"):
                self._add_long_run()
            with solution.attempt("mean_availability", "failures"):
                self._add_over_mission(period_ends)
        if "reliability" in solution.found:
            with solution.attempt("mttf"):
                self._add_mean_life()

    def _add_curve(self, curve: Curve, name: str) -> None:
        down, up = self._phased.at_times(curve, self._times, self._mission)
        self._solution.add(_METHOD, **{name: up, f"un{name}": down})

    def _add_long_run(self) -> None:
        schedule, never = self._phased.schedule, np.array([np.inf])
        states = [self._phased.state(Instants.of(at, never, 0.0)) for at in range(schedule.phases)]
        down, up = np.hstack(states) @ schedule.durations / schedule.length
        self._solution.add(_METHOD, long_run_availability=up, long_run_unavailability=down)

    def _add_mean_life(self) -> None:
        schedule, end = self._phased.schedule, np.array([self._mission])
        ((_, now),) = schedule.by_phase(end, self._mission)
        ((_, carried_on),) = schedule.by_phase(end, np.inf)
        if carried_on.elapsed.item() == 0:
            before = now._replace(is_before=np.array([True]))
            if any(unit.wear(before).worn != unit.wear(now).worn for unit in self._phased.kinds):
                raise OutOfReach(
                    "a life ends with the mission, where the next phase does not begin"
                )
        self._solution.add(_METHOD, mttf=mean_life(self._phased, _TOLERANCE))

    def _add_over_mission(self, period_ends: Sequence[float] | None) -> None:
        solution, schedule = self._solution, self._phased.schedule
        if self._mission / schedule.length * schedule.phases > _MAX_SLOTS:
            raise OutOfReach(f"the phase changes more than {_MAX_SLOTS:,} times in the mission")
        ends = np.array([*(period_ends or ())[:-1], self._mission])
        with solution.attempt("mean_availability", "phase_availability"):
            self._add_means(ends, has_periods=bool(period_ends))
        with solution.attempt("failures", "phase_failures", "mtbf", "mdt"):
            counts = outages(self._phased, ends)
            solution.add(_METHOD, failures=counts.sum(), phase_failures=counts.sum(axis=1))
            solution.add_ratios(_METHOD, self._mission, has_stops=False)
            if period_ends:
                solution.add(_METHOD, period_failures=counts.sum(axis=0))
        with solution.attempt("component_failures", "component_unavailability"):
            self._add_components()
        cause = "an outage that a new phase begins is credited by the order of earlier failures"
        solution.left_out[cause].append("component_criticality")
        if has_costs(self._system) and "mean_availability" in solution.found:
            with solution.attempt("cost"):
                self._add_costs()
        if period_ends is not None and self._graph.named_blocks:
            with solution.attempt("block_availability"):
                self._add_blocks()

    def _integrals(self, curve: Curve, ends: Floats) -> Floats:
        """By row of the curve, phase and period. Phases that never begin are left off."""
        schedule = self._phased.schedule
        phases = range(schedule.phases)
        begun = [at for at in phases if schedule.time_in(at, ends[-1:], self._mission).item()]
        each = [
            self._phased.integrals(curve, at, ends, _TOLERANCE) for at in counted(begun, "phases")
        ]
        return np.stack(each, axis=1)

    def _add_means(self, ends: Floats, *, has_periods: bool) -> None:
        down, up = self._integrals(self._phased.state, ends)
        whole, by_phase = down + up, np.full(self._phased.schedule.phases, np.nan)
        by_phase[: len(up)] = up.sum(axis=1) / whole.sum(axis=1)
        self._solution.add(
            _METHOD,
            mean_availability=up.sum() / whole.sum(),
            mean_unavailability=down.sum() / whole.sum(),
            phase_availability=by_phase,
        )
        if has_periods:
            self._solution.add(_METHOD, period_availability=up.sum(axis=0) / whole.sum(axis=0))

    def _add_components(self) -> None:
        graph, phased, end = self._graph, self._phased, np.array([self._mission])
        nodes = [*range(len(graph.parts)), *(whole.node for whole in graph.with_modes)]
        # A member is failed by its own cause or a shared one. One that splits a probability is not.
        members = {whole.node: whole.parts for whole in graph.with_modes}
        causes = {
            graph.names[node]: tuple(
                phased.units[unit]
                for unit in phased.logic.units_below(
                    [self._node_of[part] for part in members.get(node, (node,))]
                )
            )
            for node in nodes
        }
        kinds = list(dict.fromkeys(causes.values()))

        def failed(now: Instants) -> Floats:
            down = {unit: unit.wear(now).failed for unit in phased.kinds}
            rows = np.zeros((len(kinds), len(now.passes)))
            for row, units in zip(rows, kinds, strict=True):
                for unit in units:
                    row += (1 - row) * down[unit]
            return rows

        ((_, last),) = phased.schedule.by_phase(end, self._mission)
        means = self._integrals(partial(phased.in_batches, failed), end).sum(axis=(1, 2))
        of_kind = dict(
            zip(kinds, zip(failed(last)[:, 0], means / end[0], strict=True), strict=True)
        )
        failures = {name: of_kind[kind][0] for name, kind in causes.items()}
        shares = {name: of_kind[kind][1] for name, kind in causes.items()}
        # A cause of members that have a repair can strike again, though it finds them failed.
        for node in recurring_shocks(graph):
            failures[graph.names[node]] = shares[graph.names[node]] = np.nan
        self._solution.add_labelled(
            _METHOD,
            component_failures=by_component(graph, failures),
            component_unavailability=shares,
            mode_failures={part.name: failures[part.name] for part in graph.parts if part.is_mode},
        )

    def _add_costs(self) -> None:
        """No repair starts, so only down time costs anything."""
        for part in self._graph.parts:
            if part.component.costs and part.component.costs.inspection:
                raise OutOfReach(f"the inspections of {part.name} are not counted")
        share = float(self._solution.found["mean_unavailability"].values)
        cost = share * self._mission * (self._system.downtime_cost or 0.0)
        self._solution.add(_METHOD, cost=cost, cost_by_kind=[0.0, 0.0, 0.0, cost])

    def _add_blocks(self) -> None:
        if len(blocks := self._graph.named_blocks) > _MAX_BLOCKS:
            raise OutOfReach(f"the model has more than {_MAX_BLOCKS} named blocks")
        shares = {}
        for name, node in counted(blocks, "blocks"):
            state = partial(self._phased.state, node=self._node_of[node])
            down, up = self._integrals(state, np.array([self._mission])).sum(axis=(1, 2))
            shares[name] = up / (down + up)
        self._solution.add_labelled(_METHOD, block_availability=shares)


def _phased_system(system: System) -> tuple[PhasedSystem, dict[int, int]]:
    """With the node in it of each node of the graph."""
    graph = graph_of(system)
    _check(system, graph)
    static, node_of = substituted(_static(graph), common_cause_gates(graph.triggers))
    logic = Logic(len(graph.parts), [*map(static_gate, static.gates)])
    schedule = Schedule([one.phase.duration for one in graph.phases])
    factors, unit = [dict(one.factors) for one in graph.phases], cache(partial(_unit, schedule))
    units = [
        unit(anonymous(part), tuple(own.get(node, 1.0) for own in factors))
        for node, part in enumerate(graph.parts)
    ]
    tops = [node_of[one.nodes[0]] for one in graph.phases]
    return PhasedSystem(schedule, units, logic, tops), node_of


def _check(system: System, graph: Graph) -> None:
    uses = features_of(system)
    if use := PHASED_MISSION.first_declined(uses):
        raise OutOfReach(f"{use.in_the_model} together with phases")
    repaired = next((part for part in graph.parts if part.component.repair), None)
    repairing = next((one for one in graph.phases if one.phase.repairs), None)
    if repaired and repairing:
        raise OutOfReach(
            f"the model has repair together with phases: {repaired.name} can be repaired in "
            f"'{repairing.name}'"
        )


def _static(graph: Graph) -> Graph:
    """Each phase's top is read directly, so the gates that choose among them only hold a place."""
    gates = []
    for name, gate in zip(graph.gate_names, graph.gates, strict=True):
        simplest = Vote(gate.inputs, 1) if isinstance(gate, During) else simplest_gate(graph, gate)
        if isinstance(simplest, Coupling):
            what = "shares a load" if isinstance(simplest, SharedLoad) else "is a standby group"
            raise OutOfReach(f"{name} {what}, in a model with phases")
        gates.append(simplest)
    return replace(graph, gates=tuple(gates))


def _unit(schedule: Schedule, part: Part, factors: tuple[float, ...]) -> Unit:
    component, (failed, working) = part.component, at_start(part.component)
    if component.life is None:
        return Unit(schedule, None, factors, (failed, 0.0, working))
    life: Lifetime = first_life(component) or analytic_law(component.life)
    if part.hazard_share < 1:
        life = HazardShare(life, part.hazard_share)
    present = part.presence
    return Unit(schedule, life, factors, (present * failed, present * working, 1 - present))
