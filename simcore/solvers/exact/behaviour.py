"""What a method finds out about one independent piece of a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EXACT = 1e-6
"""The relative error of closed forms, diagrams and chains."""
ON_A_GRID = 1e-4
"""The relative error of convolutions and renewal equations."""


def _nothing() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class Behaviour:
    """The functions take any array of times in the mission, and are called for thousands."""

    method: str
    tolerance: float
    state: Callable[[Floats], tuple[Floats, Floats]]
    """The probabilities of being down and of being up."""
    intensity: Callable[[Floats], Floats]
    """The rate at which the piece goes down, jumps aside. Being down at time zero is a jump."""
    long_run: Callable[[], tuple[float, float]]
    """The shares of an endless time spent down and up."""
    jumps: tuple[Floats, Floats] = field(default_factory=lambda: (_nothing(), _nothing()))
    """The times after zero at which it can go down with a probability, and those probabilities."""
    breakpoints: Floats = field(default_factory=_nothing)
    """Where the functions are not smooth."""
    blame: Callable[[Floats], Mapping[str, Floats]] | None = None
    """The intensity, split by the name of the component whose failure sets it off."""
    details: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For variables such as component_failures or crew_wait, the value for each name."""
    mean_life: Callable[[], float] | None = None
    """If its failure is final, and the method has a shorter way to this than an integral."""


@dataclass(frozen=True)
class FirstFailure:
    """The law of the time until a piece is first down."""

    method: str
    tolerance: float
    state: Callable[[Floats], tuple[Floats, Floats]]
    """The probabilities of having failed and of not having, at any times, however late."""
    mean: Callable[[], float]
    """Infinite where it may never fail."""
    breakpoints: Floats = field(default_factory=_nothing)
