"""The exact value of each result variable that has a method, from the solved modules."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach, counted
from analytic.quadrature import gauss_panels, graded_marks, integrals_by_period
from simcore.model.features import features_of
from simcore.model.graph import Part
from simcore.model.system import System, demand_of, graph_of
from simcore.model.tail_index import tail_index
from simcore.solvers.exact.age_replacement import age_replaced
from simcore.solvers.exact.behaviour import Combination, FirstFailure
from simcore.solvers.exact.decomposition import Decomposition, decompose
from simcore.solvers.exact.details import Details, by_component
from simcore.solvers.exact.failure_frequency import (
    expected_failures,
    failures_at_start,
    failures_by_component,
    failures_by_period,
)
from simcore.solvers.exact.first_failure import with_recovery, without_recovery
from simcore.solvers.exact.method_choice import combine
from simcore.solvers.exact.modules import module_of
from simcore.solvers.exact.phased.solver import PhasedSolver
from simcore.solvers.exact.production.solver import ProductionSolver
from simcore.solvers.exact.support import EXACT
from simcore.solvers.exact.translation import analytic_law, outage_of
from simcore.solvers.exact.values import ExactValues


def solve(
    system: System, mission: float | None, times: Floats, period_ends: Sequence[float] | None = None
) -> ExactValues:
    """The cheapest and most useful variables come first, in case a time limit ends the work.

    Blocks and periods are solved only with ``period_ends``, which may be empty.
    """
    solution = ExactValues()
    if use := EXACT.first_declined(features_of(system)):
        solution.left_out[use.in_the_model].append("availability")
    elif system.phases:
        PhasedSolver(system, mission, times, solution).solve(period_ends)
    else:
        solver = ProductionSolver if demand_of(system) else _Solver
        solver(system, mission, times, solution).solve(period_ends)
    return solution


class _Solver:
    """For a system that is only up or down."""

    def __init__(
        self, system: System, mission: float | None, times: Floats, solution: ExactValues
    ) -> None:
        self._system, self._model, self._solution = system, module_of(system), solution
        self._given_mission, self._mission, self._times = mission, mission or 1.0, times

    def solve(self, period_ends: Sequence[float] | None) -> None:
        model, solution = self._model, self._solution
        with solution.attempt("availability"):
            decomposition = decompose(model)
            combination = combine(decomposition, self._mission)
            if model.is_timeless:
                self._add_timeless(decomposition, combination)
            else:
                self._add_availability(combination)
        if not model.stays_down:
            with solution.attempt("reliability", "mttf"):
                self._add_first_failure(with_recovery(model, self._mission))
        if "availability" not in solution.found:
            return
        if not model.is_timeless:
            if model.stays_down:
                self._add_first_failure(without_recovery(model, combination, self._mission))
            self._add_failures_and_details(decomposition, combination)
        if period_ends:
            self._add_periods(combination, np.array(period_ends))
        if period_ends is not None and model.graph.named_blocks:
            with solution.attempt("block_availability"):
                self._add_blocks(decomposition, combination)

    def _add_timeless(self, decomposition: Decomposition, combination: Combination) -> None:
        down, up = combination.state(np.zeros(1))[:, 0]
        downs, ups = np.full_like(self._times, down), np.full_like(self._times, up)
        self._solution.add(
            combination,
            reliability=ups,
            unreliability=downs,
            availability=ups,
            unavailability=downs,
            mean_availability=up,
            mean_unavailability=down,
            failures=down,
            mttf=np.inf if up else 0.0,
            long_run_availability=up,
            long_run_unavailability=down,
        )
        self._add_ratios(combination)
        self._add_details(decomposition, combination)
        with self._solution.attempt("component_criticality"):
            if down and (caused := failures_at_start(decomposition, combination)) is not None:
                self._solution.add(combination, component_criticality=caused / down)

    def _add_availability(self, combination: Combination) -> None:
        down, up = combination.state(self._times)
        self._solution.add(combination, availability=up, unavailability=down)
        with self._solution.attempt("mean_availability"):
            down, up = combination.integral(combination.state, self._mission)
            whole = down + up
            self._solution.add(
                combination, mean_availability=up / whole, mean_unavailability=down / whole
            )

    def _add_first_failure(self, first: FirstFailure) -> None:
        with self._solution.attempt("reliability"):
            failed, surviving = first.state(self._times)
            self._solution.add(first, reliability=surviving, unreliability=failed)
        with self._solution.attempt("mttf"):
            self._solution.add(
                first, mttf=np.inf if tail_index(self._model.graph) <= 1 else first.mean()
            )

    def _add_failures_and_details(
        self, decomposition: Decomposition, combination: Combination
    ) -> None:
        model, solution = self._model, self._solution
        with solution.attempt("failures", "mtbf", "mdt"):
            if model.stays_down:
                failures = solution.found["unavailability"].values[-1]
            else:
                failures = expected_failures(model, decomposition, combination, self._mission)
            solution.add(combination, failures=failures)
            self._add_ratios(combination)
        with solution.attempt("long_run_availability"):
            _check_cycles_independent(decomposition)
            down, up = combination.long_run()
            solution.add(combination, long_run_availability=up, long_run_unavailability=down)
        with solution.attempt("component_failures", "component_unavailability"):
            self._add_details(decomposition, combination)
        if "failures" in solution.found and failures > 0:
            with solution.attempt("component_criticality"):
                caused = failures_by_component(model, decomposition, combination, self._mission)
                shares = np.array([*by_component(graph_of(self._system), caused).values()])
                shares /= failures
                # Two integrals differ in their last digits, and a sole cause should read 1.
                if np.isclose(shares.sum(), 1):
                    shares /= shares.sum()
                solution.add(combination, component_criticality=shares)

    def _add_ratios(self, combination: Combination) -> None:
        has_stops = self._model.has_planned_stops
        self._solution.add_ratios(combination, self._given_mission, has_stops=has_stops)

    def _add_details(self, decomposition: Decomposition, combination: Combination) -> None:
        details = Details(
            self._system, self._model, decomposition, combination, self._given_mission
        )
        details.add_to(self._solution, combination)

    def _add_periods(self, combination: Combination, ends: Floats) -> None:
        solution = self._solution
        with solution.attempt("period_availability"):
            marks = graded_marks(self._mission, combination.breakpoints())
            rule = partial(gauss_panels, combination.state)
            down, up = integrals_by_period(rule, marks, ends, combination.tolerance / 20)
            solution.add(combination, period_availability=up / (down + up))
        if "failures" in solution.found:
            with solution.attempt("period_failures"):
                total = float(solution.found["failures"].values)
                failures = failures_by_period(self._model, combination, ends, total)
                solution.add(combination, period_failures=failures)

    def _add_blocks(self, decomposition: Decomposition, combination: Combination) -> None:
        shares = {}
        for name, node in counted([*decomposition.blocks_apart(self._model).items()], "blocks"):
            modules, block = decomposition.below(node)
            own = Combination(block.structure(), [combination.behaviours[at] for at in modules])
            down, up = own.integral(own.state, self._mission)
            shares[name] = up / (down + up)
        self._solution.add_labelled(combination, block_availability=shares)


def _check_cycles_independent(decomposition: Decomposition) -> None:
    """Long-run availabilities combine only if no two components stay synchronised."""
    periodic = 0
    for module in decomposition.modules:
        if isinstance(module, Part) and module.component.inspection:
            periodic += 1
        elif isinstance(module, Part) and module.component.preventive:
            periodic += not age_replaced(module.component).cycle_hazard
        elif isinstance(module, Part) and module.component.repair:
            cycle = filter(None, [module.component.life, *outage_of(module.component)])
            periodic += all(analytic_law(law).atoms()[1].sum() > 1 - 1e-9 for law in cycle)
    if periodic > 1:
        raise OutOfReach("components with fixed cycles stay synchronised")
