"""Text that fits its place and stays text.

The reader's font is unknown, so widths are those of a wide one, rounded up.
"""

import html
import unicodedata
from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate

from simcore.model.errors import spelled_out

_EMS = {
    **dict.fromkeys(map(chr, range(33, 127)), 0.84),
    **dict.fromkeys("abdeghnopqu0123456789$_?{}βηγλμσ", 0.64),
    **dict.fromkeys('ckszvxy*"', 0.59),
    **dict.fromkeys("ABCEFJKLPRSTVXYZ", 0.72),
    **dict.fromkeys("frt!()[]-/\\", 0.42),
    **dict.fromkeys(" ijlI.,:;'|·", 0.33),
    **dict.fromkeys("mwMW@%…", 1.02),
    "×": 0.84,
}
_LETTER_EMS, _SYMBOL_EMS = 1.1, 1.5
_JOINERS = "\u200c\u200d"
# More than any line holds, so that a name of a million letters costs no time.
_LONGEST = 600


def escaped(text: str) -> str:
    return html.escape(_legible(text))


def width_of(text: str, size: float) -> float:
    return size * sum(map(_ems, text))


def wrapped(text: str, size: float, room: float, most_lines: int = 1) -> list[str]:
    """Lines no wider than ``room``. The last keeps its end, where like names differ."""
    text, lines = _legible(text), list[str]()
    while len(lines) + 1 < most_lines and (fits := _fitting(text, size, room)) < len(text):
        cut = _break_before(text, fits)
        lines.append(text[:cut].rstrip())
        text = text[cut:].lstrip()
    if _fitting(text, size, room) < len(text):
        half = (room - width_of("…", size)) / 2
        head, tail = _fitting(text, size, half), _fitting(text[::-1], size, half)
        text = f"{text[:head]}…{text[len(text) - tail :]}"
    return [*lines, text]


def _legible(text: str) -> str:
    """One line, with what XML forbids or a reader cannot see spelled out."""
    if len(text) > 2 * _LONGEST:
        text = f"{text[:_LONGEST]}…{text[-_LONGEST + 1 :]}"
    line = " ".join(text.split())
    return spelled_out(line, lambda c: c.isprintable() or c in _JOINERS)


def _fitting(text: str, size: float, room: float) -> int:
    return bisect_right(list(accumulate(map(_ems, text))), room / size)


def _break_before(text: str, fits: int) -> int:
    clause = text.rfind(", ", 0, fits + 1) + 1
    word = max(text.rfind(" ", 0, fits + 1), *(text.rfind(c, 0, fits) for c in "-_/")) + 1
    return clause if clause > fits // 2 else word if word > fits // 3 else fits


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    unaccented = unicodedata.normalize("NFD", character)[0]
    is_wide = unicodedata.east_asian_width(character) == "W"
    is_plain = character.isalpha() and (character < "\u0900" or is_wide)
    return _EMS.get(unaccented, _LETTER_EMS if is_plain else _SYMBOL_EMS)
