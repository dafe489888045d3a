"""Crews: their size, their shifts and their call-out (rule 21)."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, model_validator

from simcore.model import limits
from simcore.model.errors import error_at
from simcore.model.laws import Duration
from simcore.model.scalars import (
    Count,
    PositiveTime,
    Time,
    describe,
    is_number,
    pair_of,
)
from simcore.model.units import has_unit
from simcore.model.value import Section, Value, in_time_unit, with_text_keys

_Window = Annotated[tuple[Time, Time], pair_of("a window", "[from, to]")]


def _check_spelling(windows: Any) -> Any:
    if isinstance(windows, list | tuple):
        if len(windows) == 2 and all(is_number(end) or has_unit(end) for end in windows):
            raise ValueError(f"each window has brackets of its own: [[{windows[0]}, {windows[1]}]]")
        ends = (end for window in windows if isinstance(window, list | tuple) for end in window)
        if clock := next((end for end in ends if isinstance(end, str) and ":" in end), None):
            raise ValueError(
                f"{describe(clock)} is a time of day. Write the time since the period's start as "
                "a number, such as 8.5 for 8:30"
            )
    return windows


class Shifts(Value):
    """The hours in which a crew works."""

    misplaced = dict.fromkeys(("size", "call_out"), "belongs to the crew, beside 'shifts'")

    every: PositiveTime
    """The time after which the windows repeat, such as 24 or 168."""
    windows: Annotated[
        tuple[_Window, ...],
        Field(max_length=limits.WINDOWS, fail_fast=True),
        BeforeValidator(_check_spelling),
    ]
    """Each is [from, to], counted from the start of a period. One period starts at time zero."""

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        if not self.windows:
            raise error_at(("windows",), "the shift has no hours. Give a window, such as [[8, 16]]")
        for index, (start, end) in enumerate(self.windows):
            if cause := _fault_of_window(start, end, self.every):
                raise error_at(("windows", index), f"{_spelt((start, end))} {cause}")
        in_order = sorted(enumerate(self.windows), key=lambda entry: entry[1])
        for (_, before), (index, window) in pairwise(in_order):
            if window[0] < before[1]:
                raise error_at(("windows", index), f"{_spelt(window)} overlaps {_spelt(before)}")
        return self


def _spelt(window: tuple[float, float]) -> str:
    return f"[{window[0]:g}, {window[1]:g}]"


def _fault_of_window(start: float, end: float, every: float) -> str | None:
    if start == end:
        return "has no hours"
    if start < end <= every:
        return None
    if end == 0 and start < every:
        return f"ends before it starts. To end with the period, write {_spelt((start, every))}"
    cause = "ends before it starts" if end < start <= every else None
    cause = cause or f"lies outside the period, 0 to {every:g}"
    if start < every and 0 < (next_day := end % every) <= start and end < 2 * every:
        halves = f"{_spelt((0, next_day))}, {_spelt((start, every))}"
        cause += f". A shift that runs on into the next period is two windows: {halves}"
    return cause


class Crew(Value):
    """A crew that keeps shifts, or has to be called out. Any other is just a number, its size."""

    misplaced = dict.fromkeys(("every", "windows"), "belongs inside 'shifts'") | {
        "count": "is called 'size' for a crew"
    }

    size: Count = 1
    """The number of jobs that it can do at once."""
    shifts: Section[Shifts] | None = None
    """Its jobs start and advance only in these hours. By default it is always at work."""
    call_out: Duration | None = None
    """The time that it takes to come, when it has no job in hand or in line."""


_SIZE = TypeAdapter[int](Count, config={"defer_build": True})


def read_crew(entry: Any) -> int | Crew:
    if isinstance(entry, Crew):
        return in_time_unit(entry)
    if isinstance(entry, Mapping):
        return Crew(**with_text_keys(entry))
    return _SIZE.validate_python(entry)


AnyCrew = Annotated[int | Crew, PlainValidator(read_crew)]


def time_on_shift(crew: Crew, until: float) -> float:
    """From time zero."""
    if crew.shifts is None:
        return until
    periods, rest = divmod(until, crew.shifts.every)
    return sum(
        periods * (end - start) + max(min(end, rest) - start, 0.0)
        for start, end in crew.shifts.windows
    )
