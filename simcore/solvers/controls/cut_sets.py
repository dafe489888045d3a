"""What the system passes when one part or two are out. It is rough, and serves only as a weight.

Switches never fail, timers have run out, tanks are empty, and the order of failures is ignored.
"""

import math
from collections.abc import Iterator
from itertools import combinations, product

from simcore.model.flow import flow_through, is_series
from simcore.model.graph import Graph, Node, Parity, Priority, Spares

Parts = tuple[int, ...]
Flows = dict[Parts, float]
"""A node's flow, for each part or pair whose failure lowers it. No parts stands for the design."""

# In inputs read. A gate that would take more than its share is wide, and seldom hurt by so few.
_WORK_IN_A_GATE = 20_000
_WORK_IN_ALL = 300_000


def flows_without_few(graph: Graph) -> Flows:
    """Those of the top. A graph that is too much work has only its design."""
    nodes: list[Flows] = [{(): part.component.capacity or math.inf} for part in graph.parts]
    for at, part in enumerate(graph.parts):
        share = part.output_in_repair if part.component.repair else part.output
        for failed in at, *graph.shocks.get(at, ()):
            nodes[failed][at,] = share and share * nodes[failed][()]
    work = 0
    for gate in graph.gates:
        inputs = [nodes[node] for node in gate.inputs]
        if is_series(gate):
            nodes.append(_of_series(inputs))
            work += sum(map(len, inputs))
        elif work < _WORK_IN_ALL:
            cases = list(_cases(inputs))
            nodes.append(_of_gate(gate, inputs, cases))
            work += len(cases) * len(inputs)
        if work >= _WORK_IN_ALL:
            return {(): math.inf}
    return nodes[graph.top]


def _of_series(inputs: list[Flows]) -> Flows:
    design = min(flows[()] for flows in inputs)
    found: Flows = {(): design}
    for flows in inputs:
        found |= {out: flow for out, flow in flows.items() if flow < found.get(out, design)}
    return found


def _cases(inputs: list[Flows]) -> Iterator[Parts]:
    """Those that lower an input and, as far as they are few, pairs that lower two."""
    most = _WORK_IN_A_GATE // len(inputs)
    if sum(map(len, inputs)) > most + len(inputs):
        return
    singles = [[out[0] for out in flows if len(out) == 1] for flows in inputs]
    cases = {out for flows in inputs for out in flows if out}
    if math.comb(sum(map(len, singles)), 2) <= most:
        pairs = (pair for one, other in combinations(singles, 2) for pair in product(one, other))
        cases |= {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}
    yield from sorted(cases, key=lambda out: (len(out), out))


def _of_gate(gate: Node, inputs: list[Flows], cases: list[Parts]) -> Flows:
    passed: dict[tuple[float, ...], float] = {}
    found: Flows = {}
    for out in (), *cases:
        flows = tuple(_without(flows, out) for flows in inputs)
        if flows not in passed:
            passed[flows] = _passes(gate, flows)
        if not out or passed[flows] < _without(found, out):
            found[out] = passed[flows]
    return found


def _without(flows: Flows, out: Parts) -> float:
    if out in flows:
        return flows[out]
    return min(flows.get(out[:1], flows[()]), flows.get(out[1:], flows[()]))


def _passes(gate: Node, flows: tuple[float, ...]) -> float:
    match gate:
        case Parity():
            return math.inf
        case Priority(needs_all=False):
            return flows[0]
        case Priority() | Spares():
            return max(flows)
    return flow_through(gate, flows)
