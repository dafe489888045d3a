"""Sets of small numbers, in which the first and the last are found without a search.

A set is a tree of 64-bit words, with its root in word 1 and its leaves in the second half. Bit b of
word w stands for word 64w + b, and is set unless that word is zero. So up to 64 numbers need only
the root. Where there is no number to find, the answer is NONE.
"""

from simcore.compiler.instructions import highest_bit, lowest_bit
from simcore.compiler.jit import inlined
from simcore.compiler.records import NONE, Rows


def words_for(numbers: int) -> int:
    leaves = 1
    while 64 * leaves < numbers:
        leaves *= 64
    return 2 * leaves


@inlined
def _bit_of_zero(words: Rows[int]) -> int:
    return len(words) << 5


@inlined
def include(words: Rows[int], number: int) -> None:
    at = _bit_of_zero(words) + number
    while True:
        words[at >> 6] |= 1 << (at & 63)
        at >>= 6
        if at == 1:
            return


@inlined
def exclude(words: Rows[int], number: int) -> None:
    at = _bit_of_zero(words) + number
    while True:
        words[at >> 6] &= ~(1 << (at & 63))
        at >>= 6
        if at == 1 or words[at]:
            return


@inlined
def first_of(words: Rows[int]) -> int:
    return _first_below(words, 64 + lowest_bit(words[1])) if words[1] else NONE


@inlined
def _first_below(words: Rows[int], at: int) -> int:
    while at < len(words):
        at = (at << 6) + lowest_bit(words[at])
    return at - _bit_of_zero(words)


@inlined
def first_after(words: Rows[int], number: int) -> int:
    at = _bit_of_zero(words) + number
    while at > 1:
        later = words[at >> 6] & -2 << (at & 63)
        if later:
            return _first_below(words, (at & -64) + lowest_bit(later))
        at >>= 6
    return NONE


@inlined
def last_of(words: Rows[int]) -> int:
    if not words[1]:
        return NONE
    at = 1
    while at < len(words):
        at = (at << 6) + highest_bit(words[at])
    return at - _bit_of_zero(words)
