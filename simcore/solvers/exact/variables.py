"""Each variable that has a method, from the behaviour of the pieces."""

from collections import defaultdict

import numpy as np

from analytic.effort import OutOfReach
from analytic.quadrature import graded_marks, integrate
from simcore.model.graph import Part
from simcore.model.system import System, has_costs
from simcore.solvers.exact.behaviour import FirstFailure, Floats
from simcore.solvers.exact.combination import Combination
from simcore.solvers.exact.components import OWN, RENEWALS, component_behaviour
from simcore.solvers.exact.costs import costs_of
from simcore.solvers.exact.cutting import Cut, cut
from simcore.solvers.exact.findings import Findings
from simcore.solvers.exact.first_failure import when_final, when_recoverable
from simcore.solvers.exact.methods import combine
from simcore.solvers.exact.outages import expected_failures, failures_by_component
from simcore.solvers.exact.pieces import whole
from simcore.solvers.exact.renewed import age_replaced
from simcore.solvers.exact.translation import analytic_law


class Solver:
    """Works from the cheapest and most wanted variables on, in case time runs out."""

    def __init__(self, system: System, mission: float | None, times: Floats) -> None:
        self._system, self._model = system, whole(system)
        self._has_mission, self._mission, self._times = mission is not None, mission or 1.0, times
        self.findings = Findings()

    def solve(self) -> Findings:
        model, findings, combination = self._model, self.findings, None
        with findings.trying("availability"):
            pieces = cut(model)
            combination = combine(pieces, self._mission)
            if model.is_timeless:
                self._add_timeless(pieces, combination)
                return findings
            self._add_availability(combination)
        if not model.stays_down:
            with findings.trying("reliability", "mttf"):
                self._add_first_failure(when_recoverable(model, self._mission))
        if combination is not None and "availability" in findings.found:
            if model.stays_down:
                self._add_first_failure(when_final(model, combination, self._mission))
            self._add_rest(pieces, combination)
        return findings

    def _add_timeless(self, pieces: Cut, combination: Combination) -> None:
        down, up = combination.state(np.zeros(1))[:, 0]
        downs, ups = np.full_like(self._times, down), np.full_like(self._times, up)
        self.findings.add(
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
        self._add_details(pieces, combination)

    def _add_availability(self, combination: Combination) -> None:
        down, up = combination.state(self._times)
        self.findings.add(combination, availability=up, unavailability=down)
        with self.findings.trying("mean_availability"):
            marks = graded_marks(self._mission, combination.breakpoints())
            down, up = integrate(combination.state, marks, combination.tolerance / 20)
            whole = down + up
            self.findings.add(
                combination, mean_availability=up / whole, mean_unavailability=down / whole
            )

    def _add_first_failure(self, first: FirstFailure) -> None:
        with self.findings.trying("reliability"):
            failed, surviving = first.state(self._times)
            self.findings.add(first, reliability=surviving, unreliability=failed)
        with self.findings.trying("mttf"):
            self.findings.add(first, mttf=first.mean())

    def _add_rest(self, pieces: Cut, combination: Combination) -> None:
        model, findings = self._model, self.findings
        with findings.trying("failures", "mtbf", "mdt"):
            if model.stays_down:
                failures = findings.found["unavailability"].values[-1]
            else:
                failures = expected_failures(model, pieces, combination, self._mission)
            findings.add(combination, failures=failures)
            self._add_ratios(combination)
        with findings.trying("long_run_availability"):
            _check_cycles_drift(pieces)
            down, up = combination.long_run()
            findings.add(combination, long_run_availability=up, long_run_unavailability=down)
        with findings.trying("component_failures", "component_unavailability"):
            if model.stays_down and not model.ages_while_down:
                raise OutOfReach("components stop ageing when the system fails")
            self._add_details(pieces, combination)
        if "failures" in findings.found and failures > 0:
            with findings.trying("component_criticality"):
                blamed = failures_by_component(model, pieces, combination, self._mission)
                findings.add(combination, component_criticality=self._by_part(blamed) / failures)

    def _add_ratios(self, combination: Combination) -> None:
        found = self.findings.found
        if self._has_mission and "mean_availability" in found and found["failures"].values > 0:
            each = self._mission / found["failures"].values
            up, down = found["mean_availability"].values, found["mean_unavailability"].values
            self.findings.add(combination, mtbf=up * each)
            if not self._model.has_planned_stops:
                self.findings.add(combination, mdt=down * each)

    def _add_details(self, pieces: Cut, combination: Combination) -> None:
        details: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for piece, behaviour in zip(pieces.pieces, combination.behaviours, strict=True):
            for variable, values in behaviour.details.items():
                details[variable] |= (
                    {piece.name: values[OWN]} if isinstance(piece, Part) else values
                )
        self._add_split_members(details)
        self._add_ample_crews(details)
        if (
            has_costs(self._system)
            and self._has_mission
            and "mean_availability" in self.findings.found
        ):
            with self.findings.trying("cost"):
                downtime = self._mission * float(self.findings.found["mean_unavailability"].values)
                costs = costs_of(self._system, details, self._model.crews, downtime)
                self.findings.add(combination, **costs)
        details.pop(RENEWALS, None)
        for variable, values in details.items():
            if variable.startswith("crew"):
                known = np.array([values.get(name, np.nan) for name in self._system.crews])
            else:
                known = self._by_part(values)
            if not np.isnan(known).all():
                self.findings.add(combination, **{variable: known})

    def _add_split_members(self, details: defaultdict[str, dict[str, float]]) -> None:
        """A member's own cause and its shared ones add up to the law that the model gives it."""
        components = self._system.components
        for node in self._model.split_members:
            name = self._model.graph.names[node]
            given = components.get(name) or components[name.rpartition(".")[0]]
            undivided = given.model_copy(update={"inspection": None, "costs": None})
            for variable, values in component_behaviour(undivided, self._mission).details.items():
                details[variable][name] = values[OWN]

    def _add_ample_crews(self, details: defaultdict[str, dict[str, float]]) -> None:
        """A crew that is never short keeps none waiting, and works whenever a component is down."""
        ample = {name: n for name, n in self._system.crews.items() if name not in self._model.crews}
        busy = dict.fromkeys(ample, 0.0)
        for part in self._model.graph.parts:
            if (crew := part.component.crew) is not None and crew in ample:
                down = details["component_unavailability"].get(part.name, np.nan)
                is_left_waiting = part.component.logistic_delay or part.component.inspection
                busy[crew] += np.nan if is_left_waiting else down / ample[crew]
                details["crew_wait"][crew] = 0.0
        details["crew_utilisation"] |= busy

    def _by_part(self, values: dict[str, float]) -> Floats:
        return np.array([values.get(part.name, np.nan) for part in self._model.graph.parts])


def _check_cycles_drift(pieces: Cut) -> None:
    """Shares of time multiply only if no two components keep in step for ever."""
    clockwork = 0
    for piece in pieces.pieces:
        if isinstance(piece, Part) and piece.component.inspection:
            clockwork += 1
        elif isinstance(piece, Part) and piece.component.preventive:
            clockwork += not age_replaced(piece.component).hazard_of_round
        elif isinstance(piece, Part) and piece.component.repair:
            component = piece.component
            cycle = [
                law for law in (component.life, component.logistic_delay, component.repair) if law
            ]
            clockwork += all(analytic_law(law).atoms()[1].sum() > 1 - 1e-9 for law in cycle)
    if clockwork > 1:
        raise OutOfReach("components with fixed cycles keep in step")
