"""A kernel that is compiled a second time, with some of its steps replaced."""

import pytest

from simcore.compiler.jit import entry, entry_with, inlined, kernel


@inlined
def bonus(number: int) -> int:
    return 0


@kernel
def doubled(number: int) -> int:
    return 2 * number


@kernel
def with_bonus(number: int) -> int:
    return number + bonus(number)


@entry
def as_written(number: int) -> int:
    return with_bonus(number)


@entry_with({bonus: doubled})
def replaced(number: int) -> int:
    return with_bonus(number)


def test_a_step_is_replaced_at_any_depth_and_in_that_kernel_alone():
    assert [replaced(5), as_written(5), replaced(7)] == [15, 5, 21]


@inlined
def has(flags: int, flag: int) -> bool:
    return flags & flag != 0


@kernel
def cannot_be_compiled(number: int) -> int:
    return len({number: []})


@kernel
def by_flags(flags: int) -> int:
    if has(flags, 1) and flags > 2:
        return cannot_be_compiled(flags)
    if not has(flags, 8):
        return cannot_be_compiled(flags)
    return 10 if has(flags, 2) else 20


@entry_with({}, known={has: {1: False, 8: True}})
def without_a_flag(flags: int) -> int:
    return by_flags(flags)


def test_a_branch_that_is_known_not_to_be_taken_is_not_compiled():
    assert [without_a_flag(8 + 2), without_a_flag(8)] == [10, 20]


def test_a_replacement_of_other_types_is_refused():
    def halved(number: int) -> float:
        return number / 2

    with pytest.raises(TypeError, match="halved has other types than bonus"):
        entry_with({bonus: halved})
