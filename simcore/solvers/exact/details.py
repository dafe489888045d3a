"""The figures of each component, mode and crew, and the costs, from the solved modules."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from analytic.arguments import Floats
from analytic.effort import OutOfReach
from simcore.model.features import has_costs
from simcore.model.graph import Graph, Part, recurring_shocks
from simcore.model.system import System, component_named, crew_sizes, graph_of
from simcore.solvers.exact.behaviour import Behaviour, Combination
from simcore.solvers.exact.decomposition import Decomposition
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.single_component import RENEWALS, SELF, part_behaviour
from simcore.solvers.exact.values import ExactValues, Source

_Curve = Callable[[Floats], Floats]


def by_component(graph: Graph, of_parts: Mapping[str, float]) -> dict[str, float]:
    """The sum over each component's modes. It is NaN unless all of them are known."""
    sums: dict[str, float] = defaultdict(float)
    for part in graph.parts:
        sums[part.mode_of or part.name] += of_parts.get(part.name, np.nan)
    return sums


@dataclass
class Details:
    system: System
    model: Module
    decomposition: Decomposition
    combination: Combination
    mission: float | None
    _found: defaultdict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    """For each variable, the value of each part or crew."""

    def add_to(self, solution: ExactValues, source: Source) -> None:
        model, found, graph = self.model, self._found, graph_of(self.system)
        if model.stays_down and not (model.ages_while_down or model.is_timeless):
            raise OutOfReach("components stop ageing when the system fails")
        for module, behaviour in self._solved():
            for variable, values in behaviour.details.items():
                found[variable] |= (
                    {module.name: values[SELF]} if isinstance(module, Part) else values
                )
        self._add_split_members()
        self._add_unlimited_crews()
        # Their rows hold the down time that they cause, which no exact method follows.
        for node in recurring_shocks(graph):
            found["component_unavailability"][graph.names[node]] = np.nan
        if has_costs(self.system) and self.mission and "mean_availability" in solution.found:
            with solution.attempt("cost"):
                self._add_costs(solution, source, self.mission)
        found.pop(RENEWALS, None)
        if graph.with_modes:
            failures, modes = found["component_failures"], (p for p in graph.parts if p.is_mode)
            found["mode_failures"] = {p.name: failures.get(p.name, np.nan) for p in modes}
            found["component_failures"] = by_component(graph, failures)
            found["component_unavailability"] |= self._any_mode_down(graph)
        solution.add_labelled(source, **found)

    def _solved(self) -> list[tuple[Part | Module, Behaviour]]:
        return list(zip(self.decomposition.modules, self.combination.behaviours, strict=True))

    def _add_split_members(self) -> None:
        """A member's own cause and its shared ones add up to the law that the model gives it."""
        keeps_ageing = self.model.ages_while_down
        for node in self.model.split_members:
            name = self.model.graph.names[node]
            given = component_named(self.system, name)
            undivided = Part(name, given.model_copy(update={"inspection": None, "costs": None}), "")
            behaviour = part_behaviour(undivided, self.mission or 1.0, self.model.warm_up)
            for variable, values in behaviour.details.items():
                self._found[variable][name] = values[SELF] if keeps_ageing else np.nan

    def _add_unlimited_crews(self) -> None:
        """A crew with a member for each component has no queue, and works while one is down."""
        unlimited = {
            name: n for name, n in crew_sizes(self.system).items() if name not in self.model.crews
        }
        busy = dict.fromkeys(unlimited, 0.0)
        for part in self.model.graph.parts:
            if (crew := part.component.crew) is not None and crew in unlimited:
                down = self._found["component_unavailability"].get(part.name, np.nan)
                is_left_waiting = part.component.logistic_delay or part.component.inspection
                busy[crew] += np.nan if is_left_waiting else down / unlimited[crew]
                self._found["crew_wait"][crew] = 0.0
        self._found["crew_utilisation"] |= busy

    def _any_mode_down(self, graph: Graph) -> dict[str, float]:
        """For each component with modes, the share of the mission in which any is down."""
        curves_of, mission = self._curves_of_modes(graph), self.mission or 1.0
        kinds = list(dict.fromkeys(curves_of.values()))

        def rows_at(times: Floats) -> Floats:
            rows = np.zeros((len(kinds), len(times)))
            for row, curves in zip(rows, kinds, strict=True):
                for curve in curves:
                    row += (1 - row) * curve(times)
            return rows

        means = self.combination.integral(rows_at, mission) / mission if kinds else np.empty(0)
        mean_of = dict(zip(kinds, means, strict=True))
        return {name: mean_of[curves] for name, curves in curves_of.items()}

    def _curves_of_modes(self, graph: Graph) -> dict[str, tuple[_Curve, ...]]:
        """The probabilities of the independent events of which any one has a mode down."""
        own: dict[int, _Curve] = {id(one): partial(_down, one) for one in self.combination.distinct}
        alone, in_chains, unknown = {}, defaultdict[str, list[_Curve]](list), set()
        for module, one in self._solved():
            if isinstance(module, Part):
                alone[module.name] = own[id(one)]
                continue
            for name in {part.mode_of for part in module.graph.parts if part.mode_of}:
                if name in one.down_by_component:
                    in_chains[name].append(one.down_by_component[name])
                else:
                    unknown.add(name)
        curves = {}
        for whole in graph.with_modes:
            split = set(whole.parts).intersection(self.model.split_members)
            shocks = {each.node for each in graph.triggers if split.intersection(each.fails)}
            names = [graph.names[node] for node in sorted({*whole.parts, *shocks})]
            if whole.name not in unknown and all(graph.names[node] in alone for node in shocks):
                curves[whole.name] = (*filter(None, map(alone.get, names)), *in_chains[whole.name])
        return curves

    def _add_costs(self, solution: ExactValues, source: Source, mission: float) -> None:
        """The expected cost of a mission, from the expected numbers of jobs."""
        system, graph = self.system, graph_of(self.system)
        jobs = np.array([self._job_costs(part) for part in graph.parts])
        if np.isnan(jobs).any():
            raise OutOfReach("the method does not count each component's jobs")
        downtime = mission * float(solution.found["mean_unavailability"].values)
        by_kind = [*jobs.sum(axis=0), 0.0, downtime * (system.downtime_cost or 0.0)]
        if system.shortfall_cost is not None:
            by_kind.append(system.shortfall_cost * float(solution.found["lost_production"].values))
        solution.add(source, cost=np.sum(by_kind), cost_by_kind=by_kind)
        of_parts = dict(zip(graph.names, jobs.sum(axis=1), strict=False))
        solution.add_labelled(source, component_cost=by_component(graph, of_parts))

    def _job_costs(self, part: Part) -> tuple[float, float]:
        component, costs = part.component, part.component.costs
        if costs is None:
            return 0.0, 0.0
        if costs.inspection:
            raise OutOfReach(f"the inspections of {part.name} are not counted")
        is_queued = component.crew in self.model.crews
        if costs.repair and (component.logistic_delay or component.inspection or is_queued):
            raise OutOfReach(f"a repair of {part.name} can start after the mission's end")

        def priced(price: float, count: str) -> float:
            return price and price * self._found.get(count, {}).get(part.name, np.nan)

        return priced(costs.repair, "component_failures"), priced(costs.preventive, RENEWALS)


def _down(behaviour: Behaviour, times: Floats) -> Floats:
    return np.asarray(behaviour.state(times)[0])
