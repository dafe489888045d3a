"""Monte Carlo estimates of a system's reliability and availability."""

from typing import TYPE_CHECKING

import xarray as xr
from numpy.typing import ArrayLike

from simcore.formats.files import FilePath
from simcore.model.system import System
from simcore.results.trust import warn_if_untrusted
from simcore.running import options
from simcore.running.loop import run
from simcore.running.request import Request

if TYPE_CHECKING:
    from distributed import Client


def simulate(
    system: System,
    *,
    mission: float | str | None = None,
    histories: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    times: int | ArrayLike | None = None,
    period: float | str | None = None,
    confidence: float = 0.95,
    until_failure: bool = False,
    precision: float | None = None,
    target: str | None = None,
    max_seconds: float | str | None = None,
    method: str = "plain",
    client: "Client | None" = None,
    checkpoint: FilePath | None = None,
) -> xr.Dataset:
    """Simulate histories of a system, and estimate each result with its error.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of a history, in place of the model's own.
        histories: How many to simulate, 100,000 by default. Four times as many halve the
            errors. With ``precision`` or ``max_seconds`` it is a cap, and by default there is none.
        seed: Fixes the result bit for bit. By default a fresh one, recorded in ``attrs``.
        threads: By default, one for each core. They do not change the result.
        times: Where curves are read: a number of even points (101 by default), or a list.
        period: The length of the periods that get figures of their own. By default a year, if the
            mission has several.
        confidence: The level of the intervals.
        until_failure: Carry each history on to its first failure whatever that costs, so
            that ``mttf`` is known.
        precision: Run until the half-width of the target's interval is this share of its value.
            Control variates then correct the means where they pay, so fewer histories are needed.
        target: The variable that ``precision`` is about, read at the mission's end. By default
            ``lost_production`` in a model with capacities or a demand. In others,
            ``mean_unavailability`` if anything is repaired, otherwise ``unreliability``.
        max_seconds: Stop after simulating for this long.
        method: "rare" aims every history at a failure and weights it. It estimates reliability
            and mean availability, however near to 1, and nothing else.
        client: A ``dask.distributed.Client`` whose workers run the histories, in place of threads.
        checkpoint: A file to which the run is saved as it goes. If it exists, the run resumes.

    Returns:
        A Dataset whose variables have the dimension ``stat``: value, se, low and high. If its
        attribute ``trusted`` is 0, the intervals may not cover the truth: the notes say why, and
        so does a ``ModelWarning``.

    Raises:
        ModelError: An option is wrong, a history has too many events, or the checkpoint is of
            another run, is damaged or cannot be written.
        KeyboardInterrupt: On Ctrl-C. Its ``partial`` is the result so far, or None.
    """
    system = options.read_system(system, mission, times, period)
    request = Request.read(
        mission=mission,
        histories=histories,
        seed=seed,
        threads=threads,
        times=times,
        period=period,
        confidence=confidence,
        until_failure=until_failure,
        client=client,
        precision=precision,
        target=target,
        max_seconds=max_seconds,
        method=method,
        checkpoint=checkpoint,
    )
    return warn_if_untrusted(run(system, request))
