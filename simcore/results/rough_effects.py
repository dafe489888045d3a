"""What the outages of parts do to the system, roughly: as logic, or as flow against a demand."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from simcore.model.alike_graphs import cached_by_structure
from simcore.model.flow import design_flows, is_series
from simcore.model.graph import Graph
from simcore.model.production import MET, Steps
from simcore.results import rough_flows
from simcore.results import rough_unavailability as rough
from simcore.results.intervals import Floats
from simcore.results.outage_laws import OutageLaws
from simcore.results.rough_flows import Flows

_NO_PARTS = np.empty(0, int)


@dataclass(frozen=True)
class Effects(ABC):
    """An effect is a share of the mission or of the amount demanded, in one history."""

    graph: Graph
    tops: tuple[int, ...]
    """The nodes that must all work: the graph's top, or those of one phase."""

    @property
    def blocks(self) -> Mapping[int, np.ndarray]:
        """The gates that are in series with the rest, and the parts below each."""
        return {at: parts for at, parts in _in_series(self.graph, self.tops).items() if len(parts)}

    @property
    def alone_in_a_phase(self) -> set[int]:
        """The parts that some phase has in series, so that no block accounts for all they do."""
        return set()

    @abstractmethod
    def of_blocks(
        self, blocks: Collection[int], down: Floats, failures: Floats
    ) -> dict[int, tuple[float, float]]:
        """Each one's effect if it stood alone, and the number of its outages."""

    @abstractmethod
    def of_system(self, cases: Floats) -> Any:
        """For each column of the parts' unavailabilities."""


class Outages(Effects):
    """The down time of a system that is only up or down."""

    def of_blocks(
        self, blocks: Collection[int], down: Floats, failures: Floats
    ) -> dict[int, tuple[float, float]]:
        parts = (down + rough.STEP * failures).tolist()
        nodes = rough.of_nodes(self.graph, parts, self.graph.below(*blocks))
        return {node: (nodes[node].real, nodes[node].imag / rough.STEP.imag) for node in blocks}

    def of_system(self, cases: Floats) -> Any:
        (top,) = self.tops
        return rough.of_nodes(self.graph, list(cases), self.graph.below(top))[top]


@dataclass(frozen=True)
class Phased(Effects):
    """The effects in each phase, weighted by its share of the mission or of the demand."""

    phases: tuple[tuple[float, Effects], ...]

    @property
    def blocks(self) -> Mapping[int, np.ndarray]:
        return {node: parts for _, one in self.phases for node, parts in one.blocks.items()}

    @property
    def alone_in_a_phase(self) -> set[int]:
        nodes = {node for _, one in self.phases for node in _in_series(self.graph, one.tops)}
        return nodes - self.blocks.keys()

    def of_blocks(
        self, blocks: Collection[int], down: Floats, failures: Floats
    ) -> dict[int, tuple[float, float]]:
        found = {node: np.zeros(2) for node in blocks}
        for share, one in self.phases:
            for node, own in one.of_blocks(one.blocks.keys() & blocks, down, failures).items():
                found[node] += share * np.array(own)
        return {node: (effect, outages) for node, (effect, outages) in found.items()}

    def of_system(self, cases: Floats) -> Any:
        return sum(share * one.of_system(cases) for share, one in self.phases)


