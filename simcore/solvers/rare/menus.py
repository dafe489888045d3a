"""Random choices whose odds are tuned, and the weight that makes up for them."""

import math
from typing import Final

from simcore.compiler.instructions import earlier
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.rare.quest import MOST_STEPS_LEFT, Quest
from simcore.solvers.sampling.draws import next_bits
from simcore.solvers.sampling.streams import uniform

_BROAD_SHARE: Final = 0.2


@kernel
def luck(quest: Quest) -> float:
    return uniform(next_bits(quest.luck))


@inlined
def start_choosing(quest: Quest) -> None:
    quest.weight, quest.broad_ratio, quest.taken_count = 1.0, 1.0, 0
    quest.is_broad = luck(quest) < _BROAD_SHARE


@inlined
def end_choosing(quest: Quest) -> None:
    """The weight so far is by the tuned odds. Make it that of the mixture of both."""
    quest.weight /= 1 - _BROAD_SHARE + _BROAD_SHARE * quest.broad_ratio


@inlined
def odds_in_force(quest: Quest, option: int) -> float:
    return quest.options[option].broad_odds if quest.is_broad else quest.options[option].odds


@inlined
def note_taken(quest: Quest, option: int) -> None:
    quest.taken[quest.taken_count] = option
    quest.taken_count += 1


@kernel
def choose(quest: Quest, menu: int, size: int) -> int:
    """One of a menu's options. The history then stands for the sum over all of them."""
    left, place = luck(quest) - odds_in_force(quest, menu), 0
    while left >= 0 and place < size - 1:
        place += 1
        left -= odds_in_force(quest, menu + place)
    option = quest.options[menu + place]
    quest.weight /= option.odds
    quest.broad_ratio *= option.broad_odds / option.odds
    quest.steering[0].choices += 1
    note_taken(quest, menu + place)
    return place


@kernel
def choose_fraction(quest: Quest, menus: int, step: int) -> float:
    """A number from 0 to 1. The history then stands for the mean over all of them."""
    bins = len(quest.bin_edges) - 1
    number = step * MOST_STEPS_LEFT + earlier(quest.steps_left, MOST_STEPS_LEFT) - 1
    place = choose(quest, menus + number * bins, bins)
    width = quest.bin_edges[place + 1] - quest.bin_edges[place]
    quest.weight *= width
    return quest.bin_edges[place] + width * luck(quest)


@kernel
def reward(quest: Quest, first_failure: float, share_down: float) -> None:
    steering = quest.steering[0]
    merit = first_failure * steering.per_failure + share_down * steering.per_down
    if merit == 0:
        return
    root = math.sqrt(merit)
    for at in range(quest.taken_count):
        option = quest.options[quest.taken[at]]
        option.merit += merit
        option.merit_squares += merit * merit
        option.merit_roots += root
