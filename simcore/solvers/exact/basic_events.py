"""The probabilities of a static tree's basic events, at the mission's end and over the mission."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analytic.arguments import Floats
from analytic.effort import batches, counted
from analytic.quadrature import gauss_nodes, graded_marks, refined_marks
from simcore.solvers.exact.behaviour import EXACT_TOLERANCE, DownAndUp

_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Curve:
    """One event over the mission."""

    state: Callable[[Floats], DownAndUp]
    """The probabilities of being down and of being up."""
    tolerance: float = EXACT_TOLERANCE
    breakpoints: Floats = field(default_factory=lambda: np.empty(0))
    estimate: str = ""
    """If it is not exact, its value at the mission's end and how good that is, in words."""

    @classmethod
    def constant(cls, down: float) -> "Curve":
        return cls(lambda times: np.outer([down, 1 - down], np.ones(len(times))))


@dataclass(frozen=True)
class EventStates:
    """The probabilities that each event is down and that it is up, with a column for each time."""

    failed: Floats
    working: Floats
    weights: Floats
    """Each time's share in a mean."""


class BasicEvents:
    """Events that behave alike share a curve, which is read once."""

    def __init__(self, curves: Sequence[Curve], mission: float | None) -> None:
        self._mission = mission or 0.0
        firsts: dict[Curve, int] = {}
        self.first_alike = [firsts.setdefault(curve, at) for at, curve in enumerate(curves)]
        """For each event, the first that behaves as it does."""
        self._distinct = [*firsts]
        self._rows = np.searchsorted([*firsts.values()], self.first_alike)
        self.tolerance = max(curve.tolerance for curve in self._distinct)

    def at_end(self) -> EventStates:
        return self._at(np.array([self._mission]), np.ones(1))

    def over_mission(self) -> Iterator[EventStates]:
        """A batch of times after another, whose weights add up to 1 in all."""
        times, weights = self._rule
        for some in batches(len(times), len(self._rows), _NUMBERS_AT_ONCE):
            yield self._at(times[some], weights[some] / self._mission)

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        """One rule serves all products of the curves, which are smooth where those are."""
        marks = [_marks_for(one, self._mission) for one in counted(self._distinct, "modules")]
        return gauss_nodes(np.unique(np.concatenate(marks)))

    def _at(self, times: Floats, weights: Floats) -> EventStates:
        states = np.clip([one.state(times) for one in counted(self._distinct, "modules")], 0, 1)
        return EventStates(states[self._rows, 0], states[self._rows, 1], weights)


def _marks_for(curve: Curve, mission: float) -> Floats:
    marks = graded_marks(mission, curve.breakpoints)
    if curve.estimate:
        return marks
    return refined_marks(lambda times: curve.state(times)[0][None], marks, curve.tolerance / 20)
