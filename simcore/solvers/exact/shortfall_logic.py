"""A shortfall against a constant demand, as static logic (rules 14, 15 and 17).

From the top down, each node is given the flow that it must pass, and counts as failed while it
passes less. A block has no such logic if what one of its items must pass depends on how far the
others are derated, or on which of them run.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, count
from typing import NamedTuple

from analytic.capacity import MET
from analytic.effort import OutOfReach, check_time
from simcore.model.flow import greatest_flows, is_series
from simcore.model.graph import Connection, Graph, Node, Part, StandbyGroup, Vote
from simcore.model.maintenance import takes_time
from simcore.solvers.exact.modules import is_limited_sum
from simcore.solvers.exact.translation import flows_of

ALWAYS, NEVER = Vote((), 0), Vote((), 1)

_MOST_LEVELS = 2_000
_MOST_ITEMS = 200
_MOST_GATES = 20_000

Levels = list[float]
"""All that a node may pass, in rising order and cut off at the demand. Empty if it is not known."""


class Logic(NamedTuple):
    gates: dict[int, Node]
    """By node. One that is missing is a basic event, and those past the graph's are new."""
    needs: dict[int, float]
    """With production, what each node must pass."""


def shortfall_logic(graph: Graph, demand: float) -> Logic:
    levels, logic = _levels(graph, demand), Logic({}, {graph.top: demand})
    numbers = count(len(graph.names))
    for node in range(graph.top, -1, -1):
        if node not in logic.needs:
            continue
        if levels[node] == [0, demand]:
            logic.needs[node] = demand
        need, own = logic.needs[node], levels[node]
        if own and not own[0] < need * MET <= own[-1]:
            logic.gates[node] = NEVER if own[0] >= need * MET else ALWAYS
        elif (gate := _without_state(graph, node)) is not None:
            inputs = [levels[item] for item in gate.inputs]
            if is_series(gate) or all(_is_all_or_nothing(one, need) for one in inputs):
                opened = Logic({node: gate}, dict.fromkeys(gate.inputs, need))
            elif isinstance(gate, Vote) and all(inputs) and len(inputs) <= _MOST_ITEMS:
                opened = _Sum(gate, inputs, numbers).logic(node, need)
            else:
                continue
            logic.gates.update(opened.gates)
            logic.needs.update(opened.needs)
    return logic


def falls_short_while_down(part: Part, need: float) -> bool:
    """If not, it falls short only for a part of its outage."""
    return max(flows_of(part)[1:]) < need * MET


def _without_state(graph: Graph, node: int) -> Node | None:
    """The gate, unless its flow depends on which of its units run."""
    gate = graph.gate(node)
    if not isinstance(gate, StandbyGroup):
        return gate
    if is_limited_sum(graph, gate):
        return Vote(gate.inputs, len(gate.inputs))
    parts = (graph.parts[below] for below in graph.below(node) if below < len(graph.parts))
    is_unlimited = not any(part.component.capacity for part in parts)
    return gate.as_vote() if gate.has_perfect_switch and is_unlimited else None


def _is_all_or_nothing(levels: Levels, need: float) -> bool:
    return bool(levels) and not any(0 < level < need * MET for level in levels)


def _levels(graph: Graph, demand: float) -> list[Levels]:
    levels = [sorted({min(flow, demand) for flow in _flows(part)}) for part in graph.parts]
    greatest = greatest_flows(graph)
    for node, gate in graph.numbered_gates():
        inputs, most = [levels[item] for item in gate.inputs], min(greatest[node], demand)
        if not all(inputs):
            levels.append([])
        elif is_series(gate):
            levels.append(sorted({min(level, most) for one in inputs for level in one}))
        elif isinstance(gate, Connection):
            levels.append([0, demand] if all(one == [0, demand] for one in inputs) else [])
        else:
            levels.append(_sums(inputs, most))
    return levels


def _flows(part: Part) -> tuple[float, ...]:
    is_stopped = takes_time(part.component.inspection) or takes_time(part.component.preventive)
    return (*flows_of(part), *[0.0] * is_stopped)


def _sums(inputs: Sequence[Levels], most: float) -> Levels:
    """Of any of the inputs, since some may be waiting."""
    sums = {0.0}
    for levels in inputs:
        check_time()
        sums |= {min(_rounded(total + level), most) for total in sums for level in levels}
        if len(sums) > _MOST_LEVELS:
            return []
    return sorted(sums)


def _rounded(flow: float) -> float:
    return float(f"{flow:.13g}")


class _Sum:
    """The logic of a block that passes the sum of its items."""

    def __init__(self, gate: Vote, levels: Sequence[Levels], numbers: Iterator[int]) -> None:
        self._gate, self._levels, self._numbers = gate, levels, numbers
        self._logic = Logic({}, {})
        self._least, self._most = (
            [*accumulate((one[end] for one in reversed(levels)), initial=0.0)][::-1]
            for end in (0, -1)
        )
        self._short = cache(self._items_short)

    def logic(self, node: int, need: float) -> Logic:
        """Empty if there is none."""
        gate = self._gate
        try:
            causes = [self._short(0, need * MET)]
            if gate.failed < len(gate.inputs):
                stopped = [self._item_short(at, math.ulp(0)) for at in range(len(gate.inputs))]
                causes.append(self._add(Vote(tuple(stopped), gate.failed)))
        except OutOfReach:
            return Logic({}, {})
        self._logic.gates[node] = Vote(tuple(causes), 1)
        return self._logic

    def _items_short(self, first: int, need: float) -> int:
        """That the items from ``first`` on pass less than ``need`` together."""
        if not self._least[first] < need <= self._most[first]:
            return self._add(NEVER if self._least[first] >= need else ALWAYS)
        cases, above = [], math.inf
        for level in reversed(self._levels[first]):
            if (rest := _rounded(need - level)) > self._least[first + 1]:
                both = self._item_short(first, above), self._short(first + 1, rest)
                cases.append(self._add(Vote(both, 2)))
            if rest > self._most[first + 1]:
                break
            above = level
        return self._add(Vote(tuple(cases), 1))

    def _item_short(self, place: int, need: float) -> int:
        item, levels = self._gate.inputs[place], self._levels[place]
        if not 0 < (enough := bisect_left(levels, need)) < len(levels):
            return self._add(ALWAYS if enough else NEVER)
        if self._logic.needs.setdefault(item, levels[enough]) != levels[enough]:
            raise OutOfReach("an item matters at several levels")
        return item

    def _add(self, gate: Vote) -> int:
        if len(self._logic.gates) > _MOST_GATES:
            raise OutOfReach("the items have too many sums")
        self._logic.gates[node := next(self._numbers)] = gate
        return node
