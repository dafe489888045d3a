"""Users' text, made fit to stand among ours."""

import unicodedata

_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_OVERRIDES = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def plain(text: object) -> str:
    """One line of text that cannot move the cursor, change colours or reorder its neighbours."""
    return "".join(ascii(c)[1:-1] if _is_unsafe(c) else c for c in str(text))


def _is_unsafe(character: str) -> bool:
    return not character.isprintable() and (
        unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _DIRECTION_OVERRIDES
    )
