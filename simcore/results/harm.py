"""What outages cost a sample, as the checks read it: down time and, with production, the loss."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.model.outage_causes import DEMAND
from simcore.model.phases import starts_of, time_in_phases
from simcore.model.production import Steps
from simcore.model.system import System, demand_of, graph_of
from simcore.results.intervals import Floats, Moments
from simcore.results.outage_laws import OutageLaws
from simcore.results.rough_effects import Effects, Outages, Phased, Shortfalls
from simcore.solvers.totals import Totals

_DOWN = "mean_unavailability"


@dataclass(frozen=True)
class Harm:
    variable: str
    unit: float
    """The variable's value if the system stops for the whole mission. The next two are shares."""
    most_seen: float
    """The most in one history, above the floor."""
    of_parts: Floats
    """The total that is put down to each part."""
    floor: float
    """The down time or amount that a history has from shutdowns, or a demand above the design."""
    outages: Floats
    """The number of outages that each part's total rests on."""
    effects: Effects


def harms_of(system: System, mission: float, totals: Totals) -> list[Harm]:
    """The down time comes first."""
    tally, graph, demand = totals.tally, graph_of(system), demand_of(system)
    outages, times = (tally.components.array[name]["total"] for name in ("outages", "outage_time"))
    longest = float(tally.downtime_spread.array["most"].max())
    floor = least_seen(tally.downtime_spread.array) if graph.shutdowns else 0.0
    if demand is not None:
        floor = max(floor, tally.causes[DEMAND].total / totals.histories)
    effects = _effects(system, mission, is_amount=False)
    down = Harm(_DOWN, 1.0, (longest - floor) / mission, times / mission, floor, outages, effects)
    if demand is None or not (demanded := demand.amount_until(mission)):
        return [down]
    losses = tally.losses.array[: len(graph.parts)]
    floor = least_seen(tally.lost_spread.array) if graph.shutdowns else 0.0
    floor = max(floor, tally.losses_by_cause[DEMAND].total / totals.histories)
    lost = Harm(
        variable="lost_production",
        unit=demanded,
        most_seen=(tally.lost_spread.array["most"].max() - floor) / demanded,
        of_parts=losses["total"] / demanded,
        floor=floor,
        # A failure in a shortfall that is under way adds to the loss, and begins no outage.
        outages=np.maximum(outages, histories_with(losses)),
        effects=_effects(system, mission, is_amount=True),
    )
    return [down, lost]


def least_seen(histogram: NDArray[Any]) -> float:
    return float(histogram["least"].min())


def _effects(system: System, mission: float, *, is_amount: bool) -> Effects:
    graph, laws = graph_of(system), OutageLaws(system, mission)

    def of(tops: tuple[int, ...], demand: Steps | None, span: float) -> Effects:
        if demand is None:
            return Outages(graph, tops)
        return Shortfalls(graph, tops, laws, demand, span, is_amount)

    if not graph.phases:
        return of((graph.top,), demand_of(system), mission)
    weights: defaultdict[tuple[tuple[int, ...], Steps | None, float], float] = defaultdict(float)
    demands = _demands_in_phases(system, mission)
    for one, time, (demand, span) in zip(
        graph.phases,
        time_in_phases((one.phase for one in graph.phases), mission),
        demands,
        strict=True,
    ):
        mean = demand.amount_until(span) / span if demand else 1.0
        if time and mean:  # Nothing is lost while nothing is asked for.
            weights[one.nodes, demand, span] += time * (mean if is_amount else 1.0)
    whole = sum(weights.values()) if is_amount else mission
    phases = tuple((weight / whole, of(*key)) for key, weight in weights.items())
    return Phased(graph, (graph.top,), phases)


def _demands_in_phases(system: System, mission: float) -> list[tuple[Steps | None, float]]:
    """Each with the time over which it is read."""
    demand, phases = demand_of(system), list((system.phases or {}).values())
    if demand is None or (system.demand and all(one.demand is None for one in phases)):
        return [(demand, mission)] * len(phases)
    starts, found = starts_of(phases), list[tuple[Steps | None, float]]()
    for phase, first in zip(phases, demand.at(starts[:-1], math.inf), strict=True):
        own = Steps.of(first if phase.demand is None else phase.demand)
        found.append((own, mission if own.is_constant else phase.duration))
    return found


def histories_with(sums: Moments) -> Floats:
    """At least so many histories had a value above zero."""
    squares = np.where(sums["squares"] > 0, sums["squares"], 1.0)
    return np.asarray(np.round(sums["total"] ** 2 / squares))
