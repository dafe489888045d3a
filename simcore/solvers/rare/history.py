"""A chunk of weighted histories: each chooses a cut, forces it, and scores the outage."""

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import entry, inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers import control
from simcore.solvers.control import Chunk, chunk_at, has_ended
from simcore.solvers.event.calendar import next_key
from simcore.solvers.event.event_loop import advance
from simcore.solvers.event.kernel import begin, run_until, start_new
from simcore.solvers.event_queue import key_at
from simcore.solvers.rare.cuts import choose_cut, share_of_cut
from simcore.solvers.rare.forcing import doom_cut, force, force_next
from simcore.solvers.rare.hazards import survey
from simcore.solvers.rare.menus import end_choosing, reward, start_choosing
from simcore.solvers.rare.preludes import choose_prelude, choose_prelude_count, settle_preludes
from simcore.solvers.rare.quest import (
    FIRST_STEP,
    LATER_STEP,
    PRELUDE_STEP,
    SECOND_STEP,
    STEP_AFTER_PRELUDE,
    Quest,
    quest_at,
)
from simcore.solvers.rare.switches import release_switches, rig_switches
from simcore.solvers.rare.windows import all_held, choose_moment, hold
from simcore.solvers.sampling.draws import rewind
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import Tally, add_weight, point_at, tally_at


@entry
def run_quests(quest_address: int, tally_address: int, chunk_address: int) -> None:
    quest, tally, chunk = quest_at(quest_address), tally_at(tally_address), chunk_at(chunk_address)
    if not quest.is_surveyed:
        survey(quest)
    for history in range(chunk.first, chunk.first + chunk.count):
        key = history_key(chunk.seed_key, history)
        rewind(quest.luck, key)
        start_choosing(quest)
        choose_cut(quest)
        start_new(quest.plant, key)
        doom_cut(quest)
        rig_switches(quest)
        begin(quest.plant, tally)
        release_switches(quest)
        earlier_failures = _force_cut(quest, tally, chunk) if quest.steps_left else 0
        end_choosing(quest)
        if quest.weight > 0:
            _score(quest, tally, chunk, earlier_failures)
        if has_ended(chunk):
            return


@inlined
def _force_cut(quest: Quest, tally: Tally, chunk: Chunk) -> int:
    """Returns how many times the system had failed before the last failure forced."""
    preludes, failures = choose_prelude_count(quest), 0
    if preludes:
        _force_preludes(quest, tally, chunk, preludes)
    step = STEP_AFTER_PRELUDE if preludes else FIRST_STEP
    while quest.steps_left and quest.weight > 0 and _reach_moment(quest, tally, chunk, step):
        if quest.steps_left == quest.wanted_count:
            settle_preludes(quest, preludes)
        failures = quest.plant.failures
        force_next(quest, tally, step)
        step = SECOND_STEP if step < SECOND_STEP else LATER_STEP
    return failures


@kernel
def _force_preludes(quest: Quest, tally: Tally, chunk: Chunk, count: int) -> None:
    quest.steps_left = count
    while quest.steps_left and _reach_moment(quest, tally, chunk, PRELUDE_STEP):
        index = choose_prelude(quest)
        if index == NONE:
            break
        force(quest, tally, index, PRELUDE_STEP)
        if quest.suspects[index].is_blocker:
            hold(quest, index)
        quest.steps_left -= 1
    quest.steps_left = quest.wanted_count


@kernel
def _reach_moment(quest: Quest, tally: Tally, chunk: Chunk, step: int) -> bool:
    plant, moment = quest.plant, choose_moment(quest, step)
    run_until(plant, tally, chunk, moment)
    plant.now = larger(plant.now, moment)
    if has_ended(chunk) or not all_held(quest):
        quest.weight = 0.0
    return quest.weight > 0


@inlined
def _score(quest: Quest, tally: Tally, chunk: Chunk, earlier_failures: int) -> None:
    """Follow the history one event at a time, for as long as the forced failures last."""
    plant, tag_mask = quest.plant, quest.plant.calendar.tag_mask
    plant.horizon = key_at(plant.mission, tag_mask, tag_mask)
    first_failure = downtime = 0.0
    for _ in range(chunk.event_limit):
        share, since = quest.weight * share_of_cut(quest) if plant.down else 0.0, plant.now
        if plant.failures and not earlier_failures:
            first_failure, earlier_failures = share, 1
            point = point_at(plant.grid, plant.now, key_at(plant.now, 0, tag_mask))
            add_weight(tally.weighted_failures[point], share)
        is_over = next_key(plant) > plant.horizon
        chunk.events += advance(plant, tally, 1)
        downtime += share * larger(
            (plant.mission if is_over else smaller(plant.now, plant.mission)) - since, 0.0
        )
        if is_over or not all_held(quest) or has_ended(chunk):
            add_weight(tally.weighted_down[0], downtime / plant.mission)
            reward(quest, first_failure, downtime / plant.mission)
            return
    chunk.status = control.TOO_MANY_EVENTS
