"""The exact values that stand beside a simulation's, where they cost next to nothing."""

import xarray as xr

from analytic.effort import time_limit
from simcore.model.errors import ModelError
from simcore.model.system import System
from simcore.studies.exact.study import exact


def exact_if_quick(system: System, result: xr.Dataset, seconds: float) -> xr.Dataset | None:
    """What ``exact`` finds in ``seconds`` at the result's mission and times, or None if nothing."""
    mission, times = result.attrs["mission"] or None, result["time"].to_numpy()
    try:
        with time_limit(seconds):
            return exact(system, mission=mission, times=times)
    except ModelError:
        return None
