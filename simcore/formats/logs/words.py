"""What the headers and the words of a log mean, by ``vocabulary.toml``."""

import re
from functools import lru_cache

from simcore.formats.tables import units
from simcore.formats.tables.words import FILLER, Lexicon, Senses, fold, load_vocabulary

_VOCABULARY = load_vocabulary("simcore.formats.logs")
_WORDS, _STATES, _SURVIVAL, _KINDS, _RUNNING, _ORDERS = (
    Lexicon(_VOCABULARY[section])
    for section in ("words", "states", "survival", "kinds", "running", "orders")
)
_HEADERS = {key: plain for tool in _VOCABULARY["headers"].values() for key, plain in tool.items()}
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_CODE = re.compile(r"\b[A-Za-z]{1,4}\d+\b")
_KIND_OF = {"planned": "maintenance", "work": "maintenance"}
_KIND_OF |= {"repair": "failure", "trouble": "failure"}


@lru_cache(maxsize=4096)
def _phrases(header: str) -> list[Senses]:
    return _WORDS.parse(_HEADERS.get(fold(header), header))


def says(header: str, *senses: str) -> bool:
    """Whether a header has a word of any of these senses."""
    phrases = _phrases(_BRACKETS.sub(" ", header)) + _phrases(header)
    return any(not phrase.isdisjoint(senses) for phrase in phrases)


def says_only(header: str, *senses: str) -> bool:
    """Whether every word of a header has one of these senses."""
    return all(not phrase.isdisjoint(senses) for phrase in _phrases(_BRACKETS.sub(" ", header)))


def _fits(rule: str, phrases: list[Senses], has_unit: bool) -> bool:
    terms = rule.removeprefix("=").split()
    present = {sense for phrase in phrases for sense in phrase} | ({"unit"} if has_unit else set())
    allowed = {term.removeprefix("?") for term in terms} | {FILLER}
    if rule.startswith("=") and any(phrase.isdisjoint(allowed) for phrase in phrases):
        return False
    return all(
        term[1:] not in present if term[0] == "-" else term[0] == "?" or term in present
        for term in terms
    )


@lru_cache(maxsize=4096)
def meaning_of(header: str, content: str) -> str | None:
    """What a header suggests over a ``content`` of "number", "label", "clock" or "date"."""
    if re.match(r"\w ?\(ti?\)", header):  # F(t) and the like were worked out from the times
        return "other"
    if content == "number" and says(header, "physical") and not unit_of(header):
        return "other"
    bare, has_unit = _BRACKETS.sub(" ", header), bool(unit_of(header))
    for text in (bare, header):
        for rules in (content, "label") if content == "number" else (content,):
            for meaning, listed in _VOCABULARY["rules"][rules]:
                if any(_fits(rule, _phrases(text), has_unit) for rule in listed.split(", ")):
                    return str(meaning)
    return None


def header_score(cell: str) -> int:
    meaning = meaning_of(cell, "number")
    if meaning in ("between", "life"):
        return 2
    return int(meaning not in (None, "other") or bool(meaning_of(cell, "date")))


@lru_cache(maxsize=4096)
def unit_of(header: str) -> str | None:
    """The unit of ``TBF (h)``, and also of ``Betriebsstunden``."""
    if unit := units.unit_in(header):
        return unit
    parts = set(_WORDS.split(header)) - set(fold(header).split())
    return units.unit_in(" ".join(sorted(part for part in parts if len(part) > 2)))


def unknown_unit(header: str) -> str | None:
    """The ``Takte`` of ``TBF (Takte)``: a lone unknown word where a unit would stand."""
    if unit_of(header) or units.multiple_in(header) > 1:
        return None
    places = [*units.bracketed(header), *re.findall(r"[ _](?:in|en)[ _](\w+)$", header)]
    return next((word for word in places if _is_unknown(word)), None)


def unknown_ending(header: str) -> str | None:
    """The ``giorni`` of ``TBF_giorni``, which may be a unit or anything else."""
    phrases, word = _phrases(header), re.split(r"[\W_]+", header)[-1]
    return word if _is_unknown(word) and len(phrases) > 1 and not unit_of(header) else None


def _is_unknown(word: str) -> bool:
    known = fold(word) in _WORDS.words
    return word.isalpha() and len(word) > 1 and not known and _phrases(word) == [set()]


def state_named(text: str) -> str | None:
    return _STATES.named(text)


def mentions_survival(text: str) -> bool:
    return any(_SURVIVAL.parse(text))


def is_code(text: str) -> bool:
    """Such as PM02 or ZK, which each site defines for itself."""
    return bool(_CODE.fullmatch(text) or re.fullmatch(r"[A-Z]{1,4}|[\d.,]+", text))


def kind_words(text: str) -> list[Senses]:
    return _KINDS.parse(_CODE.sub(" ", text))


def kind_named(text: str) -> str | None:
    phrases = kind_words(text)
    kind = next((kind for kind in _VOCABULARY["kinds"] if {kind} in phrases), None)
    if kind is None or (kind in ("work", "none") and not all(phrases)):
        return None
    return _KIND_OF.get(kind, kind)


def is_plain_failure(text: str) -> bool:
    """Such as "Breakdown" or "Repair", beside which an unknown word is likely to be neither."""
    return kind_words(text) in ([{"failure"}], [{"repair"}])


def is_planned(text: str, *, in_free_text: bool = False) -> bool:
    """Free text may mention an inspection, so it takes a plain word such as "preventive"."""
    phrases = kind_words(text)
    plain = {"planned"} in phrases or (all(phrases) and not in_free_text)
    return plain and kind_named(text) in ("maintenance", "changeover")


def running_named(text: str) -> str | None:
    """Whether a cell says "running", or only "restored"."""
    return _RUNNING.named(text)


def is_void_order(text: str) -> bool:
    return _ORDERS.named(text) is not None


def legend_in(header: str) -> dict[str, str]:
    """The states that a header such as ``Status (1 = censored)`` gives to digits."""
    folded, name = fold(header), r"((?:non |not |no |en |in |kein |sin )?[a-z]+)"
    if folded[-1:].isdigit():
        paired = re.search(r"=|\(\d\)", header)
        found = [pair[::-1] for pair in re.findall(rf"{name} (\d)\b", folded) if paired]
    else:
        found = re.findall(rf"\b(\d) (?:if |si |for |pour )?{name}", folded)
    states = {digit: state_named(word) for digit, word in found}
    return {digit: state for digit, state in states.items() if state}
