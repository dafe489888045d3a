"""Rough probabilities of a plant's nodes, which say where to look for its likely cuts.

Gates are evaluated as if their inputs were independent. That misses by far an event that fails
several inputs of one gate, so they are evaluated again with each component failed in turn.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.solvers.event import node_state as logic
from simcore.solvers.rare.quest import Quest
from simcore.solvers.sampling.draws import CHANCE
from simcore.solvers.sampling.quantile_tables import Floats

_MOST_CELLS = 10_000_000
_NEARLY_CERTAIN = 0.99
_TINY = 1e-290


class RoughChances:
    def __init__(self, quest: Quest) -> None:
        self._plant = plant = quest.plant
        parts, gates = _chances_of_parts(quest), range(len(plant.components), len(plant.nodes))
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
        self.chances = np.maximum(self._table[:, 0], (self._rises * parts[tried]).sum(axis=1))

    def seldom_negations(self) -> list[int]:
        """The gates that count on an input's working, where that input is nearly sure to fail."""
        nodes, is_sure = self._plant.nodes.array, self._table[:, 0] > _NEARLY_CERTAIN
        gates = np.flatnonzero(nodes["kind"] == logic.PARITY).tolist()
        return [at for at in gates if is_sure[self._inputs(at)].sum() > nodes["threshold"][at]]

    def odds_of_inputs(self, gate: int) -> Floats:
        """Half by their own chances, and half by the ways to the components that matter."""
        inputs = self._inputs(gate)
        ways = self._rises[inputs] / (self._table[gate, 1:] + _TINY)
        halves = self.chances[inputs], (np.minimum(ways, 1.0) * self._importance).sum(axis=1)
        return np.asarray(sum(half / (half.sum() + _TINY) for half in halves))

    def _inputs(self, gate: int) -> NDArray[np.int32]:
        fan = self._plant.fans.array[gate]
        return self._plant.inputs.array[fan["first_input"] :][: fan["input_count"]]

    def _shared_parts(self, chances: Floats) -> NDArray[np.intp]:
        """Those with several ways to the top: the likeliest, if there is no room for all."""
        is_shared = self._plant.nodes.array["user_count"] > 1
        for gate in reversed(range(len(chances), len(is_shared))):
            is_shared[self._inputs(gate)] |= is_shared[gate]
        shared = np.flatnonzero(is_shared[: len(chances)])
        return shared[np.argsort(-chances[shared], kind="stable")][: _MOST_CELLS // len(is_shared)]

    def _needed(self, node: Any, inputs: int) -> int:
        match node["kind"]:
            case logic.VOTE | logic.PARITY:
                return int(node["threshold"])
            case logic.PRIORITY_AND | logic.SPARES:
                return inputs
            case logic.GROUP:
                group = self._plant.groups.array[node["detail"]]
                return inputs - int(group["need"]) + 1 if group["switch_success"] == 1 else 1
            case logic.NETWORK:
                return min(2, inputs)
        return 1


def _chances_of_parts(quest: Quest) -> Floats:
    lives, suspects = quest.plant.components.array["life"]["law"], quest.suspects.array
    chances = np.select(
        [lives["kind"] == CHANCE, suspects["is_lasting"]],
        [lives["scale"], suspects["failing_bits"] * 2.0**-64],
        suspects["usual_hazard"] * suspects["usual_repair"],
    )
    return np.asarray(np.minimum(chances * suspects["presence"], 1.0))


def _at_least(count: int, chances: Floats) -> Floats:
    if count == 1:
        return np.asarray(-np.expm1(np.log1p(-np.minimum(chances, 1 - 1e-16)).sum(axis=0)))
    if count == len(chances):
        return np.asarray(chances.prod(axis=0))
    reached = np.zeros((count + 1, chances.shape[1]))
    reached[0] = 1.0
    for chance in chances:
        reached[1:] += chance * (reached[:-1] - reached[1:])
    return np.asarray(reached[-1])
