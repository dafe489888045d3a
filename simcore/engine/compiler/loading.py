"""Getting a kernel ready, from the cache or from the compiler."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import event


class _FirstCompile(event.Listener):
    def __init__(self, kernel: Any, announce: Callable[[], None]) -> None:
        self._kernel, self._announce = kernel, announce

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self._kernel:
            self._announce()

    def on_end(self, ended: Any) -> None:
        """Only the start matters."""


def load(kernel: Any, announce_compile: Callable[[], None]) -> None:
    """Load an entry that takes addresses. ``announce_compile`` is called if it is not cached."""
    if not kernel.signatures:
        with event.install_listener("numba:compile", _FirstCompile(kernel, announce_compile)):
            kernel.compile((types.int64,) * kernel.py_func.__code__.co_argcount)
