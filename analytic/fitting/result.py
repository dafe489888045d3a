"""What a fit gives."""

from collections.abc import Callable
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from analytic.arguments import Floats
from analytic.laws import Law


@dataclass(frozen=True)
class LawFit:
    """A fitted law and its evidence. A fixed parameter has no interval."""

    name: str
    law: Law
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    method: str
    log_likelihood: float
    aicc: float
    goodness: dict[str, float]
    mean: float
    sd: float
    b10: float
    warnings: tuple[str, ...]
    points: tuple[Floats, Floats] = field(repr=False, compare=False)
    """The times of failure and their plotting positions F."""
    band: Callable[[ArrayLike], tuple[Floats, Floats]] = field(repr=False, compare=False)
    """The lower and upper confidence bounds on F at each time."""
    p_value: Callable[[], float | None] = field(repr=False, compare=False)
    """Runs a seeded bootstrap test of the fit. It gives None where the test does not apply."""
