"""How much of a part's outage the tanks after it and the reserves around it hide, roughly."""

import math
from typing import NamedTuple

import numpy as np

from simcore.model.alike_graphs import cached_by_structure
from simcore.model.graph import Graph, Reserve, depends_on
from simcore.model.system import System, demand_of, graph_of
from simcore.solvers.totals import Totals


class Cover(NamedTuple):
    """Tanks are taken as either full or empty, which errs on the side of less cover."""

    probability: float
    """That they are full, from the mean levels that the sample saw."""
    time: float
    """For which full ones make up for the part, as a share of the mission."""


NO_COVER = Cover(0.0, 0.0)


def covers_of(system: System, mission: float, totals: Totals) -> dict[int, Cover]:
    """For each part that has a tank after it, or stands in a ride-through."""
    covers = _by_tanks(system, mission, totals)
    for node, (full, time) in _by_reserves(graph_of(system), mission, totals).items():
        tanks = covers.get(node, NO_COVER)
        covers[node] = Cover(full, time + tanks.probability * tanks.time)
    return covers


def _by_reserves(graph: Graph, mission: float, totals: Totals) -> dict[int, Cover]:
    """Nested reserves add up, and a part that stands in several places has its least cover."""
    if not any(isinstance(gate, Reserve) for gate in graph.gates):
        return {}
    failures = totals.tally.components.array["failures"]["total"] / totals.histories
    covers = {graph.top: Cover(1.0, 0.0)}
    for node, gate in reversed(list(graph.numbered_gates())):
        if (cover := covers.get(node)) is None:
            continue
        if isinstance(gate, Reserve):
            stops = sum(failures[part] for part in graph.below(node) if part < len(failures))
            full = math.exp(-stops * gate.recharge / mission)
            cover = Cover(cover.probability * full, cover.time + gate.time / mission)
        for below in depends_on(gate):
            covers[below] = min(covers.get(below, cover), cover, key=math.prod)
    for one in graph.triggers:
        covers[one.node] = min((covers.get(node, NO_COVER) for node in one.fails), key=math.prod)
    return {node: one for node, one in covers.items() if node < len(failures) and one.time}


def _by_tanks(system: System, mission: float, totals: Totals) -> dict[int, Cover]:
    graph, demand = graph_of(system), demand_of(system)
    if demand is None or not graph.tanks:
        return {}
    tanks = [store.tank for store in graph.tanks]
    volumes = np.array([tank.volume for tank in tanks])
    draws = np.array([np.inf if tank.draw is None else tank.draw for tank in tanks])
    # The level at time zero is mostly just the start that the model gives.
    room = totals.tally.ullages.array["total"].reshape(len(tanks), -1)[:, 1:].mean(axis=1)
    levels = volumes - room / totals.histories
    covers = {}
    for node, stage in _last_stages(graph).items():
        drop = min(graph.parts[node].component.capacity or np.inf, demand.peak)
        helps = (np.arange(len(tanks)) >= stage) & (draws >= drop)
        if volume := float(volumes[helps].sum()):
            covers[node] = Cover(float(levels[helps].sum()) / volume, volume / drop / mission)
    return covers


@cached_by_structure
def _last_stages(graph: Graph) -> dict[int, int]:
    """The number of the last stage that each part is in, or that it strikes."""
    stages = {
        node: number
        for number, stage in enumerate(graph.stages)
        if stage is not None
        for node in graph.below(stage)
        if node < len(graph.parts)
    }
    return stages | {one.node: max(stages.get(n, 0) for n in one.fails) for one in graph.triggers}
