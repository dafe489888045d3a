"""Users' words in a picture: never mathematics, never too long, and in a font that has them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from matplotlib import font_manager
from matplotlib.text import Text

from simcore.model.errors import spelled_out
from simcore.reporting.plain_text import plain

_REGULAR = 400
_NOT_IN_XML = {0xFFFE: r"\ufffe", 0xFFFF: r"\uffff"}


def write(text: Text, words: str) -> None:
    """Make ``text`` show these words as they are."""
    own = _characters_of(font_manager.findfont(text.get_fontproperties()))
    lenders = {c: _family_with(c) for c in words if ord(c) not in own and c != "\n"}
    families = dict.fromkeys([*text.get_fontfamily(), *filter(None, lenders.values())])
    text.set(
        text=spelled_out(words, lambda c: c not in lenders or lenders[c] is not None),
        fontfamily=sorted(families, key=_is_placeholder),
        parse_math=False,
        usetex=False,
    )


def shortened(words: object, width: int) -> str:
    """One line. It loses its middle, since names tend to differ at their ends."""
    line = _one_line(words)
    if len(line) <= width:
        return line
    return f"{line[: width // 2]}…{line[-((width - 1) // 2) :]}"


def told_apart(names: Sequence[object], width: int) -> list[str]:
    """Shortened names. Those that would look the same show the place where they differ."""
    lines = [_one_line(name) for name in names]
    labels = [shortened(line, width) for line in lines]
    for alike in _look_alikes(labels, lines):
        start = max(_first_difference([lines[place] for place in alike]) - width // 6, 0)
        for place in alike:
            rest = shortened(lines[place][start:], width - width // 4 - 1)
            labels[place] = f"{lines[place][: width // 4]}…{rest}"
    for alike in _look_alikes(labels, lines):
        for count, place in enumerate(alike, 1):
            labels[place] += f" ({count})"
    return labels


def _look_alikes(labels: list[str], lines: list[str]) -> list[list[int]]:
    places = defaultdict(list)
    for place, label in enumerate(labels):
        places[label].append(place)
    return [alike for alike in places.values() if len({lines[place] for place in alike}) > 1]


def _first_difference(lines: list[str]) -> int:
    columns = enumerate(zip(*lines, strict=False))
    return next((at for at, letters in columns if len(set(letters)) > 1), min(map(len, lines)))


def _one_line(words: object) -> str:
    return plain(" ".join(str(words).split())).translate(_NOT_IN_XML)


@cache
def _family_with(character: str) -> str | None:
    for family in _families():
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        if ord(character) in _characters_of(path) or _is_placeholder(family):
            return family
    return None


@cache
def _families() -> list[str]:
    fonts = font_manager.fontManager.ttflist
    names = {font.name for font in fonts if font.style == "normal" and font.weight == _REGULAR}
    return sorted(names, key=lambda name: (_is_placeholder(name), "Sans" not in name, name))


def _is_placeholder(family: str) -> bool:
    """Matplotlib's own font of boxes. It is used with no warning where it is asked for by name."""
    return family.startswith("Last Resort")


@cache
def _characters_of(path: str) -> frozenset[int]:
    return frozenset(font_manager.get_font(path).get_charmap())
