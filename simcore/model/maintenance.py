"""Maintenance: planned work, imperfect repair, spare parts and costs."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.laws import Duration, Fixed
from simcore.model.scalars import (
    NonNegative,
    PositiveTime,
    Probability,
    Rank,
    Time,
    read_number,
)
from simcore.model.value import Value, check_form, given_fields, with_text_keys

NO_TIME = Fixed(value=0)
PREVENTIVE_NEEDS = {"opportunity": "age", "warning": "check_every", "detects": "check_every"}


class Inspection(Value):
    """A periodic test. Between tests, a failure stays hidden."""

    every: PositiveTime
    """The time from one inspection to the next."""
    first: Time | None = None
    """The time of the first, by default ``every``."""
    duration: Duration = Field(default_factory=lambda: NO_TIME)
    """How long the component is out of service."""

    @property
    def start(self) -> float:
        return self.every if self.first is None else self.first


class Preventive(Value):
    """Renewal before a failure: at a running ``age``, on a calendar, or when a check warns."""

    forms = (("age",), ("every",), ("check_every",))

    age: PositiveTime | None = None
    """The running time since its last repair or renewal."""
    every: PositiveTime | None = None
    """The calendar time from one renewal to the next."""
    first: Time | None = None
    """The date of the first, by default ``every``."""
    opportunity: PositiveTime | None = None
    """With ``age``, the running time from which it is also done when the system goes down."""
    check_every: PositiveTime | None = None
    """The time from one check of its condition to the next."""
    warning: PositiveTime | None = None
    """How much ageing before a failure a check can see it: the P-F interval."""
    detects: Probability = 1.0
    """The probability that a check finds a failure that it can see."""
    duration: Duration = Field(default_factory=lambda: NO_TIME)
    """How long the component is out of service."""

    @property
    def start(self) -> float:
        """The first date of work on a calendar."""
        return (self.every or math.inf) if self.first is None else self.first

    _has_one_form = model_validator(mode="after")(check_form)

    @model_validator(mode="after")
    def _has_a_calendar(self) -> Self:
        if self.first is not None and self.every is None:
            advice = "To stagger by age, give the component an 'age'"
            if self.check_every:
                advice = "Checks are at the multiples of 'check_every'"
            raise error_at(("first",), f"has no effect without 'every'. {advice}")
        return self

    @model_validator(mode="after")
    def _has_what_its_keys_need(self) -> Self:
        given = given_fields(self)
        for key, needed in PREVENTIVE_NEEDS.items():
            if key in given and needed not in given:
                raise error_at((key,), f"has no effect without '{needed}'")
        if self.check_every and self.warning is None:
            raise ValueError("missing key 'warning': how long before a failure a check can see it")
        if self.opportunity and self.age and self.opportunity > self.age:
            cause = f"must be at most the age, {self.age:g}; got {self.opportunity:g}"
            raise error_at(("opportunity",), cause)
        return self


def takes_time(work: Inspection | Preventive | None) -> bool:
    """Whether there is planned work, and it stops the component."""
    return work is not None and work.duration != NO_TIME


class LastRun(Value):
    """A repair that removes only part of the age gained since the previous one (Kijima I)."""

    last_run: Probability
    """The share of that age removed."""


def shares_kept(restoration: float | LastRun) -> tuple[float, float]:
    """What a repair leaves of the earlier age, and of the age from the last run."""
    if isinstance(restoration, LastRun):
        return 1.0, 1 - restoration.last_run
    return 1 - restoration, 1 - restoration


class Costs(Value):
    """What each job on a component costs, charged when the work starts."""

    repair: NonNegative = 0.0
    """For each repair."""
    preventive: NonNegative = 0.0
    """For each preventive renewal."""
    inspection: NonNegative = 0.0
    """For each inspection, and each check of its condition."""


class SparePool(Value):
    """A shelf of spare parts. Each part taken or waited for orders one more."""

    stock: Annotated[Rank, Field(ge=0, le=limits.STOCK)]
    """The parts on the shelf at time zero."""
    lead_time: Duration
    """The time from an order to its arrival."""


def read_restoration(entry: Any) -> float | LastRun:
    if isinstance(entry, LastRun):
        return entry
    if isinstance(entry, Mapping):
        return LastRun(**with_text_keys(entry))
    if not 0 <= (share := read_number(entry)) <= 1:
        raise ValueError(f"must be from 0 (minimal repair) to 1 (as new), got {share:g}")
    return share


Restoration = Annotated[float | LastRun, PlainValidator(read_restoration)]
