"""A component's life in each history of a block, from the same bits as in the event kernel."""

import math

import numpy as np

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel, vectorised
from simcore.compiler.lanes import LANES, any_at_most, in_turn, lanes_at, put_lanes
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits, Rows
from simcore.solvers.event_queue import key_at
from simcore.solvers.lifetime.state import DRAWN_ROW, Life, Program, row_of
from simcore.solvers.sampling.draws import BERNOULLI, EXPONENTIATED, SMOOTH, Laws, Sampler, sample
from simcore.solvers.sampling.lane_draws import locate, mix_lanes, read_located
from simcore.solvers.sampling.streams import mix, uniform
from simcore.solvers.tally import ComponentSums, add


@kernel
def draw_lives(program: Program, life: Life, lives: Rows[float]) -> None:
    law, key, histories = life.stream.law, life.stream.key, program.history_keys
    table, is_tabled = in_turn(law.start, law.start), _is_tabled(law)
    for batch in range(_batches(lives)):
        bits = mix_lanes(lanes_at(histories, batch * LANES) + key)
        if is_tabled:
            locate(table, bits, program.segments, lives, batch * LANES)
        else:
            put_lanes(program.bits, batch * LANES, bits)
    _finish(program.laws, law, program.bits, program.segments, lives)


@kernel
def lives_from(
    laws: Laws, life: Life, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    """``draw_lives`` for bits that are already there."""
    law = life.stream.law
    table = in_turn(law.start, law.start)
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
        chance = law.scale
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(bits[at]) < chance else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, bits[at])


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
