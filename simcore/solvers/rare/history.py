"""A chunk of weighted histories: each chooses a cut, forces it, and scores the outage."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import entry, inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import control
from simcore.solvers.control import Chunk, chunk_at, has_ended
from simcore.solvers.event.event_calendar import next_key
from simcore.solvers.event.event_loop import advance
from simcore.solvers.event.kernel import run_until
from simcore.solvers.event.start import reset_history, start_mission
from simcore.solvers.event_queue import key_at
from simcore.solvers.rare.cut_sampling import choose_cut, share_of_cut
from simcore.solvers.rare.enabling_failures import (
    choose_enabling_count,
    choose_enabling_failure,
    weigh_enabling_failures,
)
from simcore.solvers.rare.forcing import (
    all_held,
    bias_switches,
    choose_time,
    force,
    force_from_start,
    force_next,
    hold,
    unbias_switches,
)
from simcore.solvers.rare.hazards import summarise_laws
from simcore.solvers.rare.proposals import add_score, end_choosing, start_choosing
from simcore.solvers.rare.state import (
    ENABLING_STEP,
    FIRST_STEP,
    LATER_STEP,
    SECOND_STEP,
    STEP_AFTER_ENABLING,
    RareState,
    rare_state_at,
)
from simcore.solvers.sampling.draws import rewind
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add_weight, point_at, tally_at


@entry
def run_rare_histories(state_address: int, tally_address: int, chunk_address: int) -> None:
    rare = rare_state_at(state_address)
    tally, chunk = tally_at(tally_address), chunk_at(chunk_address)
    if not rare.has_summary:
        summarise_laws(rare)
    for history in range(chunk.first, chunk.first + chunk.count):
        key = history_key(chunk.seed_key, history)
        rewind(rare.stream, key)
        start_choosing(rare)
        choose_cut(rare)
        reset_history(rare.plant, key)
        force_from_start(rare)
        bias_switches(rare)
        start_mission(rare.plant, tally)
        unbias_switches(rare)
        earlier_failures = _force_cut(rare, tally, chunk) if rare.steps_left else 0
        end_choosing(rare)
        if rare.weight > 0:
            _score(rare, tally, chunk, earlier_failures)
        if has_ended(chunk):
            return


@inlined
def _force_cut(rare: RareState, tally: Tally, chunk: Chunk) -> int:
    """Returns how many times the system had failed before the last failure forced."""
    enabling, failures = choose_enabling_count(rare), 0
    if enabling:
        _force_enabling_failures(rare, tally, chunk, enabling)
    step = STEP_AFTER_ENABLING if enabling else FIRST_STEP
    while rare.steps_left and rare.weight > 0 and _run_to_forced_time(rare, tally, chunk, step):
        if rare.steps_left == rare.pending_count:
            weigh_enabling_failures(rare, enabling)
        failures = rare.plant.failures
        force_next(rare, tally, step)
        step = SECOND_STEP if step < SECOND_STEP else LATER_STEP
    return failures


@kernel
def _force_enabling_failures(rare: RareState, tally: Tally, chunk: Chunk, count: int) -> None:
    rare.steps_left = count
    while rare.steps_left and _run_to_forced_time(rare, tally, chunk, ENABLING_STEP):
        index = choose_enabling_failure(rare)
        if index == NONE:
            break
        force(rare, tally, index, ENABLING_STEP)
        if rare.forced[index].is_blocker:
            hold(rare, index)
        rare.steps_left -= 1
    rare.steps_left = rare.pending_count


@kernel
def _run_to_forced_time(rare: RareState, tally: Tally, chunk: Chunk, step: int) -> bool:
    plant, time = rare.plant, choose_time(rare, step)
    run_until(plant, tally, chunk, time)
    plant.now = larger(plant.now, time)
    if has_ended(chunk) or not all_held(rare):
        rare.weight = 0.0
    return rare.weight > 0


@inlined
def _score(rare: RareState, tally: Tally, chunk: Chunk, earlier_failures: int) -> None:
    """Follow the history one event at a time, for as long as the forced failures last."""
    plant, tag_mask = rare.plant, rare.plant.calendar.tag_mask
    plant.horizon = key_at(plant.mission, tag_mask, tag_mask)
    first_failure = downtime = 0.0
    for _ in range(chunk.event_limit):
        share, since = rare.weight * share_of_cut(rare) if plant.down else 0.0, plant.now
        if plant.failures and not earlier_failures:
            first_failure, earlier_failures = share, 1
            point = point_at(plant.grid, plant.now, key_at(plant.now, 0, tag_mask))
            add_weight(tally.weighted_failures[point], share)
        is_over = next_key(plant) > plant.horizon
        chunk.events += advance(plant, tally, 1)
        downtime += share * larger(
            (plant.mission if is_over else smaller(plant.now, plant.mission)) - since, 0.0
        )
        if is_over or not all_held(rare) or has_ended(chunk):
            add_weight(tally.weighted_down[0], downtime / plant.mission)
            add_score(rare, first_failure, downtime / plant.mission)
            return
    chunk.status = control.TOO_MANY_EVENTS
