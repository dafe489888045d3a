"""Every variable and dimension that a model's result can hold, each declared once.

Estimates, exact values, paired differences, precision targets, validation and tables all read
these declarations. A result holds its variables in this order.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from simcore.model.outage_causes import causes_in
from simcore.model.system import System, graph_of
from simcore.results import estimators as by
from simcore.results.intervals import STATS, Estimate, Floats, certain
from simcore.results.rows import rows_by_dimension

Listing = Literal["summary", "curves", "demand", "ranking", "comparison", "verdict", "sweep"]
"""Where only some variables are shown:

- summary: those that lead the table of the whole system.
- curves: the table over time.
- demand: all that is shown of a model with no mission, where the others repeat them.
- ranking: the keys by which components are sorted.
- comparison, sweep: the tables of ``compare`` and ``sweep``.
- verdict: those in which ``compare`` says that it cannot tell designs apart.
"""


@dataclass(frozen=True, eq=False)
class Quantity:
    """A unit, and a range that starts at zero."""

    unit: str
    """``{time}``, ``{flow}`` and ``{amount}`` stand for the model's units."""
    most: float = math.inf


PROBABILITY = Quantity("1", most=1.0)
"""Its errors are relative to the smaller of it and its complement."""
SHARE = Quantity("1", most=1.0)
COUNT = Quantity("1")
TIME = Quantity("{time}")
COST = Quantity("cost unit")
FLOW = Quantity("{flow}")
AMOUNT = Quantity("{amount}")


@dataclass(frozen=True)
class Dimension:
    long_name: str
    title: str = ""
    """The heading of its table in the report."""
    labels: Callable[[System], Sequence[str | float]] | None = None
    """None where the run gives them, and not the model."""
    is_largest_first: bool = False
    """Whether its table is sorted by value, and leaves out zeros."""


@dataclass(frozen=True)
class Variable:
    long_name: str
    quantity: Quantity
    estimator: by.Estimator | None
    """None if only exact methods give it."""
    dimension: str | None = None
    _: KW_ONLY
    is_over_time: bool = False
    """Whether it has ``time`` too, after its own dimension."""
    complement: str | None = None
    mean_of: str | None = None
    """The curve of which it is the mean over the mission."""
    is_acronym: bool = False
    needs_mission: bool = False
    holds_for_any_mission: bool = False
    listed: Mapping[Listing, int] = field(default_factory=dict)
    """Its position in each listing that has it."""

    @property
    def is_of_system(self) -> bool:
        """Whether it is one number at the mission's end."""
        return self.dimension in (None, "time")

    @property
    def dimensions(self) -> tuple[str, ...]:
        return (*filter(None, [self.dimension]), *["time"] * self.is_over_time, "stat")


def _labels_along(dimension: str) -> Callable[[System], list[str]]:
    return lambda system: list(rows_by_dimension(graph_of(system))[dimension])


DIMENSIONS = {
    "stat": Dimension("estimate, standard error and the ends of the interval", "", lambda _: STATS),
    "time": Dimension("time since the start"),
    "period": Dimension("period, counted from 1", "By period"),
    "phase": Dimension("phase, over all its passes", "By phase", lambda s: list(s.phases or ())),
    "block": Dimension("named block", "By block", _labels_along("block")),
    "component": Dimension("component", "By component", _labels_along("component")),
    "mode": Dimension("failure mode", "By failure mode", _labels_along("mode")),
    "tank": Dimension(
        "tank", "By tank", lambda system: [store.tank.name for store in graph_of(system).tanks]
    ),
    "level": Dimension(
        "share of the demand that is delivered, at least", "Time at each level of output"
    ),
    "crew": Dimension("crew", "By crew", lambda system: list(system.crews)),
    "pool": Dimension(
        "pool of spare parts", "By pool of spare parts", lambda system: list(system.spares)
    ),
    "cause": Dimension(
        "what the system is waiting for",
        "Down time, by what the system waits for",
        lambda system: list(causes_in(system)),
        is_largest_first=True,
    ),
    "kind": Dimension("kind of cost", "Cost, by kind", by.kinds_of_cost, is_largest_first=True),
    "quantile": Dimension(
        "share of histories at or below the value",
        "Good and bad missions: the share that stays at or below a value",
        lambda _: by.QUANTILES,
    ),
    "exceedance": Dimension(
        "share of histories at or above the value", labels=lambda _: by.EXCEEDANCES
    ),
}

