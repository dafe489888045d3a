"""A model as the lifetime kernel's program, where the model is one of lives alone."""

import math
from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from simcore.compiler.records import Rows
from simcore.model import laws
from simcore.model.graph import Graph, Node, Part, StandbyGroup, Vote, depends_on
from simcore.model.system import System, graph_of, has_upkeep
from simcore.solvers.grid import lower_grid
from simcore.solvers.instants import end_of_instant, tag_mask_for
from simcore.solvers.lifetime.program import BLOCK, Life, Program, Step
from simcore.solvers.lifetime.schedule import Schedule, rows_kept
from simcore.solvers.sampling.samplers import Samplers

# Past these, sorting by insertion or holding the rows costs more than the event kernel does.
_MOST_KEPT = 64
_MOST_ROWS = 8192
_SELDOM = 0.08


def lower_program(system: System, mission: float, times: NDArray[np.float64]) -> Program | None:
    """The program, or None if the model needs the event kernel."""
    graph = graph_of(system)
    if (
        not system.ages_while_system_down
        or has_upkeep(system)
        or graph.is_dynamic
        or not all(map(_is_plain, graph.parts))
    ):
        return None
    uses = Counter(node for gate in graph.gates for node in depends_on(gate))
    if not all(_is_order_or_sum(gate, graph, uses) for gate in graph.gates):
        return None
    chances = [_chance_of_failing(part, mission) for part in graph.parts]
    schedule = Schedule(graph, _races(graph, uses, chances))
    if schedule.row_count > _MOST_ROWS:
        return None
    width = 1 << (len(graph.parts) - 1).bit_length()
    samplers, tag_mask = Samplers(), tag_mask_for(2 * width)
    lives = [
        Life(
            samplers.life_of(part),
            tag=index if part.component.life is None else width + index,
            safe_above=int(min(chances[index], _SELDOM) * 2.0**64),
        )
        for index, part in enumerate(graph.parts)
    ]
    return Program(
        lives=Rows.of(Life, lives),
        steps=Rows.of(Step, schedule.steps),
        laws=samplers.stored(),
        grid=lower_grid(times, mission, tag_mask),
        top_row=schedule.top_row,
        mission=mission,
        last_key=int(end_of_instant(np.array(mission), tag_mask)),
        tag_mask=tag_mask,
        component_mask=width - 1,
        history_keys=Rows(np.zeros(BLOCK, np.uint64)),
        bits=Rows(np.zeros(BLOCK, np.uint64)),
        segments=Rows.zeros(int, BLOCK),
        leading_bits=Rows(~np.zeros(BLOCK, np.uint64)),
        leading_tags=Rows.zeros(int, BLOCK),
        durations=Rows.zeros(float, BLOCK),
        failure_times=Rows.zeros(float, BLOCK),
        rows=Rows.zeros(int, BLOCK * schedule.row_count),
    )


def _is_plain(part: Part) -> bool:
    component = part.component
    has_events = component.repair or component.failed_at_start
    return not has_events and part.presence == 1


def _is_order_or_sum(gate: Node, graph: Graph, uses: Counter[int]) -> bool:
    if isinstance(gate, Vote):
        return rows_kept(gate) <= _MOST_KEPT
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


def _chance_of_failing(part: Part, mission: float) -> float:
    """For the laws that can race. Any other counts as sure to fail."""
    life = part.component.life
    if not (_weibull_power(part) and _is_never_zero(life)):
        return 1.0
    assert isinstance(life, laws.Weibull | laws.Exponential)
    age = max(mission * (1 + 1e-8) - getattr(life, "location", 0.0), 0.0) / life.scale
    return -math.expm1(-(min(age, 1.0) ** (1 / _weibull_power(part))))


def _races(graph: Graph, uses: Counter[int], chances: list[float]) -> dict[int, list[int]]:
    equals = defaultdict(list)
    for node, gate in graph.numbered_gates():
        if isinstance(gate, Vote) and gate.failed == 1:
            for part in gate.inputs:
                if part < len(graph.parts) and uses[part] == 1 and chances[part] < _SELDOM:
                    equals[node, graph.parts[part].component.life].append(part)
    return {members[0]: members for members in equals.values() if len(members) > 1}
