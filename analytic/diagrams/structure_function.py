"""A structure, solved module by module."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytic.arguments import Floats
from analytic.diagrams.circuit import Gate, positive_literals
from analytic.diagrams.minimal_sets import all_cut_sets, cut_set_unions
from analytic.diagrams.preprocessor import simplify
from analytic.diagrams.stages import sign, stages_of
from analytic.diagrams.zbdd import Family
from analytic.effort import batches

# In numbers, for the probabilities of all nodes.
_STRUCTURE_MEMORY = 2**23


class Structure:
    """A top event over independent events.

    Nodes are numbered: the events first, then the gates, each after its inputs. Building does the
    expensive work once, and raises OutOfReach past the node budget.
    """

    _is_ordered = False

    def __init__(self, events: int, gates: Sequence[Gate], top: int) -> None:
        _check_numbers(events, gates, top)
        circuit = simplify(events, gates, top)
        self._events, self._top, self._literals = events, circuit.top, 2 * circuit.size
        self._stages = stages_of(circuit, is_ordered=self._is_ordered)
        self.has_negation = any(positive_literals(circuit)[3 : 2 + 2 * events : 2])

    def probabilities(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        """That the top is down and that it is up, from arrays (events, points)."""
        failed, working = self._checked(failed, working)
        result = np.empty((2, failed.shape[1]))
        for points, marginals in self._marginals(failed, working):
            result[:, points] = marginals[[self._top, self._top ^ 1]]
        down, up = np.minimum(result, 1)
        return down, up

    def criticalities(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        """That the others leave each event's failure, and its repair, to take the top down."""
        failed, working = self._checked(failed, working)
        by_failure, by_repair = np.empty(failed.shape), np.empty(failed.shape)
        for points, marginals in self._marginals(failed, working):
            # For each literal, the probability that its becoming true takes the top down.
            critical = np.zeros_like(marginals)
            critical[self._top] = 1
            for stage in reversed(self._stages):
                stage.propagate_criticalities(marginals, critical)
            by_failure[:, points], by_repair[:, points] = self._of_events(critical)
        return by_failure, by_repair

    def birnbaum(self, failed: ArrayLike, working: ArrayLike) -> Floats:
        """The first criticality less the second. With negation it is far cheaper than either."""
        failed, working = self._checked(failed, working)
        result = np.empty(failed.shape)
        for points, marginals in self._marginals(failed, working):
            birnbaum = np.zeros((self._literals // 2, marginals.shape[1]))
            birnbaum[self._top >> 1] = sign(self._top)
            for stage in reversed(self._stages):
                stage.propagate_birnbaum(marginals, birnbaum)
            result[:, points] = birnbaum[1 : 1 + self._events]
        return result + 0.0  # No negative zeros.

    def conditionals(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        """That the top is down given that each event has failed, and given that it works."""
        failed, working = self._checked(failed, working)
        if_failed, if_working = np.empty(failed.shape), np.empty(failed.shape)
        for points, marginals in self._marginals(failed, working):
            # For each literal, the probability that the top is down while it is true.
            given = np.tile(marginals[self._top], (self._literals, 1))
            given[self._top], given[self._top ^ 1] = 1, 0
            for stage in reversed(self._stages):
                given[stage.inputs] = (stage.conditionals(marginals) * given[stage.outputs]).sum(2)
            if_failed[:, points], if_working[:, points] = self._of_events(given)
        return if_failed, if_working

    def cut_sets(self) -> Family:
        """The minimal sets of events whose failure, while all others work, takes the top down."""
        nominal = self._nominal_states()
        return all_cut_sets(self._events, self._stages, self._top, nominal, not self.has_negation)

    def cut_set_unions(self, failed: ArrayLike, working: ArrayLike) -> Floats:
        """For each event, that some minimal cut set which holds it has failed."""
        if self.has_negation:
            raise ValueError("with negation, a failed cut set need not take the top down")
        failed, working = self._checked(failed, working)
        result, nominal = np.empty(failed.shape), self._nominal_states()
        for points, marginals in self._marginals(failed, working):
            unions = cut_set_unions(self._stages, self._top, nominal, marginals)
            result[:, points] = self._of_events(unions)[0]
        return result

    def _nominal_states(self) -> NDArray[np.bool_]:
        """Whether each literal is true while no event has failed."""
        ((_, marginals),) = self._marginals(np.zeros((self._events, 1)), np.ones((self._events, 1)))
        return marginals[:, 0] > 0

    def _checked(self, failed: ArrayLike, working: ArrayLike) -> tuple[Floats, Floats]:
        down, up = np.asarray(failed, np.float64), np.asarray(working, np.float64)
        if down.ndim != 2 or len(down) != self._events or down.shape != up.shape:
            raise ValueError(
                f"expected two arrays of shape ({self._events}, points), "
                f"got {down.shape} and {up.shape}"
            )
        return down, up

    def _of_events(self, by_literal: Floats) -> tuple[Floats, Floats]:
        events = by_literal[2 : 2 + 2 * self._events]
        return events[::2], events[1::2]

    def _marginals(self, failed: Floats, working: Floats) -> Iterator[tuple[slice, Floats]]:
        """The probability of every literal, for a batch of points at a time."""
        for points in batches(failed.shape[1], self._literals, _STRUCTURE_MEMORY):
            marginals = np.zeros((self._literals, failed[:, points].shape[1]))
            marginals[1] = 1
            down, up = self._of_events(marginals)
            down[:], up[:] = failed[:, points], working[:, points]
            for stage in self._stages:
                stage.evaluate(marginals)
            yield points, marginals


class OrderedStructure(Structure):
    """One whose events are numbered in a promising order for its diagrams."""

    _is_ordered = True

    @property
    def cells(self) -> int:
        """The work of evaluating it at one point, in numbers."""
        return sum(stage.solver.cells * stage.outputs.shape[1] for stage in self._stages)


def _check_numbers(events: int, gates: Sequence[Gate], top: int) -> None:
    for node, gate in enumerate(gates, start=events):
        if not all(0 <= source < node for source in gate.inputs):
            raise ValueError(f"gate {node} must come after all of its inputs")
    if not 0 <= top < events + len(gates):
        raise ValueError(f"the top, {top}, is no event or gate")
