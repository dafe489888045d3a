"""The exact answer to draw beside a simulated curve."""

import numpy as np
import xarray as xr

from analytic.effort import time_limit
from simcore.formats.model_file import read_model
from simcore.model.errors import ModelError, error_at
from simcore.reporting.plot import readings
from simcore.studies.exact import exact as solve

_SECONDS = 1.0
_LONGEST_MODEL = 300_000  # letters: a longer one takes that second just to read
_SMOOTH = 101


def exact_beside(result: xr.Dataset, name: str, exact: object) -> xr.Dataset | None:
    """An exact result that has this curve, over the times of ``result``, or None."""
    if exact is False or (isinstance(exact, bool | None) and readings.is_exact(result)):
        return None
    if exact is None:
        found = _solve_if_quick(result)
    elif exact is True:
        found = _solve(result)
        readings.variable_of(found, name, "time")
    elif isinstance(exact, xr.Dataset) and readings.is_exact(exact):
        found = readings.read_result(exact, "simcore.exact")
    else:
        is_result = isinstance(exact, xr.Dataset)
        got = "another kind of result" if is_result else readings.kind_of(exact)
        raise error_at(("exact",), f"expected a result of simcore.exact, True or False, got {got}")
    if found is None or name not in found:
        return None
    times = result["time"].to_numpy()
    found = found.sel(time=slice(times.min(), times.max()))
    if found.sizes["time"] < min(len(times), 2):
        raise error_at(("exact",), "its times are not those of the result")
    return found


def _solve_if_quick(result: xr.Dataset) -> xr.Dataset | None:
    if len(result.attrs.get("model", "")) > _LONGEST_MODEL:
        return None
    try:
        with time_limit(_SECONDS):
            return _solve(result)
    except ModelError:
        return None


def _solve(result: xr.Dataset) -> xr.Dataset:
    # The model that a sweep stores is the one from before any change.
    if not result.attrs.get("model") or "parameters" in result.attrs:
        raise error_at(
            ("exact",), "this result does not hold its model. Pass simcore.exact(system)"
        )
    system, _ = read_model(result.attrs["model"], "the model in the result")
    times = result["time"].to_numpy()
    if len(times) < _SMOOTH // 2:
        times = np.union1d(times, np.linspace(times.min(), times.max(), _SMOOTH))
    return solve(system, mission=result.attrs.get("mission") or None, times=times)
