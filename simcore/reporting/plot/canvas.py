"""What every plot has: axes, colours, a title, labels and a legend.

Users' text is never parsed as mathematics, is shortened to fit, and gets a font that can show it.
"""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from os.path import commonprefix
from typing import Any, NamedTuple

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text

from simcore.model.errors import error_at, spelled_out
from simcore.model.scalars import describe
from simcore.reporting.plain_text import plain

# Paul Tol's high-contrast scheme, whose colours differ in lightness too.
BLUE, RED, YELLOW = "#004488", "#BB5566", "#DDAA33"
INK, PALE_BLUE = "#111111", "#99BBDD"
BAND_ALPHA = 0.22
_SIZE = (7.0, 4.4)
MOST_ROWS = 500

_LETTERS_AN_INCH = 14
_LEGEND_ROW = 13  # points
_LEGEND_KEY = 8  # letters

Legend = list[tuple[Any, str]]

_REGULAR = 400
_NOT_IN_XML = {0xFFFE: r"\ufffe", 0xFFFF: r"\uffff"}


class Style(NamedTuple):
    """One of several series. The marker tells it from the rest where colour cannot."""

    color: str
    marker: str


STYLES = tuple(
    map(Style, (BLUE, RED, YELLOW, "#117733", "#33BBEE", "#882255", "#777777", INK), "os^Dv<>P")
)


def axes_for(ax: Axes | None, *, rows: int | None = None) -> Axes:
    """The axes given, or new ones that are tall enough for these rows."""
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise error_at(("ax",), f"expected one matplotlib Axes, got {describe(ax)}")
    from matplotlib import pyplot

    height = _SIZE[1] if rows is None else 2.0 + 0.28 * min(rows, MOST_ROWS)
    return pyplot.figure(figsize=(_SIZE[0], height), layout="constrained").add_subplot()


def name_rows(ax: Axes, names: Sequence[object], places: Sequence[int] | None = None) -> None:
    """Rows are at 0, 1, 2 and so on, from the top."""
    labels = distinct_labels(names, max(_letters_across(ax) // 2, 12))
    _name_ticks(ax.yaxis, places or range(len(names)), labels)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(max(places or [len(names) - 1]) + 0.6, -0.6)


def name_columns(ax: Axes, names: Sequence[object], places: Sequence[int]) -> None:
    """Names are wrapped where they have room for that, and otherwise slanted."""
    width = int(0.7 * _room(ax) / len(names))
    if width >= 12 or max(len(str(name)) for name in names) <= width:
        labels = [textwrap.fill(label, width) for label in distinct_labels(names, 3 * width)]
        _name_ticks(ax.xaxis, places, labels)
        return
    _name_ticks(ax.xaxis, places, distinct_labels(names, 24))
    for text in ax.get_xticklabels():
        text.set(rotation=40, horizontalalignment="right", rotation_mode="anchor")


def _name_ticks(axis: Axis, places: Sequence[int], labels: Sequence[str]) -> None:
    texts = [tick.label1 for tick in axis.get_major_ticks(len(labels))]
    for text, label in zip(texts, labels, strict=True):
        write(text, label)
    axis.set_ticks(list(places), [text.get_text() for text in texts])


def tag(ax: Axes, figure: str, x: float, y: float) -> None:
    """A number just right of a point, on a ground that keeps lines from striking it out."""
    ground = {"facecolor": ax.get_facecolor(), "linewidth": 0, "pad": 1}
    ax.annotate(
        figure, (x, y), (6, 0), textcoords="offset points", va="center", size="small", bbox=ground
    )


def finish(
    ax: Axes, *, name: object = "", title: str, x: str, y: str, legend: Legend | None = None
) -> Axes:
    """``name`` is the model's. The legend stands over the axes, where it can hide nothing."""
    room = _room(ax)
    rows = _add_legend(ax, legend or [], room)
    width = int(0.85 * room)
    heading = [shortened(name, width), _wrapped(title, width)]
    ax.set_title("", pad=7 + rows * _LEGEND_ROW, fontsize="medium")
    write(ax.title, "\n".join(filter(None, heading)))
    write(ax.xaxis.label, _wrapped(x, width))
    write(ax.yaxis.label, _wrapped(y, 40))
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def with_unit(label: str, unit: object) -> str:
    is_unnamed = unit in ("", "1", "time unit", "cost unit", "flow unit", "production unit", None)
    return label if is_unnamed else f"{label} ({shortened(unit, 24)})"


def _wrapped(words: str, width: int) -> str:
    return textwrap.fill(shortened(words, 3 * width), width)


def _letters_across(ax: Axes) -> int:
    return int(ax.bbox.width / ax.figure.dpi * _LETTERS_AN_INCH)


def _room(ax: Axes) -> int:
    """The letters that fit across the axes, once long names at their left have had their share."""
    widest = max((len(text.get_text()) for text in ax.get_yticklabels()), default=0)
    return max(_letters_across(ax) - max(widest - 8, 0), 24)


def _add_legend(ax: Axes, entries: Legend, room: int) -> int:
    """Adds to any legend of an earlier plot on these axes, and returns the number of rows."""
    if (earlier := ax.get_legend()) is not None:
        pairs = zip(earlier.legend_handles, earlier.get_texts(), strict=True)
        entries = [*((handle, text.get_text()) for handle, text in pairs), *entries]
    if not entries:
        return 0
    labels = distinct_labels([label for _, label in entries], room - _LEGEND_KEY)
    columns, room = len(labels), int(1.15 * room)
    if sum(len(label) + _LEGEND_KEY for label in labels) > room:
        columns = max(room // (max(map(len, labels)) + _LEGEND_KEY), 1)
    # The words go in afterwards, or Matplotlib would drop those that start with an underscore.
    legend = ax.legend(
        [handle for handle, _ in entries],
        ["-"] * len(entries),
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        columnspacing=1.2,
        handletextpad=0.5,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        write(text, label)
    return math.ceil(len(labels) / columns)


def write(text: Text, words: str) -> None:
    """Make ``text`` show these words as they are."""
    own = _characters_of(font_manager.findfont(text.get_fontproperties()))
    fallbacks = {c: _family_with(c) for c in words if ord(c) not in own and c != "\n"}
    families = dict.fromkeys([*text.get_fontfamily(), *filter(None, fallbacks.values())])
    text.set(
        text=spelled_out(words, lambda c: c not in fallbacks or fallbacks[c] is not None),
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


def distinct_labels(names: Sequence[object], width: int) -> list[str]:
    """Shortened names. Those that would look the same show the place where they differ."""
    lines = [_one_line(name) for name in names]
    labels = [shortened(line, width) for line in lines]
    for alike in _collisions(labels, lines):
        shared = commonprefix([lines[place] for place in alike])  # noqa: RUF071 - not paths
        start = max(len(shared) - width // 6, 0)
        for place in alike:
            rest = shortened(lines[place][start:], width - width // 4 - 1)
            labels[place] = f"{lines[place][: width // 4]}…{rest}"
    for alike in _collisions(labels, lines):
        for count, place in enumerate(alike, 1):
            labels[place] += f" ({count})"
    return labels


def _collisions(labels: list[str], lines: list[str]) -> list[list[int]]:
    places = defaultdict(list)
    for place, label in enumerate(labels):
        places[label].append(place)
    return [alike for alike in places.values() if len({lines[place] for place in alike}) > 1]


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
