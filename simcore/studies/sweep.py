"""One model over a grid of values."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from simcore.compiler.jit import seldom_collected
from simcore.formats.demand_file import changed_with_files
from simcore.formats.model_file import as_label
from simcore.model import limits
from simcore.model.changes import read_path, value_at
from simcore.model.errors import ModelError, Problem, warn_of
from simcore.model.scalars import describe, is_number
from simcore.model.system import System, with_time_unit
from simcore.model.units import as_number, converting, has_unit
from simcore.model.value import Value, in_time_unit
from simcore.results.designs import stacked
from simcore.results.findings import Findings
from simcore.results.provenance import provenance
from simcore.results.trust import warn_if_untrusted
from simcore.running import options
from simcore.running.designs import run_designs
from simcore.running.request import Request

if TYPE_CHECKING:
    from distributed import Client


def sweep(
    system: System,
    parameters: Mapping[str, Iterable[Any]],
    *,
    mission: float | str | None = None,
    histories: int = 100_000,
    seed: int | None = None,
    threads: int | None = None,
    times: int | ArrayLike | None = None,
    period: float | str | None = None,
    confidence: float = 0.95,
    until_failure: bool = False,
    client: "Client | None" = None,
) -> xr.Dataset:
    """Simulate every combination of some values of a model, with common random numbers.

    Args:
        system: The model to vary.
        parameters: For each path, such as ``crews.mechanics``, the values to try.

    The other arguments are those of ``simulate``; ``histories`` is for each combination.

    Returns:
        The variables of ``simulate``, with one more dimension for each path, named by that path.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its ``partial`` has the combinations that had finished, and
            NaN for the others.

    Example:
        The availability is close to 990 / (990 + MTTR):

        >>> pump = simcore.Component(mtbf="990 h", mttr="10 h")
        >>> plant = simcore.System(components={"Pump": pump}, structure="Pump", mission="1 y")
        >>> grid = simcore.sweep(plant, {"components.Pump.mttr": [10, 110]}, seed=1)
        >>> grid.mean_availability.sel(stat="value").values.round(2).tolist()
        [0.99, 0.9]
    """
    base, grid = options.read_system(system, mission, times, period), _read_grid(parameters)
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
    )
    if mission is not None and "mission" in grid:
        raise ModelError("the mission is both swept and given. Leave out one of the two")
    # Designs make many objects and little garbage. Looking for it took a fifth of a sweep.
    with seldom_collected(200_000):
        result = _swept(system, base, grid, request)
    return warn_if_untrusted(result)


def _swept(
    system: System, base: System, grid: Mapping[str, list[Any]], request: Request
) -> xr.Dataset:
    """``base`` is the system as it is for the request's mission."""
    # All are built first, so that a bad value is refused before any time is spent.
    variants, warnings = [], list[Problem]()
    times = request.mission, request.times, request.period
    for point in product(*grid.values()):
        variant, on_demand = changed_with_files(system, dict(zip(grid, point, strict=True)))
        variants.append(options.read_system(variant, *times))
        warnings += on_demand
    warn_of(list(dict.fromkeys(warnings)), stacklevel=3)
    if len(units := {variant.time_unit for variant in variants}) > 1 and None in units:
        variants = list(map(with_time_unit, variants))
    labels = {path: _labels(path, _converted(grid[path], path, variants[0])) for path in grid}
    names = [
        ", ".join(f"{path}={label}" for path, label in zip(grid, point, strict=True))
        for point in product(*labels.values())
    ]
    missions = [options.read_mission(variant, request.mission) for variant in variants]
    for length in dict.fromkeys(missions):
        options.read_times(request.times, length, base.time_unit)
    unchanged = provenance(base, None, ())
    attrs = {"name": unchanged["name"], "model": unchanged["model"], "parameters": "\n".join(grid)}
    designs = dict(zip(names, variants, strict=True))

    def joined(results: Mapping[str, Findings]) -> xr.Dataset:
        return _with_missions(stacked(results, labels), labels, missions).assign_attrs(attrs)

    return run_designs(designs, request, joined)


def _with_missions(
    result: xr.Dataset, labels: Mapping[str, list[Any]], missions: list[float | None]
) -> xr.Dataset:
    """The default mission of a phased model moves with the durations of its phases."""
    if "mission" in labels or len(set(missions)) == 1:
        return result
    lengths = np.reshape([one or 0.0 for one in missions], [*map(len, labels.values())])
    note = (
        f"The mission differs between the choices, from {lengths.min():g} to {lengths.max():g}, "
        "since it is one pass through the phases. Pass mission= (--mission) to fix it."
    )
    notes = "\n".join([note, *result.attrs["notes"].splitlines()])
    return result.assign_coords(mission=(list(labels), lengths)).assign_attrs(notes=notes)


def _read_grid(parameters: object) -> dict[str, list[Any]]:
    if not isinstance(parameters, Mapping) or not parameters:
        raise ModelError(
            f"expected a mapping of paths to lists of values, got {describe(parameters)}"
        )
    grid = {}
    for path, values in parameters.items():
        read_path(path)
        if isinstance(values, str | Mapping | Value) or not isinstance(values, Iterable):
            raise ModelError(f"{path}: expected a list of values, got {describe(values)}")
        grid[path] = [value.item() if isinstance(value, np.generic) else value for value in values]
        if not grid[path]:
            raise ModelError(f"{path}: the list of values is empty")
    if (size := math.prod(map(len, grid.values()))) > limits.SWEEP_POINTS:
        raise ModelError(f"{size:,} combinations, and the limit is {limits.SWEEP_POINTS:,}")
    return grid


def _converted(values: list[Any], path: str, variant: System) -> list[Any]:
    """With times and rates in the model's unit, so that they make an axis."""
    are_amounts = all(is_number(value) or has_unit(value) for value in values)
    if are_amounts and not isinstance(value_at(variant, read_path(path)), str):  # no name, as 1A is
        return [as_number(one, variant.time_unit) if has_unit(one) else one for one in values]
    with converting(variant.time_unit):
        return list(map(in_time_unit, values))


def _labels(path: str, values: list[Any]) -> list[Any]:
    """Numbers as they are, and anything else as a model file has it."""
    labels: list[Any] = list(map(as_label, values))
    if all(map(is_number, values)):
        are_whole = all(float(value).is_integer() and abs(value) < 2**53 for value in values)
        labels = [int(value) if are_whole else float(value) for value in values]
    if len(set(labels)) < len(labels):
        raise ModelError(f"{path}: a value is listed twice")
    return labels
