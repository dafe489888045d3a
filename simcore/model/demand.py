"""A demand: what the plant is asked to deliver, constant or in steps."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.scalars import (
    NonNegative,
    PositiveTime,
    Time,
    describe,
    pair_of,
    read_number,
)
from simcore.model.value import Value, check_form, in_time_unit, with_text_keys


def _a_time(repeat: Any) -> Any:
    if str(repeat).lower() in ("true", "false"):
        raise ValueError(
            "expected the time after which the steps start again, such as 24. Without 'repeat', "
            "the last value holds"
        )
    return repeat


_Step = Annotated[tuple[Time, NonNegative], pair_of("a step", "[time, value]")]
_LISTED = Field(min_length=1, max_length=limits.DEMAND_STEPS, fail_fast=True)


class Demand(Value):
    """A demand that changes in steps: ``values`` of one ``step`` each, or dated ``steps``."""

    forms = (("values", "step"), ("steps",))

    values: Annotated[tuple[NonNegative, ...], _LISTED] | None = None
    """The demand in each step. After the last, they start again."""
    step: PositiveTime | None = None
    """How long each of the values lasts."""
    steps: Annotated[tuple[_Step, ...], _LISTED] | None = None
    """Each is [time, value], and lasts until the next. The first is at time 0."""
    repeat: Annotated[PositiveTime, BeforeValidator(_a_time)] | None = None
    """The time after which the steps start again. Without it, the last value holds."""

    _has_one_form = model_validator(mode="after")(check_form)

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.steps is None:
            if self.repeat is not None:
                raise error_at(("repeat",), "has no effect on 'values', which always repeat")
        else:
            _check_dates([time for time, _ in self.steps], self.repeat or math.inf)
        if not any(self.values or [value for _, value in self.steps or ()]):
            raise ValueError("the demand is zero all the time")
        return self


def _check_dates(times: list[float], repeat: float) -> None:
    if times[0] != 0:
        raise error_at(("steps", 0), f"the first step must be at time 0, got {times[0]:g}")
    for index, (before, time) in enumerate(pairwise(times), 1):
        if time <= before:
            raise error_at(("steps", index), f"times must rise, and {time:g} follows {before:g}")
    if repeat <= times[-1]:
        cause = f"must be after the last step, at {times[-1]:g}; got {repeat:g}"
        raise error_at(("repeat",), cause)


def read_demand(entry: Any) -> float | Demand:
    if isinstance(entry, Demand):
        return in_time_unit(entry)
    if isinstance(entry, Mapping):
        if "file" in entry:
            raise error_at(
                ("file",),
                "only a model that simcore.load reads can name one. Here, give the numbers as "
                "'values', which may be a list, an array or a column of a DataFrame",
            )
        return Demand(**with_text_keys(entry))
    if not isinstance(entry, str) and hasattr(entry, "__len__"):
        raise ValueError(
            f"expected a number, got {describe(entry)}. For a demand that changes, write "
            "{values: [..], step: 1} or {steps: [[time, value], ..]}"
        )
    if isinstance(entry, str) and entry.lower().endswith((".csv", ".txt", ".xlsx")):
        raise ValueError(f"to read a file, write {{file: {entry}, step: 1}}")
    if (amount := read_number(entry)) <= 0:
        raise ValueError(f"must be above 0, got {amount:g}")
    return amount


AnyDemand = Annotated[float | Demand, PlainValidator(read_demand)]
