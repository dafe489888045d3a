"""The check of a run against exact values."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_on: ContextVar[bool] = ContextVar("exact_check", default=True)


@contextmanager
def without_exact_check() -> Iterator[None]:
    """For callers that compare with exact values themselves, or measure the other checks."""
    token = _is_on.set(False)
    try:
        yield
    finally:
        _is_on.reset(token)
