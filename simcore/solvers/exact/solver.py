"""The exact value of each result variable that has a method, from the solved modules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.effort import OutOfReach, begin_step
from simcore.model.features import features_of, has_costs
from simcore.model.graph import Part, recurring_shocks
from simcore.model.system import System, component_named, graph_of
from simcore.model.tail_index import tail_index
from simcore.solvers.exact.age_replacement import age_replaced
from simcore.solvers.exact.behaviour import Combination, FirstFailure
from simcore.solvers.exact.decomposition import Decomposition, decompose
from simcore.solvers.exact.failure_frequency import (
    expected_failures,
    failures_at_start,
    failures_by_component,
)
from simcore.solvers.exact.first_failure import with_recovery, without_recovery
from simcore.solvers.exact.method_choice import combine
from simcore.solvers.exact.modules import module_of
from simcore.solvers.exact.single_component import RENEWALS, SELF, component_behaviour
from simcore.solvers.exact.support import EXACT
from simcore.solvers.exact.translation import analytic_law, outage_of

Details = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class ExactValue:
    values: Floats
    method: str
    tolerance: float
    labels: tuple[str, ...] | None = None
    """The components or crews that the values are of, where they may not be all of them."""


@dataclass
class ExactValues:
    """The variables computed so far, and those that could not be."""

    found: dict[str, ExactValue] = field(default_factory=dict)
    left_out: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each cause, the variables that are left out because of it."""

    def add(self, source: Combination | FirstFailure, **variables: ArrayLike) -> None:
        for name, values in variables.items():
            numbers = np.asarray(values, float)
            self.found[name] = ExactValue(numbers, source.method, source.tolerance)

    @contextmanager
    def attempt(self, *variables: str) -> Iterator[None]:
        begin_step(variables[0])
        try:
            yield
        except OutOfReach as cause:
            self.left_out[str(cause)] += variables

    def notes(self) -> list[str]:
        return [f"No exact {', '.join(names)}: {cause}." for cause, names in self.left_out.items()]

    def methods(self) -> list[str]:
        by_method = defaultdict(list)
        for name, value in self.found.items():
            by_method[value.method].append(name)
        return [f"{method}: {', '.join(names)}" for method, names in by_method.items()]


