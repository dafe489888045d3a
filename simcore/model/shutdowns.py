"""Planned shutdowns, such as turnarounds (rule 20)."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from simcore.model.errors import error_at
from simcore.model.laws import Duration, Fixed
from simcore.model.scalars import (
    Flag,
    Name,
    NonNegative,
    PositiveTime,
    Time,
    is_number,
)
from simcore.model.value import Value


def _listed(names: Any) -> Any:
    return [names] if isinstance(names, str) or is_number(names) else names


class Shutdown(Value):
    """A planned stop of the plant, or of a part of it, at fixed dates."""

    every: PositiveTime | None = None
    """The time from one start to the next. Without it, there is one, at ``first``."""
    first: Time | None = None
    """The date of the first, by default ``every``."""
    duration: Duration
    """How long the components are stopped."""
    of: Annotated[tuple[Name, ...], Field(min_length=1), BeforeValidator(_listed)] | None = None
    """The components and named blocks that it stops. By default, all."""
    renews: Flag = False
    """If true, its end makes new whatever is working or has a hidden failure."""
    cost: NonNegative = 0.0
    """Its price, charged at each start."""

    @model_validator(mode="after")
    def _has_dates(self) -> Self:
        if self.every is None and self.first is None:
            raise ValueError("missing key 'every', or 'first' for a shutdown that comes once")
        if self.every and isinstance(self.duration, Fixed) and self.duration.value >= self.every:
            cause = (
                f"must be below 'every', {self.every:g}, or it would never end; "
                f"got {self.duration.value:g}"
            )
            raise error_at(("duration",), cause)
        return self

    @property
    def start(self) -> float:
        return (self.every or 0.0) if self.first is None else self.first
