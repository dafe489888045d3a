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
        mission: The length of a history, in place of the model's own. Like any time, it is a
            number in the model's ``time_unit``, or text with a unit, such as ``"20 y"``.
        histories: How many to simulate, 100,000 by default. Four times as many halve the
            errors. With ``precision`` or ``max_seconds`` it is a cap, and by default there is none.
        seed: Fixes the result bit for bit. By default a fresh one, recorded in ``attrs``.
        threads: By default, one for each core. They do not change the result.
        times: The times at which curves are read. Give a number of evenly spaced points (101
            by default), or a list such as ``[100, "30 d", "1 y"]``.
        period: The length of the periods that get results of their own, such as ``"30 d"``. By
            default a year, if the mission lasts 2 to 100 years.
        confidence: The level of the intervals.
        until_failure: Carry each history on to its first failure whatever that costs, so
            that ``mttf`` is known.
        precision: Run until the half-width of the target's interval is this share of its value.
            Control variates then correct the means where they pay, so fewer histories are needed.
        target: The variable that ``precision`` is about, read at the mission's end. By default
            ``lost_production`` in a model with capacities or a demand. In others,
            ``mean_unavailability`` if anything is repaired, otherwise ``unreliability``.
        max_seconds: Stop after simulating for this long.
        method: "rare" is importance sampling, for failures that a "plain" run would not see. It
            estimates reliability and mean availability, however near to 1, and nothing else.
        client: A ``dask.distributed.Client`` whose workers run the histories, in place of threads.
        checkpoint: A file to which the run is saved as it goes. If it exists, the run resumes.

    Returns:
        An ``xarray.Dataset``. Each variable has the dimension ``stat``, which holds its ``value``,
        its standard error ``se``, and the ends of its interval, ``low`` and ``high``. If the
        attribute ``trusted`` is 0, the intervals may miss the true values. The attribute ``notes``
        then says why, and so does a ``ModelWarning``.

    Raises:
        ModelError: An option is wrong, a history has too many events, or the checkpoint is of
            another run, is damaged or cannot be written.
        KeyboardInterrupt: On Ctrl-C. Its ``partial`` is the result so far, or None.

    Example:
        A pump that is up for 990 h in every 1000, on average:

        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> result = simcore.simulate(plant, histories=10_000, seed=1)
        >>> value, se, low, high = result.mean_availability.values
        >>> print(f"{value:.3f}")
        0.990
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
