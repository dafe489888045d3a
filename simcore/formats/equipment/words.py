"""What a header, a sheet's name or a word in a cell means."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from simcore.formats.equipment.fields import FIELDS, TEXT_KINDS
from simcore.formats.tables.units import bracketed, unit_named
from simcore.formats.tables.words import fold, load_vocabulary

_VOCABULARY = load_vocabulary("simcore.formats.equipment")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_JOINT = re.compile(r"[\s_,:]+|(?=[/%€$£])")
_UNIT_START = re.compile(
    r"(?i)[/%€$£\d×]|x ?1|(?:per|par|pour|fpmh|fits?|eur|usd|gbp|pct|percent)\b"
)
_NAMED_BY_UNIT = re.compile(
    r"(?i)fpmh|fits?|(?:failures|pannes|défaillances)[ _]?(?:/|p[ea]r[ _]).+"
)
_ASIDES = re.compile(
    r"(?i)optional|required|optionnel|facultatif|mean|[λβη]|lambda|b?eta|mtt[rf]|mtbf"
)
_FULL_WIDTH = re.compile("[！-～]")
_POWERS = re.compile("(?<=10)[⁻⁰¹²³⁴-⁹]+")
_LONGEST_HEADER = 120


class Meaning(NamedTuple):
    rank: int
    """Lower for the more usual name."""
    title: str
    unit: str


def plain(text: str) -> str:
    """With the usual forms of full-width letters and of spaces. 10⁻⁶ becomes 10^-6."""
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda found: chr(ord(found[0]) - 0xFEE0), _POWERS.sub(_power, text))


def _power(found: re.Match[str]) -> str:
    return "^" + unicodedata.normalize("NFKC", found[0]).replace("−", "-")


def spelling_of(text: str) -> str:
    """The same for texts that differ only as typing does: in case, spaces or a last full stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def _key(text: str) -> str:
    return "".join(word.removesuffix("s") if word[3:] else word for word in fold(text).split())


@cache
def _phrases(section: str) -> dict[str, list[tuple[int, str]]]:
    senses = defaultdict(list)
    for sense, listed in _VOCABULARY[section].items():
        for rank, phrase in enumerate(listed.split(",")):
            senses[_key(phrase)].append((rank, sense))
    return dict(senses)


@lru_cache(maxsize=4096)
def sense_of(text: str, section: str = "values") -> str | None:
    senses = _phrases(section).get(_key(text)) if len(text) < _LONGEST_HEADER else None
    return senses[0][1] if senses else None


@lru_cache(maxsize=4096)
def meanings_of(header: str, sheet: str) -> list[Meaning]:
    """The columns that a header may stand for."""
    if len(header) > _LONGEST_HEADER:
        return []
    header = " ".join(plain(header).split())
    for name, unit in _readings(header):
        meanings = [
            Meaning(rank, title, unit)
            for rank, title in _phrases(sheet).get(_key(name), ())
            if name == _BRACKETS.sub("", header).strip()
            or FIELDS[sheet][title].kind not in TEXT_KINDS
        ]
        if meanings:
            return meanings
    is_rate = "Rate" in FIELDS[sheet] and _NAMED_BY_UNIT.fullmatch(header)
    return [Meaning(0, "Rate", header.replace("_", " "))] if is_rate else []


def _readings(header: str) -> Iterator[tuple[str, str]]:
    """The ways to part a header into a name and a unit, the longest name first."""
    bare = _BRACKETS.sub("", header).strip()
    inside = " ".join(t for t in dict.fromkeys(bracketed(header)) if not _ASIDES.fullmatch(t))
    if not re.search("[%€$£]", bare):
        yield bare, inside
    for joint in reversed(list(_JOINT.finditer(bare))):
        unit = re.sub(r"(?i)^(?:in|en) ", "", bare[joint.end() :].replace("_", " "))
        if _UNIT_START.match(unit) or unit_named(unit):
            yield bare[: joint.start()], f"{unit} {inside}".strip()


def could_change_answer(name: str) -> bool:
    words = fold(name[:_LONGEST_HEADER]).split()
    phrases = [*words, *map(" ".join, pairwise(words))]
    return any(sense_of(phrase, "telling") for phrase in phrases)
