"""Trains: the parts of a standby unit that always age at one speed.

Their lives run on the train's own clock, in a tournament tree of its own. Only the first to end,
the leader's, is in the calendar. So a train starts and stops at the cost of one component.
"""

from simcore.compiler.instructions import larger
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.record_types import section
from simcore.compiler.records import NONE, Rows
from simcore.solvers.event.event_calendar import (
    cancel_failure,
    failure_key,
    life_clock,
    life_key,
    lives_of,
)
from simcore.solvers.event.node_state import Train
from simcore.solvers.event.state import TRAINS, EventState, has
from simcore.solvers.event_queue import (
    NEVER,
    key_at,
    rebuild_tree,
    runner_up,
    set_key,
    set_leaf,
    time_of,
    winner,
)


@inlined
def is_in_train(plant: EventState, index: int) -> bool:
    return has(plant, TRAINS) and plant.ageing[index].train != NONE


@inlined
def train_of(plant: EventState, index: int) -> Train:
    return plant.trains[plant.ageing[index].train]


@inlined
def lives_in(plant: EventState, train: Train) -> Rows[float]:
    return section(plant.train_lives, train.first_entry, train.entry_count)


@inlined
def age_of(plant: EventState, train: Train) -> float:
    """Now, on the train's clock."""
    return train.age + (life_clock(plant) - train.since) * train.speed


@inlined
def first_life(plant: EventState, train: Train) -> float:
    """The least that any of its running parts has left."""
    return time_of(winner(lives_in(plant, train)), plant.calendar.tag_mask) - age_of(plant, train)


@inlined
def life_after_leader(plant: EventState, leader: int) -> float:
    train = train_of(plant, leader)
    second = runner_up(lives_in(plant, train), plant.ageing[leader].place)
    return time_of(second, plant.calendar.tag_mask) - age_of(plant, train)


@inlined
def enter_first_life(plant: EventState, index: int, life: float) -> None:
    """``start_trains`` must follow."""
    ageing = plant.ageing[index]
    ageing.due_age = life
    key = failure_key(plant.calendar, index, life)
    set_leaf(lives_in(plant, train_of(plant, index)), ageing.place, key)


@kernel
def start_trains(plant: EventState) -> None:
    for number in range(len(plant.trains)):
        train = plant.trains[number]
        train.speed, train.age, train.since, train.leader = train.speed_at_start, 0.0, 0.0, NONE
        rebuild_tree(lives_in(plant, train), train.part_count)
        schedule_leader(plant, train)


@inlined
def join_train(plant: EventState, index: int, life: float) -> None:
    """A part runs from now on, with this much life left."""
    ageing, train = plant.ageing[index], train_of(plant, index)
    ageing.due_age = age_of(plant, train) + life
    set_key(lives_in(plant, train), ageing.place, life_key(plant, index, ageing.due_age))
    schedule_leader(plant, train)


@inlined
def leave_train(plant: EventState, index: int) -> None:
    """The caller sets the part's timer, and then has the train's next leader scheduled."""
    train = train_of(plant, index)
    set_key(lives_in(plant, train), plant.ageing[index].place, NEVER)
    train.leader = NONE if train.leader == index else train.leader


@inlined
def set_train_speed(plant: EventState, train: Train, speed: float) -> None:
    train.age, train.since, train.speed = age_of(plant, train), life_clock(plant), speed
    schedule_leader(plant, train)


@inlined
def schedule_leader(plant: EventState, train: Train) -> None:
    if train.speed or train.leader != NONE:
        _schedule_leader(plant, train)


@kernel
def _schedule_leader(plant: EventState, train: Train) -> None:
    first, before = winner(lives_in(plant, train)), train.leader
    leader = train.leader = (
        first & plant.calendar.timer_mask if train.speed and first < NEVER else NONE
    )
    if before != NONE and before != leader:
        cancel_failure(plant, before)
    if leader != NONE:
        life = plant.ageing[leader].due_age - train.age
        due = train.since + (life if train.speed == 1 else life / train.speed)
        due = plant.components[leader].due = larger(due, life_clock(plant))
        # It keeps its tag, which says whether a failure or the renewal age comes first.
        tag_mask = plant.calendar.tag_mask
        set_key(lives_of(plant), leader, key_at(due, first & tag_mask, tag_mask))
