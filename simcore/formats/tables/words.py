"""Looking words up in a vocabulary, however they are written or run together."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any

Senses = frozenset[str]
FILLER = "filler"

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_JOINTS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_ENDINGS = ("", "s", "e", "n", "es", "en")
# Two letters are found inside any word, so only these count there.
_SHORT_PARTS = ("id", "no", "nr", "dt", "to", "of", "at", "in", "wo", "fu", "up")
_LONGEST_PHRASE, _LONGEST_WORD = 5, 40
_SHORTEST_HEAD, _SHORTEST_TAIL = 6, 4


def load_vocabulary(package: str) -> dict[str, Any]:
    return tomllib.loads(resources.files(package).joinpath("vocabulary.toml").read_text("utf-8"))


def fold(text: str) -> str:
    """Lower-case words and numbers with no accents or punctuation."""
    letters = unicodedata.normalize("NFKD", _JOINTS.sub(" ", re.sub("(?<=[nN])[°º]", "o ", text)))
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", bare.casefold()))


def _phrases(listed: str | Mapping[str, str]) -> Iterator[str]:
    for text in [listed] if isinstance(listed, str) else listed.values():
        for phrase in text.split(","):
            yield from (fold(phrase), fold(phrase.translate(_UMLAUTS)))


class Lexicon:
    """Phrases with their senses, from a section that lists each sense's phrases by language."""

    def __init__(self, section: Mapping[str, Any]) -> None:
        self.senses: dict[str, Senses] = defaultdict(frozenset)
        for sense, listed in section.items():
            for phrase in _phrases(listed):
                self.senses[phrase] |= {sense}
        self.senses = dict(self.senses)
        self.words = {word for phrase in self.senses for word in phrase.split()}

    def named(self, text: str) -> str | None:
        """The sense of a text that is one phrase, exactly."""
        return min(self.senses.get(fold(text), ()), default=None)

    def parse(self, text: str) -> list[Senses]:
        """The senses of each phrase in turn. An unknown word has none, and fillers are left out."""
        words, found = self.split(text), []
        while words:
            sizes = range(min(len(words), _LONGEST_PHRASE), 1, -1)
            size = next((n for n in sizes if " ".join(words[:n]) in self.senses), 1)
            phrase, words = " ".join(words[:size]), words[size:]
            senses = self.senses.get(phrase, frozenset([FILLER] if phrase.isdigit() else []))
            if senses != {FILLER}:
                found.append(senses)
        return found

    def split(self, text: str) -> list[str]:
        """The words of a text: ``ASSETNUM`` and ``Störungsbeginn`` each have two."""
        return [piece for word in fold(text).split() for piece in self._pieces(word)]

    def _stem(self, word: str) -> str | None:
        stems = (word.removesuffix(end) for end in _ENDINGS if not end or len(word) > len(end) + 2)
        return next((stem for stem in stems if stem in self.words), None)

    def _pieces(self, word: str) -> list[str]:
        if (stem := self._stem(word)) or len(word) > _LONGEST_WORD:
            return [stem or word]
        best: dict[int, list[str]] = {0: []}  # the fewest known words that spell each start
        for end in range(1, len(word) + 1):
            stems = {begin: self._stem(word[begin:end]) for begin in best}
            ways = [[*best[n], stem] for n, stem in stems.items() if stem and self._joins(stem)]
            if ways:
                best[end] = min(ways, key=len)
        if any(len(piece) >= _SHORTEST_TAIL for piece in best.get(len(word), ())):
            return best[len(word)]
        for cut in range(1, len(word) - _SHORTEST_TAIL + 1):
            if self._is_telling(word[cut:]):
                return [word[:cut], word[cut:]]
        heads = (cut for cut in range(len(word) - 3, _SHORTEST_HEAD - 1, -1))
        return next(([word[:n], word[n:]] for n in heads if self._is_telling(word[:n])), [word])

    def _joins(self, word: str) -> bool:
        return len(word) > 2 or word in _SHORT_PARTS

    def _is_telling(self, word: str) -> bool:
        return FILLER not in self.senses.get(word, {FILLER})


VOCABULARY = load_vocabulary("simcore.formats.tables")
_BLANKS = frozenset(VOCABULARY["blanks"])
_LABELS = Lexicon(VOCABULARY["labels"])
TOTAL_STARTS = frozenset(
    (phrase.strip() + after)[:4]
    for listed in VOCABULARY["labels"].values()
    for phrase in ",".join(listed.values()).split(",")
    for after in ("", " ", ":", ".", "-")
) | {phrase[:4] for phrase in _LABELS.senses}
"""The first four letters of whatever may label a total, for a quick look at many cells."""


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def is_total(text: str, *, strictly: bool = False) -> bool:
    """Whether a cell labels a total or, less strictly, any summary of the rows above."""
    if strictly:
        return _LABELS.named(text) == "total"
    phrases = _LABELS.parse(re.sub(r"\(.*?\)", " ", text))
    return bool(phrases) and (phrases[0] == {"total"} or all(phrases))


def month_named(word: str) -> int | None:
    months = enumerate(VOCABULARY["months"], 1)
    return next((n for n, starts in months if fold(word).startswith(tuple(starts.split()))), None)
