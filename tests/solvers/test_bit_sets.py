"""Bit sets against Python's own."""

from dataclasses import dataclass
from random import Random

import numba
import pytest

from simcore.compiler.record_types import reader_of
from simcore.compiler.records import NONE, Pinned, Rows
from simcore.solvers.event import bit_sets


@dataclass(slots=True)
class Probe:
    words: Rows[int]
    found: Rows[int]


probe_at = reader_of(Probe)


@numba.njit
def change_and_search(address, number, is_included, start):
    probe = probe_at(address)
    if is_included:
        bit_sets.include(probe.words, number)
    else:
        bit_sets.exclude(probe.words, number)
    probe.found[0] = bit_sets.first_of(probe.words)
    probe.found[1] = bit_sets.last_of(probe.words)
    probe.found[2] = bit_sets.first_after(probe.words, start)


@pytest.mark.parametrize("size", [1, 64, 65, 4096, 4097])
def test_the_first_the_last_and_the_next_are_found(size):
    random, members = Random(size), set()
    probe = Pinned(Probe(Rows.zeros(int, bit_sets.words_for(size)), Rows.zeros(int, 3)))
    numbers = [0, min(63, size - 1), size - 1, *random.choices(range(size), k=4)]
    for _ in range(600):
        number, start, is_included = *random.choices(numbers, k=2), random.random() < 0.35
        (members.add if is_included else members.discard)(number)
        change_and_search(probe.address, number, is_included, start)
        later = [member for member in members if member > start]
        expected = min(members, default=NONE), max(members, default=NONE), min(later, default=NONE)
        assert tuple(probe.record.found.array) == expected
