"""The solution of one independent module, and the combination of several by a decision diagram."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from analytic.arguments import Floats
from analytic.diagrams import Structure
from analytic.effort import counted
from analytic.quadrature import graded_marks, integrate

EXACT_TOLERANCE = 1e-6
"""The relative error of closed forms, diagrams and chains."""
GRID_TOLERANCE = 1e-4
"""The relative error of convolutions and renewal equations."""


T = TypeVar("T")
DownAndUp = tuple[Floats, Floats] | Floats
"""Two arrays, or the two rows of one."""

_NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Flow:
    """What a module passes over the mission. Arrays have a row for each level."""

    levels: Floats
    probabilities: Callable[[Floats], Floats]
    drift: Callable[[Floats], Floats]
    """The rate at which falls fill each level, less that at which they empty it, jumps aside."""
    jumps: tuple[Floats, Floats]
    """The times after zero at which it can fall with a probability, and what each level gains."""
    breakpoints: Floats


@dataclass(frozen=True)
class Behaviour:
    """A module over the mission. The functions take arrays, often of thousands of times."""

    method: str
    tolerance: float
    state: Callable[[Floats], DownAndUp]
    """The probabilities of being down and of being up."""
    intensity: Callable[[Floats], Floats]
    """The rate at which the module goes down, jumps aside. Being down at time zero is a jump."""
    long_run: Callable[[], tuple[float, float] | Floats]
    """The long-run unavailability and availability."""
    jumps: tuple[Floats, Floats] = field(default_factory=lambda: (np.empty(0), np.empty(0)))
    """The times after zero at which it can go down with a probability, and those probabilities."""
    breakpoints: Floats = field(default_factory=lambda: np.empty(0))
    """Where the functions are not smooth."""
    intensity_by_component: Callable[[Floats], Mapping[str, Floats]] | None = None
    """The intensity, split by the name of the component whose failure causes it."""
    details: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For variables such as component_failures or crew_wait, the value for each name."""
    mean_life: Callable[[], float] | None = None
    """The MTTF, if its failure is final and the method gives it without an integral."""
    flow: Flow | None = None
    """For a chain with capacities, which is down only while it passes nothing."""
    down_by_component: Mapping[str, Callable[[Floats], Floats]] = field(default_factory=dict)
    """For a component with modes, the probability that any of those in the module is down."""


@dataclass(frozen=True)
class FirstFailure:
    """The law of the time until a module is first down."""

    method: str
    tolerance: float
    state: Callable[[Floats], DownAndUp]
    """The probabilities of having failed and of not having, at any times, however late."""
    mean: Callable[[], float]
    """Infinite where it may never fail."""
    breakpoints: Floats = field(default_factory=lambda: np.empty(0))


class Combination:
    """Independent modules under one structure. Equal modules share a behaviour, solved once.

    It is also a ``Lifetime``, if no module recovers and nothing is negated.
    """

    def __init__(self, structure: Structure, behaviours: Sequence[Behaviour]) -> None:
        self.structure, self.behaviours = structure, behaviours
        rows: dict[int, int] = {}
        self.index_of = np.array([rows.setdefault(id(one), len(rows)) for one in behaviours])
        self.distinct = list({id(one): one for one in behaviours}.values())
        self.tolerance = max(one.tolerance for one in self.distinct)

    @property
    def method(self) -> str:
        methods = list(dict.fromkeys(one.method for one in self.distinct))
        return ", ".join(methods + ["decision diagram"] * (len(self.behaviours) > 1))

    def state(self, times: Floats) -> Floats:
        """The probabilities of being down and up, as two rows."""
        return self._in_batches(
            lambda some: self.structure.probabilities(*self.states(some)), times
        )

    def states(self, times: Floats) -> tuple[Floats, Floats]:
        """For each module, the probabilities of being down and up."""
        down, up = zip(*self._each(lambda one: one.state(times)), strict=True)
        return np.array(down)[self.index_of], np.array(up)[self.index_of]

    def criticalities(self, times: Floats) -> Floats:
        """For each module, the probability that its going down would take the system down."""
        return self.structure.criticalities(*self.states(times))[0]

    def intensities(self, times: Floats) -> Floats:
        rates = list(self._each(lambda one: one.intensity(times)))
        return np.asarray(np.array(rates)[self.index_of])

    def density(self, times: Floats) -> Floats:
        """The rate at which failures of modules take the system down, jumps aside."""

        def rate(some: Floats) -> list[Floats]:
            return [(self.criticalities(some) * self.intensities(some)).sum(axis=0)]

        return np.asarray(self._in_batches(rate, times)[0])

    def integral(self, rows_at: Callable[[Floats], Floats], mission: float) -> Floats:
        """Of functions of time that are smooth wherever the modules' behaviours are."""
        return integrate(rows_at, graded_marks(mission, self.breakpoints()), self.tolerance / 20)

    def long_run(self) -> Floats:
        each = list(self._each(lambda one: one.long_run()))
        down, up = np.array(each).T[:, self.index_of, None]
        return np.array(self.structure.probabilities(down, up))[:, 0]

    def unreliability(self, times: Floats) -> Floats:
        return np.asarray(self.state(times)[0])

    def reliability(self, times: Floats) -> Floats:
        return np.asarray(self.state(times)[1])

    def breakpoints(self) -> Floats:
        return np.unique(np.concatenate([one.breakpoints for one in self.distinct]))

    def atoms(self) -> tuple[Floats, Floats]:
        times = np.append(0.0, self.jump_times)
        masses = self.unreliability(times)
        masses[1:] -= self.unreliability(times[1:] * (1 - 1e-11))
        return times[masses > 0], masses[masses > 0]

    @cached_property
    def jump_times(self) -> Floats:
        return np.unique(np.concatenate([one.jumps[0] for one in self.distinct]))

    def _each(self, compute: Callable[[Behaviour], T]) -> Iterator[T]:
        return map(compute, counted(self.distinct, "modules"))

    def _in_batches(self, rows_at: Callable[[Floats], Sequence[Floats]], times: Floats) -> Floats:
        flat, size = np.ravel(times), max(_NUMBERS_AT_ONCE // len(self.behaviours), 1)
        batches = [rows_at(flat[at : at + size]) for at in range(0, max(len(flat), 1), size)]
        rows = np.concatenate(batches, axis=1)
        return rows.reshape(len(rows), *np.shape(times))
