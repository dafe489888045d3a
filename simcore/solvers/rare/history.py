"""A chunk of weighted histories: each chooses a cut, forces it, and scores the outage."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import entry_with, inlined, kernel
from simcore.solvers import control
from simcore.solvers.control import Chunk, chunk_at, has_ended
from simcore.solvers.event.event_calendar import next_key
from simcore.solvers.event.event_loop import advance, advance_in_one_loop
from simcore.solvers.event.start import reset_history, start_mission
from simcore.solvers.event.state import has
from simcore.solvers.event_queue import key_at
from simcore.solvers.rare.cut_sampling import choose_cut, share_of_cut
from simcore.solvers.rare.enabling_failures import set_the_scene
from simcore.solvers.rare.forcing import (
    all_held,
    choose_time,
    force_from_start,
    force_next,
)
from simcore.solvers.rare.hazards import summarise_laws
from simcore.solvers.rare.proposals import add_score, end_choosing, start_choosing
from simcore.solvers.rare.state import (
    FIRST_STEP,
    LATER_STEP,
    SECOND_STEP,
    UNUSED_FEATURES,
    RareState,
    rare_state_at,
)
from simcore.solvers.rare.switch_overs import bias_switches, unbias_switches
from simcore.solvers.sampling.draws import rewind
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add, add_weight, point_at, tally_at


@entry_with({advance: advance_in_one_loop}, known={has: dict.fromkeys(UNUSED_FEATURES, False)})
def run_rare_histories(state_address: int, tally_address: int, chunk_address: int) -> None:
    _run_chunk(state_address, tally_address, chunk_address)


@inlined
def _run_chunk(state_address: int, tally_address: int, chunk_address: int) -> None:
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
        bias_switches(rare, FIRST_STEP)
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
    step, failures = FIRST_STEP, 0
    while rare.steps_left and rare.weight > 0 and _run_to_forced_time(rare, tally, chunk, step):
        failures = rare.plant.failures
        force_next(rare, tally, step)
        step = SECOND_STEP if step == FIRST_STEP else LATER_STEP
    return failures


@kernel
def _run_to_forced_time(rare: RareState, tally: Tally, chunk: Chunk, step: int) -> bool:
    plant, time = rare.plant, choose_time(rare, step)
    set_the_scene(rare, tally, chunk, time)
    plant.now = larger(plant.now, time)
    if has_ended(chunk) or not all_held(rare):
        rare.weight = 0.0
    return rare.weight > 0


@inlined
def _score(rare: RareState, tally: Tally, chunk: Chunk, earlier_failures: int) -> None:
    """Follow the history one event at a time, for as long as the forced failures last."""
    plant, tag_mask = rare.plant, rare.plant.calendar.tag_mask
    plant.horizon = key_at(plant.mission, tag_mask, tag_mask)
    awaits_first = rare.scores_failure and not earlier_failures
    first_failure = share_down = outage = 0.0
    for _ in range(chunk.event_limit):
        share, since = rare.weight * share_of_cut(rare) if plant.down else 0.0, plant.now
        if plant.failures and awaits_first:
            first_failure, awaits_first = share, False
            point = point_at(plant.grid, plant.now, key_at(plant.now, 0, tag_mask))
            add_weight(tally.weighted_failures[point], share)
        is_over = next_key(plant) > plant.horizon or not (awaits_first or rare.scores_down)
        chunk.events += advance(plant, tally, 1)
        if share and rare.scores_down:
            until = plant.mission if is_over else smaller(plant.now, plant.mission)
            length = larger(until - since, 0.0) / plant.mission
            share_down, outage = share_down + share * length, outage + length
        if is_over or not all_held(rare) or has_ended(chunk):
            add_weight(tally.weighted_down[0], share_down)
            add_score(rare, first_failure, share_down)
            for at in range(rare.held_count):
                add(tally.components[rare.held[at]].outages, first_failure)
                add(tally.components[rare.held[at]].outage_time, share_down)
            rare.tuning[0].squared_outages += share_down * outage
            return
    chunk.status = control.TOO_MANY_EVENTS
