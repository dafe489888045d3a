"""The exact variables of a model with production."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.capacity import sums_from
from analytic.effort import OutOfReach, batches, counted
from analytic.quadrature import integrals_by_period
from simcore.model.features import has_costs
from simcore.model.flow import design_flows
from simcore.model.graph import StandbyGroup
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.exact.decomposition import decompose
from simcore.solvers.exact.details import Details
from simcore.solvers.exact.failure_frequency import check_failures_can_be_counted
from simcore.solvers.exact.method_choice import combine
from simcore.solvers.exact.modules import module_of
from simcore.solvers.exact.production import buffer
from simcore.solvers.exact.production.module_flows import module_flows
from simcore.solvers.exact.production.output import Output
from simcore.solvers.exact.production.shortfalls import shortfalls_by_period
from simcore.solvers.exact.production.stepped_demand import TIMES_AT_ONCE, SteppedDemand
from simcore.solvers.exact.values import ExactValues, Method


class ProductionSolver:
    def __init__(
        self, system: System, mission: float | None, times: Floats, solution: ExactValues
    ) -> None:
        demand = demand_of(system)
        assert demand is not None
        self._system, self._demand, self._solution = system, demand, solution
        self._given_mission, self._mission, self._times = mission, mission or 1.0, times
        self._model = module_of(system)
        self._costs = ["cost"] * has_costs(system)

    def solve(self, period_ends: Sequence[float] | None) -> None:
        solution, has_tank = self._solution, bool(graph_of(self._system).tanks)
        with solution.attempt("production_availability", *["availability"] * (not has_tank)):
            if has_tank:
                self._add_buffered()
            else:
                self._add_convolved(period_ends)

    def _add_buffered(self) -> None:
        lost = buffer.lost_production(self._system, self._demand, self._mission)
        delivered = 1 - lost / self._demand.amount_until(self._mission)
        self._solution.add(buffer.METHOD, production_availability=delivered, lost_production=lost)
        cause = "with a tank, the closed form gives only the amount delivered"
        self._solution.left_out[cause] += ["availability", "failures", *self._costs]

    def _add_convolved(self, period_ends: Sequence[float] | None) -> None:
        solution, model = self._solution, self._model
        if not self._system.ages_while_system_down and 0 in self._demand.values:
            raise OutOfReach("ageing stops while the demand is zero")
        self._ends, self._has_periods = np.array(period_ends or [self._mission]), bool(period_ends)
        self._steps = SteppedDemand.over(self._demand, self._ends)
        self._decomposition = decomposition = decompose(model)
        self._combination = combination = combine(decomposition, self._mission)
        self._flows = module_flows(decomposition, combination, self._mission)
        methods = dict.fromkeys(one.method for one in combination.distinct)
        self._method = Method(", ".join([*methods, "capacity table"]), combination.tolerance)
        output = Output(decomposition, self._flows, decomposition.top, self._demand.peak)
        self._add_means(output)
        with solution.attempt("availability", "output"):
            self._add_curves(output)
        with solution.attempt("failures", "mtbf", "mdt"):
            self._add_failures(output)
        details = Details(self._system, model, decomposition, combination, self._given_mission)
        with solution.attempt("component_failures", "component_unavailability", *self._costs):
            details.add_to(solution, self._method)
        if period_ends is not None and model.graph.named_blocks:
            with solution.attempt("block_availability"):
                self._add_blocks()

    def _amounts(self, output: Output, steps: SteppedDemand, ends: Floats) -> Floats:
        rule, marks = partial(steps.amounts, output.at), output.marks(ends[-1])
        return integrals_by_period(rule, marks, ends, self._method.tolerance / 20)

    def _add_means(self, output: Output) -> None:
        by_period = self._amounts(output, self._steps, self._ends)
        up, delivered, lost, *below = by_period.sum(axis=1)
        whole = up + below[-1]
        with np.errstate(invalid="ignore"):  # Nothing may be demanded.
            self._solution.add(
                self._method,
                production_availability=delivered / (delivered + lost),
                mean_availability=up / whole,
                mean_unavailability=below[-1] / whole,
                output_share=np.append(np.diff(below, prepend=0), up) / whole,
            )
            if self._given_mission:
                self._solution.add(self._method, lost_production=lost)
            if self._has_periods:
                up, delivered, lost, *below = by_period
                self._solution.add(
                    self._method,
                    period_availability=up / (up + below[-1]),
                    period_production_availability=delivered / (delivered + lost),
                )

    def _add_curves(self, output: Output) -> None:
        times, demand = self._times, self._demand
        demands = np.array(demand.at(times, self._mission))
        down, up, passed = np.empty((3, len(times)))
        for some in batches(len(times), 1, TIMES_AT_ONCE):
            table = output.at(times[some])
            down[some] = np.diag(table.loss_of_load(demands[some]))
            up[some] = np.diag(sums_from(table.probabilities)[table.short_levels(demands[some])])
            met = np.minimum(table.levels[:, None], demands[some])
            passed[some] = (met * table.probabilities).sum(axis=0)
        self._solution.add(self._method, availability=up, unavailability=down, output=passed)
        with self._solution.attempt("reliability"):
            # A spare that takes over can be the larger unit.
            switches = any(isinstance(gate, StandbyGroup) for gate in self._model.graph.gates)
            only_falls = self._model.is_timeless or (self._model.stays_down and not switches)
            if not (only_falls and demand.is_constant):
                raise OutOfReach("with production it is known only where no shortfall can end")
            self._solution.add(self._method, reliability=up, unreliability=down)

    def _add_failures(self, output: Output) -> None:
        check_failures_can_be_counted(self._model, self._combination, self._mission)
        counts = shortfalls_by_period(output, self._steps, self._ends, self._method.tolerance / 20)
        self._solution.add(self._method, failures=counts.sum())
        self._solution.add_ratios(self._method, self._given_mission, has_stops=False)
        if self._has_periods:
            self._solution.add(self._method, period_failures=counts)

    def _add_blocks(self) -> None:
        """A block must pass the demand, or its own design if that is less."""
        graph, shares = graph_of(self._system), {}
        designs = {name: design_flows(graph)[node] for name, node in graph.named_blocks}
        for name, node in counted(
            [*self._decomposition.blocks_apart(self._model).items()], "blocks"
        ):
            output = Output(self._decomposition, self._flows, node, self._demand.peak)
            amounts = self._amounts(output, self._steps.at_most(designs[name]), self._ends[-1:])
            shares[name] = amounts[0, 0] / (amounts[0, 0] + amounts[-1, 0])
        self._solution.add_labelled(self._method, block_availability=shares)
