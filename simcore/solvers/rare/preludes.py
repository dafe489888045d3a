"""Rare failures outside the cut that set the scene for it.

Two kinds can multiply a cut's odds: a job that ties up its crew, and a failure that has moved
a standby group on to another unit. A history stands for the missions in which just so many of them
are in play when the cut's first component fails, and it forces those too.
"""

from typing import Final

from simcore.compiler.instructions import earlier, smaller
from simcore.compiler.jit import inlined, kernel
from simcore.compiler.records import NONE
from simcore.solvers.event.state import WORKING
from simcore.solvers.rare.hazards import hazard_now
from simcore.solvers.rare.menus import choose, luck, note_taken
from simcore.solvers.rare.quest import COUNT_MENUS, MOST_PRELUDES, Quest, Suspect

_LONG_JOB: Final = 2.0
_FAIR_JOB: Final = 0.5
_FAIR_LOAD: Final = 1e-3
"""A job about as long as a wanted one matters only if it is under way this share of the time."""
_SELDOM: Final = 0.3
"""Where more than so many are usually in play, the commonest come often enough by themselves."""


@kernel
def choose_prelude_count(quest: Quest) -> int:
    count, total = 0, 0.0
    for at in range(len(quest.entangled)):
        suspect = quest.suspects[quest.entangled[at]]
        suspect.is_blocker = _can_block(quest, quest.entangled[at])
        if suspect.is_blocker or _can_move(quest, suspect):
            quest.preludes[count] = at
            count += 1
            total += _usually_in_play(quest, suspect)
    quest.prelude_count = 0
    for at in range(count):
        suspect = quest.suspects[quest.entangled[quest.preludes[at]]]
        if smaller(total, count * _usually_in_play(quest, suspect)) <= _SELDOM:
            quest.preludes[quest.prelude_count] = quest.preludes[at]
            quest.prelude_count += 1
    if not quest.prelude_count:
        return 0
    size, number = MOST_PRELUDES + 1, earlier(quest.wanted_count, COUNT_MENUS) - 1
    return choose(quest, quest.prelude_count_menu + number * size, size)


@inlined
def _usually_in_play(quest: Quest, suspect: Suspect) -> float:
    lasts = suspect.usual_repair if suspect.is_blocker else quest.plant.mission
    return suspect.usual_hazard * lasts


@inlined
def _can_block(quest: Quest, index: int) -> bool:
    components, suspect = quest.plant.components, quest.suspects[index]
    if suspect.is_wanted or components[index].crew == NONE:
        return False
    ratio = _FAIR_JOB if suspect.usual_hazard * suspect.usual_repair > _FAIR_LOAD else _LONG_JOB
    for at in range(quest.wanted_count):
        wanted = quest.wanted[at]
        is_long = suspect.usual_repair > ratio * quest.suspects[wanted].usual_repair
        if is_long and components[wanted].crew == components[index].crew:
            return True
    return False


@inlined
def _can_move(quest: Quest, suspect: Suspect) -> bool:
    if suspect.group == NONE or (suspect.is_wanted and not suspect.is_repaired):
        return False
    shared = 0
    for at in range(quest.wanted_count):
        shared += quest.suspects[quest.wanted[at]].group == suspect.group
    return shared > 0


@kernel
def choose_prelude(quest: Quest) -> int:
    """The history then stands for the sum, over all that can fail now, of their hazards."""
    total = 0.0
    for at in range(quest.prelude_count):
        candidate = quest.candidates[at]
        candidate.component = quest.entangled[quest.preludes[at]]
        candidate.hazard = hazard_now(quest, candidate.component)
        odds = quest.options[quest.prelude_menu + quest.preludes[at]].odds
        candidate.promise = odds if candidate.hazard > 0 else 0.0
        total += candidate.promise
    left = luck(quest) * total
    for at in range(quest.prelude_count):
        candidate = quest.candidates[at]
        left -= candidate.promise
        if left < 0:
            note_taken(quest, quest.prelude_menu + quest.preludes[at])
            quest.weight *= candidate.hazard * total / candidate.promise
            return candidate.component
    quest.weight = 0.0
    return NONE


@kernel
def settle_preludes(quest: Quest, forced: int) -> None:
    """Just before the cut's first failure. Past the most, all sets of so many share equally."""
    in_play = 0
    for at in range(quest.prelude_count):
        index = quest.entangled[quest.preludes[at]]
        component = quest.plant.components[index]
        is_open = component.stage != WORKING
        in_play += is_open if quest.suspects[index].is_blocker else component.failures
    if earlier(in_play, MOST_PRELUDES) != forced:
        quest.weight = 0.0
        return
    for chosen in range(forced):
        quest.weight *= (chosen + 1) / (in_play - chosen)
    quest.held_count = 0
