"""Limits on the work that an exact method may do."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfReach(ArithmeticError):  # noqa: N818 - a limit met, not a fault
    """The answer exists, but not within the size, the time or the accuracy allowed."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    if time.monotonic() > _deadline.get():
        raise OutOfReach("it takes longer than the time allowed")


def batches(points: int, cells: int, memory: int) -> Iterator[slice]:
    """As many points at a time as fit in ``memory`` numbers, at ``cells`` numbers each."""
    size = max(1, memory // cells)
    for start in range(0, points, size):
        check_time()
        yield slice(start, start + size)
