"""The draws of a history, as terms of the control variates."""

import math
from typing import Final

from simcore.compiler.instructions import larger, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.control import Chunk
from simcore.solvers.controls.batches import close_batch, open_batch
from simcore.solvers.controls.terms import add_overlap, add_repair, add_second_repair, time_until
from simcore.solvers.event.ageing import follow_life, left_on_timer
from simcore.solvers.event.event_calendar import life_clock
from simcore.solvers.event.state import DORMANCY, MAINTENANCE, WORKING, EventState, has
from simcore.solvers.tally import Tally

HISTORIES_IN_A_BATCH: Final = 8


@kernel
def end_history(plant: EventState, tally: Tally, chunk: Chunk, history: int) -> None:
    """Once it is in the tally."""
    earlier = (history - chunk.first) % HISTORIES_IN_A_BATCH
    if earlier + 1 == HISTORIES_IN_A_BATCH or history + 1 == chunk.first + chunk.count:
        close_batch(plant.controls, tally, chunk, history - earlier, earlier + 1)
        open_batch(plant.controls)


@kernel
def follow_first_lives(plant: EventState) -> None:
    for index in range(len(plant.components)):
        age = plant.controls.tables.parts[index].start_age
        follow_life(plant, index, age, _life_left(plant, index))


@kernel
def follow_repaired(plant: EventState, index: int, life: float) -> None:
    follow_life(
        plant, index, plant.maintenance[index].age if has(plant, MAINTENANCE) else 0.0, life
    )


@kernel
def follow_failure(plant: EventState, index: int) -> None:
    """Before any of its effects. Its wait for a crew is not yet known, and is left out."""
    controls, now = plant.controls, plant.now
    tables, repair = controls.tables, plant.components[index].next_duration
    part = tables.parts[index]
    if not tables.start <= now < tables.end:
        plant.latest_outage = 0.0
        return
    length = part.delay + repair
    if part.inspections.first < math.inf:
        length += time_until(part.inspections, now)
    length = plant.latest_outage = smaller(length, tables.end - now)
    add_repair(controls, part, repair)
    for at in range(part.first_partner, part.first_partner + part.partner_count):
        partner = tables.partners[at]
        other, life = plant.components[partner.part], plant.failure_ages[partner.part]
        if other.stage == WORKING:
            left = _life_left(plant, partner.part)
            weight = add_overlap(controls, partner, length, life - left, life)
            if weight:
                add_second_repair(controls, partner, weight, length - left, other.next_duration)


@inlined
def _life_left(plant: EventState, index: int) -> float:
    if not has(plant, DORMANCY):
        return larger(plant.components[index].due - life_clock(plant), 0.0)
    beyond = plant.maintenance[index].life_after_renewal_age if has(plant, MAINTENANCE) else 0.0
    return left_on_timer(plant, index) + beyond
