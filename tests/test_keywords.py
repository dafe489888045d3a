from typing import TypedDict, Unpack

import pytest

from simcore.keywords import spelt_out


class Style(TypedDict, total=False):
    colour: str | None


@spelt_out
def paint(wall, *, coats=1, **style: Unpack[Style]):
    return wall, coats, style


def test_shared_keywords_are_passed_on():
    assert paint("north", colour="red") == ("north", 1, {"colour": "red"})


def test_a_misspelt_keyword_is_not_swallowed():
    with pytest.raises(TypeError, match=r"paint\(\) got an unexpected keyword argument 'color'"):
        paint("north", color="red")
