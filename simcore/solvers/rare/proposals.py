"""Random choices whose odds are tuned, and the weight that makes up for them."""

import math
from typing import Final

from simcore.compiler.instructions import earlier
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.rare.state import MOST_STEPS_LEFT, RareState
from simcore.solvers.sampling.draws import next_bits
from simcore.solvers.sampling.streams import uniform

_DEFENSIVE_SHARE: Final = 0.2


@kernel
def next_uniform(rare: RareState) -> float:
    return uniform(next_bits(rare.stream))


@inlined
def start_choosing(rare: RareState) -> None:
    rare.weight, rare.defensive_ratio, rare.taken_count = 1.0, 1.0, 0
    rare.is_defensive = next_uniform(rare) < _DEFENSIVE_SHARE


@inlined
def end_choosing(rare: RareState) -> None:
    """The weight so far is by the tuned odds. Make it that of the mixture of both."""
    rare.weight /= 1 - _DEFENSIVE_SHARE + _DEFENSIVE_SHARE * rare.defensive_ratio


@inlined
def probability_in_use(rare: RareState, option: int) -> float:
    return (
        rare.options[option].defensive_probability
        if rare.is_defensive
        else rare.options[option].probability
    )


@inlined
def note_taken(rare: RareState, option: int) -> None:
    rare.taken[rare.taken_count] = option
    rare.taken_count += 1


@kernel
def choose(rare: RareState, proposal: int, size: int) -> int:
    """One of a menu's options. The history then stands for the sum over all of them."""
    left, place = next_uniform(rare) - probability_in_use(rare, proposal), 0
    while left >= 0 and place < size - 1:
        place += 1
        left -= probability_in_use(rare, proposal + place)
    option = rare.options[proposal + place]
    rare.weight /= option.probability
    rare.defensive_ratio *= option.defensive_probability / option.probability
    rare.tuning[0].choices += 1
    note_taken(rare, proposal + place)
    return place


@kernel
def choose_fraction(rare: RareState, proposals: int, step: int) -> float:
    """A number from 0 to 1. The history then stands for the mean over all of them."""
    bins = len(rare.bin_edges) - 1
    number = step * MOST_STEPS_LEFT + earlier(rare.steps_left, MOST_STEPS_LEFT) - 1
    place = choose(rare, proposals + number * bins, bins)
    width = rare.bin_edges[place + 1] - rare.bin_edges[place]
    rare.weight *= width
    return rare.bin_edges[place] + width * next_uniform(rare)


@kernel
def add_score(rare: RareState, first_failure: float, share_down: float) -> None:
    tuning = rare.tuning[0]
    score = first_failure * tuning.per_failure + share_down * tuning.per_down
    if score == 0:
        return
    root = math.sqrt(score)
    for at in range(rare.taken_count):
        option = rare.options[rare.taken[at]]
        option.score += score
        option.score_squares += score * score
        option.score_roots += root
