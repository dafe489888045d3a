"""A chunk of histories, each from time zero to the mission's end, and on to its first failure."""

import math

from simcore.compiler.instructions import larger
from simcore.compiler.jit import entry, inlined, kernel
from simcore.compiler.records import Bits
from simcore.solvers import control
from simcore.solvers.control import EVENTS_BETWEEN_CHECKS, Chunk, chunk_at
from simcore.solvers.cycle.draw_buffer import next_cycle, start_draws
from simcore.solvers.cycle.event_loop import advance
from simcore.solvers.cycle.outages import follow_outage
from simcore.solvers.cycle.standby import toss_switch, waiting_life
from simcore.solvers.cycle.state import LONG_AGO, Works, works_at
from simcore.solvers.event_queue import NEVER, key_at, play_all_rounds, seat
from simcore.solvers.sampling.draws import rewind
from simcore.solvers.sampling.streams import history_key
from simcore.solvers.tally import (
    CREW,
    REPAIR,
    SWITCHING,
    Tally,
    add,
    add_component,
    add_crew,
    add_outages,
    add_system,
    tally_at,
)


@entry
def run_cycles(works_address: int, tally_address: int, chunk_address: int) -> None:
    works, tally, chunk = works_at(works_address), tally_at(tally_address), chunk_at(chunk_address)
    for history in range(chunk.first, chunk.first + chunk.count):
        _start_new(works, history_key(chunk.seed_key, history))
        _run_mission(works, tally, chunk)
        if control.has_ended(chunk):
            return
        _close_mission(works, tally)
        if works.failures or (chunk.carry_limit and _carry_on(works, tally, chunk)):
            add(tally.system[0].life, works.first_failure)
        else:
            chunk.lives_unknown += 1


@kernel
def _start_new(works: Works, history: Bits) -> None:
    works.down = works.past_mission = False
    works.up_since = works.uptime = works.repairing = works.queueing = works.switching = 0.0
    works.failures = 0
    # In a loop of their own, so that nothing waits for a draw.
    for index in range(len(works.components)):
        start_draws(works, index, history)
    for index in range(len(works.components)):
        component = works.components[index]
        component.due = next_cycle(works, index)[1]
        seat(works.calendar, index, key_at(component.due, index, works.tag_mask))
        component.failures = component.outages = 0
        component.downtime = component.outage_time = 0.0
        works.nodes[index].up_at = LONG_AGO
    for index in range(len(works.components), len(works.nodes)):
        works.nodes[index].up_at = works.nodes[index].inputs_up_at = LONG_AGO
    _gather_crews(works)
    _assign_duties(works, history)
    play_all_rounds(works.calendar, len(works.components))


@inlined
def _gather_crews(works: Works) -> None:
    for index in range(len(works.crews)):
        crew = works.crews[index]
        crew.jobs = crew.busy = crew.wait = 0.0
        works.free_at[crew.first_hand + 1] = math.inf
        for hand in range(crew.first_hand, crew.first_hand + crew.size):
            works.free_at[hand] = 0.0


@inlined
def _assign_duties(works: Works, history: Bits) -> None:
    for number in range(len(works.groups)):
        group = works.groups[number]
        node = works.nodes[group.node]
        for place in range(node.input_count):
            index = works.inputs[node.first_input + place]
            unit, component = works.units[index], works.components[index]
            rewind(unit.switch_luck, history)
            toss_switch(group, unit)
            unit.runs, unit.life, group.spare = place < group.need, component.due, index
            component.due = unit.life if unit.runs else waiting_life(group, unit.life)
            seat(works.calendar, index, key_at(component.due, index, works.tag_mask))


@inlined
def _run_mission(works: Works, tally: Tally, chunk: Chunk) -> None:
    works.horizon = key_at(works.mission, works.tag_mask, works.tag_mask)
    events = taken = advance(works, tally)
    while taken == EVENTS_BETWEEN_CHECKS and control.may_go_on(
        chunk, events, works.now, works.mission
    ):
        taken = advance(works, tally)
        events += taken
    chunk.events += events


@kernel
def _close_mission(works: Works, tally: Tally) -> None:
    if works.down:
        follow_outage(works, tally, works.mission)
    uptime = works.uptime + (0.0 if works.down else larger(works.mission - works.up_since, 0.0))
    downtime, failures = works.repairing + works.queueing + works.switching, float(works.failures)
    add_system(tally, works.mission, uptime, downtime, 0.0, failures)
    add(tally.causes[REPAIR], works.repairing)
    add(tally.causes[CREW], works.queueing)
    add(tally.causes[SWITCHING], works.switching)
    for index in range(len(works.components)):
        component, sums = works.components[index], tally.components[index]
        add_component(sums, component.failures, component.downtime)
        add_outages(sums, component.outages, component.outage_time, failures)
    for index in range(len(works.crews)):
        crew = works.crews[index]
        add_crew(tally.crews[index], crew.busy, crew.jobs, crew.wait)


@inlined
def _carry_on(works: Works, tally: Tally, chunk: Chunk) -> bool:
    """Run past the mission to the first failure. Returns whether its time is now known."""
    works.past_mission, works.horizon, works.first_failure = True, NEVER - 1, math.inf
    events = 0
    while control.may_carry_on(chunk, events):
        taken = advance(works, tally)
        events += taken
        chunk.carried_events += taken
        if taken < EVENTS_BETWEEN_CHECKS:
            control.found_life(chunk, works.first_failure)
            return True
    return False
