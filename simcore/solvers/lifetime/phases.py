"""Phases without repair: in each stretch, the system is down once that structure has failed."""

import numpy as np

from simcore.compiler.instructions import either, larger, larger_int, smaller
from simcore.compiler.jit import kernel, vectorised
from simcore.compiler.masks import as_floats
from simcore.compiler.record_types import section
from simcore.compiler.records import Rows
from simcore.solvers.event_queue import NEVER, time_of
from simcore.solvers.lifetime.block_sums import sum_lives
from simcore.solvers.lifetime.outages import tally_outages
from simcore.solvers.lifetime.state import BLOCK, LifetimeState
from simcore.solvers.tally import Tally


@vectorised
def stress(state: LifetimeState, component: int, lives: Rows[float], ends: Rows[float]) -> None:
    """A life lasts for some whole passes, and then for its share of each phase of one more."""
    starts, phases = state.phase_starts, len(state.phase_starts) - 1
    factors, in_a_pass = section(state.stresses, component * phases, phases), 0.0
    for phase in range(phases):
        in_a_pass += factors[phase] * (starts[phase + 1] - starts[phase])
    left, length = as_floats(state.scratch), starts[phases]
    for at in range(len(ends)):
        passes = np.floor(lives[at] / in_a_pass)
        ends[at], left[at] = passes * length, lives[at] - passes * in_a_pass
    for phase in range(phases):
        factor, duration = factors[phase], starts[phase + 1] - starts[phase]
        for at in range(len(ends)):
            ends[at] += either(left[at] > 0, smaller(left[at] / factor, duration), 0.0)
            left[at] -= factor * duration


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
