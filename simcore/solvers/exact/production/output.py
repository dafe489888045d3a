"""The distribution of what a structure of independent modules passes, at any times."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from analytic.arguments import Floats
from analytic.capacity import CapacityTable
from analytic.effort import OutOfReach, check_time
from analytic.quadrature import graded_marks
from simcore.model.flow import is_series
from simcore.model.graph import Connection, Node, StandbyGroup, Vote
from simcore.solvers.exact.behaviour import Flow
from simcore.solvers.exact.decomposition import Decomposition

_MAX_CASES = 1_024
"""Of the joint states of what stands in several places, each of which is solved on its own."""
_SAME_INSTANT = 1e-10


class Output:
    """What the node ``top`` passes. Levels from ``most`` up are not told apart."""

    def __init__(
        self, decomposition: Decomposition, flows: Sequence[Flow], top: int, most: float
    ) -> None:
        modules, part = decomposition.below(top)
        self.flows, self._most = [flows[at] for at in modules], most
        self._gates = dict(enumerate(map(_without_repeats, part.gates), len(modules)))
        self._top, self._warm_up = part.top, part.warm_up
        uses = Counter(node for gate in self._gates.values() for node in gate.inputs)
        self._shared = sorted(node for node, count in uses.items() if count > 1)
        # Such a gate has no capacity in it, so it passes nothing or any amount.
        cases = (len(self.flows[n].levels) if n < len(modules) else 2 for n in self._shared)
        if math.prod(cases) > _MAX_CASES:
            raise OutOfReach(
                f"{len(self._shared)} components or blocks stand in several places, which makes "
                f"more than {_MAX_CASES:,} cases"
            )

    def at(self, times: Floats) -> CapacityTable:
        return self._table(times, None)

    def with_drift(self, times: Floats) -> CapacityTable:
        return self._table(times, lambda flow: flow.drift(times))

    def with_jumps(self, times: Floats) -> CapacityTable:
        """Its drift is that of the falls at these instants. No two modules may have one at once."""
        return self._table(times, lambda flow: jumps_at(flow, times))

    def marks(self, mission: float) -> Floats:
        """For an integral. They close in on time zero, unless the history starts well before it."""
        graded = graded_marks(mission, np.empty(0))
        inside = self.breakpoints[self.breakpoints < mission]
        return np.unique([0.0, *graded[graded > self._warm_up / 4], *inside, mission])

    @cached_property
    def breakpoints(self) -> Floats:
        return np.unique(np.concatenate([flow.breakpoints for flow in self.flows]))

    def _table(self, times: Floats, drift: Callable[[Flow], Floats] | None) -> CapacityTable:
        distinct = {
            key: CapacityTable.of(
                np.minimum(flow.levels, self._most),
                np.clip(flow.probabilities(times), 0, 1),
                drift(flow) if drift else None,
            )
            for key, flow in {id(flow): flow for flow in self.flows}.items()
        }
        tables = {node: distinct[id(flow)] for node, flow in enumerate(self.flows)}
        return self._given(tables, self._shared)

    def _given(self, known: dict[int, CapacityTable], shared: list[int]) -> CapacityTable:
        """Each level of the first shared node in turn, for which its uses are independent."""
        check_time()
        tables, waiting = dict(known), set(shared)
        for node, gate in self._gates.items():
            if node not in tables and all(n in tables and n not in waiting for n in gate.inputs):
                tables[node] = self._through(gate, [tables[item] for item in gate.inputs])
        if not shared:
            return tables[self._top]
        table, certain = tables[shared[0]], np.ones_like(tables[shared[0]].probabilities[:1])
        still = None if table.drift is None else 0 * certain
        cases = (CapacityTable(level, certain, still) for level in table.levels[:, None])
        return table.mixed([self._given(tables | {shared[0]: one}, shared[1:]) for one in cases])

    def _through(self, gate: Node, inputs: list[CapacityTable]) -> CapacityTable:
        if isinstance(gate, Connection):
            links = [(*ends, table) for ends, table in zip(gate.ends, inputs, strict=True)]
            links.sort(key=lambda link: (max(link[:2]), min(link[:2])))
            return CapacityTable.network(
                links, 0, gate.sink, directed=gate.directed, most=self._most
            )
        if isinstance(gate, StandbyGroup):
            # It is hot and its units are alike, so it does not matter which of them run.
            running = gate.need * max(table.levels[-1] for table in inputs)
            return CapacityTable.parallel(inputs, most=min(running, self._most))
        assert isinstance(gate, Vote), "a fault tree has no flow"
        if is_series(gate):
            return CapacityTable.series(inputs)
        return CapacityTable.parallel(inputs, need=len(inputs) - gate.failed + 1, most=self._most)


def jumps_at(flow: Flow, times: Floats) -> Floats:
    """What the falls at the instant of each time add to each level."""
    order = np.argsort(flow.jumps[0])
    instants, masses = flow.jumps[0][order], flow.jumps[1][:, order]
    first, last = np.searchsorted(instants, np.outer([1 - _SAME_INSTANT, 1 + _SAME_INSTANT], times))
    sums = np.zeros((len(flow.levels), len(times)))
    for at in np.flatnonzero(last > first):
        sums[:, at] = masses[:, first[at] : last[at]].sum(axis=1)
    return sums


def _without_repeats(gate: Node) -> Node:
    """A module that feeds one block at several inputs passes their joint flow, and only once."""
    if not isinstance(gate, Vote) or gate.failed not in (1, len(gate.inputs)):
        return gate
    inputs = tuple(dict.fromkeys(gate.inputs))
    return Vote(inputs, min(gate.failed, len(inputs)), gate.adds_up)
