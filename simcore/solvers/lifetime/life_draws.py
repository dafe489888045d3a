"""A component's life in each history of a block, from the same bits as in the event kernel.

Identical components in series that seldom fail in the mission are taken as competing risks. The one
with the lowest bits fails first, so one life is computed for them all. The few other failures,
which only the components' own tallies need, are drawn one by one.
"""

import math

import numpy as np

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.lanes import LANES, alternating, any_at_most, lanes_at, put_lanes
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits, Rows
from simcore.solvers.event_queue import key_at
from simcore.solvers.lifetime.state import DRAWN_ROW, Life, LifetimeState, row_of
from simcore.solvers.sampling.draws import BERNOULLI, EXPONENTIATED, SMOOTH, Laws, Sampler, sample
from simcore.solvers.sampling.lane_draws import locate, mix_lanes, read_located
from simcore.solvers.sampling.streams import mix, uniform
from simcore.solvers.tally import ComponentSums, add


@kernel
def draw_lives(state: LifetimeState, life: Life, lives: Rows[float]) -> None:
    law, key, histories = life.stream.law, life.stream.key, state.history_keys
    table, is_tabled = alternating(law.start, law.start), _is_tabled(law)
    for batch in range(_batches(lives)):
        bits = mix_lanes(lanes_at(histories, batch * LANES) + key)
        if is_tabled:
            locate(table, bits, state.segments, lives, batch * LANES)
        else:
            put_lanes(state.bits, batch * LANES, bits)
    _finish(state.laws, law, state.bits, state.segments, lives)


@kernel
def lives_from(
    laws: Laws, life: Life, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    """``draw_lives`` for bits that are already there."""
    law = life.stream.law
    table = alternating(law.start, law.start)
    for batch in range(_batches(lives) if _is_tabled(law) else 0):
        locate(table, lanes_at(bits, batch * LANES), segments, lives, batch * LANES)
    _finish(laws, law, bits, segments, lives)


@inlined
def _batches(lives: Rows[float]) -> int:
    """The last may go past a short block's end, but not past a full block's."""
    return (len(lives) + LANES - 1) // LANES


@inlined
def _is_tabled(law: Sampler) -> bool:
    return law.kind == SMOOTH or law.kind == EXPONENTIATED


@vectorised
def _finish(
    laws: Laws, law: Sampler, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    if _is_tabled(law):
        read_located(laws, law, law, segments, lives)
    elif law.kind == BERNOULLI:
        probability = law.scale
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(bits[at]) < probability else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, bits[at])


@vectorised
def compete(state: LifetimeState, life: Life, sums: ComponentSums, size: int) -> None:
    bits, lowest, tags = state.bits, state.lowest_bits, state.lowest_tags
    key, tag = life.stream.key, life.tag
    for at in range(size):
        own = bits[at] = mix(state.history_keys[at] + key)
        is_lowest = own <= lowest[at]
        lowest[at], tags[at] = own if is_lowest else lowest[at], tag if is_lowest else tags[at]
    _tally_failures(state, life, sums, size)


@kernel
def _tally_failures(state: LifetimeState, life: Life, sums: ComponentSums, size: int) -> None:
    """Gather the batches at risk, then their bits, to avoid branches that cannot be predicted."""
    bits, starts, safe_above = state.bits, state.segments, life.safe_above
    batches = at_risk = 0
    for batch in range((size + LANES - 1) // LANES):
        starts[batches] = batch * LANES
        batches += any_at_most(lanes_at(bits, batch * LANES), safe_above)
    for batch in range(batches):
        for at in range(starts[batch], starts[batch] + LANES):
            own = bits[at_risk] = bits[at]
            at_risk += (own <= safe_above) & (at < size)
    for at in range(at_risk):
        time = sample(state.laws, life.stream.law, bits[at])
        if key_at(time, 0, state.tag_mask) <= state.last_key:
            add(sums.failures, 1.0)
            add(sums.down, larger(state.mission - time, 0.0))


@vectorised
def draw_first_failure(state: LifetimeState, life: Life, size: int) -> None:
    """Leave the first failure of each history in the drawn row, and reset the lowest bits."""
    times, keys = section(state.failure_times, 0, size), row_of(state, DRAWN_ROW, size)
    lives_from(state.laws, life, state.lowest_bits, state.segments, times)
    for at in range(size):
        keys[at] = key_at(times[at], state.lowest_tags[at], state.tag_mask)
        state.lowest_bits[at] = ~np.uint64(0)
