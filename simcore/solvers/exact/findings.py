"""What has been worked out so far, by which method, and what could not be."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analytic.effort import OutOfReach
from simcore.solvers.exact.behaviour import FirstFailure, Floats
from simcore.solvers.exact.combination import Combination


@dataclass(frozen=True)
class Finding:
    values: Floats
    method: str
    tolerance: float


@dataclass
class Findings:
    found: dict[str, Finding] = field(default_factory=dict)
    left_out: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each cause, the variables that it keeps out."""

    def add(self, source: Combination | FirstFailure, **variables: ArrayLike) -> None:
        for name, values in variables.items():
            self.found[name] = Finding(np.asarray(values, float), source.method, source.tolerance)

    @contextmanager
    def trying(self, *variables: str) -> Iterator[None]:
        try:
            yield
        except OutOfReach as cause:
            self.left_out[str(cause)] += variables

    def notes(self) -> list[str]:
        return [f"No exact {', '.join(names)}: {cause}." for cause, names in self.left_out.items()]

    def methods(self) -> list[str]:
        by_method = defaultdict(list)
        for name, finding in self.found.items():
            by_method[finding.method].append(name)
        return [f"{method}: {', '.join(names)}" for method, names in by_method.items()]
