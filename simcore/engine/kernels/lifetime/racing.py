"""Equal components in series that seldom fail in the mission.

The one with the lowest bits fails first, so one life is computed for them all. The few other
failures, which only the components' own tallies need, are drawn one by one.
"""

import numpy as np

from simcore.engine.compiler.instructions import larger
from simcore.engine.compiler.jit import vectorised
from simcore.engine.compiler.record_types import section
from simcore.engine.kernels.instants import key_at
from simcore.engine.kernels.lifetime.drawing import lives_from
from simcore.engine.kernels.lifetime.program import DRAWN_ROW, Life, Program, row_of
from simcore.engine.kernels.sampling import sample
from simcore.engine.kernels.streams import mix
from simcore.engine.kernels.tally import ComponentSums, add


@vectorised
def enter(program: Program, life: Life, sums: ComponentSums, size: int) -> None:
    bits, leading, tags = program.bits, program.leading_bits, program.leading_tags
    key, tag, safe_above, at_risk = life.stream.key, life.tag, life.safe_above, 0
    for at in range(size):
        own = bits[at] = mix(program.history_keys[at] + key)
        leads = own <= leading[at]
        leading[at], tags[at] = own if leads else leading[at], tag if leads else tags[at]
        at_risk += own <= safe_above
    at = -1
    for _ in range(at_risk):
        at += 1
        while bits[at] > safe_above:
            at += 1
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
