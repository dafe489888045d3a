"""Getting a kernel ready, from the cache or from the compiler."""

from collections.abc import Callable
from typing import Any

from numba.core import types
from numba.core.compiler_lock import global_compiler_lock


def load(kernel: Any, announce_compile: Callable[[], None]) -> None:
    """Load an entry that takes addresses. ``announce_compile`` is called if it is not cached."""
    arguments = (types.int64,) * kernel.py_func.__code__.co_argcount
    with global_compiler_lock:
        if kernel.signatures:
            return
        if cached := _read_cache(kernel, arguments):
            kernel.add_overload(cached)
            return
        announce_compile()
        try:
            kernel.compile(arguments)
        except OSError:
            # The cache is written last, and a full disk need not stop a run.
            if not kernel.signatures:
                raise


def _read_cache(kernel: Any, arguments: Any) -> Any:
    # Numba's own loader first imports its whole compiler, which takes half a second.
    try:
        return kernel._cache._load_overload(arguments, kernel.targetctx)
    except Exception:
        # No cache, or a damaged one, which would stop the compiler too.
        kernel._cache.flush()
        return None
