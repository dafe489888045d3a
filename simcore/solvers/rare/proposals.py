"""Sampling from the tuned proposals, and the likelihood ratio that goes into the weight.

Some histories use the untuned proposals instead, which makes the whole a defensive mixture.
"""

import math
from typing import Final

from simcore.compiler.instructions import smaller_int
from simcore.compiler.jit import inlined, kernel
from simcore.solvers.rare.state import BIN_COUNT, MOST_STEPS_LEFT, RareState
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
    """The weight so far is that of the tuned proposals. Make it that of the mixture."""
    rare.weight /= 1 - _DEFENSIVE_SHARE + _DEFENSIVE_SHARE * rare.defensive_ratio


@inlined
def probability_in_use(rare: RareState, option: int) -> float:
    row = rare.options[option]
    return row.defensive_probability if rare.is_defensive else row.probability


@inlined
def note_taken(rare: RareState, option: int) -> None:
    if rare.taken_count < len(rare.taken):
        rare.taken[rare.taken_count] = option
        rare.taken_count += 1


@kernel
def draw_option(rare: RareState, proposal: int, size: int) -> int:
    """One of a proposal's options. The caller weights it by the tuned probabilities."""
    left, place = next_uniform(rare) - probability_in_use(rare, proposal), 0
    while left >= 0 and place < size - 1:
        place += 1
        left -= probability_in_use(rare, proposal + place)
    option = rare.options[proposal + place]
    rare.defensive_ratio *= option.defensive_probability / option.probability
    rare.tuning[0].choices += 1
    note_taken(rare, proposal + place)
    return place


@inlined
def choose(rare: RareState, proposal: int, size: int) -> int:
    """One of a proposal's options, weighted to estimate the sum over all of them."""
    place = draw_option(rare, proposal, size)
    rare.weight /= rare.options[proposal + place].probability
    return place


@kernel
def choose_fraction(rare: RareState, proposals: int, step: int) -> float:
    """A number from 0 to 1, weighted to estimate the mean over that range."""
    number = step * MOST_STEPS_LEFT + smaller_int(rare.steps_left, MOST_STEPS_LEFT) - 1
    place = choose(rare, proposals + number * BIN_COUNT, BIN_COUNT)
    rare.weight *= _width(rare, place)
    return _within(rare, place)


@inlined
def draw_fraction(rare: RareState, proposal: int) -> float:
    """A number from 0 to 1. The caller weights it by ``density_at``."""
    return _within(rare, draw_option(rare, proposal, BIN_COUNT))


@inlined
def density_at(rare: RareState, proposal: int, fraction: float) -> float:
    low, high = 0, BIN_COUNT
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if rare.bin_edges[middle] <= fraction else (low, middle)
    return rare.options[proposal + low].probability / _width(rare, low)


@inlined
def _width(rare: RareState, place: int) -> float:
    return rare.bin_edges[place + 1] - rare.bin_edges[place]


@inlined
def _within(rare: RareState, place: int) -> float:
    return rare.bin_edges[place] + _width(rare, place) * next_uniform(rare)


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
