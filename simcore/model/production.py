"""What a system is asked to deliver, and can deliver when all works (rules 15 and 16)."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Final

from simcore.model import limits
from simcore.model.demand import Demand
from simcore.model.errors import KeyPath, error_at
from simcore.model.flow import design_flows, greatest_flows
from simcore.model.graph import Graph
from simcore.model.phases import starts_of

MET: Final = 1 - 1e-9
"""An output meets a demand if it is at least this share of it."""


@dataclass(frozen=True)
class Steps:
    """Any demand. Each value holds from its start, and no two in a row are the same."""

    starts: tuple[float, ...]
    values: tuple[float, ...]
    cycle: float = math.inf
    """The time after which they start again, backwards too. Without one, the ends hold."""

    @classmethod
    def of(cls, demand: float | Demand) -> "Steps":
        if not isinstance(demand, Demand):
            return cls((0.0,), (demand,))
        steps, cycle = list(demand.steps or ()), demand.repeat or math.inf
        if demand.values and demand.step:
            steps = [(at * demand.step, value) for at, value in enumerate(demand.values)]
            cycle = len(steps) * demand.step
        return cls.changes_of(steps, cycle)

    @classmethod
    def changes_of(cls, steps: list[tuple[float, float]], cycle: float) -> "Steps":
        changes = [steps[0], *(step for before, step in pairwise(steps) if step[1] != before[1])]
        starts, values = zip(*changes, strict=True)
        return cls(starts, values, cycle if len(changes) > 1 else math.inf)

    @cached_property
    def peak(self) -> float:
        return max(self.values)

    @property
    def is_constant(self) -> bool:
        return len(self.values) == 1

    def at(self, times: Iterable[float], mission: float) -> list[float]:
        """The demand at times in a mission. At its end, no new step begins."""
        # Times that differ only by rounding are one instant.
        nudged = (time * (1 - 1e-12 if time == mission else 1 + 1e-12) for time in times)
        return [self.values[bisect_right(self.starts, time % self.cycle) - 1] for time in nudged]

    def amount_until(self, time: float) -> float:
        """The amount demanded from time zero."""
        cycles, rest = divmod(time, self.cycle)
        return self._in_a_cycle(rest) + (cycles * self._in_a_cycle(self.cycle) if cycles else 0.0)

    def _in_a_cycle(self, time: float) -> float:
        step = bisect_right(self.starts, time) - 1
        return self._amounts[step] + self.values[step] * (time - self.starts[step])

    @cached_property
    def _amounts(self) -> list[float]:
        spans = zip(pairwise(self.starts), self.values, strict=False)
        return [0.0, *accumulate((end - start) * value for (start, end), value in spans)]


def demand_on(graph: Graph, demand: float | Demand | None) -> Steps | None:
    """None for a system that is only up or down. It checks that no flow is unlimited."""
    has_phase_demands = any(one.phase.demand is not None for one in graph.phases)
    if demand is None and not (has_phase_demands or graph.tanks or _has_capacity(graph)):
        return None
    _check_filling(graph)
    if not graph.phases:
        return Steps.of(demand or _design(graph, (graph.top,), ("structure",)))
    if not has_phase_demands and demand is not None:
        return Steps.of(demand)
    return _through_phases(graph, demand)


def _design(graph: Graph, nodes: Iterable[int], path: KeyPath) -> float:
    if (design := min(design_flows(graph)[node] for node in nodes)) == math.inf:
        owner = "phase" if graph.phases else "model"
        raise error_at(
            path,
            "when all works it passes any amount, since a path through it has no capacity. "
            f"Give that path a 'capacity', or the {owner} a 'demand'",
        )
    return design


def _through_phases(graph: Graph, default: float | Demand | None) -> Steps:
    if isinstance(default, Demand):
        raise error_at(
            ("demand",),
            "one that changes cannot go with demands in the phases. Give each phase its own",
        )
    if default and all(one.phase.demand is not None for one in graph.phases):
        raise error_at(("demand",), "has no effect: each phase has its own")
    starts, steps = starts_of(one.phase for one in graph.phases), []
    for one, start in zip(graph.phases, starts, strict=False):
        own = one.phase.demand
        if own is None:
            own = default or _design(graph, one.nodes, ("phases", one.name, "structure"))
        dated = _within(Steps.of(own), one.phase.duration, ("phases", one.name, "demand"))
        steps += [(start + time, value) for time, value in dated]
    if not any(value for _, value in steps):
        raise error_at(("phases",), "the demand is zero all the time")
    return Steps.changes_of(steps, starts[-1])


def _within(demand: Steps, duration: float, path: KeyPath) -> list[tuple[float, float]]:
    """The steps that begin in a phase."""
    cycles = max(math.ceil(duration / demand.cycle), 1)
    if cycles * len(demand.values) > limits.DEMAND_STEPS:
        raise error_at(path, f"it has more than {limits.DEMAND_STEPS:,} steps in the phase")
    steps = [
        (cycle * demand.cycle + start if cycle else start, value)
        for cycle in range(cycles)
        for start, value in zip(demand.starts, demand.values, strict=True)
    ]
    return [step for step in steps if step[0] < duration * (1 - 1e-12)]


def _has_capacity(graph: Graph) -> bool:
    limited = [at for at, part in enumerate(graph.parts) if part.component.capacity]
    return bool(limited) and not graph.below(graph.top).isdisjoint(limited)


def _check_filling(graph: Graph) -> None:
    most = greatest_flows(graph) if graph.tanks else []
    stages_of = {one.name: one.stages for one in graph.phases} or {"": graph.stages}
    for phase, stages in stages_of.items():
        supply = math.inf
        for store, stage in zip(graph.tanks, stages, strict=False):
            supply, tank = min(supply, math.inf if stage is None else most[stage]), store.tank
            if supply == math.inf and tank.fill is None:
                path: KeyPath = ("structure", "series", store.place, "tank")
                raise error_at(
                    ("phases", phase, "structure") if phase else path,
                    f"nothing limits the filling of '{tank.name}'. Give it a 'fill', or give what "
                    "feeds it a 'capacity'",
                )
            supply += math.inf if tank.draw is None else tank.draw
