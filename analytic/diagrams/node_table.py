"""The unique table and the computed table of decision diagrams, filled by running a program."""

import numpy as np

from analytic.diagrams import kernels
from analytic.diagrams.kernels import HIGH, LEVEL, LOW, NODE, NODES, ROW, SLOT, Integers, Store
from analytic.diagrams.runner import Kernel, Runner
from analytic.effort import OutOfReach, check_time

NODE_BUDGET = 2**23
# Results evicted from the memo are computed again, so nodes alone do not bound the time.
_TASKS_PER_NODE = 6
_LARGEST_MEMO = 2**20


class NodeTable:
    def __init__(
        self, nodes: Integers, steps: Integers, runner: Runner, kernel: Kernel = kernels.run
    ) -> None:
        """``nodes`` has a row for each node to start from. They fill the first slots."""
        self._steps, self._runner, self._kernel = steps, runner, kernel
        self.tasks_done = 0
        self._slots = np.arange(0, 2 * (len(nodes) + len(steps) // 3), 2, dtype=np.int32)
        depth = int(nodes[0, LEVEL]) + 2
        counts = np.array([len(nodes), len(nodes), 0, 0], np.int32)
        self._store = Store(
            nodes.ravel(), _zeros(0), _zeros(0), _zeros(3 * ROW * depth), _zeros(depth), counts
        )

    @classmethod
    def of_variables(cls, variables: int, steps: Integers, runner: Runner) -> "NodeTable":
        nodes = np.zeros((variables + 1, NODE), np.int32)
        nodes[:, LEVEL] = [variables, *range(variables)]
        nodes[1:, HIGH] = 1
        return cls(nodes, steps, runner)

    @property
    def size(self) -> int:
        return int(self._store.counts[NODES])

    @property
    def steps_left(self) -> int:
        return len(self._slots) - int(self._store.counts[SLOT])

    def advance(self) -> None:
        check_time()
        if self.size >= NODE_BUDGET or self.tasks_done >= _TASKS_PER_NODE * NODE_BUDGET:
            raise OutOfReach(f"its decision diagram outgrows the budget of {NODE_BUDGET:,} nodes")
        if self.size * NODE == len(self._store.nodes):
            self._grow()
        done = self._runner(self._kernel, self._store, self._steps, self._slots, self._runner.chunk)
        self.tasks_done += done
        self._runner.tasks_done += done

    def finish(self, literals: Integers) -> tuple[Integers, Integers]:
        """Runs the rest of the program, and extracts these results."""
        while self.steps_left:
            self.advance()
        return self.extract(literals)

    def extract(self, literals: Integers) -> tuple[Integers, Integers]:
        """The nodes below these results, deepest level first, and the results' edges among them."""
        roots = self._slots[literals >> 1] ^ (literals & 1)
        marks = _zeros(self.size)
        marks[0] = marks[roots >> 1] = 1
        self._runner(kernels.mark_below, self._store.nodes, marks)
        rows, kept = self._store.nodes.reshape(-1, NODE), np.flatnonzero(marks)
        kept = kept[np.argsort(-rows[kept, LEVEL], kind="stable")]
        check_time()
        renumbered = _zeros(self.size)
        renumbered[kept] = 2 * np.arange(len(kept))
        nodes = rows[kept]
        for column in (LOW, HIGH):
            nodes[:, column] = renumbered[nodes[:, column] >> 1] | (nodes[:, column] & 1)
        return nodes, renumbered[roots >> 1] | (roots & 1)

    def _grow(self) -> None:
        capacity = max(1024, 2 << (self.size - 1).bit_length())
        nodes, table, memo = _zeros(NODE * capacity), _zeros(2 * capacity), self._store.memo
        nodes[: NODE * self.size] = self._store.nodes
        chunk = self._runner.chunk
        for start in range(1, self.size, chunk):
            check_time()
            self._runner(kernels.index_nodes, nodes, table, start, min(start + chunk, self.size))
        # A hash only gains high bits as the memo grows, so copies of it keep every entry in reach.
        wanted = ROW * min(4 * capacity, _LARGEST_MEMO)
        memo = np.tile(memo, wanted // len(memo)) if len(memo) else _zeros(wanted)
        self._store = self._store._replace(nodes=nodes, table=table, memo=memo)


def _zeros(length: int) -> Integers:
    return np.zeros(length, np.int32)
