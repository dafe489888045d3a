"""A model as the lifetime kernel's program, where the model is one of lives alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simcore.engine.compiler.records import Rows
from simcore.engine.kernels.instants import tag_mask_for
from simcore.engine.kernels.lifetime.program import (
    BLOCK,
    DRAWN_ROW,
    FIRST_GATE_ROW,
    Life,
    Program,
    Step,
)
from simcore.engine.lowering.grid import lower_grid
from simcore.engine.lowering.samplers import Samplers
from simcore.model import laws
from simcore.model.graph import Graph, Node, Part, StandbyGroup, Vote, depends_on
from simcore.model.system import System, graph_of

# Past these, sorting by insertion or holding the rows costs more than the event kernel does.
_MOST_KEPT = 64
_MOST_ROWS = 8192


def lower_program(system: System, mission: float, times: NDArray[np.float64]) -> Program | None:
    """The program, or None if the model needs the event kernel."""
    graph = graph_of(system)
    if not system.ages_while_system_down or any(part.component.repair for part in graph.parts):
        return None
    uses = Counter(node for gate in graph.gates for node in depends_on(gate))
    if not all(_is_order_or_sum(gate, graph, uses) for gate in graph.gates):
        return None
    schedule = _Schedule(graph)
    if schedule.row_count > _MOST_ROWS:
        return None
    samplers, tag_mask = Samplers(), tag_mask_for(len(graph.parts))
    lives = [Life(samplers.life_of(part), _weibull_power(part)) for part in graph.parts]
    return Program(
        lives=Rows.of(Life, lives),
        steps=Rows.of(Step, schedule.steps),
        laws=samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        top_row=schedule.top_row,
        mission=mission,
        tag_mask=tag_mask,
        history_keys=Rows(np.zeros(BLOCK, np.uint64)),
        durations=Rows.zeros(float, BLOCK),
        failure_times=Rows.zeros(float, BLOCK),
        rows=Rows.zeros(int, BLOCK * schedule.row_count),
    )


def _is_order_or_sum(gate: Node, graph: Graph, uses: Counter[int]) -> bool:
    if isinstance(gate, Vote):
        return _kept(gate) <= _MOST_KEPT
    return (
        isinstance(gate, StandbyGroup)
        and gate == StandbyGroup(gate.inputs, 1, 0.0, 1.0, laws.Fixed(value=0), None)
        and all(unit < len(graph.parts) and uses[unit] == 1 for unit in gate.inputs)
        and all(_is_never_zero(graph.parts[unit].component.life) for unit in gate.inputs)
    )


def _is_never_zero(life: laws.Law | None) -> bool:
    """A spare that fails as it starts needs the event kernel's order within an instant."""
    if isinstance(life, laws.Weibull):
        return life.location >= 0
    return isinstance(life, laws.Exponential | laws.Lognormal | laws.Normal | laws.Gamma)


def _weibull_power(part: Part) -> float:
    life = part.component.life
    if isinstance(life, laws.Weibull):
        return 1 / life.shape
    return float(isinstance(life, laws.Exponential) and life.scale < math.inf)


def _kept(gate: Vote) -> int:
    return min(gate.failed, len(gate.inputs) - gate.failed + 1)


class _Schedule:
    """Depth first, each result ranked into all its gates at once, so that few rows are live."""

    def __init__(self, graph: Graph) -> None:
        self.steps: list[Step] = []
        self.row_count = FIRST_GATE_ROW
        self._votes = {n: gate for n, gate in graph.numbered_gates() if isinstance(gate, Vote)}
        self._users: defaultdict[int, list[int]] = defaultdict(list)
        for node, gate in self._votes.items():
            for used in gate.inputs:
                self._users[used].append(node)
        self._first_row: dict[int, int] = {}
        self._ranked: Counter[int] = Counter()
        self._free_rows: defaultdict[int, list[int]] = defaultdict(list)

        unused = set(range(len(graph.parts))) - graph.below(graph.top)
        self.steps += [Step(component=part) for part in sorted(unused)]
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
            row = self._first_row[node] + _kept(self._votes[node]) - 1
        else:
            gate = node - len(graph.parts)
            parts = graph.gates[gate].inputs if gate >= 0 else (node,)
            self.steps += [Step(component=part, follows=at > 0) for at, part in enumerate(parts)]
            row = DRAWN_ROW
        for user in self._users[node]:
            self._rank(row, user)
        if node in self._votes:
            self._free_rows[_kept(self._votes[node])].append(self._first_row[node])
        return row

    def _rank(self, row: int, user: int) -> None:
        gate = self._votes[user]
        kept = _kept(gate)
        if user not in self._first_row:
            if not self._free_rows[kept]:
                self._free_rows[kept].append(self.row_count)
                self.row_count += kept
            self._first_row[user] = self._free_rows[kept].pop()
        self.steps.append(
            Step(
                source=row,
                first_row=self._first_row[user],
                kept=kept,
                filled=min(self._ranked[user], kept),
                keeps_latest=kept < gate.failed,
            )
        )
        self._ranked[user] += 1
