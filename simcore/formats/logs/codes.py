"""What the words and codes of a log say: each life's state, each stop's kind, and its mode."""

from collections.abc import Iterable, Mapping
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from simcore.formats.logs import words
from simcore.formats.logs.evidence import code_of, is_constant, is_flag, typeable
from simcore.formats.logs.record import Modes
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.numbers import is_amount
from simcore.formats.tables.table import Column, Indices, quote
from simcore.formats.tables.units import unit_named
from simcore.formats.tables.words import is_blank
from simcore.model.errors import ModelError, Problem, unknown

STATES = ("failed", "suspended", "left", "interval", "end")
FAILED, SUSPENDED, LEFT, INTERVAL, END = range(len(STATES))
KINDS = ("failure", "maintenance", "changeover", "logistics", "operating")
NO_STOP = len(KINDS)

Labels = NDArray[np.int8]
"""Each row's place in STATES, or in KINDS."""

_KINDS = (*KINDS, "none")
_R_INTERVALS = {"0": "suspended", "1": "failed", "2": "left", "3": "interval"}
_OF_SURVIVAL = ("censor", "censored", "survivors", "planned", "running")
_UNMARKED = {"yes": "no", "suspended": "failed"}
_SHOWN = 20
_FIRST_CODES = 3
_MOST_JUDGED = 1000


