"""The one place for compile options and for the cache of compiled code."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from simcore.engine.compiler.record_types import numba_type

F = TypeVar("F", bound=Callable[..., Any])

# With Numba's runtime off, a kernel that allocates or counts references does not compile.
# Fast-math flags are named one by one: the whole set reorders bit tricks into wrong answers.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract"}}
_INTERNAL = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A compiled step, called only by other compiled code."""
    return _step(function)


def inlined(function: F) -> F:
    """A step on the hot path, always merged into its caller."""
    return _step(function, forceinline=True)


def summing(function: F) -> F:
    """A step whose sums may be regrouped, so that they run on vector instructions."""
    return _step(function, fastmath={"contract", "reassoc"})


def _step(function: F, **options: Any) -> F:
    compiled = numba.njit(function, **_INTERNAL | options)
    # Compile once, for the annotated types, not once for each mix of integers and constants.
    kinds = [kind for name, kind in function.__annotations__.items() if name != "return"]
    template = compiled.get_call_template
    compiled.get_call_template = lambda *_: template(tuple(map(numba_type, kinds)), {})
    return cast(F, compiled)


def entry(function: F) -> F:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""
    # Numba names cache files after the function, and looks for changes only in its own file.
    function.__qualname__ += f"_{_source_hash()}"
    compiled = numba.njit(function, **_OPTIONS, nogil=True, no_cfunc_wrapper=True)
    # Numba tries the install folder, then the user's cache. With neither, we compile each time.
    with suppress(RuntimeError):
        compiled.enable_caching()
    return cast(F, compiled)


@cache
def _source_hash() -> str:
    engine = Path(__file__).parent.parent
    sources = sorted([*engine.glob("compiler/*.py"), *engine.glob("kernels/**/*.py")])
    settings = f"bounds checked: {numba.config.BOUNDSCHECK}".encode()
    return hashlib.sha256(b"".join([settings, *map(Path.read_bytes, sources)])).hexdigest()[:12]
