"""The probabilities of a static tree's basic events, at the mission's end and over the mission."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arguments import Floats
from analytic.effort import batches, counted
from analytic.quadrature import gauss_nodes, graded_marks, refined_marks
from simcore.model.graph import Graph
from simcore.solvers.exact.behaviour import Behaviour
from simcore.solvers.exact.decomposition import Decomposition
from simcore.solvers.exact.method_choice import combine

_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class EventStates:
    """The probabilities that each part is down and that it is up, with a column for each time."""

    failed: Floats
    working: Floats
    weights: Floats
    """Each time's share in a mean."""


class BasicEvents:
    """Each part of a graph, taken on its own."""

    def __init__(self, graph: Graph, mission: float | None, warm_up: float) -> None:
        self._mission = mission or 0.0
        self._parts = combine(Decomposition([*graph.parts], [], 0, warm_up), mission or 1.0)
        self.tolerance = self._parts.tolerance
        _, firsts, kinds = np.unique(self._parts.index_of, return_index=True, return_inverse=True)
        self.first_alike: list[int] = firsts[kinds].tolist()
        """For each part, the first that behaves as it does."""
        self.are_inspected = any(part.component.inspection for part in graph.parts)
        """Whether one instant says little, since it may fall just before a test or just after."""

    def at_end(self) -> EventStates:
        return self._at(np.array([self._mission]), np.ones(1))

    def over_mission(self) -> Iterator[EventStates]:
        """A batch of times after another, whose weights add up to 1 in all."""
        times, weights = self._rule
        for some in batches(len(times), len(self._parts.behaviours), _NUMBERS_AT_ONCE):
            yield self._at(times[some], weights[some] / self._mission)

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        """One rule serves all products of the parts' curves, which are smooth where those are."""
        marks = [_marks_for(one, self._mission) for one in counted(self._parts.distinct, "modules")]
        return gauss_nodes(np.unique(np.concatenate(marks)))

    def _at(self, times: Floats, weights: Floats) -> EventStates:
        failed, working = np.clip(self._parts.states(times), 0, 1)
        return EventStates(failed, working, weights)


def _marks_for(part: Behaviour, mission: float) -> Floats:
    marks = graded_marks(mission, part.breakpoints)
    return refined_marks(lambda times: part.state(times)[0][None], marks, part.tolerance / 20)
