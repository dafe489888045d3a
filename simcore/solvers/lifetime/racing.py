"""Equal components in series that seldom fail in the mission.

The one with the lowest bits fails first, so one life is computed for them all. The few other
failures, which only the components' own tallies need, are drawn one by one.
"""

import numpy as np

from simcore.compiler.instructions import larger
from simcore.compiler.jit import kernel, vectorised
from simcore.compiler.lanes import LANES, any_at_most, lanes_at
from simcore.compiler.record_types import section
from simcore.solvers.instants import key_at
from simcore.solvers.lifetime.drawing import lives_from
from simcore.solvers.lifetime.program import DRAWN_ROW, Life, Program, row_of
from simcore.solvers.sampling.draws import sample
from simcore.solvers.sampling.streams import mix
from simcore.solvers.tally import ComponentSums, add


@vectorised
def enter(program: Program, life: Life, sums: ComponentSums, size: int) -> None:
    bits, leading, tags = program.bits, program.leading_bits, program.leading_tags
    key, tag = life.stream.key, life.tag
    for at in range(size):
        own = bits[at] = mix(program.history_keys[at] + key)
        leads = own <= leading[at]
        leading[at], tags[at] = own if leads else leading[at], tag if leads else tags[at]
    _tally_failures(program, life, sums, size)


@kernel
def _tally_failures(program: Program, life: Life, sums: ComponentSums, size: int) -> None:
    """Gathering needs no branch, and none of these could be predicted: batches first, then bits."""
    bits, starts, safe_above = program.bits, program.segments, life.safe_above
    batches = at_risk = 0
    for batch in range((size + LANES - 1) // LANES):
        starts[batches] = batch * LANES
        batches += any_at_most(lanes_at(bits, batch * LANES), safe_above)
    for batch in range(batches):
        for at in range(starts[batch], starts[batch] + LANES):
            own = bits[at_risk] = bits[at]
            at_risk += (own <= safe_above) & (at < size)
    for at in range(at_risk):
        time = sample(program.laws, life.stream.law, bits[at])
        if key_at(time, 0, program.tag_mask) <= program.last_key:
            add(sums.failures, 1.0)
            add(sums.down, larger(program.mission - time, 0.0))


@vectorised
def finish_race(program: Program, life: Life, size: int) -> None:
    """Leave the first failure of each history in the drawn row, and clear the track."""
    times, keys = section(program.failure_times, 0, size), row_of(program, DRAWN_ROW, size)
    lives_from(program.laws, life, program.leading_bits, program.segments, times)
    for at in range(size):
        keys[at] = key_at(times[at], program.leading_tags[at], program.tag_mask)
        program.leading_bits[at] = ~np.uint64(0)
