"""The exact variables of a phased mission without repair (rule 25)."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach, counted
from analytic.phased.mean_life import mean_life
from analytic.phased.mission import Curve
from analytic.phased.outages import outages
from analytic.phased.schedule import Instants
from simcore.model.features import has_costs
from simcore.model.graph import recurring_shocks
from simcore.model.system import System, graph_of
from simcore.model.tail_index import tail_index
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE
from simcore.solvers.exact.details import by_component
from simcore.solvers.exact.phased.translation import phased_system, static_graph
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
        """What needs only one phase's structure at a time comes first, since it is cheaper."""
        solution = self._solution
        try:
            self._phased, self._node_of = phased_system(self._system)
        except OutOfReach as cause:
            solution.left_out[str(cause)].append("availability")
            return
        ends = np.array([*(period_ends or ())[:-1], self._mission])
        with solution.attempt("availability"):
            if not self._system.ages_while_system_down:
                raise OutOfReach("ageing stops while the system is down")
            self._add_curve(self._phased.state, "availability")
        if "availability" in solution.found:
            with solution.attempt("mean_availability", "phase_availability"):
                self._add_means(ends, has_periods=bool(period_ends))
            with solution.attempt("failures", "phase_failures", "mtbf", "mdt"):
                self._add_failures(ends, has_periods=bool(period_ends))
        with solution.attempt("reliability", "mttf"):
            self._add_curve(self._phased.first_failure, "reliability")
        if "availability" in solution.found:
            self._add_details(has_blocks=period_ends is not None)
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
        is_endless = tail_index(static_graph(self._graph)) <= 1
        mttf = np.inf if is_endless else mean_life(self._phased, _TOLERANCE)
        self._solution.add(_METHOD, mttf=mttf)

    def _add_failures(self, ends: Floats, *, has_periods: bool) -> None:
        self._check_slots()
        solution, counts = self._solution, outages(self._phased, ends)
        solution.add(_METHOD, failures=counts.sum(), phase_failures=counts.sum(axis=1))
        solution.add_ratios(_METHOD, self._mission, has_stops=False)
        if has_periods:
            solution.add(_METHOD, period_failures=counts.sum(axis=0))
        cause = "an outage that a new phase begins is credited by the order of earlier failures"
        solution.left_out[cause].append("component_criticality")

    def _add_details(self, *, has_blocks: bool) -> None:
        solution = self._solution
        with solution.attempt("long_run_availability"):
            self._add_long_run()
        with solution.attempt("component_failures", "component_unavailability"):
            self._add_components()
        if has_costs(self._system) and "mean_availability" in solution.found:
            with solution.attempt("cost"):
                self._add_costs()
        if has_blocks and self._graph.named_blocks:
            with solution.attempt("block_availability"):
                self._add_blocks()

    def _check_slots(self) -> None:
        schedule = self._phased.schedule
        if self._mission / schedule.length * schedule.phases > _MAX_SLOTS:
            raise OutOfReach(f"the phase changes more than {_MAX_SLOTS:,} times in the mission")

    def _integrals(self, curve: Curve, ends: Floats) -> Floats:
        """By row of the curve, phase and period."""
        self._check_slots()
        phases = counted(range(self._phased.schedule.phases), "phases")
        each = [self._phased.integrals(curve, phase, ends, _TOLERANCE) for phase in phases]
        return np.stack(each, axis=1)

    def _add_means(self, ends: Floats, *, has_periods: bool) -> None:
        down, up = self._integrals(self._phased.state, ends)
        whole = down + up
        with np.errstate(invalid="ignore"):  # The mission may end before a phase begins.
            by_phase = up.sum(axis=1) / whole.sum(axis=1)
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
