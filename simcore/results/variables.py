"""Every variable that a result can hold, declared once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from simcore.model.system import System, graph_of

STATS = ("value", "se", "low", "high")
KINDS_OF_COST = ("repair", "preventive", "inspection", "downtime")
QUANTILES = (0.05, 0.1, 0.5, 0.9, 0.95, 0.99)

Estimate = NDArray[np.float64]
"""An array whose last axis is the four stats."""


@dataclass(frozen=True)
class Variable:
    long_name: str
    dimension: str | None = None
    is_time: bool = False
    is_cost: bool = False

    def units(self, time_unit: str) -> str:
        return time_unit if self.is_time else "cost unit" if self.is_cost else "1"


VARIABLES = {
    "reliability": Variable("probability of no system failure so far", "time"),
    "unreliability": Variable("probability of a system failure so far", "time"),
    "availability": Variable("probability of being up", "time"),
    "unavailability": Variable("probability of being down", "time"),
    "mean_availability": Variable("share of the mission spent up"),
    "mean_unavailability": Variable("share of the mission spent down"),
    "failures": Variable("system failures in a mission"),
    "mttf": Variable("mean time to the first system failure", is_time=True),
    "mtbf": Variable("up time for each system failure", is_time=True),
    "mdt": Variable("down time for each system failure", is_time=True),
    "component_failures": Variable("failures of the component in a mission", "component"),
    "component_unavailability": Variable("share of the mission spent failed", "component"),
    "component_criticality": Variable("share of system failures set off", "component"),
    "component_outage_time": Variable(
        "system down time in the failures that it set off", "component", is_time=True
    ),
    "crew_utilisation": Variable("share of the crew's time spent at work", "crew"),
    "crew_wait": Variable("mean wait of a job for the crew", "crew", is_time=True),
    "cost": Variable("cost of a mission", is_cost=True),
    "cost_by_kind": Variable("cost of a mission, of this kind", "kind", is_cost=True),
    "component_cost": Variable("cost of the component's jobs", "component", is_cost=True),
    "downtime_by_cause": Variable("down time in a mission, of this cause", "cause", is_time=True),
    "spare_use": Variable("parts taken in a mission", "pool"),
    "spare_stockouts": Variable("demands on an empty shelf in a mission", "pool"),
    "spare_wait": Variable("mean wait for a part", "pool", is_time=True),
    "cost_quantile": Variable("cost of a mission", "quantile", is_cost=True),
    "downtime_quantile": Variable("down time in a mission", "quantile", is_time=True),
    "failures_quantile": Variable("system failures in a mission", "quantile"),
    "long_run_availability": Variable("share of an endless time spent up"),
    "long_run_unavailability": Variable("share of an endless time spent down"),
}

_DIMENSIONS = {
    "stat": "estimate, standard error and the ends of the interval",
    "time": "time since the start",
    "component": "component",
    "crew": "crew",
    "kind": "kind of cost",
    "cause": "what the system is waiting for",
    "pool": "pool of spare parts",
    "quantile": "share of histories at or below the value",
}


def at_the_end(estimate: Estimate) -> list[float]:
    """The four stats, at the last time if it is a curve."""
    return [float(stat) for stat in estimate.reshape(-1, estimate.shape[-1])[-1]]


def assemble(
    estimates: Mapping[str, Estimate],
    system: System,
    times: NDArray[np.float64],
    *,
    causes: Sequence[str] = (),
) -> xr.Dataset:
    """A Dataset of these estimates, in the order of the table, with units and long names."""
    unit = system.time_unit or "time unit"
    labels = {
        "time": times,
        "component": [part.name for part in graph_of(system).parts],
        "crew": list(system.crews),
        "pool": list(system.spares),
        "cause": causes,
        "kind": KINDS_OF_COST,
        "quantile": QUANTILES,
    }
    arrays = {}
    for name, variable in VARIABLES.items():
        if name in estimates:
            dimensions = (variable.dimension, "stat") if variable.dimension else ("stat",)
            attrs = {"long_name": variable.long_name, "units": variable.units(unit)}
            arrays[name] = xr.Variable(dimensions, estimates[name], attrs)
    used = {dimension for array in arrays.values() for dimension in array.dims}
    coordinates = {
        name: (name, np.asarray(values), {"long_name": _DIMENSIONS[name]})
        for name, values in {"stat": STATS, **labels}.items()
        if name in used
    }
    if "time" in coordinates:
        coordinates["time"][2]["units"] = unit
    return xr.Dataset(arrays, coordinates)
