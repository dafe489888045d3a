"""The draws of a step, and a history's first lives, from the event kernel's streams.

A component's counts of failures and renewals say how far each of its streams has come.
"""

import numpy as np

from simcore.compiler.instructions import lowest_bit
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lane_records import put_records, put_words, records_at, words_at
from simcore.compiler.lanes import (
    LANES,
    Mask,
    Reals,
    all_of,
    counting_from,
    marks,
    maximum,
    minimum,
    polynomials_at,
    where,
)
from simcore.compiler.record_types import section
from simcore.compiler.records import Bits
from simcore.solvers.cycle.calendar import leaves_at
from simcore.solvers.cycle.planned_work import hide_failure, next_stops, schedule_stop
from simcore.solvers.cycle.state import (
    AGE,
    TASK,
    CycleState,
    Histories,
    History,
    component_of,
    history_at,
    jobs_at,
    stop_key,
    upkeep_of,
)
from simcore.solvers.cycle.tables import HIDDEN, RANDOM_DELAY, UNUSUAL_LAWS, Part
from simcore.solvers.sampling.draws import EXPONENTIATED, SMOOTH, Sampler, sample
from simcore.solvers.sampling.lane_draws import exponentiated, locate, mix_lanes
from simcore.solvers.sampling.streams import STEP, mix
from simcore.solvers.sampling.virtual_age import life_from_age


@inlined
def read_stops(plant: CycleState, histories: Histories) -> None:
    """Take each history's event as a stop. What is drawn for any other event is not used."""
    key = histories.key
    index, renews = key >> 1 & plant.index_mask, key & AGE * plant.turn != 0
    histories.index, histories.job = index, where(renews, index + plant.first_renewal, index)
    component = records_at(plant.components, histories.first_component + index)
    job = jobs_at(plant, histories.job)
    histories.guard, histories.crew, histories.flags = job.guard, job.crew, job.flags
    histories.now, histories.downtime_before = component.due, component.downtime
    histories.failures_before, histories.renewals_before = component.failures, component.renewals
    works = where(renews, component.renewals, component.failures)
    lives = component.failures + component.renewals + 1
    histories.work_counter = histories.stream + job.work_key + works * STEP
    histories.life_counter = histories.stream + job.life_key + lives * STEP
    histories.work_table, histories.life_table = job.work_table, job.life_table


@inlined
def locate_draws(plant: CycleState, histories: Histories, first_lane: int) -> None:
    work_bits, life_bits = mix_lanes(histories.work_counter), mix_lanes(histories.life_counter)
    locate(histories.work_table, work_bits, plant.segments, plant.located, 2 * first_lane)
    locate(histories.life_table, life_bits, plant.segments, plant.located, 2 * first_lane + LANES)
    histories.quiet_from = words_at(plant.quiet_from, histories.first_guard + histories.guard)


@inlined
def read_draws(plant: CycleState, histories: Histories, first_lane: int) -> int:
    """Returns the marks of the lanes whose draws are unusual."""
    work, life = _read(plant, 2 * first_lane), _read(plant, 2 * first_lane + LANES)
    if plant.has_powers:
        plan = records_at(plant.plans, histories.job)
        work, life = exponentiated(work, plan.work_power), exponentiated(life, plan.life_power)
    job = jobs_at(plant, histories.job)
    histories.duration = maximum(work * job.work_scale + job.work_offset, 0.0)
    histories.life = maximum(life * job.life_scale + job.life_offset, 0.0)
    histories.arrival, histories.earliest_end = histories.now, histories.key | 1
    if plant.has_delays:
        histories.arrival = histories.now + records_at(plant.plans, histories.job).fixed_delay
    histories.start = histories.arrival
    is_unusual = histories.flags & (UNUSUAL_LAWS | HIDDEN | RANDOM_DELAY) != 0
    marked: int = marks(is_unusual & uses_draws(plant, histories))
    return marked


@inlined
def uses_draws(plant: CycleState, histories: Histories) -> Mask:
    """Where the event is a stop, or the claim of an age to a crew."""
    key = histories.key
    is_age = key & TASK * plant.turn == AGE * plant.turn
    return ((key & 1 == 0) | is_age) & (key <= histories.horizon)


@inlined
def _read(plant: CycleState, at: int) -> Reals:
    return polynomials_at(plant.laws.numbers, plant.segments, plant.located, at)


