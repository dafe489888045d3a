"""The exact answers of a model, as a Dataset."""

from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from analytic.effort import OUT_OF_TIME, time_limit
from simcore.model.errors import ModelError
from simcore.model.split_advice import advice_on_split
from simcore.model.system import System, graph_of
from simcore.results.provenance import provenance
from simcore.results.short_mission import notes_on_short_mission
from simcore.results.variables import assemble, exact_estimate
from simcore.running import options
from simcore.running.progress import exact_progress
from simcore.solvers.exact.method_choice import has_method
from simcore.solvers.exact.production.stepped_demand import BANDS
from simcore.solvers.exact.solver import solve


class NoExactMethod(ModelError):  # noqa: N818 - the model is sound
    """Mathematics has nothing for this model, though it can be simulated."""

    @property
    def cause(self) -> str:
        """The message, without its advice to simulate."""
        return str(self).partition(". Use simulate")[0]


class NoExactMethodInTime(NoExactMethod):
    """A time limit ended the search, so there may be a method after all."""


def exact(
    system: System,
    *,
    mission: float | str | None = None,
    times: int | ArrayLike | None = None,
    period: float | str | None = None,
) -> xr.Dataset:
    """The variables of ``simulate`` that have an exact method, and the long-run values.

    Args:
        system: A model from ``load``, or one built in Python.
        mission: The length of the mission, in place of the model's own. Like any time, it is a
            number in the model's ``time_unit``, or text with a unit, such as ``"20 y"``.
        times: The times at which curves are read. Give a number of evenly spaced points (101
            by default), or a list such as ``[100, "30 d", "1 y"]``.
        period: The length of the periods that get results of their own, such as ``"30 d"``. By
            default a year, if the mission lasts 2 to 100 years.

    Returns:
        A Dataset whose standard errors are zero. Each variable records its ``method`` and its
        relative ``tolerance``, and the notes say why any other is left out.

    Raises:
        ModelError: No variable has a method. The message names the feature that prevents it.

    Example:
        In the long run, the availability of one unit is MTBF / (MTBF + MTTR):

        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> result = simcore.exact(plant).sel(stat="value")
        >>> print(f"{result.long_run_availability:.6f}")
        0.990000
    """
    system = options.read_system(system, mission, times, period)
    length = options.read_mission(system, mission)
    grid = options.read_times(times, length, system.time_unit)
    ends = options.read_period(system, period, length)
    with exact_progress("exact"):
        solution = solve(system, length, grid, ends)
        advice = ""
        if "availability" not in solution.found and not graph_of(system).tanks:
            is_taken = partial(has_method, mission=length)
            advice = advice_on_split(system, is_taken, "the availability has an exact method")
    if not solution.found:
        cause = next(iter(solution.left_out)) + advice
        refusal = NoExactMethodInTime if OUT_OF_TIME in cause else NoExactMethod
        raise refusal(f"no exact method: {cause}. Use simulate (simcore run) for this model")
    estimates = {
        name: exact_estimate(name, system, value.values, value.labels)
        for name, value in solution.found.items()
    }
    result = assemble(estimates, system, time=grid, level=BANDS, period=1 + np.arange(len(ends)))
    for name, value in solution.found.items():
        result[name].attrs |= {"method": value.method, "tolerance": value.tolerance}
    notes = [*solution.notes(), *notes_on_short_mission(system, length, estimates)]
    if advice:
        notes[0] = f"{notes[0].removesuffix('.')}{advice}."
    result.attrs = provenance(system, length, notes)
    if "period" in result.dims:
        result.attrs["period"] = ends[0]
    result.attrs["methods"] = "\n".join(solution.methods())
    return result


def exact_within(system: System, result: xr.Dataset, seconds: float) -> xr.Dataset:
    """What ``exact`` finds in ``seconds`` at the result's mission and times."""
    mission, times = result.attrs["mission"] or None, result["time"].to_numpy()
    with time_limit(seconds):
        return exact(system, mission=mission, times=times, period=result.attrs.get("period"))


def exact_if_quick(system: System, result: xr.Dataset, seconds: float) -> xr.Dataset | None:
    try:
        return exact_within(system, result, seconds)
    except ModelError:
        return None
