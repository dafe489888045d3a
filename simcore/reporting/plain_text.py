"""Users' text for the terminal and for pages: escaped, and in lists that are cut short."""

import unicodedata
from collections.abc import Sequence

from simcore.model.errors import spelled_out

_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_OVERRIDES = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def plain(text: object) -> str:
    """One line of text that cannot move the cursor, change colours or reorder its neighbours."""
    line = str(text)
    return line if line.isprintable() else spelled_out(line, _is_safe)


def listed(items: Sequence[str], most: int = 8, separator: str = ", ") -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return separator.join(items[:most]) + more


def _is_safe(character: str) -> bool:
    return character.isprintable() or not (
        unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _DIRECTION_OVERRIDES
    )
