"""The exact answer to draw beside a simulated curve."""

from contextlib import suppress

import numpy as np
import xarray as xr

from analytic.effort import time_limit
from simcore.model.errors import ModelError, error_at
from simcore.reporting.plot import readings
from simcore.results.provenance import system_of_result

_SECONDS = 1.0
_LONGEST_MODEL = 300_000  # letters: a longer one takes that second just to read
_SMOOTH = 101


def exact_beside(result: xr.Dataset, name: str, exact: object) -> xr.Dataset | None:
    """An exact result that has this curve, over the times of ``result``, or None."""
    if exact is False or (exact is None and readings.is_exact(result)):
        return None
    found = None
    if exact is None:
        if 0 < len(_stored_model(result)) <= _LONGEST_MODEL:
            with suppress(ModelError):  # A model that no longer reads must not cost the plot.
                found = _solve_if_quick(result)
    elif isinstance(exact, xr.Dataset) and readings.is_exact(exact):
        found = readings.read_result(exact, "simcore.exact")
    else:
        is_result = isinstance(exact, xr.Dataset)
        got = "another kind of result" if is_result else readings.kind_of(exact)
        raise error_at(("exact",), f"expected a result of simcore.exact or False, got {got}")
    if found is None or name not in found:
        return None
    times = result["time"].to_numpy()
    found = found.sel(time=slice(times.min(), times.max()))
    if found.sizes["time"] < min(len(times), 2):
        raise error_at(("exact",), "its times are not those of the result")
    return found


def _stored_model(result: xr.Dataset) -> str:
    """The model that a sweep stores is the one from before any change, so it does not count."""
    return "" if "parameters" in result.attrs else str(result.attrs.get("model", ""))


def _solve_if_quick(result: xr.Dataset) -> xr.Dataset | None:
    from simcore.studies.exact import exact_if_quick  # Slow to load, and few plots need it.

    times = result["time"].to_numpy()
    if len(times) < _SMOOTH // 2:
        times = np.union1d(times, np.linspace(times.min(), times.max(), _SMOOTH))
    with time_limit(_SECONDS):  # Reading the model counts too.
        if (system := system_of_result(result)) is None:
            return None
        return exact_if_quick(system, xr.Dataset({}, {"time": times}, result.attrs), _SECONDS)
