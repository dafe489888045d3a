"""Each history's calendar: a key for each component, and the search for the earliest.

The finalists lie lane by lane, so that their minimum takes one instruction for eight histories. In
a small plant they are the components. In a large one, each is the winner of heats of sixteen.
"""

from typing import Final

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.lane_records import least_of_sixteen, put_words
from simcore.compiler.lanes import LANES, Words, all_of, counting_from, lanes_at, minimum
from simcore.solvers.cycle.state import CycleState, Histories, History

HEAT_BITS: Final = 4
HEAT: Final = 1 << HEAT_BITS
EMPTY: Final = 2**63 - 1


@inlined
def leaves_at(plant: CycleState, first_leaves: Words, indices: Words) -> Words:
    return first_leaves + (indices if len(plant.levels) else indices * plant.abreast)


@inlined
def set_leaf(plant: CycleState, history: History, index: int, key: int) -> None:
    """Without playing the heats above it."""
    plant.calendar[history.first_leaf + (index if len(plant.levels) else index * plant.abreast)] = (
        key
    )


@inlined
def set_key(plant: CycleState, history: History, index: int, key: int) -> None:
    set_leaf(plant, history, index, key)
    if len(plant.levels):
        _play_path(plant, history, index)


@kernel
def _play_path(plant: CycleState, history: History, index: int) -> None:
    for level in range(len(plant.levels)):
        index >>= HEAT_BITS
        first, winner = history.first_leaf + plant.levels[level] + index * HEAT, EMPTY
        for at in range(first, first + HEAT):
            winner = smaller_int(winner, plant.calendar[at])
        if level + 1 < len(plant.levels):
            plant.calendar[history.first_leaf + plant.levels[level + 1] + index] = winner
        else:
            plant.calendar[history.lane + index * plant.abreast] = winner


@inlined
def _play(plant: CycleState, level: int, lanes: Words, first_leaves: Words, heats: Words) -> None:
    winners = least_of_sixteen(plant.calendar, first_leaves + plant.levels[level] + heats * HEAT)
    if level + 1 < len(plant.levels):
        places = first_leaves + plant.levels[level + 1] + heats
    else:
        places = lanes + heats * plant.abreast
    put_words(plant.calendar, places, winners)


@inlined
def play_changed_heats(plant: CycleState, histories: Histories, level: int) -> None:
    heats = histories.index >> HEAT_BITS * (level + 1)
    _play(plant, level, histories.lane, histories.first_leaf, heats)


@kernel
def play_all_heats(plant: CycleState, history: History) -> None:
    last = len(plant.parts) - 1
    for level in range(len(plant.levels)):
        last >>= HEAT_BITS
        for batch in range(last // LANES + 1):
            heats = minimum(counting_from(batch * LANES), last)
            _play(plant, level, all_of(history.lane), all_of(history.first_leaf), heats)


@inlined
def earliest_keys(plant: CycleState, first_lane: int) -> Words:
    """The finalists are padded to a multiple of four, which are compared in pairs."""
    calendar, stride = plant.calendar, plant.abreast
    earliest = lanes_at(calendar, first_lane)
    for four in range(plant.finalists >> 2):
        at = first_lane + 4 * four * stride
        first = minimum(lanes_at(calendar, at), lanes_at(calendar, at + stride))
        second = minimum(lanes_at(calendar, at + 2 * stride), lanes_at(calendar, at + 3 * stride))
        earliest = minimum(earliest, minimum(first, second))
    return earliest
