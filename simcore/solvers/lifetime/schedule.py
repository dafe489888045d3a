"""The order of the lifetime kernel's steps, and the rows that they use."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from simcore.model.graph import Graph, Vote
from simcore.solvers.lifetime.program import (
    DRAW,
    DRAWN_ROW,
    ENTER,
    FINISH_RACE,
    FIRST_GATE_ROW,
    FOLLOW,
    RANK,
    Step,
)


def rows_kept(gate: Vote) -> int:
    return min(gate.failed, len(gate.inputs) - gate.failed + 1)


class Schedule:
    """Depth first, each result ranked into all its gates at once, so that few rows are live.

    ``races`` gives, for the first component of each race, all that are in it.
    """

    def __init__(self, graph: Graph, races: Mapping[int, list[int]]) -> None:
        self._races = races
        stood_for = {part for members in races.values() for part in members[1:]}
        self.steps: list[Step] = []
        self.row_count = FIRST_GATE_ROW
        self._votes = {
            node: Vote(tuple(n for n in gate.inputs if n not in stood_for), gate.failed)
            for node, gate in graph.numbered_gates()
            if isinstance(gate, Vote)
        }
        self._users: defaultdict[int, list[int]] = defaultdict(list)
        for node, gate in self._votes.items():
            for used in gate.inputs:
                self._users[used].append(node)
        self._first_row: dict[int, int] = {}
        self._ranked: Counter[int] = Counter()
        self._free_rows: defaultdict[int, list[int]] = defaultdict(list)

        unused = set(range(len(graph.parts))) - graph.below(graph.top)
        self.steps += [Step(DRAW, part) for part in sorted(unused)]
        for node in self._depth_first(graph.top):
            self.top_row = self._evaluate(node, graph)

    def _depth_first(self, top: int) -> Iterator[int]:
        seen, unfinished = set(), [(top, False)]
        while unfinished:
            node, inputs_done = unfinished.pop()
            if inputs_done:
                yield node
            elif node not in seen:
                seen.add(node)
                unfinished.append((node, True))
                # Gates before components: a chain of gates then holds no rows on its way down.
                inputs = self._votes[node].inputs if node in self._votes else ()
                unfinished += [(used, False) for used in sorted(inputs)]

    def _evaluate(self, node: int, graph: Graph) -> int:
        """Add the steps that finish a node and pass it on. Returns the row that holds it."""
        if node in self._votes:
            row = self._first_row[node] + rows_kept(self._votes[node]) - 1
        elif node in self._races:
            self.steps += [Step(ENTER, part) for part in self._races[node]]
            self.steps.append(Step(FINISH_RACE, node))
            row = DRAWN_ROW
        else:
            gate = node - len(graph.parts)
            parts = graph.gates[gate].inputs if gate >= 0 else (node,)
            self.steps += [Step(FOLLOW if at else DRAW, part) for at, part in enumerate(parts)]
            row = DRAWN_ROW
        for user in self._users[node]:
            self._rank(row, user)
        if node in self._votes:
            self._free_rows[rows_kept(self._votes[node])].append(self._first_row[node])
        return row

    def _rank(self, row: int, user: int) -> None:
        gate = self._votes[user]
        kept = rows_kept(gate)
        if user not in self._first_row:
            if not self._free_rows[kept]:
                self._free_rows[kept].append(self.row_count)
                self.row_count += kept
            self._first_row[user] = self._free_rows[kept].pop()
        self.steps.append(
            Step(
                RANK,
                source=row,
                first_row=self._first_row[user],
                kept=kept,
                filled=min(self._ranked[user], kept),
                keeps_latest=kept < gate.failed,
            )
        )
        self._ranked[user] += 1
