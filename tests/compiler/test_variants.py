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


def test_a_replacement_of_other_types_is_refused():
    def halved(number: int) -> float:
        return number / 2

    with pytest.raises(TypeError, match="halved has other types than bonus"):
        entry_with({bonus: halved})
