"""The figures of components with modes, and of named blocks."""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel, summing, vectorised
from simcore.compiler.records import Rows
from simcore.solvers.event_queue import time_of
from simcore.solvers.lifetime.state import LifetimeState
from simcore.solvers.tally import Moments, Tally, add_sums


@vectorised
def count_failed_mode(state: LifetimeState, keys: Rows[int]) -> None:
    counts, last_key = state.failed_modes, state.last_key
    for at in range(len(keys)):
        counts[at] += keys[at] <= last_key


@summing
def sum_failed_modes(state: LifetimeState, failures: Moments, size: int) -> None:
    """Tally the counts of one component's modes, and reset them for the next."""
    counts, total, squares = state.failed_modes, 0.0, 0.0
    for at in range(size):
        total += counts[at]
        squares += counts[at] * counts[at]
        counts[at] = 0.0
    add_sums(failures, total, squares, 0.0)


@summing
def sum_downtime(state: LifetimeState, down: Moments, keys: Rows[int]) -> None:
    tag_mask, total, squares = state.tag_mask, 0.0, 0.0
    end = time_of(state.last_key, tag_mask)
    for at in range(len(keys)):
        lost = larger(end - time_of(keys[at], tag_mask), 0.0)
        total += lost
        squares += lost * lost
    add_sums(down, total, squares, 0.0)


@kernel
def add_up_parts(state: LifetimeState, tally: Tally) -> None:
    """Once for a chunk. A history has one outage at most, so even the squares add up."""
    for row in range(len(state.assemblies)):
        assembly, sums = state.assemblies[row], tally.assemblies[row]
        for at in range(assembly.first_part, assembly.first_part + assembly.part_count):
            part = tally.components[state.assembly_parts[at]]
            _merge(sums.outages, part.outages)
            _merge(sums.outage_time, part.outage_time)
        if assembly.node < len(state.lives):
            _merge(sums.down, tally.components[assembly.node].down)


@inlined
def _merge(moments: Moments, other: Moments) -> None:
    add_sums(moments, other.total, other.squares, other.cross)
