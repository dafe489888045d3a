"""A list of steps on numbered values, and the rows that hold those values while they are needed."""

from collections.abc import Sequence
from functools import cached_property

from simcore.compiler.records import NONE, Rows
from simcore.solvers.lifetime.actions import CONSTANT, FIRST_EFFECT, FOLLOW, TO_KEYS
from simcore.solvers.lifetime.state import Step


class NoFormulaError(Exception):
    """A failure depends on itself, as when dependencies form a circle, or takes too many steps."""


Operation = tuple[int, int, tuple[int, ...]]
"""An action, its subject and its operands."""


class Program:
    """Each operation gives one value, which has its number. One that is added twice is shared."""

    def __init__(self) -> None:
        self._values: dict[Operation, int] = {}

    def add(self, action: int, *operands: int, subject: int = NONE) -> int:
        return self._values.setdefault((action, subject, operands), len(self._values))

    def constant(self, number: int) -> int:
        return self.add(CONSTANT, subject=number)

    def insert(
        self, held: Sequence[int], value: int, *, kept: int, keep: int, drop: int
    ) -> list[int]:
        """Sort a value in among the ``kept`` earliest or latest, as ``keep`` says, of those before.

        What drops out of one place goes on to the next.
        """
        places = []
        for rival in held:
            places.append(self.add(keep, rival, value))
            if len(places) == kept:
                return places
            value = self.add(drop, rival, value)
        return [*places, value]

    def longest_cascade(self) -> int:
        """The most dependencies that can set one another off in one event."""
        lengths: list[int] = []
        for action, _, operands in self._values:
            before = () if action == TO_KEYS else (lengths[value] for value in operands)
            lengths.append(max(before, default=0) + (action == FOLLOW))
        return max(lengths)

    @cached_property
    def finished(self) -> tuple[Rows[Step], int]:
        """The steps that bear on the tally, and the number of rows that they use."""
        operations, last_read = list(self._values), self._last_reads()
        steps, row_count = [], 0
        row_of: dict[int, int] = {}
        free: list[int] = []
        for value in sorted(last_read):
            action, subject, operands = operations[value]
            if not free:
                free.append(row_count)
                row_count += 1
            # No step writes a row that it reads: a loop that did would not run on vectors.
            row_of[value] = free.pop()
            steps.append(Step(subject, action, *(row_of[one] for one in (value, *operands))))
            free += [row_of[one] for one in {value, *operands} if last_read[one] == value]
        return Rows.of(Step, steps), row_count

    def _last_reads(self) -> dict[int, int]:
        """For each value that is needed, the last operation that reads it, or else its own."""
        last_read: dict[int, int] = {}
        for (action, _, operands), value in reversed(self._values.items()):
            if action >= FIRST_EFFECT or value in last_read:
                for one in value, *operands:
                    last_read.setdefault(one, value)
        return last_read
