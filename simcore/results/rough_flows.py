"""A rough law of the flow through every gate, as if its inputs were independent.

This is ``rough_unavailability`` for a model with production. Probabilities may again be numbers or
arrays, real or complex.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from simcore.model.flow import flow_through, is_series
from simcore.model.graph import Connection, Graph, SharedLoad, StandbyGroup, Vote
from simcore.results.rough_unavailability import orders_of_failure, under_load

Flows = Mapping[float, Any]
"""The probability of each level of flow."""

_MOST_LEVELS = 48
_MOST_TERMS = 1000
_MOST_STATES = 300


def of_nodes(
    graph: Graph, parts: Mapping[int, Flows], nodes: Iterable[int], peak: float
) -> dict[int, Flows]:
    """``nodes`` has the inputs of each of its gates. A limited flow counts up to the ``peak``."""
    found = dict(parts)
    for node in sorted(nodes):
        if (gate := graph.gate(node)) is None:
            continue
        inputs = [found[below] for below in gate.inputs]
        if isinstance(gate, StandbyGroup):
            switch = 0.0 if gate.switch is None else found[gate.switch].get(0.0, 0.0)
            found[node] = _of_group(gate, inputs, 1 - gate.switch_success * (1 - switch), peak)
        elif isinstance(gate, Connection):
            found[node] = _of_network(gate, inputs)
        elif isinstance(gate, SharedLoad):
            found[node] = _of_shared_load(gate, inputs, peak)
        elif is_series(gate):
            found[node] = least(inputs)
        else:
            assert isinstance(gate, Vote)
            found[node] = _of_vote(gate, inputs, peak)
    return found


def least(inputs: Sequence[Flows]) -> Flows:
    lowest = inputs[0]
    for flows in inputs[1:]:
        joined: defaultdict[float, Any] = defaultdict(float)
        for level, probability in lowest.items():
            for other, share in flows.items():
                joined[min(level, other)] += probability * share
        lowest = _coarse(joined)
    return lowest


def _of_vote(gate: Vote | SharedLoad, inputs: Sequence[Flows], peak: float) -> Flows:
    need = len(inputs) - gate.failed + 1
    if len(inputs) * need > _MOST_TERMS:
        return {flow_through(gate, [max(flows) for flows in inputs]): 1.0}
    *short, enough = _sums_by_count(inputs, need, peak, adds_spares=True)
    return _mixed((1.0, enough), *((sum(flows.values()), {0.0: 1.0}) for flows in short))


def _of_shared_load(gate: SharedLoad, inputs: Sequence[Flows], peak: float) -> Flows:
    """The load is taken to add only to the stops of the whole block."""
    flows = _of_vote(gate, inputs, peak)
    more = under_load(gate, [one.get(0.0, 0.0) for one in inputs]) - flows.get(0.0, 0.0)
    return _mixed((1.0, flows), (more, {0.0: 1.0}), (-more, {max(flows): 1.0}))


def _of_group(group: StandbyGroup, inputs: Sequence[Flows], stuck: Any, peak: float) -> Flows:
    design = {flow_through(group, [max(flows) for flows in inputs]): 1.0}
    if len(inputs) * group.need > _MOST_TERMS:
        return design
    shares: list[tuple[Any, Flows]] = []
    for share, units, orders in (
        (1 - stuck, inputs, orders_of_failure(group)),
        (stuck, inputs[: group.need], 1),
    ):
        *counts, enough = _sums_by_count(units, group.need, peak, adds_spares=False)
        shares.append((share, enough))
        for short in counts:
            for level, probability in short.items():
                shares.append((share * probability / orders, {level if level < math.inf else 0: 1}))
                shares.append((share * probability * (1 - 1 / orders), design))
    return _mixed(*shares)


def _sums_by_count(
    inputs: Sequence[Flows], need: int, peak: float, *, adds_spares: bool
) -> list[Flows]:
    """The sum of the flows, for each number of inputs that pass something, up to ``need``."""
    sums: list[Flows] = [{0.0: 1.0}, *({} for _ in range(need))]
    for flows in inputs:
        added: list[defaultdict[float, Any]] = [defaultdict(float) for _ in sums]
        for count, so_far in enumerate(sums):
            for more, share in flows.items() if count < need or adds_spares else [(0.0, 1.0)]:
                into = added[min(count + (more > 0), need)]
                for level, probability in so_far.items():
                    total = level + more
                    into[peak if peak < total < math.inf else total] += probability * share
        sums = [_coarse(flows) for flows in added]
    return sums


def _of_network(network: Connection, inputs: Sequence[Flows]) -> Flows:
    """More than two links below their best at once are taken to lose nothing."""
    levels = tuple(tuple(sorted(flows, reverse=True)) for flows in inputs)
    best, states = _losing_states(network, levels)
    table = [flows[level] for flows, own in zip(inputs, levels, strict=True) for level in own]
    probabilities = np.array(np.broadcast_arrays(*table))
    lower = {flow: probabilities[rows].prod(axis=1).sum(axis=0) for flow, rows in states.items()}
    return _coarse({best: 1 - sum(lower.values()), **lower})


@lru_cache(maxsize=64)
def _losing_states(
    network: Connection, levels: tuple[tuple[float, ...], ...]
) -> tuple[float, dict[float, np.ndarray]]:
    """The best flow, and for each lower one its states: each link's place among all levels."""
    flat = [level for own in levels for level in own]
    starts = np.cumsum([0, *map(len, levels)]).tolist()
    best = flow_through(network, [own[0] for own in levels])
    drops = [(n, at) for n in range(len(levels)) for at in range(starts[n] + 1, starts[n + 1])]
    states = defaultdict(list)
    for size in (size for size in (1, 2) if math.comb(len(drops), size) <= _MOST_STATES):
        for lowered in map(dict, combinations(drops, size)):
            state = [lowered.get(link, first) for link, first in enumerate(starts[:-1])]
            flow = flow_through(network, [flat[at] for at in state])
            if len(lowered) == size and flow < best:
                states[flow].append(state)
    return best, {flow: np.array(rows) for flow, rows in states.items()}


def _mixed(*shares: tuple[Any, Flows]) -> Flows:
    mixed: defaultdict[float, Any] = defaultdict(float)
    for share, flows in shares:
        for level, probability in flows.items():
            mixed[level] += share * probability
    return mixed


def _coarse(flows: Flows) -> Flows:
    """Too many levels are shared out among evenly spaced ones, which keeps the mean flow."""
    if len(flows) <= _MOST_LEVELS:
        return flows
    limited = [level for level in flows if 0 < level < math.inf]
    grid = np.linspace(min(limited), max(limited), _MOST_LEVELS - 2).tolist()
    coarse = defaultdict(float, {level: flows[level] for level in (0, math.inf) if level in flows})
    for level, place in zip(limited, np.interp(limited, grid, range(len(grid))), strict=True):
        below = min(int(place), len(grid) - 2)
        coarse[grid[below]] += flows[level] * (below + 1 - place)
        coarse[grid[below + 1]] += flows[level] * (place - below)
    return coarse
