"""What outages cost a sample, as the checks read it: down time and, with production, the loss."""

from dataclasses import dataclass

import numpy as np

from simcore.model.outage_causes import DEMAND
from simcore.model.system import System, demand_of, graph_of
from simcore.results.intervals import Floats, Moments
from simcore.results.outage_laws import OutageLaws
from simcore.results.rough_effects import Effects, Outages, Shortfalls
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
    """The down time or amount that a history has from a demand above the design, on average."""
    outages: Floats
    """The number of outages that each part's total rests on."""
    effects: Effects


def harms_of(system: System, mission: float, totals: Totals) -> list[Harm]:
    """The down time comes first."""
    tally, graph, demand = totals.tally, graph_of(system), demand_of(system)
    outages, times = (tally.components.array[name]["total"] for name in ("outages", "outage_time"))
    longest = float(tally.downtime_spread.array["most"].max())
    if demand is None:
        return [Harm(_DOWN, 1.0, longest / mission, times / mission, 0.0, outages, Outages(graph))]
    laws, floor = OutageLaws(system, mission), tally.causes[DEMAND].total / totals.histories
    effects = Shortfalls(graph, laws, demand, is_amount=False)
    down = Harm(_DOWN, 1.0, (longest - floor) / mission, times / mission, floor, outages, effects)
    if not (demanded := demand.amount_until(mission)):
        return [down]
    losses = tally.losses.array[: len(graph.parts)]
    floor = tally.losses_by_cause[DEMAND].total / totals.histories
    lost = Harm(
        variable="lost_production",
        unit=demanded,
        most_seen=(tally.lost_spread.array["most"].max() - floor) / demanded,
        of_parts=losses["total"] / demanded,
        floor=floor,
        # A failure in a shortfall that is under way adds to the loss, and begins no outage.
        outages=np.maximum(outages, histories_with(losses)),
        effects=Shortfalls(graph, laws, demand, is_amount=True),
    )
    return [down, lost]


def histories_with(sums: Moments) -> Floats:
    """At least so many histories had a value above zero."""
    squares = np.where(sums["squares"] > 0, sums["squares"], 1.0)
    return np.asarray(np.round(sums["total"] ** 2 / squares))
