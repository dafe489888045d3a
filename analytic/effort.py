"""Limits on the work that an exact method may do, and a record of how far it has got."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

OUT_OF_TIME = "it takes longer than the time allowed"

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_work_left: ContextVar[Iterator[int] | None] = ContextVar("work_left", default=None)


class OutOfReach(ArithmeticError):  # noqa: N818 - a limit met, not a fault
    """The answer exists, but not within the size, the time or the accuracy allowed."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """The time spent inside does not count against the limit in force."""
    start = time.monotonic()
    try:
        yield
    finally:
        _deadline.set(_deadline.get() + time.monotonic() - start)


@contextmanager
def work_limit(steps: int) -> Iterator[None]:
    """A limit on the calls of ``check_time``. Unlike a time, it is the same on any machine."""
    token = _work_left.set(iter(range(steps, 0, -1)))
    try:
        yield
    finally:
        _work_left.reset(token)


def check_time() -> None:
    if (steps := _work_left.get()) is not None and not next(steps, 0):
        raise OutOfReach("it takes more steps than are allowed")
    if time.monotonic() > _deadline.get():
        raise OutOfReach(OUT_OF_TIME)


def batches(points: int, cells: int, memory: int) -> Iterator[slice]:
    """As many points at a time as fit in ``memory`` numbers, at ``cells`` numbers each."""
    size = max(1, memory // cells)
    for start in range(0, points, size):
        check_time()
        yield slice(start, start + size)


@dataclass
class Step:
    """The work in hand, for another thread to read."""

    name: str = ""
    count: tuple[int, int, str] | None = None
    """How many are done, of how many, and of what."""


_step: ContextVar[Step | None] = ContextVar("step", default=None)


@contextmanager
def tracked() -> Iterator[Step]:
    token = _step.set(step := Step())
    try:
        yield step
    finally:
        _step.reset(token)


def begin_step(name: str) -> None:
    if step := _step.get():
        step.name, step.count = name, None


def counted(items: Sequence[T], noun: str) -> Iterator[T]:
    """Each item in turn, within the time limit. A count inside another is not recorded."""
    step = _step.get()
    if step is None or step.count or len(items) == 1:
        step = Step()
    try:
        for done, item in enumerate(items):
            check_time()
            step.count = done, len(items), noun
            yield item
    finally:
        step.count = None