@dataclass(frozen=True)
class Shortfalls(Effects):
    """The time for which the output is short of the demand, or else the amount that is lost.

    Tanks are left out, and so is the demand above the design, which no failure causes.
    """

    laws: OutageLaws
    demand: Steps
    span: float
    """The time over which the demand is read."""
    is_amount: bool

    def of_blocks(
        self, blocks: Collection[int], down: Floats, failures: Floats
    ) -> dict[int, tuple[float, float]]:
        flows = self._flows(blocks, down.tolist(), (rough.STEP * failures).tolist())
        found = {}
        for node in blocks:
            short = self._mean(flows[node], self._time_below_design)
            found[node] = self._effect(flows[node]).real, short.imag / rough.STEP.imag
        return found

    def of_system(self, cases: Floats) -> Any:
        # Most parts are the same in every case, and a number is much quicker than an array.
        is_same = (cases == cases[:, :1]).all(axis=1)
        down = [float(row[0]) if same else row for row, same in zip(cases, is_same, strict=True)]
        flows = self._flows(self.tops, down, [0.0] * len(down))
        return self._effect(rough_flows.least([flows[top] for top in self.tops]))

    def _flows(self, tops: Collection[int], down: list[Any], steps: list[Any]) -> dict[int, Flows]:
        nodes = self.graph.below(*tops)
        parts = {at: self._of_part(at, down[at], steps[at]) for at in nodes if at < len(down)}
        return rough_flows.of_nodes(self.graph, parts, nodes, self.demand.peak)

    def _of_part(self, node: int, down: Any, step: Any) -> Flows:
        """Each failure reaches the lowest of its levels once, so that one takes the ``step``."""
        part, design = self.graph.parts[node], design_flows(self.graph)[node]
        flows = {design: 1 - down - step}
        in_repair = 1.0
        if part.output != part.output_in_repair:
            in_repair = self.laws.share_in_repair(node)
        for output, share in (part.output, 1 - in_repair), (part.output_in_repair, in_repair):
            if share:
                level = output and output * design
                flows[level] = flows.get(level, 0.0) + down * share
        flows[min(flows)] += step
        return flows

    def _effect(self, flows: Flows) -> Any:
        return self._mean(flows, self._amount_lost if self.is_amount else self._time_short)

    def _mean(self, flows: Flows, measure: Callable[[Floats], Floats]) -> Any:
        sizes = measure(np.minimum(list(flows), self._design)).tolist()
        return sum(size * share for size, share in zip(sizes, flows.values(), strict=True))

    def _time_short(self, levels: Floats) -> Floats:
        if self.graph.tanks:  # They can meet peaks above the design, so those are at stake too.
            return self._time_below_design(levels)
        return self._curve.time_above(levels) - self._curve.time_above(self._design)

    def _time_below_design(self, levels: Floats) -> Floats:
        return self._curve.time_above(levels) * (levels < MET * self._design)

    def _amount_lost(self, levels: Floats) -> Floats:
        return self._curve.amount_above(levels) - self._curve.amount_above(self._design)

    @cached_property
    def _design(self) -> float:
        return min(*(design_flows(self.graph)[top] for top in self.tops), self.demand.peak)

    @cached_property
    def _curve(self) -> "_DurationCurve":
        return _duration_curve(self.demand, self.span)


@dataclass(frozen=True)
class _DurationCurve:
    """The demand's values in rising order, and the time and amount at each or above, as shares."""

    values: Floats
    times: Floats
    amounts: Floats
    mean: float

    def time_above(self, levels: Floats | float) -> Floats:
        return np.asarray(self.times[np.searchsorted(self.values * MET, levels, "right")])

    def amount_above(self, levels: Floats | float) -> Floats:
        first = np.searchsorted(self.values, levels, "right")
        return np.asarray(self.amounts[first] - self.times[first] * levels) / self.mean


@lru_cache(maxsize=8)
def _duration_curve(demand: Steps, mission: float) -> _DurationCurve:
    cycles, rest = divmod(mission, demand.cycle)
    edges, order = np.append(demand.starts, demand.cycle), np.argsort(demand.values)
    lengths = np.diff(np.minimum(edges, rest)) + (cycles * np.diff(edges) if cycles else 0.0)
    values, shares = np.array(demand.values)[order], lengths[order] / mission
    times, amounts = (np.append(np.cumsum(x[::-1])[::-1], 0.0) for x in (shares, shares * values))
    return _DurationCurve(values, times, amounts, amounts[0] or 1.0)


def _in_series(graph: Graph, tops: tuple[int, ...]) -> dict[int, np.ndarray]:
    """Each node in series with the rest, and the parts below it.

    An n of n that adds its flows up is a block, since no item meets the demand alone.
    """
    if tops not in (known := _series_by_tops(graph)):
        reached, unvisited, known[tops] = set(tops), list(tops), {}
        while unvisited:
            if (gate := graph.gate(node := unvisited.pop())) and is_series(gate):
                unvisited += set(gate.inputs) - reached
                reached.update(gate.inputs)
            elif gate:
                parts = (below for below in graph.below(node) if below < len(graph.parts))
                known[tops][node] = np.array(sorted(parts))
            else:
                known[tops][node] = _NO_PARTS
    return known[tops]


@cached_by_structure
def _series_by_tops(graph: Graph) -> dict[tuple[int, ...], dict[int, np.ndarray]]:
    return {}
