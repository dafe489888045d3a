"""A model with some of its values changed, each named by its path in the file."""

import re
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from simcore.model.crews import Crew
from simcore.model.errors import KeyPath, ModelError, did_you_mean, error_at
from simcore.model.laws import Exponential
from simcore.model.mission_dependence import following_mission, follows_mission, for_mission
from simcore.model.scalars import describe, is_number, read_text
from simcore.model.short_forms import SHORT_FORMS
from simcore.model.system import System, had_units, rebuilt, warnings_about
from simcore.model.value import Keyed, Value, given_fields

_QUOTED = r"""(?:"(?P<double>[^"]+)"|'(?P<single>[^']+)')"""
_STEPS = (
    re.compile(r"\[(?P<index>-?\d+)\]"),
    re.compile(rf"\[{_QUOTED}\]"),
    re.compile(rf"(?:^|(?<=.)\.){_QUOTED}"),
    re.compile(r"""(?:^|(?<=.)\.)(?P<bare>[^.\[\]"']+)"""),
)
_NAMED = (
    "components",
    "crews",
    "spares",
    "blocks",
    "common_causes",
    "gates",
    "shutdowns",
    "phases",
)


def read_path(text: object) -> KeyPath:
    """The keys in ``structure.series[0].standby.need`` or ``components."Pump 1.a".repair``."""
    if not isinstance(text, str) or not text:
        raise ModelError(f"expected a path such as crews.mechanics, got {describe(text)}")
    return _keys_in(text)


@lru_cache(maxsize=256)
def _keys_in(text: str) -> KeyPath:
    keys: list[str | int] = []
    at = 0
    while at < len(text):
        step = next((found for form in _STEPS if (found := form.match(text, at))), None)
        if step is None:
            raise ModelError(
                f"cannot read the path {text} from character {at + 1}. Join keys with dots, put "
                "a list's index in [], and put a name in quotes if it has a dot"
            )
        word = step[step.lastgroup or 0]
        keys.append(int(word) if step.lastgroup == "index" else read_text(word))
        at = step.end()
    return tuple(keys)


def write_path(path: KeyPath) -> str:
    """The inverse of ``read_path``, for a path that it gave."""
    return "".join(
        f"[{key}]" if isinstance(key, int) else f"['{key}']" if '"' in key else f'["{key}"]'
        for key in path
    )


def changed(system: System, changes: Mapping[str, Any]) -> System:
    """The known answers were those of the old values, so they are dropped."""
    fields = {**given_fields(system), "expected": {}}
    paths = [read_path(text) for text in changes]
    for path, value in zip(paths, changes.values(), strict=True):
        if paths.count(path) > 1:
            raise error_at(path, "is set twice")
        if path == ("time_unit",) and had_units(system) and value != system.time_unit:
            cause = f"the times were converted to {system.time_unit}. Change it in the model"
            raise error_at(path, cause)
        fields = _with_value(fields, path, 0, value)
    result = rebuilt(system, fields)
    _check_effect(system, result, paths)
    if follows_mission(system):
        return following_mission(result, partial(_changed_for_mission, system, dict(changes)))
    return result


def _changed_for_mission(system: System, changes: Mapping[str, Any], mission: float) -> System:
    return changed(for_mission(system, mission), changes)


def _with_value(holder: Any, path: KeyPath, depth: int, value: Any) -> Any:
    if depth == 2 and path[0] == "crews":
        holder = _as_crew(holder, path, value)
    if depth == len(path):
        return value
    key, opened = path[depth], _opened(holder, path[depth + 1 :])
    if isinstance(opened, list):
        if not re.fullmatch(r"-?\d+", str(key)) or not -len(opened) <= int(key) < len(opened):
            cause = f"is a list whose indices go from 0 to {len(opened) - 1}, got {key}"
            raise error_at(path[:depth], cause)
        opened[int(key)] = _with_value(opened[int(key)], path, depth + 1, value)
        return opened
    if not isinstance(opened, dict):
        raise error_at(path[:depth], f"is {describe(holder)}, which has no '{key}' in it")
    key = str(key)
    if key in SHORT_FORMS and path[0] == "components" and depth in (2, 4):
        _make_way_for_short_form(opened, path[: depth + 1])
    if key not in opened and depth + 1 < len(path):
        if isinstance(holder, Keyed):
            raise error_at(path[:depth], f"is written as {holder.key}, not {key}")
        if depth and ((path[depth - 1] in _NAMED and depth < 3) or path[2:depth] == ("modes",)):
            has_dots = any("." in name for name in opened)
            hint = did_you_mean(key, opened) or " A name with a dot goes in quotes." * has_dots
            raise error_at(path[:depth], f"nothing here is named '{key}'.{hint}")
    return {**opened, key: _with_value(opened.get(key, {}), path, depth + 1, value)}


def _make_way_for_short_form(fields: dict[str, Any], path: KeyPath) -> None:
    """The model holds ``mtbf`` as its law. To drop any other law would change more than a mean."""
    key, _ = SHORT_FORMS[str(path[-1])]
    if isinstance(law := fields.get(key), Exponential):
        del fields[key]
    elif isinstance(law, Keyed):
        cause = f"is for an exponential {key}, and this one is {law.key}. Set '{key}' instead"
        raise error_at(path, cause)


def value_at(system: System, path: KeyPath) -> Any:
    """None if the model holds nothing under that path."""
    value: Any = system
    for depth, key in enumerate(path):
        opened = _opened(value, path[depth + 1 :])
        if isinstance(opened, list):
            value = opened[int(key)]
        else:
            value = opened.get(str(key)) if isinstance(opened, dict) else None
    return value


def _as_crew(crew: Any, path: KeyPath, value: Any) -> Any:
    """A crew that is a number has the key ``size`` too."""
    if path[2:]:
        return {"size": crew} if is_number(crew) else crew
    if is_number(value) and isinstance(crew, Crew) and (crew.shifts or crew.call_out):
        raise error_at(
            path,
            f"a number would drop its {'shifts' if crew.shifts else 'call-out'}. Add .size to the "
            f"path, or write {{size: {value}}} for a crew that is always at hand",
        )
    return crew


def _opened(value: Any, rest: KeyPath) -> Any:
    """One level of a value as its file has it, with everything below left as it is."""
    if isinstance(value, Keyed):
        is_indexed = value.listed_field and rest and re.fullmatch(r"-?\d+", str(rest[0]))
        if is_indexed and len(given_fields(value)) == 1:
            return {value.key: getattr(value, str(value.listed_field))}
        body = getattr(value, value.bare_field) if value.bare_field else given_fields(value)
        return {value.key: body}
    if isinstance(value, Value):
        return given_fields(value)
    if isinstance(value, tuple | list):
        return list(value)
    return dict(value) if isinstance(value, Mapping) else value


def _check_effect(old: System, new: System, paths: list[KeyPath]) -> None:
    """A misspelt name would add a crew or a pool that nothing uses, and change nothing."""
    for warning in warnings_about(new):
        if len(warning.path) == 2 and any(path[:2] == warning.path for path in paths):
            known, name = getattr(old, str(warning.path[0])), str(warning.path[1])
            if name not in known:
                raise error_at(warning.path, f"{warning.cause}.{did_you_mean(name, known)}")
