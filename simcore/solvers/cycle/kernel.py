"""The cycle kernel's entry point: it runs a chunk of histories, several side by side.

A lane that ends a history takes the next. Those without a failure are carried on afterwards, in a
replay, so that giving that up cannot change the order in which the others are added.
"""

import math
from typing import Final

from simcore.compiler.instructions import lowest_bit, smaller_int
from simcore.compiler.jit import entry, inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import control
from simcore.solvers.control import Chunk, chunk_at, give_up, has_ended, may_carry_on
from simcore.solvers.controls.batches import close_batch, open_batch
from simcore.solvers.cycle.component_sums import reset_component_sums, tally_components
from simcore.solvers.cycle.costs import tally_period_cost
from simcore.solvers.cycle.histories import start_history, tally_history
from simcore.solvers.cycle.outages import tally_changes
from simcore.solvers.cycle.state import CycleState, History, cycle_state_at, history_at
from simcore.solvers.cycle.step import take_step
from simcore.solvers.event_queue import NEVER, key_at
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add, tally_at

EVENTS_IN_A_STEP: Final = 2
_STEPS_BETWEEN_CHECKS: Final = control.EVENTS_BETWEEN_CHECKS // EVENTS_IN_A_STEP


@entry
def run_cycles(state_address: int, tally_address: int, chunk_address: int) -> None:
    _run_chunk(cycle_state_at(state_address), tally_at(tally_address), chunk_at(chunk_address))


@inlined
def _run_chunk(plant: CycleState, tally: Tally, chunk: Chunk) -> None:
    first, end = chunk.first, chunk.first + chunk.count
    reset_component_sums(plant)
    plant.change_count = 0
    while first < end and not has_ended(chunk):
        count = smaller_int(len(plant.numbers), end - first)
        for at in range(count):
            plant.numbers[at] = first + at
        plant.is_replay, plant.survivors, plant.started = False, 0, 0
        if plant.has_controls:
            _run_in_batches(plant, tally, chunk, first, count)
        else:
            _run(plant, tally, chunk, count)
        first += count
        chunk.lives_unknown += plant.survivors
        if plant.survivors and may_carry_on(chunk, 0):
            plant.is_replay, plant.started = True, 0
            _run(plant, tally, chunk, plant.survivors)
    tally_components(plant, tally)
    tally_changes(plant, tally)


@inlined
def _run_in_batches(plant: CycleState, tally: Tally, chunk: Chunk, first: int, count: int) -> None:
    """The lanes wait for each other, so that the tally and the controls are of whole histories."""
    while plant.started < count and not has_ended(chunk):
        before = plant.started
        open_batch(plant.controls)
        _run(plant, tally, chunk, smaller_int(before + plant.abreast, count))
        close_batch(plant.controls, tally, chunk, first + before, plant.started - before)


@kernel
def _run(plant: CycleState, tally: Tally, chunk: Chunk, count: int) -> None:
    """The histories of ``numbers``, from the first that has not started up to this count."""
    plant.wanted, plant.step = count, 0
    plant.running = ~(-2 << plant.abreast - 1)
    for lane in range(plant.abreast):
        _take_next_history(plant, history_at(plant.histories, lane), tally, chunk)
    while plant.running:
        ended = take_step(plant, tally)
        while ended:
            _reach_horizon(plant, history_at(plant.histories, lowest_bit(ended)), tally, chunk)
            ended &= ended - 1
        plant.step += 1
        if plant.step % _STEPS_BETWEEN_CHECKS == 0 and not _may_go_on(plant, chunk):
            return


@inlined
def _set_horizon(plant: CycleState, history: History, tally: Tally) -> None:
    """The mission's end, or the next period's if periods have costs."""
    is_period = history.cost_period < len(tally.period_costs) and not plant.is_replay
    history.horizon_time = plant.periods.times[history.cost_period] if is_period else plant.mission
    history.horizon = key_at(history.horizon_time, plant.tag_mask, plant.tag_mask)


@kernel
def _take_next_history(plant: CycleState, history: History, tally: Tally, chunk: Chunk) -> None:
    if plant.started == plant.wanted:
        plant.running &= ~(1 << history.lane)
        history.horizon = NONE
        return
    history.number = plant.numbers[plant.started]
    plant.started += 1
    start_history(plant, history, history_key(chunk.seed_key, history.number))
    history.first_step, history.paced_at, history.paces = plant.step, 0.0, 1
    _set_horizon(plant, history, tally)


@inlined
def _events_of(plant: CycleState, history: History) -> int:
    return EVENTS_IN_A_STEP * (plant.step - history.first_step)


@kernel
def _reach_horizon(plant: CycleState, history: History, tally: Tally, chunk: Chunk) -> None:
    if plant.is_replay:
        if not _has_found_life(plant, history, tally, chunk):
            return
    else:
        if len(tally.period_costs):
            tally_period_cost(plant, history, tally)
            if history.cost_period < len(tally.period_costs):
                _set_horizon(plant, history, tally)
                history.first_step += 1
                return
        chunk.events += _events_of(plant, history)
        tally_history(plant, history, tally)
        if history.failures:
            add(tally.system[0].life, history.first_failure)
        else:
            plant.numbers[plant.survivors] = history.number
            plant.survivors += 1
    _take_next_history(plant, history, tally, chunk)
    # This step is not the new history's.
    history.first_step += 1


@inlined
def _has_found_life(plant: CycleState, history: History, tally: Tally, chunk: Chunk) -> bool:
    if history.horizon_time < math.inf:
        history.horizon, history.horizon_time = NEVER - 1, math.inf
        history.first_step = plant.step + 1
        return False
    chunk.carried_events += _events_of(plant, history)
    chunk.lives_unknown -= 1
    add(tally.system[0].life, history.first_failure)
    if history.first_failure == math.inf:
        # One history that never fails makes the mean infinite.
        give_up(chunk)
    if not may_carry_on(chunk, 0):
        plant.wanted, plant.running = plant.started, 0
    return True


@kernel
def _may_go_on(plant: CycleState, chunk: Chunk) -> bool:
    carried = chunk.carried_events
    for lane in range(plant.abreast):
        history = history_at(plant.histories, lane)
        events = _events_of(plant, history)
        if not plant.running >> lane & 1:
            continue
        if history.horizon_time == math.inf:
            carried += events
            if carried > chunk.carry_budget:
                give_up(chunk)
            if not may_carry_on(chunk, events):
                chunk.carried_events = carried
                return False
        elif events >= history.paces * control.EVENTS_BETWEEN_PACE_CHECKS:
            if control.is_too_slow(chunk, events, history.paced_at, history.now, plant.mission):
                chunk.status, plant.runaway, plant.now = control.TOO_MANY_EVENTS, lane, history.now
                return False
            history.paced_at, history.paces = history.now, history.paces + 1
    return not has_ended(chunk)