VARIABLES = {
    "reliability": Variable(
        "probability of no system failure so far",
        PROBABILITY, by.Proportion("curve.first_failures", is_complement=True), "time",
        complement="unreliability",
        listed={"curves": 1, "demand": 1, "comparison": 2, "verdict": 2},
    ),
    "unreliability": Variable(
        "probability of a system failure so far",
        PROBABILITY, by.Proportion("curve.first_failures"), "time",
        complement="reliability", listed={"demand": 2},
    ),
    "availability": Variable(
        "probability of being up",
        PROBABILITY, by.Proportion("curve.went_down", is_complement=True), "time",
        complement="unavailability", listed={"summary": 3, "curves": 2, "demand": 3},
    ),
    "unavailability": Variable(
        "probability of being down",
        PROBABILITY, by.Proportion("curve.went_down"), "time",
        complement="availability", listed={"summary": 4, "demand": 4},
    ),
    "mean_availability": Variable(
        "share of the mission spent up",
        PROBABILITY, by.SplitOfMission("system.down", "system.up", is_complement=True),
        complement="mean_unavailability", mean_of="availability",
        listed={"summary": 1, "comparison": 1, "verdict": 1, "sweep": 1},
    ),
    "mean_unavailability": Variable(
        "share of the mission spent down",
        PROBABILITY, by.SplitOfMission("system.down", "system.up"),
        complement="mean_availability", mean_of="unavailability", listed={"summary": 2},
    ),
    "failures": Variable(
        "system failures in a mission",
        COUNT, by.MeanCount("system.failures"), listed={"comparison": 3, "sweep": 2},
    ),
    "mttf": Variable(
        "mean time to the first system failure",
        TIME, by.MeanLife("system.life"),
        is_acronym=True, holds_for_any_mission=True, listed={"comparison": 5},
    ),
    "mtbf": Variable(
        "up time for each system failure",
        TIME, by.TimeBetween("system.up", "system.failures"), is_acronym=True, needs_mission=True,
    ),
    "mdt": Variable(
        "down time for each system failure",
        TIME, by.MeanDuration("system.failed", "system.failures"),
        is_acronym=True, needs_mission=True, listed={"comparison": 4},
    ),
    "component_failures": Variable(
        "failures of the component in a mission",
        COUNT, by.MeanCount("components.failures by component"), "component", listed={"ranking": 4},
    ),
    "component_unavailability": Variable(
        "share of the mission spent failed",
        PROBABILITY,
        by.ComponentDownTime("components.down by component", "components.outage_time by component"),
        "component",
        listed={"ranking": 3, "demand": 5},
    ),
    "component_criticality": Variable(
        "share of system failures set off",
        SHARE, by.ShareOfEvents("components.outages by component", "system.failures"), "component",
        listed={"ranking": 2, "demand": 6},
    ),
    "component_outage_time": Variable(
        "system down time in the failures that it set off",
        TIME, by.MeanTime("components.outage_time by component"), "component",
        needs_mission=True, listed={"ranking": 1},
    ),
    "crew_utilisation": Variable(
        "share of the crew's time spent at work", SHARE, by.Utilisation("crews.busy"), "crew"
    ),
    "crew_wait": Variable(
        "mean wait of a job for the crew", TIME, by.MeanDuration("crews.wait", "crews.jobs"), "crew"
    ),
    "cost": Variable(
        "cost of a mission",
        COST, by.MeanCost("costs.whole"), listed={"comparison": 6, "verdict": 3, "sweep": 3},
    ),
    "cost_by_kind": Variable(
        "cost of a mission, of this kind", COST, by.MeanCost("costs", "kind"), "kind"
    ),
    "component_cost": Variable(
        "cost of the component's jobs",
        COST, by.MeanCost("component_costs by component", "component"), "component",
    ),
    "downtime_by_cause": Variable(
        "down time in a mission, of this cause",
        TIME, by.MeanTime("causes by cause"), "cause", needs_mission=True,
    ),
    "spare_use": Variable("parts taken in a mission", COUNT, by.MeanCount("pools.taken"), "pool"),
    "spare_stockouts": Variable(
        "demands on an empty shelf in a mission", COUNT, by.MeanCount("pools.stockouts"), "pool"
    ),
    "spare_wait": Variable(
        "mean wait for a part", TIME, by.MeanDuration("pools.wait", "pools.taken"), "pool"
    ),
    "cost_quantile": Variable("cost of a mission", COST, by.Quantiles("cost_spread"), "quantile"),
    "downtime_quantile": Variable(
        "down time in a mission",
        TIME, by.Quantiles("downtime_spread", is_within_mission=True), "quantile",
        needs_mission=True,
    ),
    "failures_quantile": Variable(
        "system failures in a mission", COUNT, by.Quantiles("failures_spread"), "quantile"
    ),
    "production_availability": Variable(
        "amount delivered over the amount demanded",
        PROBABILITY, by.Delivered("lost"),
        listed={"summary": -1, "demand": 0, "comparison": 0, "verdict": 0, "sweep": 0},
    ),
    "lost_production": Variable(
        "amount demanded and not delivered in a mission",
        AMOUNT, by.MeanLoss("lost"), needs_mission=True, listed={"summary": 0, "comparison": 0},
    ),
    "production_quantile": Variable(
        "production availability of a mission",
        SHARE, by.DeliveredQuantiles("lost_spread"), "quantile",
    ),
    "production_exceedance": Variable(
        "production availability that this share of missions reaches",
        SHARE, by.DeliveredQuantiles("lost_spread", by.EXCEEDANCES), "exceedance",
    ),
    "output": Variable(
        "mean output", FLOW, by.Output("shortfalls"), "time", listed={"curves": 3, "demand": 7}
    ),
    "tank_level": Variable(
        "mean level", AMOUNT, by.TankLevel("ullages"), "tank", is_over_time=True
    ),
    "output_share": Variable(
        "share of the mission spent in this band of output",
        SHARE, by.OutputBands("output_bands"), "level", listed={"demand": 8},
    ),
    "component_lost_production": Variable(
        "the component's share of the production lost",
        AMOUNT, by.MeanLoss("losses by component"), "component",
        needs_mission=True, listed={"ranking": 0},
    ),
    "lost_production_by_cause": Variable(
        "production lost in a mission, of this cause",
        AMOUNT, by.MeanLoss("losses_by_cause by cause"), "cause", needs_mission=True,
    ),
    "mode_failures": Variable(
        "failures in this mode in a mission",
        COUNT, by.MeanCount("components.failures by mode"), "mode",
    ),
    "mode_outage_time": Variable(
        "system down time in the failures that it set off",
        TIME, by.MeanTime("components.outage_time by mode"), "mode",
    ),
    "mode_lost_production": Variable(
        "the mode's share of the production lost", AMOUNT, by.MeanLoss("losses by mode"), "mode"
    ),
    "block_availability": Variable(
        "share of the mission that the block spent up",
        PROBABILITY, by.TimeUp("components.down by block"), "block", listed={"demand": 9},
    ),
    "block_outage_time": Variable(
        "system down time in the failures that its components set off",
        TIME, by.MeanTime("components.outage_time by block"), "block", needs_mission=True,
    ),
    "block_lost_production": Variable(
        "its components' share of the production lost",
        AMOUNT, by.MeanLoss("losses by block"), "block", needs_mission=True,
    ),
    "period_availability": Variable(
        "share of the period spent up", PROBABILITY, by.TimeUpInPeriod("periods.down"), "period"
    ),
    "period_production_availability": Variable(
        "amount delivered over the amount demanded, in the period",
        PROBABILITY, by.DeliveredInPeriod("period_losses"), "period",
    ),
    "period_failures": Variable(
        "system failures in the period", COUNT, by.MeanCount("periods.failures"), "period"
    ),
    "period_cost": Variable(
        "cost of the period", COST, by.MeanCost("period_costs", "period"), "period"
    ),
    "phase_availability": Variable(
        "share of the phase spent up", PROBABILITY, by.TimeUpInPhase("phases.down"), "phase"
    ),
    "phase_production_availability": Variable(
        "amount delivered over the amount demanded, in the phase",
        PROBABILITY, by.DeliveredInPhase("phase_losses"), "phase",
    ),
    "phase_failures": Variable(
        "system failures in the phase, in a mission",
        COUNT, by.MeanCount("phases.failures"), "phase",
    ),
    "long_run_availability": Variable(
        "share of an endless time spent up",
        PROBABILITY, None, complement="long_run_unavailability", holds_for_any_mission=True,
    ),
    "long_run_unavailability": Variable(
        "share of an endless time spent down",
        PROBABILITY, None, complement="long_run_availability", holds_for_any_mission=True,
    ),
}  # fmt: skip


