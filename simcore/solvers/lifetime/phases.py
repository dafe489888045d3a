"""Phases without repair: in each stretch, the system is down once that structure has failed."""

import numpy as np

from simcore.compiler.instructions import larger, larger_int
from simcore.compiler.jit import kernel, vectorised
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers.event_queue import NEVER, time_of
from simcore.solvers.lifetime.block_sums import sum_lives
from simcore.solvers.lifetime.outages import tally_outages
from simcore.solvers.lifetime.state import BLOCK, LifetimeState
from simcore.solvers.tally import Tally


@vectorised
def await_phase(state: LifetimeState, phase: int, keys: Rows[int], times: Rows[float]) -> None:
    starts, tag_mask = state.phase_starts, state.tag_mask
    start, end, length = starts[phase], starts[phase + 1], starts[len(starts) - 1]
    for at in range(len(times)):
        failed = time_of(keys[at], tag_mask)
        passes = np.floor((failed - end) / length) + 1
        times[at] = larger(failed, passes * length + start)


@vectorised
def file_stretch(state: LifetimeState, stretch: int, keys: Rows[int]) -> None:
    filed = section(state.turns, stretch * BLOCK, len(keys))
    for at in range(len(keys)):
        filed[at] = keys[at]


@kernel
def tally_stretches(state: LifetimeState, tally: Tally, first_failures: Rows[int]) -> None:
    """A key from before its stretch names the component to blame for an outage at its start."""
    outages = state.outages
    for at in range(len(first_failures)):
        count, is_down = 0, False
        for number in range(len(state.stretches)):
            stretch, key = state.stretches[number], state.turns[number * BLOCK + at]
            if is_down and key >= stretch.first_key:
                outages[count - 1].end, is_down = stretch.first_key, False
            if not is_down and key <= stretch.last_key:
                outage, count, is_down = outages[count], count + 1, True
                outage.start, outage.end = larger_int(key, stretch.first_key), NEVER
                outage.initiator = key & state.component_mask
        if count:
            tally_outages(state, tally, section(outages, 0, count))
    sum_lives(state, tally, first_failures)
