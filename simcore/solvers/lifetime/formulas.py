"""When each node fails, as a formula in the components' lives, written out as a program.

A formula is a generator. It yields each other formula that it needs, with its arguments, and is
sent that one's value. So none is written twice, a deep tree needs no deep stack, and a failure
that depends on itself is found.
"""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import Any

from simcore.model.graph import Connection, Graph, Parity, Spares, StandbyGroup, Vote
from simcore.solvers.event_queue import NEVER
from simcore.solvers.lifetime import actions
from simcore.solvers.lifetime.networks import network_failure
from simcore.solvers.lifetime.program import NoFormulaError, Program

Call = tuple[Any, ...]
Formula = Generator[Call, Any, Any]


class Formulas:
    """Of the gates. A subclass says what its values stand for, and writes the program."""

    def __init__(self, graph: Graph) -> None:
        self.program, self._graph = Program(), graph
        self._add = self.program.add
        self._values: dict[Call, Any] = {}

    def value_of(self, *call: Any) -> Any:
        unfinished, value = {call: call[0](*call[1:])}, None
        while call not in self._values:
            latest = next(reversed(unfinished))
            try:
                needed = unfinished[latest].send(value)
            except StopIteration as finished:
                value = self._values[latest] = finished.value
                unfinished.popitem()
                continue
            if needed in self._values:
                value = self._values[needed]
            elif needed in unfinished:
                raise NoFormulaError
            else:
                unfinished[needed], value = needed[0](*needed[1:]), None
        return self._values[call]

    def _gate(self, node: int, failure: Callable[[int], Call]) -> Formula:
        gate = self._graph.gate(node)
        match gate:
            case Vote():
                return self._vote(gate.inputs, gate.failed, failure)
            case StandbyGroup():
                return self._vote(gate.inputs, gate.as_vote().failed, failure)
            case Spares():
                return self._vote(gate.inputs, len(gate.inputs), failure)
            case Connection():
                return self._network(gate, failure)
        raise AssertionError(f"{gate} is not declared as supported")

    def _network(self, network: Connection, failure: Callable[[int], Call]) -> Formula:
        failures = []
        for used in network.inputs:
            failures.append((yield failure(used)))
        return network_failure(self.program, network, failures)

    def _vote(
        self,
        inputs: Sequence[int],
        failed: int,
        failure: Callable[[int], Call],
        joins: tuple[int, int] = (actions.EARLIER, actions.LATER),
    ) -> Formula:
        """It keeps the k earliest of its inputs, or else the n - k + 1 latest."""
        kept = min(failed, len(inputs) - failed + 1)
        keep, drop = joins if kept == failed else reversed(joins)
        insert = partial(self.program.insert, kept=kept, keep=keep, drop=drop)
        held: list[int] = []
        # Gates before components: a chain of gates then holds no rows on its way down.
        for used in sorted(inputs, key=len(self._graph.parts).__gt__):
            held = insert(held, (yield failure(used)))
        return held[-1]


class TimelessFormulas(Formulas):
    """With fixed probabilities alone, a node fails at the start or never."""

    def write(self) -> Program:
        for row, assembly in enumerate(self._graph.assemblies):
            if assembly.node >= len(self._graph.parts):
                failed = self.value_of(self._failure, assembly.node)
                self._add(actions.TALLY_ASSEMBLY, failed, subject=row)
        self._add(actions.TALLY_SYSTEM, self.value_of(self._failure, self._graph.top))
        return self.program

    def _failure(self, node: int) -> Formula:
        gate = self._graph.gate(node)
        if gate is None:
            return self._add(actions.DRAW, subject=node)
        if not isinstance(gate, Parity):
            return (yield from self._gate(node, lambda used: (self._failure, used)))
        failed = self.program.constant(NEVER if gate.odd else 0)
        for used in gate.inputs:
            failed = self._add(actions.XOR, failed, (yield self._failure, used))
        return failed
