"""A rough mean unavailability of every gate, as if its inputs were independent.

It takes any model, in one pass. The inputs may be numbers or arrays. They may also be complex:
the unavailability plus ``STEP`` times the failure frequency then comes back in the same form,
since a gate's frequency is the derivative of its unavailability along its inputs' frequencies.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any

from simcore.model.graph import (
    Connection,
    Graph,
    Node,
    Parity,
    Priority,
    SharedLoad,
    StandbyGroup,
    Vote,
)

STEP = 1e-40j
_MOST_TERMS = 10_000
_MOST_LINKS = 24
_MOST_LOGARITHM = 200


def of_nodes(graph: Graph, parts: Sequence[Any], nodes: Iterable[int]) -> dict[int, Any]:
    """``nodes`` has the inputs of each of its gates. A timer is taken to be as its item."""
    found: dict[int, Any] = {}
    for node in sorted(nodes):
        gate = graph.gate(node)
        found[node] = parts[node] if gate is None else _of_gate(gate, found)
    return found


def under_load(gate: SharedLoad, inputs: list[Any]) -> Any:
    """Each further failure comes sooner by the speed of the units that are left."""
    units, any_down = len(inputs), _at_least(1, inputs)
    if gate.failed == 1:
        return any_down
    logarithm = gate.exponent * sum(math.log(units / (units - n)) for n in range(gate.failed))
    down = _at_least(gate.failed, inputs) * math.exp(min(logarithm, _MOST_LOGARITHM))
    # However fast they follow, it takes a first failure.
    return down / (1 + down / (any_down + 1e-300))


def orders_of_failure(group: StandbyGroup) -> int:
    """Units that do not age while they wait can fail in only one of so many orders."""
    return 1 if group.dormancy >= 1 else math.factorial(min(group.as_vote().failed, 20))


def _of_gate(gate: Node, nodes: dict[int, Any]) -> Any:
    inputs = [nodes[node] for node in gate.inputs]
    match gate:
        case Vote():
            return _at_least(gate.failed, inputs)
        case SharedLoad():
            return under_load(gate, inputs)
        case StandbyGroup():
            failed = gate.as_vote().failed
            orders = orders_of_failure(gate)
            stuck = 1 - gate.switch_success + (0 if gate.switch is None else nodes[gate.switch])
            running = _at_least(1, inputs[: gate.need])
            return _at_least(1, [_at_least(failed, inputs) / orders, stuck * running])
        case Connection():
            cuts = [math.prod(inputs[link] for link in cut) for cut in _small_cuts(gate)]
            return _at_least(1, cuts)
        case Parity():
            return _at_least(1, inputs) if gate.odd else 1 - _at_least(1, inputs)
        case Priority(needs_all=False):
            return inputs[0]
        case Priority():
            return math.prod(inputs) / math.factorial(min(len(inputs), 20))
    return math.prod(inputs)


def _at_least(failed: int, inputs: list[Any]) -> Any:
    if failed == len(inputs):
        return math.prod(inputs)
    if failed * len(inputs) > _MOST_TERMS and failed > 1:
        return 0.0
    at_least: list[Any] = [1.0, *[0.0] * failed]
    for down in inputs:
        for count in range(failed, 0, -1):
            at_least[count] = at_least[count] + (at_least[count - 1] - at_least[count]) * down
    return at_least[failed]


@lru_cache(maxsize=64)
def _small_cuts(network: Connection) -> list[tuple[int, ...]]:
    """The minimal cut sets of one or two links, of a network that is not large."""
    links = range(len(network.inputs) if len(network.inputs) <= _MOST_LINKS else 0)

    def is_cut(*cut: int) -> bool:
        return not network.is_joined([link not in cut for link in links])

    single = [(link,) for link in links if is_cut(link)]
    rest = [link for link in links if (link,) not in single]
    return [*single, *(pair for pair in combinations(rest, 2) if is_cut(*pair))]
