"""Run the kernels as plain Python until the work is large enough to pay for loading Numba."""

from collections.abc import Callable
from functools import cache

import numpy as np

from analytic.diagrams import kernels
from analytic.diagrams.compiling import CompiledKernel

Kernel = Callable[..., int]

# These take about as long as Numba does to load.
INTERPRETED_TASKS = 200_000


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


@cache
def _compiled(kernel: Kernel) -> Kernel:
    return CompiledKernel(kernel)
