"""Units of time and of use, as headers and cells name them."""

import re
from functools import lru_cache

from simcore.formats.tables.words import VOCABULARY, Lexicon, fold
from simcore.model.units import SECONDS

_UNITS = Lexicon(VOCABULARY["units"])
_MULTIPLES = Lexicon(VOCABULARY["multiples"])
_NO_UNITS = re.compile(
    r"(?i)\b[ds]['’]|(?<=\w)\(s\)|\b[fd] ?(?:/|or|ou) ?s\b|miles de|min[ _.]?(?=date|time)"
)
_ALSO_WORDS = ("tag", "y", "mi", "an")  # units only in brackets, or in a cell


@lru_cache(maxsize=256)
def unit_named(word: str) -> str | None:
    return _UNITS.named(word)


def unit_in(header: str) -> str | None:
    """The unit of ``TBF (j)``, ``tbf_h`` or ``Heures d'arrêt``."""
    bare = _NO_UNITS.sub(" ", header)
    words = fold(bare).split()
    if words[-2:] == ["mm", "ss"] and words[-3:-2] not in (["h"], ["hh"]):
        return "mm:ss"
    # A lone letter within a header is more often an article than a unit.
    loose = [" ".join(words[-3:]), " ".join(words[-2:]), *words[-1:]]
    loose += [word for word in reversed(words) if len(word) > 1]
    loose += re.findall(r"(?<![^\W_])[hjHJ](?![^\W_])", bare)
    candidates = [*bracketed(bare), *(word for word in loose if word not in _ALSO_WORDS)]
    return next(filter(None, map(unit_named, candidates)), None)


def bracketed(header: str) -> list[str]:
    return [text.strip() for text in re.findall(r"[(\[]([^)\]]*)[)\]]", header)]


def multiple_in(header: str) -> int:
    """The 1000 of ``TBF (x1000 h)`` or ``milliers de km``."""
    if re.search(r"\b(?:x ?)?1 ?000 ?000\b", fold(header)) or re.search(r"10(?:⁶|\^6)", header):
        return 1_000_000
    if re.search(r"(?:[(\[]|\b[xX]|[×*]|\b[ei]n) ?(?:1[ ,.]?000(?!\d)|10³|10\^3)", header):
        return 1000
    return max((int(n) for senses in _MULTIPLES.parse(header) for n in senses), default=1)


def factor(unit: str | None, target: str | None) -> float | None:
    """What turns one unit into another, if anything does."""
    if unit is None or target is None or unit == target:
        return 1.0
    if unit in SECONDS and target in SECONDS:
        return SECONDS[unit] / SECONDS[target]
    return None
