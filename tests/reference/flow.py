"""What a block passes, given what its items pass (rule 14)."""

import math
from itertools import product

from simcore.model.structure import KOfN, LoadSharing, Majority, Network, Parallel, Series


def is_same(one, other):
    """Whether two flows agree to 9 digits."""
    return math.isclose(one, other, rel_tol=1e-9)


def meets(flow, wanted):
    return flow >= wanted or is_same(flow, wanted)


def passed_by(rule, flows):
    working = sum(flow > 0 for flow in flows)
    match rule:
        case Series():
            return min(flows, default=math.inf)
        case Parallel():
            return sum(flows)
        case KOfN() | LoadSharing():
            return sum(flows) if working >= rule.need else 0.0
        case Majority():
            return sum(flows) if 2 * working > len(flows) else 0.0
        case Network():
            # The maximum flow is that of the minimum cut.
            return min(sum(flows[link] for link in cut) for cut in _cuts(rule))
    raise NotImplementedError(rule)


def on_a_minimum_cut(network, flows):
    """The places of those links."""
    least = passed_by(network, flows)
    cuts = [cut for cut in _cuts(network) if is_same(sum(flows[link] for link in cut), least)]
    return {link for cut in cuts for link in cut}


def _cuts(network):
    """For each way to part the nodes, the links that carry from the source's side to the sink's."""
    inner = {node for link in network.links for node in link[:2]} - {network.source, network.sink}
    for sides in product([True, False], repeat=len(inner)):
        near = dict(zip(inner, sides, strict=True)) | {network.source: True, network.sink: False}
        yield [
            place
            for place, (start, end, _) in enumerate(network.links)
            if near[start] != near[end] and (near[start] or not network.directed)
        ]
