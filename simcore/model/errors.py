"""What is wrong with a user's input, and where."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice

KeyPath = tuple[str | int, ...]

_SHOWN = 10
_KEYS_SHOWN = 24
_LONGEST_NEAR_MISS = 100
_CANDIDATES_SEARCHED = 5_000


@dataclass(frozen=True)
class Problem:
    """A cause, the keys that lead to it, and the file and line where they are known."""

    cause: str
    path: KeyPath = ()
    place: str = ""
    key: str | None = None
    """A key under the path that is itself the cause, and so has the line to point at."""

    def under(self, *keys: str | int) -> "Problem":
        return replace(self, path=(*keys, *self.path))

    def at(self, place: str) -> "Problem":
        return replace(self, place=place)

    def __str__(self) -> str:
        path = spell(self.path[:_KEYS_SHOWN]) + ("..." if self.path[_KEYS_SHOWN:] else "")
        return _visible(": ".join(part for part in (self.place, path, self.cause) if part))


class ModelError(ValueError):
    """A model, a file or an option that cannot be used. The message names place and cause."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(_first_few(self.problems))


class ModelWarning(UserWarning):
    """A model that runs, but probably does not say what its author meant."""


class TrustWarning(ModelWarning):
    """A simulated result whose intervals may not cover the truth."""


def warn_of(problems: Sequence[Problem], stacklevel: int) -> None:
    for line in _first_few(problems):
        warnings.warn(line, ModelWarning, stacklevel=stacklevel + 1)


def _first_few(problems: Sequence[Problem]) -> list[str]:
    lines = [str(problem) for problem in problems[:_SHOWN]]
    if len(problems) > _SHOWN:
        lines.append(f"and {len(problems) - _SHOWN:,} more")
    return lines


def _visible(text: str) -> str:
    """Users' text must neither drive a terminal nor hide the character that is at fault."""
    return "\n".join(map(spelled_out, text.split("\n")))


def spell(path: KeyPath) -> str:
    """A path as users read it: ``structure.series[0].standby``."""
    keys = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)
    return keys.removeprefix(".")


def error_at(path: KeyPath, cause: str) -> ModelError:
    return ModelError(Problem(cause, path))


def placed(error: ModelError, place: str) -> ModelError:
    return ModelError(*(problem.at(place) for problem in error.problems))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append that names the nearest known word, or nothing if none is near."""
    if len(word) > _LONGEST_NEAR_MISS:
        return ""
    by_folded = {name.casefold(): name for name in islice(known, _CANDIDATES_SEARCHED)}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def unknown(kind: str, word: str, known: Iterable[str]) -> str:
    """The cause for a word that is not one of a short list."""
    choices = list(known)
    hint = did_you_mean(word, choices) or (f" Choose from {', '.join(choices)}." if choices else "")
    return f"unknown {kind} '{word}'.{hint}"


def listing(names: Sequence[str], shown: int = 5) -> str:
    more = f" and {len(names) - shown:,} more" if names[shown:] else ""
    return ", ".join(f"'{name}'" for name in names[:shown]) + more


def spelled_out(text: str, can_show: Callable[[str], bool] = str.isprintable) -> str:
    r"""The text with an escape, such as ``\x1b``, for each character that cannot be shown."""
    return "".join(c if can_show(c) else ascii(c)[1:-1] for c in text)
