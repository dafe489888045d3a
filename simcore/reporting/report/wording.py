"""Notes as a manager or an auditor reads them: the facts, without the advice to whoever ran it."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from simcore.model.system import System
from simcore.model.value import Keyed, Value
from simcore.results.variables import VARIABLES, in_words

_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z]|simcore )")
_FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+(?=[ ).,])")
_KEYWORD_AND_FLAG = re.compile(r"\w=\S* \(--[a-z]")
_ORDER = re.compile(
    r"(Pass|Say|Write|Give|Add|Set|Rank|With 'split|Use (simulate|exact|the plain)|simcore)\b"
)
_RUN_MORE = re.compile(r"\bRun more( histories)?(, or use [\w ]+| to be sure)?\.")
_REWORDED = {
    _RUN_MORE: "It needs more histories.",
    re.compile(r"\bRun ([\d,]+ histories or more)\."): r"It takes \1.",
    re.compile(r"\bUse the exact value\."): "The exact value is the one to rely on.",
    re.compile(r" \(mean_[a-z ]+\)"): "",
}
_SECTIONS = "|".join(System.model_fields)
_PATH = re.compile(rf"(?<![\w.])({_SECTIONS})((?:\.[^.:=,\[)]+|\[\d+\])+)(?=[:=)]|$)")
_BARE_KEY = re.compile(rf" \(({_SECTIONS})\)")
_UNNAMED_BLOCK = re.compile(
    r"(group )?(?<![\w.(])(?:structure|(?:blocks|phases)\.([^.:,]+))(?:\.[a-z_]+|\[\d+\])+"
    r"(?=[ ,]|\.(?: |$))"
)
_WORD = re.compile(r"(?<![\w/-])(['`]?)([a-z]+(?:_[a-z]+)*)\1(?![\w/-])")
_OF_OTHER_STUDIES = ("fussell_vesely", "mean_probability", "mean_criticality")


def for_reader(note: str) -> str:
    """Empty if the note is only advice. Names of the user's own stay as they are."""
    first, *others = _BETWEEN_SENTENCES.split(note)
    # Facts come first, so a first word such as "Set" is part of a name.
    kept = [first] * (not _KEYWORD_AND_FLAG.search(first))
    kept += [one for one in others if not (_ORDER.match(one) or _FLAG.search(one))]
    note = _UNNAMED_BLOCK.sub(_place, _BARE_KEY.sub("", " ".join(kept)))
    for pattern, words in _REWORDED.items():
        note = pattern.sub(words, note)
    return in_plain_words(note)


def each_for_reader(notes: Iterable[str]) -> list[str]:
    return [note for note in map(for_reader, notes) if note]


def in_plain_words(text: str) -> str:
    """With the keys of a model and the variables of a result spelled as words."""
    return _WORD.sub(_word, _PATH.sub(_path, text))


def _path(found: re.Match[str]) -> str:
    """``components.Pump.life`` as "Pump life"."""
    keys = re.sub(r"\[(\d+)\]", lambda index: f".{int(index[1]) + 1}", found[2])
    lead = "" if found[1] in ("components", "blocks") else found[1]
    return (lead + re.sub(r"(?<!\d)\.|\.(?!\d)", " ", keys.replace(".modes.", "/"))).lstrip()


def _place(found: re.Match[str]) -> str:
    """The path that names a block which has no name, as "a block in Feed"."""
    return ("group" if found[1] else "a block") + (f" in {found[2]}" if found[2] else "")


def _word(found: re.Match[str]) -> str:
    return in_words(found[2]) if found[2] in _keywords() else found[0]


@cache
def _keywords() -> frozenset[str]:
    return frozenset([*VARIABLES, *_OF_OTHER_STUDIES, *_keys_of(Value)])


def _keys_of(kind: type[Value]) -> Iterator[str]:
    yield from kind.model_fields
    if issubclass(kind, Keyed) and hasattr(kind, "key"):
        yield kind.key
    for subclass in kind.__subclasses__():
        yield from _keys_of(subclass)
