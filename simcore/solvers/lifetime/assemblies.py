"""The figures of components with modes, and of named blocks."""

from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.records import Rows
from simcore.solvers.lifetime.state import LifetimeState
from simcore.solvers.tally import Moments, Tally, add_sums


@vectorised
def count_failed_mode(
    state: LifetimeState, before: Rows[int], keys: Rows[int], counts: Rows[int]
) -> None:
    last_key = state.last_key
    for at in range(len(counts)):
        counts[at] = before[at] + (keys[at] <= last_key)


@vectorised
def sum_failed_modes(failures: Moments, counts: Rows[int]) -> None:
    total = squares = 0
    for at in range(len(counts)):
        total += counts[at]
        squares += counts[at] * counts[at]
    add_sums(failures, total, squares, 0.0)


@kernel
def add_up_parts(state: LifetimeState, tally: Tally) -> None:
    """Once for a chunk. Where a history has one outage at most, even the squares add up."""
    for row in range(len(state.assemblies)):
        assembly, sums = state.assemblies[row], tally.assemblies[row]
        for at in range(assembly.first_part, assembly.first_part + assembly.part_count):
            part = tally.components[state.assembly_parts[at]]
            _merge(sums.outages, part.outages)
            _merge(sums.outage_time, part.outage_time)


@kernel
def copy_single_parts(state: LifetimeState, tally: Tally) -> None:
    """Once for a chunk: a block that is one component is down as long as that is."""
    for row in range(len(state.assemblies)):
        node = state.assemblies[row].node
        if node < len(tally.components):
            _merge(tally.assemblies[row].down, tally.components[node].down)


@inlined
def _merge(moments: Moments, other: Moments) -> None:
    add_sums(moments, other.total, other.squares, other.cross)