@inlined
def _bits(history: History, key: Bits, count: int) -> Bits:
    return mix(history.stream + key + np.uint64(count) * STEP)


@kernel
def _draw(plant: CycleState, law: Sampler, bits: Bits) -> float:
    return sample(plant.laws, law, bits)


@inlined
def next_repair(plant: CycleState, history: History, index: int) -> float:
    """That of a failure that is still to come."""
    failures = component_of(plant, history, index).failures
    return _draw(
        plant, plant.parts[index].repair, _bits(history, plant.jobs[index].work_key, failures)
    )


@kernel
def draw_singly(plant: CycleState, marked: int) -> None:
    """Put right what the lanes could not draw."""
    while marked:
        history = history_at(plant.histories, lowest_bit(marked))
        marked &= marked - 1
        part = plant.parts[history.index]
        if history.flags & UNUSUAL_LAWS:
            _draw_unusual(plant, history, part)
        if history.flags & (HIDDEN | RANDOM_DELAY):
            bits = _bits(history, part.delay.key, history.failures_before)
            delay = sample(plant.laws, part.delay.law, bits)
            history.start = history.arrival = history.now + delay
            if history.flags & HIDDEN:
                _wait_for_inspection(plant, history, delay)


@inlined
def _draw_unusual(plant: CycleState, history: History, part: Part) -> None:
    index, fails = history.index, history.job == history.index
    work, life_bits = part.repair if fails else part.renewal, mix(history.life_counter)
    if not is_on_lanes(work):
        history.duration = _draw(plant, work, mix(history.work_counter))
    age = _age_after_repair(plant, history, index) if part.cause_count and fails else 0.0
    if age:
        causes = section(plant.inverse_hazards, part.first_cause, part.cause_count)
        history.life = life_from_age(plant.laws, causes, age, life_bits)
    elif not is_on_lanes(part.life):
        history.life = _draw(plant, part.life, life_bits)


@kernel
def _wait_for_inspection(plant: CycleState, history: History, delay: float) -> None:
    found_at = hide_failure(plant, history, history.index)
    history.start = history.arrival = found_at + delay
    if delay == 0:
        history.earliest_end = stop_key(plant, found_at, TASK, history.index) | 1


@inlined
def is_on_lanes(law: Sampler) -> bool:
    return law.kind == SMOOTH or law.kind == EXPONENTIATED


@inlined
def _age_after_repair(plant: CycleState, history: History, index: int) -> float:
    """The virtual age that this failure's repair leaves (rule 9)."""
    part, upkeep = plant.parts[index], upkeep_of(plant, history, index)
    before = upkeep.age if upkeep.renewals_at_failure == history.renewals_before else 0.0
    run = history.now - component_of(plant, history, index).end
    upkeep.age = part.kept_of_age * before + part.kept_of_run * run
    upkeep.renewals_at_failure = history.renewals_before
    return upkeep.age


@inlined
def start_components(plant: CycleState, history: History) -> None:
    """Eight components at a time. Lanes past the last component repeat it.

    Each is as after a job that began before time zero and ends then.
    """
    last, batches = len(plant.parts) - 1, (len(plant.parts) + LANES - 1) // LANES
    for batch in range(batches):
        job = jobs_at(plant, minimum(counting_from(batch * LANES), last))
        bits = mix_lanes(job.life_key + history.stream)
        locate(job.life_table, bits, plant.segments, plant.located, batch * LANES)
    for batch in range(batches):
        index, life = minimum(counting_from(batch * LANES), last), _read(plant, batch * LANES)
        if plant.has_powers:
            life = exponentiated(life, records_at(plant.plans, index).life_power)
        job, none, zero, start = jobs_at(plant, index), all_of(0), all_of(0.0), all_of(-1.0)
        life = maximum(life * job.life_scale + job.life_offset, 0.0)
        due, key = next_stops(plant, index, start, zero, life, plant.first_renewal > 0)
        fields = due, none, none, zero, zero, start, zero, life
        put_records(plant.components, index + history.first_component, fields)
        put_words(plant.calendar, leaves_at(plant, all_of(history.first_leaf), index), key)
    for at in range(len(plant.unusual_lives)):
        part = plant.unusual_lives[at]
        first_life = _draw(
            plant, plant.parts[part].life, _bits(history, plant.jobs[part].life_key, 0)
        )
        component_of(plant, history, part).life_end = first_life
        schedule_stop(plant, history, part)
