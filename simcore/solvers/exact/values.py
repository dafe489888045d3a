"""The exact values found so far, and why the others are left out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.effort import OutOfReach, begin_step
from simcore.solvers.exact.behaviour import Combination, FirstFailure


class Method(NamedTuple):
    method: str
    tolerance: float


Source = Combination | FirstFailure | Method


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

    def add(self, source: Source, **variables: ArrayLike) -> None:
        for name, values in variables.items():
            numbers = np.asarray(values, float)
            self.found[name] = ExactValue(numbers, source.method, source.tolerance)

    def add_labelled(self, source: Source, **variables: Mapping[str, float]) -> None:
        """A variable of which no entry is known is passed over."""
        for name, values in variables.items():
            if not np.isnan(known := np.array([*values.values()], float)).all():
                self.found[name] = ExactValue(known, source.method, source.tolerance, tuple(values))

    def add_ratios(self, source: Source, mission: float | None, *, has_stops: bool) -> None:
        """The MTBF and, unless planned stops are part of the down time, the MDT."""
        found = self.found
        if mission and "mean_availability" in found and found["failures"].values > 0:
            failures = float(found["failures"].values)
            self.add(source, mtbf=float(found["mean_availability"].values) / failures * mission)
            if not has_stops:
                self.add(
                    source, mdt=float(found["mean_unavailability"].values) / failures * mission
                )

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
