"""Minimal cut sets, module by module.

A node is at rest in the state that it has while no event has failed. Its sets are the least
that change that state, so a module's sets are made of its inputs' sets, negated or not.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from analytic.diagrams.diagram import Diagram
from analytic.diagrams.family import EMPTY_SET, FIRST_EVENT, NO_SET, Family
from analytic.diagrams.minimal import MinimalSets
from analytic.diagrams.program import STEP_BUDGET
from analytic.diagrams.solver import Floats
from analytic.diagrams.stages import Stage
from analytic.diagrams.tally import Product, Tally
from analytic.effort import OutOfReach, check_time

Flags = NDArray[np.bool_]


def all_cut_sets(
    events: int, stages: Sequence[Stage], top: int, rest: Flags, is_monotone: bool
) -> Family:
    """``rest`` has the state of each literal."""
    family = Family(events)
    if rest[top]:
        family.root = EMPTY_SET
        return family
    sets_of = np.full(len(rest) // 2, NO_SET)
    sets_of[1 : 1 + events] = FIRST_EVENT + np.arange(events)
    for stage in stages:
        solver, inputs, outputs = stage.solver, stage.inputs[:, 0], stage.outputs[0]
        if isinstance(solver, Diagram):
            for minimal, modules in _minimal_sets(stage, solver, rest, is_monotone):
                for module in modules:
                    parts = sets_of[inputs[:, module] >> 1].tolist()
                    sets_of[outputs[module] >> 1] = minimal.add_to(family, parts)
            continue
        assert isinstance(solver, Product | Tally)
        for output, literals in zip(outputs, inputs.T, strict=True):
            # Only inputs in the gate's own state can help to change it.
            parts = sets_of[literals[rest[literals] == rest[output]] >> 1].tolist()
            surplus = int(rest[literals].sum()) - solver.failed
            sets_of[output >> 1] = _choices(
                family, parts, surplus + 1 if rest[output] else -surplus
            )
    family.root = int(sets_of[top >> 1])
    return family


def cut_set_unions(stages: Sequence[Stage], top: int, rest: Flags, chances: Floats) -> Floats:
    """For each literal of a monotone structure, that a cut set through it has failed."""
    # The chance that what lies outside a node completes such a set.
    outside = np.zeros_like(chances)
    outside[top] = 1
    for stage in reversed(stages):
        inputs, outputs = (each ^ rest[each] for each in (stage.inputs[:, 0], stage.outputs[0]))
        if isinstance(stage.solver, Diagram):
            own = np.empty(chances[inputs].shape)
            for minimal, modules in _minimal_sets(stage, stage.solver, rest, is_monotone=True):
                given = chances[inputs[:, None, modules] ^ np.array([[0], [1]])]
                found = minimal.completions(given.reshape(len(given), 2, -1))
                own[:, modules] = found.reshape(given[:, 0].shape)
        else:
            # In a vote, a failed input and any others that fail the gate make a set with it.
            table = stage.conditionals(chances)
            own = np.where(rest[stage.outputs[0], None], table[:, 1, 1], table[:, 0, 0])
        outside[inputs] = own * outside[outputs]
    return outside * chances


def _minimal_sets(
    stage: Stage, diagram: Diagram, rest: Flags, is_monotone: bool
) -> Iterator[tuple[MinimalSets, NDArray[np.intp]]]:
    """The modules of a stage share their sets where they rest alike."""
    states = rest[np.vstack([stage.outputs[0], stage.inputs[:, 0]])].T
    for state in np.unique(states, axis=0):
        modules = np.flatnonzero((states == state).all(axis=1))
        yield MinimalSets(diagram, state, is_monotone), modules


def _choices(family: Family, parts: list[int], wanted: int) -> int:
    """The node for any ``wanted`` of these parts."""
    if wanted * (len(parts) - wanted + 1) > STEP_BUDGET:
        raise OutOfReach(f"a vote of {wanted:,} out of {len(parts):,} is too large")
    # With this many parts passed over, the node for as many chosen as the rounds so far.
    passing = [EMPTY_SET] * (len(parts) - wanted + 1)
    for chosen in range(wanted):
        check_time()
        sets = NO_SET
        for passed, fewer in enumerate(passing):
            sets = passing[passed] = family.add(sets, parts[-1 - chosen - passed], fewer)
    return passing[-1]
