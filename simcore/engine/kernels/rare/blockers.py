"""Outages that come of a crew being tied up by a long job outside the cut.

Either such a job is open when the cut's first component fails, or none is. A history stands for
one of these cases, and in the first it forces that job too.
"""

from typing import Final

from simcore.engine.compiler.jit import inlined, kernel
from simcore.engine.compiler.records import NONE
from simcore.engine.kernels.event.plant import WORKING
from simcore.engine.kernels.rare.menus import luck, note_taken
from simcore.engine.kernels.rare.quest import Quest

_LONG_JOB: Final = 2.0


@kernel
def choose_blocker(quest: Quest) -> int:
    total = quest.options[quest.blocker_menu].odds
    for at in range(len(quest.blockers)):
        total += _odds(quest, at)
    if total == quest.options[quest.blocker_menu].odds:
        return NONE
    quest.weight *= total
    left = luck(quest) * total
    for at in range(len(quest.blockers)):
        left -= _odds(quest, at)
        if left < 0:
            note_taken(quest, quest.blocker_menu + 1 + at)
            return quest.blockers[at]
    note_taken(quest, quest.blocker_menu)
    quest.weight /= quest.options[quest.blocker_menu].odds
    return NONE


@kernel
def settle_blocker(quest: Quest, blocker: int) -> None:
    """Just before the cut's first failure, take the history's share among the open jobs."""
    open_odds = 0.0
    for at in range(len(quest.blockers)):
        if quest.plant.components[quest.blockers[at]].stage != WORKING:
            open_odds += _odds(quest, at)
    if blocker != NONE:
        quest.weight /= open_odds
        quest.held_count = 0
    elif open_odds:
        quest.weight = 0.0


@inlined
def _odds(quest: Quest, place: int) -> float:
    """Zero unless it could keep a crew from the cut for long."""
    components, index = quest.plant.components, quest.blockers[place]
    if quest.suspects[index].is_wanted:
        return 0.0
    for at in range(quest.wanted_count):
        wanted = quest.wanted[at]
        usual = quest.suspects[wanted].usual_repair
        is_long = quest.suspects[index].usual_repair > _LONG_JOB * usual
        if is_long and components[wanted].crew == components[index].crew:
            return quest.options[quest.blocker_menu + 1 + place].odds
    return 0.0
