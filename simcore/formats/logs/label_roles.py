"""Finding the columns of words and codes: states, kinds of stop, failure modes and machines."""

from itertools import pairwise

from simcore.formats.logs import words
from simcore.formats.logs.evidence import (
    codes_in,
    has_two_codes,
    is_constant,
    is_flag,
    names_units,
    repeats,
    splits,
)
from simcore.formats.logs.roles import Roles
from simcore.formats.tables.table import Column

_MOST_STATE_WORDS = 5
_AMOUNTS = ("between", "life", "time", "duration", "downtime", "stop", "repair")


def assign_labels(roles: Roles) -> None:
    dated = bool(roles.free(content="date")) or roles.has("stop")
    if units := roles.free(content="label", test=names_units):
        roles.setdefault("unit", units[0])
    _assign_state(roles, dated)
    _assign_kind(roles, dated)
    for meaning in ("mode", "event"):
        modes = roles.free(meaning, test=lambda column: not is_flag(column))
        if meaning == "event":  # as in a column "failure" that names the part
            modes = [c for c in modes if roles.seen.content[c] == "label" and not has_two_codes(c)]
        modes.sort(key=lambda column: "mod" not in column.header.lower())
        roles.give("mode", modes[:1])
    for meaning in ("machine id", "machine", "machine name", "item", "location", "machine type"):
        named = roles.free(
            meaning, test=lambda c: roles.seen.content[c] != "date" and c not in units
        )
        named = [c for c in named if not (is_constant(c) and may_name_units(roles, c))]
        roles.give("machine", [c for c in named if dated or not may_count_units(roles, c)][:1])


def may_name_units(roles: Roles, column: Column) -> bool:
    """Words under ``Unit`` may be the unknown unit of the bare amounts on their left."""
    if not (column.header and words.says_only(column.header, "unit_word")):
        return False
    left = [other for other in roles.table.columns if other.number == column.number - 1]
    if not left or roles.seen.meaning(left[0]) not in _AMOUNTS or words.unit_of(left[0].header):
        return False
    return len(column.values) <= _MOST_STATE_WORDS and all(
        text.isalpha() and (text[1:] or text in "mM") and not words.says(text, "machine", "item")
        for text in column.values
    )


def may_count_units(roles: Roles, column: Column) -> bool:
    """Small numbers under a plural, such as ``Pumps``, may say how many and not which."""
    plural = column.header.lower().endswith("s") and words.says(column.header, "machine", "item")
    if not (plural and roles.has("state") and roles.seen.is_numeric(column)):
        return False
    return "1" in codes_in(column) and not roles.free("between", "repair", "downtime")


def _is_state_word(text: str) -> bool:
    return words.state_named(text) not in (None, "yes", "no")


def _is_survivor(text: str) -> bool:
    return _is_state_word(text) and words.mentions_survival(text)


def _parts_states(column: Column) -> bool:
    """Whether the cells, whatever their header, tell failures from survivors and do no more."""
    if len(column.values) > _MOST_STATE_WORDS or any(map(words.is_planned, column.values)):
        return False
    names = {
        "failed" if words.is_plain_failure(text) else words.state_named(text)
        for text in column.values
    }
    return names in ({"failed", "suspended"}, {"failed", "end"})


def _names_failures(column: Column) -> bool:
    """Beside repair times, a status such as "OK" or "Closed" is that of the job."""
    codes = codes_in(column) - {"complete"}
    return any(
        code.isdigit() or words.state_named(code) not in (None, "suspended") for code in codes
    )


def _assign_state(roles: Roles, dated: bool) -> None:
    def is_worded(column: Column) -> bool:
        meaning = roles.seen.meaning(column)
        if meaning in ("state", "event", "censor", "censored"):
            return column.mostly(_is_state_word)
        letters = {code for code in codes_in(column) if len(code) == 1}
        if _parts_states(column) and (letters <= {"f", "s", "c", "d"} and meaning != "mode"):
            return True
        if not letters <= {"f", "s", "l", "i"}:
            return False
        if meaning in ("kind", "work"):
            return column.mostly(_is_state_word) or any(map(_is_survivor, column.values))
        sides = codes_in(column) <= {"left", "right", "l", "r"}
        return meaning is None and all(map(_is_state_word, column.values)) and not sides

    def is_coded(column: Column) -> bool:
        meaning, codes = roles.seen.meaning(column), codes_in(column)
        if meaning in ("state", "censor") or words.legend_in(column.header):
            return roles.seen.content[column] != "date"
        if meaning == "machine":
            return is_flag(column) and words.says(column.header, "failure")
        if meaning == "count":
            return is_flag(column) and words.says(column.header, "failed")
        if meaning == "event":
            digits = codes <= {*"0123"} and not roles.seen.is_row_number(column)
            return is_flag(column) or has_two_codes(column) or digits
        return (
            meaning in ("censored", "planned")
            and is_flag(column)
            and (dated or meaning != "planned")
        )

    worded, coded = roles.free(content="label", test=is_worded), roles.free(test=is_coded)
    if roles.free("start", content="number") and roles.free("restart", content="number"):
        worded = [column for column in worded if not names_planned_work(column)]
    if dated:  # a status is the work order's, unless it parts failures from survivors
        coded = [c for c in coded if (is_flag(c) or codes_in(c) <= {*"0123"}) and c.values]
        coded = [c for c in coded if not is_constant(c) or roles.seen.meaning(c) != "state"]
        worded = [c for c in worded if roles.seen.meaning(c) not in ("kind", "work")]
        worded = [c for c in worded if "failed" in map(words.state_named, c.values)]
        worded = [c for c in worded if not any(text.lower() == "complete" for text in c.values)]
    elif roles.has("repair", "downtime") or roles.free("repair", "downtime"):
        worded, coded = (list(filter(_names_failures, columns)) for columns in (worded, coded))
    for columns in (worded, coded):
        varied = [column for column in columns if not is_constant(column)]
        agree = not any(splits(a, b) or splits(b, a) for a, b in pairwise(varied))
        if agree:  # as Failed and Censored do, of which the first is the plainer
            varied.sort(key=lambda column: roles.seen.meaning(column) == "censor")
        roles.give("state", varied[:1] if columns is worded or agree else varied)
    roles.give("state", (worded + coded)[:1])


def names_planned_work(column: Column) -> bool:
    return any(words.kind_named(text) not in (None, "failure") for text in column.values)


def _assign_kind(roles: Roles, dated: bool) -> None:
    def is_plain(column: Column) -> bool:
        kinds = {words.kind_named(text) for text in column.values}
        brief = all(all(words.kind_words(text)) for text in column.values)
        return brief and None not in kinds and {"failure", "maintenance"} <= kinds

    headed = roles.free("work") + roles.free("kind")
    headed = [c for c in headed if repeats(c) or words.says(c.header, "type", "work")]
    headed = [column for column in headed if dated or not is_flag(column)]
    roles.give("kind", list(filter(names_planned_work, headed))[:1])
    roles.give(
        "kind", roles.free("state", "event", "mode", None, content="label", test=is_plain)[:1]
    )
    if dated or not roles.has("state"):  # beside states, a type is that of the unit
        varied = [column for column in headed if not is_constant(column)]
        roles.give("kind", (varied + headed)[:1])
