"""A component's life in each history of a block, from the same bits as in the event kernel."""

import math

import numpy as np

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel, summing, vectorised
from simcore.compiler.lanes import LANES, all_of, lanes_at, put_lanes
from simcore.compiler.masks import as_floats
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Bits, Rows
from simcore.solvers.event_queue import key_at
from simcore.solvers.lifetime.block_sums import keep_at_most
from simcore.solvers.lifetime.state import BLOCK, Life, LifetimeState
from simcore.solvers.sampling.draws import (
    BERNOULLI,
    COMPETING,
    EXPONENTIATED,
    SMOOTH,
    Laws,
    Sampler,
    sample,
)
from simcore.solvers.sampling.lane_draws import locate, mix_lanes, read_located
from simcore.solvers.sampling.streams import STEP, history_key, mix, uniform
from simcore.solvers.tally import ComponentSums, Tally, add_sums


@vectorised
def key_histories(state: LifetimeState, seed_key: Bits, first: int, size: int) -> None:
    histories = state.history_keys
    for at in range(size):
        histories[at] = history_key(seed_key, first + at)


@kernel
def draw_lives(state: LifetimeState, life: Life, lives: Rows[float]) -> None:
    law, bits = life.stream.law, section(state.bits, 0, len(lives))
    _mix_all(state.history_keys, life.stream.key, bits)
    if law.kind == COMPETING and state.laws.causes[law.start].hazard_share == 1:
        _first_of_causes(state, law, lives)
    else:
        lives_from(state.laws, law, bits, state.segments, lives)


@inlined
def _mix_all(counters: Rows[Bits], offset: Bits, bits: Rows[Bits]) -> None:
    for batch in range(_batches(len(bits))):
        put_lanes(bits, batch * LANES, mix_lanes(lanes_at(counters, batch * LANES) + offset))


@inlined
def _batches(size: int) -> int:
    """The last may go past a short block's end, but not past a full block's."""
    return (size + LANES - 1) // LANES


@vectorised
def _first_of_causes(state: LifetimeState, law: Sampler, lives: Rows[float]) -> None:
    own_bits = section(state.bits, BLOCK, len(lives))
    times = as_floats(section(state.scratch, BLOCK, len(lives)))
    for cause in range(law.count):
        _mix_all(state.bits, np.uint64(cause) * STEP, own_bits)
        sampler = state.laws.causes[law.start + cause]
        lives_from(state.laws, sampler, own_bits, state.segments, times)
        for at in range(len(lives)):
            lives[at] = smaller(lives[at], times[at]) if cause else times[at]


@kernel
def lives_from(
    laws: Laws, law: Sampler, bits: Rows[Bits], segments: Rows[int], lives: Rows[float]
) -> None:
    if law.kind != SMOOTH and law.kind != EXPONENTIATED:
        _sample_each(laws, law, bits, lives)
        return
    table = all_of(law.start)
    for batch in range(_batches(len(lives))):
        locate(table, lanes_at(bits, batch * LANES), segments, lives, batch * LANES)
    read_located(laws, law, segments, lives)


@vectorised
def _sample_each(laws: Laws, law: Sampler, bits: Rows[Bits], lives: Rows[float]) -> None:
    if law.kind == BERNOULLI:
        probability = law.scale
        for at in range(len(lives)):
            lives[at] = 0.0 if uniform(bits[at]) < probability else math.inf
    else:
        for at in range(len(lives)):
            lives[at] = sample(laws, law, bits[at])


@kernel
def fail(state: LifetimeState, tally: Tally, component: int, keys: Rows[int]) -> None:
    life, times = state.lives[component], as_floats(section(state.scratch, 0, len(keys)))
    draw_lives(state, life, times)
    _sum_and_key(state, tally.components[component], life.tag, times, keys)


@summing
def _sum_and_key(
    state: LifetimeState, sums: ComponentSums, tag: int, times: Rows[float], keys: Rows[int]
) -> None:
    tag_mask, mission, last_key = state.tag_mask, state.mission, state.last_key
    failures, total, squares = 0, 0.0, 0.0
    for at in range(len(times)):
        down = larger(mission - times[at], 0.0)
        key = keys[at] = key_at(times[at], tag, tag_mask)
        failures += key <= last_key
        total += down
        squares += down * down
    add_sums(sums.failures, failures, failures, 0.0)
    add_sums(sums.down, total, squares, 0.0)


@vectorised
def compete(state: LifetimeState, tally: Tally, first: int, keys: Rows[int]) -> None:
    """See ``competing_risks.py``."""
    size, histories = len(keys), state.history_keys
    bits, lowest = section(state.bits, 0, size), section(state.bits, BLOCK, size)
    times = as_floats(section(state.scratch, 0, size))
    for at in range(size):
        lowest[at] = ~np.uint64(0)
    component = first
    while component != NONE:
        life = state.lives[component]
        key, tag = life.stream.key, life.tag
        for at in range(size):
            own = bits[at] = mix(histories[at] + key)
            is_lowest = own <= lowest[at]
            lowest[at], keys[at] = own if is_lowest else lowest[at], tag if is_lowest else keys[at]
        _sum_at_risk(state, life, tally.components[component], size)
        component = life.next_rival
    lives_from(state.laws, state.lives[first].stream.law, lowest, state.segments, times)
    tag_mask = state.tag_mask
    for at in range(size):
        keys[at] = key_at(times[at], keys[at], tag_mask)


@kernel
def _sum_at_risk(state: LifetimeState, life: Life, sums: ComponentSums, size: int) -> None:
    count = keep_at_most(section(state.bits, 0, size), life.safe_above, state.bits)
    if count:
        times = as_floats(section(state.scratch, 0, count))
        lives_from(state.laws, life.stream.law, state.bits, state.segments, times)
        _sum_and_key(state, sums, 0, times, state.segments)
