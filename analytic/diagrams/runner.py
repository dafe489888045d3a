"""Run the kernels as plain Python until the work is large enough to pay for loading Numba."""

import hashlib
import inspect
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from analytic.diagrams import kernels

Kernel = Callable[..., int]

# These take about as long as Numba does to load.
INTERPRETED_TASKS = 200_000
SUPPORTED = (0, 68), (0, 69)
"""The oldest minor version of Numba that works, and the first that is untested."""

# Without Numba's runtime, passing an array to a helper costs no reference count.
_OPTIONS = {"_nrt": False}


class Runner:
    """Serves all the diagrams of one structure, so that many small ones count as a large one."""

    def __init__(self) -> None:
        self.tasks_done = 0

    @property
    def is_compiled(self) -> bool:
        return self.tasks_done >= INTERPRETED_TASKS or _compiled.cache_info().currsize > 0

    @property
    def chunk(self) -> int:
        """The tasks to do between two looks at the clock."""
        return 200_000 if self.is_compiled else 10_000

    def __call__(self, kernel: Kernel, *arguments: object) -> int:
        if self.is_compiled:
            return _compiled(kernel)(*arguments)
        return kernel(*map(_viewed, arguments))


def _viewed(argument: object) -> object:
    """Memory views give Python's own integers, which are faster than NumPy's and never overflow."""
    if isinstance(argument, kernels.Store):
        return [array.data for array in argument]
    return argument.data if isinstance(argument, np.ndarray) else argument


class CompiledKernel:
    """Numba would run damaged machine code, so a checksum is kept beside its cache files."""

    def __init__(self, kernel: Kernel) -> None:
        njit, self._name = _numba().njit, f"{Path(kernels.__file__).stem}.{kernel.__name__}"
        try:
            self._function = njit(kernel, cache=True, nogil=True, **_OPTIONS)
            self._folder = Path(self._function.stats.cache_path)
            self._record = self._folder / f"{self._name}.sha256"
            if not self._record.exists() or self._record.read_bytes() != self._checksum():
                for path in self._cache_files():
                    path.unlink(missing_ok=True)
        except (RuntimeError, OSError):  # There is no cache folder that we can write.
            self._function = njit(kernel, nogil=True, **_OPTIONS)

    def __call__(self, *arguments: object) -> int:
        known = len(self._function.signatures)
        result: int = self._function(*arguments)
        if len(self._function.signatures) > known:
            self._record_checksum()
        return result

    def _record_checksum(self) -> None:
        stats = self._function.stats
        if stats.cache_path and stats.cache_misses:
            with suppress(OSError):
                self._record.write_bytes(self._checksum())

    def _cache_files(self) -> list[Path]:
        return sorted(self._folder.glob(f"{self._name}-*.nb[ic]"))

    def _checksum(self) -> bytes:
        return hashlib.sha256(b"".join(map(Path.read_bytes, self._cache_files()))).digest()


_compiled = cache(CompiledKernel)


@cache
def _numba() -> Any:
    """Numba, with the kernels' helper functions registered."""
    fix = 'Run: pip install "numba>={}.{},<{}.{}"'.format(*SUPPORTED[0], *SUPPORTED[1])
    try:
        import numba
    except Exception as error:  # A broken install can raise anything.
        cause = " ".join(str(error).split())
        raise _refusal(f"numba cannot be imported ({cause}). {fix}") from None
    minor_version = tuple(map(int, re.findall(r"\d+", numba.__version__)[:2]))
    if not SUPPORTED[0] <= minor_version < SUPPORTED[1]:
        raise _refusal(f"numba {numba.__version__} is not supported. {fix}")
    if numba.config.DISABLE_JIT:
        raise _refusal("NUMBA_DISABLE_JIT is set. Unset it")
    from numba.extending import register_jitable

    for _, function in inspect.getmembers(kernels, inspect.isfunction):
        if function.__module__ == kernels.__name__:
            register_jitable(forceinline=True, **_OPTIONS)(function)
    return numba


def _refusal(cause: str) -> ImportError:
    return ImportError(f"a decision diagram this large needs compiled code: {cause}", name="numba")
