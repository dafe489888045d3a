"""The proposals that tuning starts from, by rough failure probabilities of the plant's nodes.

Gates are evaluated as if their inputs were independent. That underrates an event that fails several
inputs of one gate, so they are evaluated again with each shared component failed in turn.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.solvers.event import node_state
from simcore.solvers.rare import state
from simcore.solvers.rare.lowering import BIN_EDGES, STEP_PROPOSALS
from simcore.solvers.rare.state import RareState
from simcore.solvers.sampling.draws import BERNOULLI
from simcore.solvers.sampling.quantile_tables import Floats

_MOST_CELLS = 10_000_000
_NEARLY_CERTAIN = 0.99
_TINY = 1e-290


class RoughProbabilities:
    def __init__(self, rare: RareState) -> None:
        self._plant = plant = rare.plant
        parts, gates = _probabilities_of_parts(rare), range(len(plant.components), len(plant.nodes))
        tried = self._shared_parts(parts)
        # Column 0 is the plant as it is, and each other has one component failed.
        self._table = np.empty((len(plant.nodes), 1 + len(tried)))
        self._table[: len(parts)] = parts[:, None]
        self._table[tried, 1 + np.arange(len(tried))] = 1.0
        for gate in gates:
            inputs = self._table[self._inputs(gate)]
            needed = self._needed(plant.nodes.array[gate], len(inputs))
            self._table[gate] = _at_least(needed, inputs) if needed else (1 - inputs).prod(axis=0)
        self._rises = np.maximum(self._table[:, 1:] - self._table[:, :1], 0.0)
        self._importance = parts[tried] * self._rises[plant.top]
        self.probabilities = np.maximum(self._table[:, 0], (self._rises * parts[tried]).sum(axis=1))

    def nearly_certain_negations(self) -> list[int]:
        """The gates that fail only while an input works that is nearly sure to fail."""
        nodes, is_sure = self._plant.nodes.array, self._table[:, 0] > _NEARLY_CERTAIN
        gates = np.flatnonzero(nodes["kind"] == node_state.PARITY).tolist()
        return [at for at in gates if is_sure[self._inputs(at)].sum() > nodes["threshold"][at]]

    def proposal_for_inputs(self, gate: int) -> Floats:
        """Half by their own probabilities, and half by the shared components below them."""
        inputs = self._inputs(gate)
        ways = self._rises[inputs] / (self._table[gate, 1:] + _TINY)
        halves = self.probabilities[inputs], (np.minimum(ways, 1.0) * self._importance).sum(axis=1)
        return np.asarray(sum(half / (half.sum() + _TINY) for half in halves))

    def _inputs(self, gate: int) -> NDArray[np.int32]:
        detail = self._plant.details.array[gate]
        return self._plant.inputs.array[detail["first_input"] :][: detail["input_count"]]

    def _shared_parts(self, probabilities: Floats) -> NDArray[np.intp]:
        """Those with several ways to the top: the likeliest, if there is no room for all."""
        is_shared = self._plant.nodes.array["parent_count"] > 1
        for gate in reversed(range(len(probabilities), len(is_shared))):
            is_shared[self._inputs(gate)] |= is_shared[gate]
        shared = np.flatnonzero(is_shared[: len(probabilities)])
        likeliest_first = shared[np.argsort(-probabilities[shared], kind="stable")]
        return likeliest_first[: _MOST_CELLS // len(is_shared)]

    def _needed(self, node: Any, inputs: int) -> int:
        match node["kind"]:
            case node_state.VOTE | node_state.PARITY:
                return int(node["threshold"])
            case node_state.PRIORITY_AND | node_state.SPARES:
                return inputs
            case node_state.GROUP:
                group = self._plant.groups.array[node["row"]]
                return inputs - int(group["need"]) + 1 if group["switch_success"] == 1 else 1
            case node_state.NETWORK:
                return min(2, inputs)
        return 1


def _probabilities_of_parts(rare: RareState) -> Floats:
    lives, components = rare.plant.components.array["life"]["law"], rare.forced.array
    probabilities = np.select(
        [lives["kind"] == BERNOULLI, components["fails_once"]],
        [lives["scale"], components["failing_bits"] * 2.0**-64],
        components["typical_hazard"] * components["typical_repair"],
    )
    return np.asarray(np.minimum(probabilities * components["presence"], 1.0))


def _at_least(count: int, probabilities: Floats) -> Floats:
    if count == 1:
        return np.asarray(-np.expm1(np.log1p(-np.minimum(probabilities, 1 - 1e-16)).sum(axis=0)))
    if count == len(probabilities):
        return np.asarray(probabilities.prod(axis=0))
    reached = np.zeros((count + 1, probabilities.shape[1]))
    reached[0] = 1.0
    for probability in probabilities:
        reached[1:] += probability * (reached[:-1] - reached[1:])
    return np.asarray(reached[-1])


def initial_proposals(
    rare: RareState, rough: RoughProbabilities
) -> Iterator[tuple[int, Floats, Floats]]:
    """Each proposal's first option, its initial weights, and its weights for exploration."""
    plant, probabilities = rare.plant, rough.probabilities
    for gate in range(len(plant.components), len(plant.nodes)):
        weights = rough.proposal_for_inputs(gate)
        yield plant.details.array["first_input"][gate], weights, np.ones(len(weights))
    if len(links := plant.links.array):
        yield rare.link_proposal, probabilities[links["node"]], np.ones(len(links))
    for group in plant.groups.array[rare.fallible_groups.array]:
        sizes = np.ones(group["unit_count"] - group["need"] + 1)
        yield rare.cut_nodes.array["size_proposal"][group["node"]], sizes, sizes
    if len(coupled := rare.coupled.array):
        yield rare.enabling_proposal, probabilities[coupled], np.ones(len(coupled))
    counts = np.arange(state.MOST_ENABLING + 1, dtype=np.float64)
    for number in range(state.COUNT_PROPOSALS):
        first = rare.enabling_count_proposals + number * len(counts)
        yield first, np.power(0.4, counts), np.ones(len(counts))
    yield rare.overrun_proposal, np.array([0.9, 0.1]), np.ones(2)

    widths = np.diff(BIN_EDGES)
    everywhere = 0.7 * widths + 0.3 / len(widths)
    for number in range(STEP_PROPOSALS):
        step, others_left = divmod(number, state.MOST_STEPS_LEFT)
        # The next failure is the first of all those that must still fit in the window.
        first_of_many = -np.diff((1 - BIN_EDGES) ** (others_left + 1))
        times = first_of_many if step > state.FIRST_STEP else (widths + first_of_many) / 2
        yield rare.time_proposals + number * len(widths), times, everywhere
        yield rare.repair_proposals + number * len(widths), widths, everywhere