class Solver:
    """Computes the cheapest and most useful variables first, in case a time limit ends it."""

    def __init__(self, system: System, mission: float | None, times: Floats) -> None:
        self._system, self._model = system, module_of(system)
        self._has_mission, self._mission, self._times = mission is not None, mission or 1.0, times
        self.solution = ExactValues()

    def solve(self) -> ExactValues:
        model, solution, combination = self._model, self.solution, None
        if use := EXACT.first_declined(features_of(self._system)):
            solution.left_out[use.in_the_model].append("availability")
            return solution
        with solution.attempt("availability"):
            decomposition = decompose(model)
            combination = combine(decomposition, self._mission)
            if model.is_timeless:
                self._add_timeless(decomposition, combination)
                return solution
            self._add_availability(combination)
        if not model.stays_down:
            with solution.attempt("reliability", "mttf"):
                self._add_first_failure(with_recovery(model, self._mission))
        if combination is not None and "availability" in solution.found:
            if model.stays_down:
                self._add_first_failure(without_recovery(model, combination, self._mission))
            self._add_failures_and_details(decomposition, combination)
        return solution

    def _add_timeless(self, decomposition: Decomposition, combination: Combination) -> None:
        down, up = combination.state(np.zeros(1))[:, 0]
        downs, ups = np.full_like(self._times, down), np.full_like(self._times, up)
        self.solution.add(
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
        with self.solution.attempt("component_criticality"):
            if down and (caused := failures_at_start(decomposition, combination)) is not None:
                self.solution.add(combination, component_criticality=caused / down)

    def _add_availability(self, combination: Combination) -> None:
        down, up = combination.state(self._times)
        self.solution.add(combination, availability=up, unavailability=down)
        with self.solution.attempt("mean_availability"):
            down, up = combination.integral(combination.state, self._mission)
            whole = down + up
            self.solution.add(
                combination, mean_availability=up / whole, mean_unavailability=down / whole
            )

    def _add_first_failure(self, first: FirstFailure) -> None:
        with self.solution.attempt("reliability"):
            failed, surviving = first.state(self._times)
            self.solution.add(first, reliability=surviving, unreliability=failed)
        with self.solution.attempt("mttf"):
            self.solution.add(
                first, mttf=np.inf if tail_index(self._model.graph) <= 1 else first.mean()
            )

    def _add_failures_and_details(
        self, decomposition: Decomposition, combination: Combination
    ) -> None:
        model, solution = self._model, self.solution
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
            if model.stays_down and not model.ages_while_down:
                raise OutOfReach("components stop ageing when the system fails")
            self._add_details(decomposition, combination)
        if "failures" in solution.found and failures > 0:
            with solution.attempt("component_criticality"):
                caused = failures_by_component(model, decomposition, combination, self._mission)
                shares = self._by_part(caused) / failures
                # Two integrals differ in their last digits, and a sole cause should read 1.
                if np.isclose(shares.sum(), 1):
                    shares /= shares.sum()
                solution.add(combination, component_criticality=shares)

    def _add_ratios(self, combination: Combination) -> None:
        found = self.solution.found
        if self._has_mission and "mean_availability" in found and found["failures"].values > 0:
            each = self._mission / found["failures"].values
            up, down = found["mean_availability"].values, found["mean_unavailability"].values
            self.solution.add(combination, mtbf=up * each)
            if not self._model.has_planned_stops:
                self.solution.add(combination, mdt=down * each)

    def _add_details(self, decomposition: Decomposition, combination: Combination) -> None:
        details: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for module, behaviour in zip(decomposition.modules, combination.behaviours, strict=True):
            for variable, values in behaviour.details.items():
                details[variable] |= (
                    {module.name: values[SELF]} if isinstance(module, Part) else values
                )
        self._add_split_members(details)
        self._add_unlimited_crews(details)
        # Their rows hold the down time that they cause, which no exact method follows.
        for node in recurring_shocks(graph := graph_of(self._system)):
            details["component_unavailability"][graph.names[node]] = np.nan
        has_downtime = self._has_mission and "mean_availability" in self.solution.found
        if has_costs(self._system) and has_downtime:
            with self.solution.attempt("cost"):
                downtime = self._mission * float(self.solution.found["mean_unavailability"].values)
                costs = _costs(self._system, details, self._model.crews, downtime)
                self.solution.add(combination, **costs)
        details.pop(RENEWALS, None)
        for variable, values in details.items():
            if not np.isnan(known := np.array([*values.values()], float)).all():
                self.solution.found[variable] = ExactValue(
                    known, combination.method, combination.tolerance, tuple(values)
                )

    def _add_split_members(self, details: defaultdict[str, dict[str, float]]) -> None:
        """A member's own cause and its shared ones add up to the law that the model gives it."""
        for node in self._model.split_members:
            name = self._model.graph.names[node]
            given = component_named(self._system, name)
            undivided = given.model_copy(update={"inspection": None, "costs": None})
            for variable, values in component_behaviour(undivided, self._mission).details.items():
                details[variable][name] = values[SELF]

    def _add_unlimited_crews(self, details: defaultdict[str, dict[str, float]]) -> None:
        """A crew with a member for each component has no queue, and works while one is down."""
        unlimited = {
            name: n for name, n in self._system.crews.items() if name not in self._model.crews
        }
        busy = dict.fromkeys(unlimited, 0.0)
        for part in self._model.graph.parts:
            if (crew := part.component.crew) is not None and crew in unlimited:
                down = details["component_unavailability"].get(part.name, np.nan)
                is_left_waiting = part.component.logistic_delay or part.component.inspection
                busy[crew] += np.nan if is_left_waiting else down / unlimited[crew]
                details["crew_wait"][crew] = 0.0
        details["crew_utilisation"] |= busy

    def _by_part(self, values: dict[str, float]) -> Floats:
        return np.array([values.get(part.name, np.nan) for part in self._model.graph.parts])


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


def _costs(
    system: System, details: Details, short_crews: Mapping[str, int], downtime: float
) -> dict[str, Floats]:
    """The expected cost of a mission, from the expected numbers of jobs."""
    jobs = np.array([_job_costs(part, details, short_crews) for part in graph_of(system).parts])
    if np.isnan(jobs).any():
        raise OutOfReach("the method does not count each component's jobs")
    by_kind = np.array([*jobs.sum(axis=0), 0.0, downtime * (system.downtime_cost or 0.0)])
    return {"cost": by_kind.sum(), "cost_by_kind": by_kind, "component_cost": jobs.sum(axis=1)}


def _job_costs(part: Part, details: Details, short_crews: Mapping[str, int]) -> tuple[float, float]:
    component, costs = part.component, part.component.costs
    if costs is None:
        return 0.0, 0.0
    if costs.inspection:
        raise OutOfReach(f"the inspections of {part.name} are not counted")
    can_wait = component.logistic_delay or component.inspection or component.crew in short_crews
    if costs.repair and can_wait:
        raise OutOfReach(f"a repair of {part.name} can start after the mission's end")

    def priced(price: float, count: str) -> float:
        return price and price * details.get(count, {}).get(part.name, np.nan)

    return priced(costs.repair, "component_failures"), priced(costs.preventive, RENEWALS)
