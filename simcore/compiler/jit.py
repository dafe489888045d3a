"""The decorators that compile a function, and all compile options."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from simcore.compiler.cache import enable_cache, source_key
from simcore.compiler.steps import copy_of, register_step
from simcore.compiler.variants import Answers, Step, Variant, compiling

F = TypeVar("F", bound=Callable[..., Any])

# With Numba's runtime off, a kernel that allocates or counts references does not compile.
# Fast-math flags are named one by one: the whole set reorders bit tricks into wrong answers.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract"}}

# Vector code for short loops over records gathers and scatters, and is slow to compile.
_PLAIN_LOOPS = {"vectorize.width": 1, "interleave.count": 1, "unroll.count": 1}
# With one vector in each iteration, a long formula is bound by latency.
_VECTOR_LOOPS = {"interleave.count": 4}


def kernel(function: F) -> F:
    """A compiled step, called only by other compiled code."""
    register_step(function, _OPTIONS, _PLAIN_LOOPS)
    return function


def inlined(function: F) -> F:
    """A step on the hot path, always merged into its caller."""
    register_step(function, _OPTIONS | {"forceinline": True}, _PLAIN_LOOPS)
    return function


def vectorised(function: F) -> F:
    """A step whose loops apply one formula to each of many values."""
    register_step(function, _OPTIONS, _VECTOR_LOOPS)
    return function


def summing(function: F) -> F:
    """A step whose sums may be regrouped, so that they run on vector instructions."""
    register_step(function, _OPTIONS | {"fastmath": {"contract", "reassoc"}}, {})
    return function


def retyped(function: F, kind: Any) -> F:
    """A copy of a formula, for arguments and a result of another type."""
    copy = copy_of(function)
    copy.__annotations__ = dict.fromkeys(function.__annotations__, kind)
    return cast(F, copy)


def entry(function: F) -> F:
    """A kernel that Python calls. It releases the GIL and is cached on disk."""
    # Numba names cache files after the function, and looks for changes only in its own file.
    function.__qualname__ += f"_{source_key(Path(function.__code__.co_filename))}"
    compiled: Any = numba.njit(function, **_OPTIONS, nogil=True, no_cfunc_wrapper=True)
    compiled.compile = seldom_collected(100_000)(compiled.compile)
    enable_cache(compiled)
    return cast(F, compiled)


@contextmanager
def seldom_collected(objects: int) -> Iterator[None]:
    """For work that keeps many objects, which Python would search for garbage again and again."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], objects))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def entry_with(replacements: Mapping[Step, Step], known: Answers | None = None) -> Callable[[F], F]:
    """An entry in which each call of one of these steps, at any depth, goes to its replacement.

    With ``known={has: {FLOW: False}}``, no branch under ``has(plant, FLOW)`` is compiled.
    """
    for step, replacement in replacements.items():
        if [*step.__annotations__.values()] != [*replacement.__annotations__.values()]:
            raise TypeError(f"{replacement.__name__} has other types than {step.__name__}")

    def decorate(function: F) -> F:
        variant = Variant(f"_in_{function.__name__}", replacements, known or {})
        compiled: Any = entry(function)
        compiled.compile = compiling(variant)(compiled.compile)
        return cast(F, compiled)

    return decorate