def listed_in(listing: Listing) -> list[str]:
    names = [name for name, variable in VARIABLES.items() if listing in variable.listed]
    return sorted(names, key=lambda name: VARIABLES[name].listed[listing])


def is_probability(name: str) -> bool:
    return VARIABLES[name].quantity is PROBABILITY


def in_words(name: str) -> str:
    """Such as "mean availability" or "MTTF". The name need not be a declared one."""
    is_acronym = name in VARIABLES and VARIABLES[name].is_acronym
    return name.upper() if is_acronym else name.replace("_", " ")


def exact_estimate(
    name: str, system: System, values: Floats, labels: Sequence[str] | None
) -> Estimate:
    """Values with no error. With ``labels``, the entries that they leave out are NaN."""
    variable = VARIABLES[name]
    if labels and variable.dimension and (labels_of := DIMENSIONS[variable.dimension].labels):
        known = dict(zip(labels, values, strict=True))
        values = np.array([known.get(str(label), np.nan) for label in labels_of(system)])
    return certain(np.clip(values, 0, variable.quantity.most))


def assemble(estimates: Mapping[str, Estimate], system: System, **labels: ArrayLike) -> xr.Dataset:
    """A Dataset of these estimates. ``labels`` has the dimensions that the model does not give."""
    units = _units(system)
    arrays = {}
    for name, variable in VARIABLES.items():
        if name in estimates:
            attrs = {
                "long_name": variable.long_name,
                "units": variable.quantity.unit.format(**units),
            }
            arrays[name] = xr.Variable(variable.dimensions, estimates[name], attrs)
    used = {dimension for array in arrays.values() for dimension in array.dims}
    coordinates = {}
    for name, dimension in DIMENSIONS.items():
        if name in used:
            values = dimension.labels(system) if dimension.labels else labels[name]
            coordinates[name] = (name, np.asarray(values), {"long_name": dimension.long_name})
    if "time" in coordinates:
        coordinates["time"][2]["units"] = units["time"]
    return xr.Dataset(arrays, coordinates)


def _units(system: System) -> dict[str, str]:
    time, flow = system.time_unit or "time unit", system.flow_unit or "flow unit"
    amount = f"{flow}·{time}" if system.flow_unit and system.time_unit else "production unit"
    if flow.endswith(f"/{time}"):
        amount = flow.removesuffix(f"/{time}")
    return {"time": time, "flow": flow, "amount": amount}
