"""The formulas of systems that come up again with no repair: by a negation, or in a new phase."""

from collections.abc import Sequence

from simcore.model.graph import Graph, Parity, Vote
from simcore.solvers.event_queue import NEVER
from simcore.solvers.lifetime import actions
from simcore.solvers.lifetime.actions import AND, CHOOSE, EARLIER, LATER, OR
from simcore.solvers.lifetime.competing_risks import Rivals
from simcore.solvers.lifetime.formulas import Formula
from simcore.solvers.lifetime.state import Stretch
from simcore.solvers.lifetime.support import lasting_inputs, negated_nodes
from simcore.solvers.lifetime.timed_formulas import TimedFormulas


class NegatedFormulas(TimedFormulas):
    """The gates from the first negations up have a word in each history, in place of a key.

    The failures of their other inputs are sorted into turns. Bit 0 is a gate's state at the start,
    and bit n its state after the n-th turn.
    """

    def __init__(self, graph: Graph, rivals: Rivals) -> None:
        super().__init__(graph, rivals)
        self._negated, self._lasting = negated_nodes(graph), lasting_inputs(graph)

    def _tally_system(self) -> Formula:
        self._add(actions.TALLY_TURNS, (yield self._states, self._graph.top))

    def _states(self, node: int) -> Formula:
        gate = self._graph.gate(node)
        if node not in self._negated:
            failed, turn = (yield self._failure, node), self.program.constant(0)
            for other in self._lasting - {node}:
                turn = self._add(actions.COUNT_EARLIER, turn, (yield self._failure, other), failed)
            return self._add(actions.TAKE_TURN, failed, turn)
        if isinstance(gate, Vote):
            return (
                yield from self._vote(
                    gate.inputs, gate.failed, lambda used: (self._states, used), joins=(OR, AND)
                )
            )
        assert isinstance(gate, Parity)
        word = self.program.constant(0 if gate.odd else -1)
        for used in gate.inputs:
            word = self._add(actions.XOR, word, (yield self._states, used))
        return word


class PhasedFormulas(TimedFormulas):
    def __init__(self, graph: Graph, stretches: Sequence[Stretch]) -> None:
        # An outage is followed to the failure that came last, which competing risks leave out.
        super().__init__(graph, rivals={})
        self._stretches = stretches
        factors = (part for phase in graph.phases for part, _ in phase.factors)
        self._stressed = {part for part in factors if graph.parts[part].component.life}
        self._affected |= self._stressed

    def _end_of_life(self, part: int) -> Formula:
        life = yield from super()._end_of_life(part)
        return self._add(actions.STRESS, life, subject=part) if part in self._stressed else life

    def _tally_system(self) -> Formula:
        tops = [phase.nodes[0] for phase in self._graph.phases]
        first = self.program.constant(NEVER)
        for phase, top in enumerate(tops):
            time = self._add(actions.AWAIT_PHASE, (yield self._failure, top), subject=phase)
            first = self._add(EARLIER, first, time)
        for number, stretch in enumerate(self._stretches):
            failed = yield self._failure, tops[stretch.phase]
            if number:
                before = self.program.constant(stretch.first_key - 1)
                blamed = yield self._blamed, tops[stretch.phase], before
                failed = self._add(CHOOSE, failed, before, blamed, failed)
            self._add(actions.FILE_STRETCH, failed, subject=number)
        self._add(actions.TALLY_STRETCHES, first)

    def _blamed(self, node: int, by: int) -> Formula:
        """The failure that a node's is followed to: at each gate, the latest up to keys ``by``."""
        gate = self._graph.gate(node)
        if gate is None:
            return (yield self._failure, node)
        latest = blamed = none = self.program.constant(-1)
        for used in sorted(gate.inputs):
            failed = yield self._failure, used
            failed = self._add(CHOOSE, failed, by, failed, none)
            blamed = self._add(CHOOSE, latest, failed, (yield self._blamed, used, by), blamed)
            latest = self._add(LATER, latest, failed)
        return blamed