class Codes:
    """Reads columns of codes, with what the user has said of them."""

    def __init__(self, roles: Roles, given: Mapping[str | int, str]) -> None:
        self.roles, self.table = roles, roles.table
        self.given = {_key(str(code)): str(meaning).strip() for code, meaning in given.items()}
        self.unused = set(self.given)
        self.failure_codes = 0
        for meaning in self.given.values():
            if meaning not in (*STATES, *_KINDS, "above") and not (
                is_amount(meaning) or unit_named(meaning)
            ):
                raise ModelError(unknown("meaning of a code", meaning, STATES + _KINDS))

    def said_of(self, text: str) -> str | None:
        self.unused.discard(_key(text))
        return self.given.get(_key(text))

    def said_of_unit(self, unit: str) -> str | None:
        names = (
            code for code in self.given if unit in (unit_named(code), code) or code == _key(unit)
        )
        return self.said_of(next(names, unit))

    def is_ditto(self) -> bool:
        """Whether a blank name is said to be that of the machine above."""
        return self.given.get("") == "above" and bool(self.said_of(""))

    def refuse_unused(self) -> None:
        for code in sorted(self.unused - {"others"}):
            raise self.table.error(
                f"--code {code or 'blank'} is in no column of states or kinds. "
                "Name its column with --column state=HEADER or --column kind=HEADER"
            )

    def _said_state(self, text: str) -> str | None:
        said = self.said_of(text)
        if said in _KINDS:
            return "failed" if said == "failure" else "suspended"
        return said if said in STATES else None

    def _said_kind(self, text: str) -> str | None:
        said = self.said_of(text)
        if said in STATES:
            return "maintenance" if said in ("suspended", "end") else "failure"
        return said if said in _KINDS else None

    def states(self, column: Column) -> Labels:
        """Each row's place in STATES."""
        texts, codes = column.distinct(_key)
        keys = list(map(_key, texts))
        legend = self._answered(column, words.legend_in(column.header))
        names = {key: self._said_state(key) or legend.get(key) for key in keys}
        stated = {name for name in names.values() if name}
        usual = self._usual_states(column, keys)
        for key in keys:
            if len(keys) == 2 and stated and (key.isdigit() or usual.get(key) in (None, *stated)):
                names[key] = names[key] or ("suspended" if "failed" in stated else "failed")
            elif not (stated and key.isdigit()):
                names[key] = names[key] or usual.get(key)
            names[key] = names[key] or self._said_state("others")
        if unread := [n for n, key in enumerate(keys) if not names[key]]:
            raise self._question(column, texts, codes, unread, "failed", "suspended")
        self.failure_codes = list(names.values()).count("failed")
        if any(key.isdigit() or words.state_named(key) != names[key] for key in keys):
            self._note(f"In {column}", texts, names.values())
        return np.array([STATES.index(str(names[key])) for key in keys], np.int8)[codes]

    def _usual_states(self, column: Column, keys: list[str]) -> dict[str, str]:
        """The codes that mean the same in every tool."""
        header, meaning = column.header, self.roles.seen.meaning(column)
        names = {key: name for key in keys if key[:1] != "-" and (name := state_in(key))}
        if set(keys) == {"t", "f"}:
            names["f"] = "no"
        digits = {key for key in keys if key.lstrip("-").isdigit()}
        if is_flag(column) and _says_both(header):
            return {}
        if digits <= {"0", "1"} and (meaning != "censor" or digits == {"0"} == set(keys)):
            names |= {digit: "yes" if digit == "1" else "no" for digit in digits}
        elif "3" in digits and digits <= {*_R_INTERVALS} and self.roles.has("period_start"):
            names |= {digit: _R_INTERVALS[digit] for digit in digits if meaning != "censor"}
        if len(keys) == 2 and "" in keys and len(names) == 1:  # a mark on some rows only
            mark = min(names.values())
            names |= {"": _UNMARKED[mark]} if mark in _UNMARKED else {}
        names = self._answered(column, names)
        # Two letters cannot both mean failed, as P and F would where they stand for pass and fail.
        alike = {name.replace("end", "suspended") for name in names.values()}
        return {} if len(alike) == 1 < len(names) and max(map(len, names)) == 1 else names

    def _answered(self, column: Column, names: dict[str, str]) -> dict[str, str]:
        """With "yes" and "no" as the states that they mean under this header."""
        yes, no = "failed", "suspended"
        if self.roles.seen.meaning(column) in _OF_SURVIVAL:
            yes, no = "left" if words.says(column.header, "lower") else no, yes
        return {key: {"yes": yes, "no": no}.get(name, name) for key, name in names.items()}

    def kinds(self, column: Column, *, of_states: bool = False) -> Labels | None:
        """Each row's place in KINDS, or None if the log does not say which stops were what."""
        texts, codes = column.distinct(_key)
        said = list(map(self._said_kind, texts))
        rest = self._said_kind("others")
        names = [
            own or words.kind_named(text) or rest for own, text in zip(said, texts, strict=True)
        ]
        if of_states:
            names = _among_states(texts, said, names)
        if unread := [n for n, name in enumerate(names) if name is None]:
            coded = len(texts) > 1 and (
                self.roles.seen.meaning(column) == "work"
                or ("kind" in self.roles.chosen and all(map(words.is_code, column.values)))
            )
            if coded or any(said) or set(names) - {None, "failure"}:
                raise self._question(column, texts, codes, unread, "failure", "maintenance")
            self._all_failures(column)
            return None
        self._note("Kinds of stop", texts, names)
        self.roles.sorts_stops = True
        return np.array([_KINDS.index(str(name)) for name in names], np.int8)[codes]

    def _all_failures(self, column: Column) -> None:
        """Words such as "Software" are kinds of failure, unless another row says "Failure"."""
        plain = any(map(words.is_plain_failure, column.values))
        unread = [text for text in column.values if not words.kind_named(text)]
        ambiguous = [text for text in unread if plain or words.is_code(text)]
        if ambiguous and not is_constant(column):
            self.table.warnings.append(
                f"In {column}, {quote(ambiguous[0])} and every other row was taken for a failure. "
                "Pass --code others=failure, and an option such as "
                f"--code {typeable(ambiguous[0])}=maintenance for each kind of planned work."
            )
        else:
            self.table.notes.append(
                f"{column} names no planned stop: every row was taken for a failure."
            )

    def modes(self, column: Column) -> Modes:
        texts, codes = column.distinct(_key)
        return np.array([None if is_blank(text) else text for text in texts], object)[codes]

    def states_in_modes(self, column: Column, *, warn: bool) -> Labels:
        """With no column of states, a mode such as "Suspended" marks a life that did not fail."""
        texts, codes = column.distinct(_key)
        keys = list(map(_key, texts))
        said = list(map(self._said_state, keys))
        worded = [len(key) > 1 and words.state_named(key) in ("suspended", "end") for key in keys]
        names = [
            own or ("suspended" if w else "failed") for own, w in zip(said, worded, strict=True)
        ]
        marks = ("", "0", "s") if "b" in keys else ("", "0", "s", "c")  # A, B and C are modes
        for text, own, name in islice(zip(texts, said, names, strict=True), _MOST_JUDGED):
            marked = _key(text) in marks and set(names) == {"failed"} and keys[1:]
            if warn and not own and name == "failed" and (marked or words.mentions_survival(text)):
                self.table.warnings.append(
                    f"In {column}, {quote(text)} was taken for a failure, and may be a suspension. "
                    f"Pass --code {_typed(text)}=suspended or --code {_typed(text)}=failed."
                )
        if "suspended" in names:
            self._note(f"In {column}", texts, names)
        return np.array(list(map(STATES.index, names)), np.int8)[codes]

    def kinds_in_modes(self, column: Column) -> Labels:
        """With no column of kinds, a cause such as "Preventive" may mark planned work."""
        texts, codes = column.distinct(_key)
        said = [self._said_kind(text) for text in texts]
        names = [
            name or ("none" if words.kind_named(text) == "none" else "failure")
            for name, text in zip(said, texts, strict=True)
        ]
        for text in [
            t for t, name in zip(texts, said, strict=True) if not name and words.is_planned(t)
        ][:_SHOWN]:
            self.table.warnings.append(
                f"In {column}, {quote(text)} was taken for a failure. "
                f"Pass --code {_typed(text)}=maintenance or --code {_typed(text)}=failure."
            )
        return np.array(list(map(_KINDS.index, names)), np.int8)[codes]

    def _note(self, subject: str, texts: list[str], names: Iterable[str | None]) -> None:
        pairs = [f"{quote(text)} is {name}" for text, name in zip(texts, names, strict=True)]
        self.table.notes.append(f"{subject}: {', '.join(pairs[:_SHOWN])}.")

    def _question(
        self, column: Column, texts: list[str], codes: Indices, unread: list[int], *meanings: str
    ) -> ModelError:
        coded = all(map(words.is_code, column.values))
        if len(unread) == len(texts) == 2 and meanings[0] == "failed" and coded:
            options = " or ".join(f"--code {_typed(text)}=failed" for text in texts)
            return self.table.error(
                f"{column} has the codes {' and '.join(map(quote, texts))}, and tools differ on "
                f"which is a failure. Pass {options}"
            )
        problems = []
        for n in unread[:_SHOWN]:
            options = " or ".join(f"--code {_typed(texts[n])}={meaning}" for meaning in meanings)
            what = "state" if meanings[0] == "failed" else "kind of stop"
            place = f"{self.table.source}:{self.table.lines[np.argmax(codes == n)]}"
            problems.append(
                Problem(
                    f"{column}: {quote(texts[n])} is not a known {what}. Pass {options}",
                    place=place,
                )
            )
        if len(unread) == len(texts) and not coded:
            cause = f"if every row is a failure, pass {self.roles.ignoring(column)}"
            problems.insert(
                min(len(problems), _FIRST_CODES), Problem(cause, place=self.table.source)
            )
        return ModelError(*problems)


def _says_both(header: str) -> bool:
    """A yes under ``Replaced`` or ``Failed/Censored`` may mean either."""
    if words.says(header, "failure"):
        return words.says(header, "censored")
    return words.says(header, "removal") and words.says_only(header, "removal")


def state_in(text: str) -> str | None:
    """A life that a repair ended has failed, and one that planned work ended has not."""
    if name := words.state_named(text):
        return name
    if words.is_plain_failure(text):
        return "failed"
    return "suspended" if words.is_planned(text) and not words.is_code(text) else None


def _among_states(
    texts: list[str], said: list[str | None], names: list[str | None]
) -> list[str | None]:
    """Running is no stop. If there is only one other state, such as "Down", it is the failure."""
    runs = [
        not own and bool(words.running_named(text)) for own, text in zip(said, texts, strict=True)
    ]
    only = "failure" if runs.count(False) == 1 else None
    return ["none" if running else name or only for running, name in zip(runs, names, strict=True)]


def _key(text: str) -> str:
    return "" if text.lower() in ("blank", "-", "n/a", "na", "nan") else code_of(text)


def _typed(text: str) -> str:
    return typeable(code_of(text) if is_amount(text) else text) if _key(text) else "blank"
