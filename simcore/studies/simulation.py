"""Monte Carlo estimates of a system's reliability and availability."""

import xarray as xr
from numpy.typing import ArrayLike

from simcore.model.system import System
from simcore.studies import options
from simcore.studies.running import Request, run


def simulate(
    system: System,
    *,
    mission: float | None = None,
    histories: int = 100_000,
    seed: int | None = None,
    threads: int | None = None,
    times: int | ArrayLike | None = None,
    confidence: float = 0.95,
    until_failure: bool = False,
) -> xr.Dataset:
    """Simulate histories of a system, and estimate each result with its error.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of a history, in place of the model's own.
        histories: How many to simulate. Four times as many halve the errors.
        seed: Fixes the result bit for bit. By default a fresh one, recorded in ``attrs``.
        threads: By default, one for each core. They do not change the result.
        times: Where curves are read: a number of even points (101 by default), or a list.
        confidence: The level of the intervals.
        until_failure: Carry each history on to its first failure whatever that costs, so
            that ``mttf`` is known.

    Returns:
        A Dataset whose variables have the dimension ``stat``: value, se, low and high.

    Raises:
        ModelError: An option is wrong, or a history has too many events.
        KeyboardInterrupt: On Ctrl-C. Its ``partial`` is the result so far, or None.
    """
    system = options.read_system(system)
    return run(
        system, Request.read(mission, histories, seed, threads, times, confidence, until_failure)
    )
