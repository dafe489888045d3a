"""Planned work on a component."""

from pydantic import Field

from simcore.model.laws import Duration, Fixed
from simcore.model.scalars import NonNegative, Positive
from simcore.model.value import Value


class Inspection(Value):
    """A periodic test. Between tests, a failure stays hidden."""

    every: Positive
    """The time from one inspection to the next."""
    first: NonNegative | None = None
    """The time of the first, by default ``every``."""
    duration: Duration = Field(default_factory=lambda: Fixed(value=0))
    """How long the component is out of service."""

    @property
    def start(self) -> float:
        return self.every if self.first is None else self.first
