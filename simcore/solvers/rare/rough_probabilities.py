"""Rough failure probabilities of the plant's nodes, from its structure and typical rates alone.

Gates are evaluated as if their inputs were independent. That underrates an event that fails several
inputs of one gate, so they are evaluated again with each shared component failed in turn.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.solvers.event import node_state
from simcore.solvers.rare.state import MOST_ENABLING, RareState
from simcore.solvers.sampling.draws import BERNOULLI
from simcore.solvers.sampling.quantile_tables import Floats

_SELECTIVE_GATES = (node_state.NETWORK, node_state.PARITY, node_state.PRIORITY_OR)
_MOST_CELLS = 10_000_000
_NEARLY_CERTAIN = 0.99
_SELDOM = 1e-3
_TINY = 1e-290


class RoughProbabilities:
    def __init__(self, rare: RareState, waits: Floats | float = 0.0) -> None:
        """``waits`` are added to the components' typical repair times."""
        self._plant = plant = rare.plant
        parts = _probabilities_of_parts(rare, waits)
        tried = self._shared_parts(parts)
        # Column 0 is the plant as it is, and each other has one component failed.
        self._table = np.empty((len(plant.nodes), 1 + len(tried)))
        self._table[: len(parts)] = parts[:, None]
        self._table[tried, 1 + np.arange(len(tried))] = 1.0
        durations = np.resize(rare.forced.array["typical_repair"], len(plant.nodes))
        for gate in range(len(parts), len(plant.nodes)):
            node, inputs = plant.nodes.array[gate], self._inputs(gate)
            durations[gate] = durations[inputs].max(initial=_TINY)
            self._table[gate] = self._of_gate(node, self._table[inputs], durations[inputs])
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

    def contributions(self) -> Floats:
        """For each component, the probability of the outages in which it is failed.

        It is zero for one that may be in no cut: in a network, under a negation, or where a shared
        event could make its failure needless.
        """
        plant, probabilities = self._plant, self.probabilities
        nodes, gates = plant.nodes.array, range(len(plant.components), len(plant.nodes))
        holds_shared = nodes["parent_count"] > 1
        for gate in gates:
            holds_shared[gate] |= holds_shared[self._inputs(gate)].any()
        found, is_redundant = np.zeros(len(nodes)), np.zeros(len(nodes), bool)
        found[plant.top] = probabilities[plant.top]
        for gate in reversed(gates):
            inputs, kind = self._inputs(gate), nodes["kind"][gate]
            if kind in _SELECTIVE_GATES or (is_redundant[gate] and holds_shared[gate]):
                continue
            is_or = kind == node_state.VOTE and nodes["threshold"][gate] == 1
            is_redundant[inputs] |= is_redundant[gate] or not is_or
            parts = probabilities[inputs]
            if kind == node_state.GROUP:
                # A spare may seldom run, and is then only in cuts that exhaust the group.
                need = int(plant.groups.array["need"][nodes["row"][gate]])
                exhausted = _at_least(len(inputs) - need + 1, parts[:, None])
                parts[need:] = np.minimum(parts[need:], exhausted)
            shares = np.minimum(parts / (probabilities[gate] + _TINY), 1.0)
            found[inputs] = np.maximum(found[inputs], found[gate] * shares)
        return found[: len(plant.components)]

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

    def _of_gate(self, node: Any, inputs: Floats, durations: Floats) -> Floats:
        match node["kind"]:
            case node_state.VOTE | node_state.PARITY:
                needed = int(node["threshold"])
                return _at_least(needed, inputs) if needed else (1 - inputs).prod(axis=0)
            case node_state.PRIORITY_AND | node_state.SPARES:
                return _at_least(len(inputs), inputs)
            case node_state.GROUP:
                return _of_group(self._plant.groups.array[node["row"]], inputs, durations)
            case node_state.NETWORK:
                return _at_least(min(2, len(inputs)), inputs)
        return _at_least(1, inputs)


def _of_group(group: Any, units: Floats, durations: Floats) -> Floats:
    """A spare fails in service no more often than the first units call on it."""
    need, success = int(group["need"]), float(group["switch_success"])
    demands = (units[:need] / durations[:need, None]).sum(axis=0)
    spare = np.minimum(units[need : need + 1], demands * durations[need : need + 1, None])
    switching = _at_least(1, np.concatenate([units[:need], spare]))
    return success * _at_least(len(units) - need + 1, units) + (1 - success) * switching


def behind_a_busy_crew(rare: RareState, crew: int) -> float:
    """The probability of an outage behind more rare, long jobs than a history is ever given."""
    plant, size = rare.plant, int(rare.plant.crews.array["size"][crew])
    is_member = plant.components.array["crew"] == crew
    repairs = np.where(is_member, rare.forced.array["typical_repair"], 0.0)
    if size <= MOST_ENABLING or is_member.sum() <= size:
        return 0.0
    loads, found = _probabilities_of_parts(rare, 0.0), 0.0
    for length in 2 ** np.unique(np.floor(np.log2(repairs[is_member]))):
        is_long = repairs >= length
        all_busy = _at_least(size, loads[is_long, None])[0]
        if 0 < all_busy < _SELDOM:
            waiting = RoughProbabilities(rare, np.where(is_member & ~is_long, length, 0.0))
            found = max(found, all_busy * waiting.probabilities[plant.top])
    return found


def _probabilities_of_parts(rare: RareState, waits: Floats | float) -> Floats:
    lives, components = rare.plant.components.array["life"]["law"], rare.forced.array
    probabilities = np.select(
        [lives["kind"] == BERNOULLI, components["fails_once"]],
        [lives["scale"], np.maximum(components["failing_bits"], 1) * 2.0**-64],
        components["typical_hazard"] * (components["typical_repair"] + waits),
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
