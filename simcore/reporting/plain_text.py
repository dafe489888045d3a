"""Escaping users' text for the terminal and for pages."""

import unicodedata

from simcore.model.errors import spelled_out

_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_OVERRIDES = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def plain(text: object) -> str:
    """One line of text that cannot move the cursor, change colours or reorder its neighbours."""
    return spelled_out(str(text), _is_safe)


def _is_safe(character: str) -> bool:
    return character.isprintable() or not (
        unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _DIRECTION_OVERRIDES
    )
