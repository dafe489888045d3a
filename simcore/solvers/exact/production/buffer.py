"""Two machines with a tank between them, once a warm-up has brought them to their long run."""

import math

from analytic.buffer import TwoMachineLine
from analytic.effort import OutOfReach
from simcore.model.features import features_of
from simcore.model.graph import Graph, Part
from simcore.model.production import Steps
from simcore.model.system import System, crew_sizes, graph_of
from simcore.solvers.exact.modules import Module
from simcore.solvers.exact.support import TWO_MACHINES
from simcore.solvers.exact.translation import rate_of
from simcore.solvers.exact.values import Method

METHOD = Method("closed form of two machines with a buffer", 1e-4)
_LEAST_LOSS = 1e-9
"""Of the demand. Under it, rounding errors would pass the tolerance."""


def lost_production(system: System, demand: Steps, mission: float) -> float:
    """The long-run loss, if the start changes that of the mission by less than the tolerance."""
    graph = graph_of(system)
    if use := TWO_MACHINES.first_declined(features_of(system)):
        raise OutOfReach(f"besides a tank, {use.in_the_model}")
    machines, tank = _machines(graph), graph.tanks[0].tank
    first, second = (part.component for part in machines)
    if tank.fill is not None or tank.draw is not None:
        raise OutOfReach(f"the tank {tank.name} has a 'fill' or a 'draw'")
    if crews := Module.of(graph, crew_sizes(system), ages_while_down=True).crews:
        raise OutOfReach(f"besides a tank, components wait for the crew {next(iter(crews))}")
    rates, repair_rates = (
        [rate_of(first.life), rate_of(second.life)],
        [rate_of(first.repair), rate_of(second.repair)],
    )
    if not all(0 < rate < math.inf for rate in (sum(rates), *repair_rates)):
        raise OutOfReach("with a tank, both machines need an exponential life and repair")
    speed = min(second.capacity or math.inf, demand.peak)
    line = TwoMachineLine(
        capacities=[first.capacity or math.inf, speed],
        rates=rates,
        repair_rates=repair_rates,
        volume=tank.volume,
        ages_while_idle=system.ages_while_system_down,
    )
    lost = (demand.peak - speed + line.loss()) * mission
    if lost < _LEAST_LOSS * demand.peak * mission:
        raise OutOfReach(f"with the tank, it loses less than {_LEAST_LOSS:g} of the demand")
    start = tank.volume if tank.start is None else tank.start
    before, by_the_end = (line.excess_loss(system.warm_up + time, start) for time in (0, mission))
    if (
        change := abs(by_the_end[0] - before[0]) + by_the_end[1] + before[1]
    ) > METHOD.tolerance * lost:
        raise OutOfReach(
            "with a tank only the long run has a closed form, a production availability of "
            f"{1 - lost / mission / demand.peak:.6g}. The start changes this mission's loss by "
            f"{change / lost:.2g} of it, and a 'warm_up' must bring that under {METHOD.tolerance:g}"
        )
    return lost


def _machines(graph: Graph) -> list[Part]:
    stages = [[] if stage is None else graph.below(stage) for stage in graph.stages]
    nodes = [[node for node in stage if node < len(graph.parts)] for stage in stages]
    if [*map(len, nodes)] != [1, 1] or nodes[0] == nodes[1]:
        raise OutOfReach(
            f"the model has the tank {graph.tanks[0].tank.name}, and the closed form is for one "
            "tank with one component on each side"
        )
    return [graph.parts[node] for (node,) in nodes]
