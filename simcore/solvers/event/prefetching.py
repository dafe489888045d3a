"""Fetching the records of a part a few events before its turn, in plants too large for the cache.

An event would otherwise wait for one record after another, since each says where the next is.
"""

from simcore.compiler.jit import kernel
from simcore.compiler.record_types import prefetch
from simcore.solvers.event.event_calendar import lives_of
from simcore.solvers.event.state import DORMANCY, FLOW, MAINTENANCE, STANDBY, EventState, has
from simcore.solvers.event_queue import winner_near


@kernel
def prefetch_next_part(plant: EventState, timer: int) -> None:
    """After an event, for the next in its sixteenth of the calendar."""
    index = winner_near(lives_of(plant), timer) & plant.calendar.timer_mask
    if index >= len(plant.components):
        return
    above = plant.rows_above[index]
    prefetch(plant.components, index)
    prefetch(plant.nodes, index)
    prefetch(plant.nodes, above.node)
    if has(plant, DORMANCY):
        prefetch(plant.ageing, index)
    if has(plant, STANDBY):
        prefetch(plant.units, above.unit)
    if has(plant, MAINTENANCE):
        prefetch(plant.maintenance, index)
        prefetch(plant.logistics, index)
        prefetch(plant.tasks, above.task)
    if has(plant, FLOW):
        production = plant.production
        prefetch(production.flows, index)
        prefetch(production.flows, above.node)
        prefetch(production.trees.flows, above.slot)
        prefetch(production.trees.weights, above.slot)
        prefetch(production.trees.flows, above.next_slot)
        prefetch(production.trees.weights, above.next_slot)
