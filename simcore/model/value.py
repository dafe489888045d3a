"""The base of every part of a model: frozen, validated on creation, errors in plain words."""

import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, partial, wraps
from operator import attrgetter
from typing import Annotated, Any, ClassVar, Self, TypeVar, cast, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from simcore.model import limits, units
from simcore.model.errors import ModelError, Problem, error_at, unknown
from simcore.model.scalars import describe

_CAUSES = {
    "greater_than": "must be above {gt:g}, got {got}",
    "greater_than_equal": "must be at least {ge:g}, got {got}",
    "less_than": "must be below {lt:g}, got {got}",
    "less_than_equal": "must be at most {le:g}, got {got}",
    "too_short": "needs at least {min_length}, got {actual_length}",
    "too_long": "takes at most {max_length:,}, got {actual_length}",
    "tuple_type": "expected a list, got {got}",
    "dict_type": "expected a mapping of keys to values, got {got}",
    "model_type": "expected a mapping of keys to values, got {got}",
    "literal_error": "expected {expected}, got {got}",
}
TOO_DEEP = f"nested more than {limits.NESTING} deep. Give the inner parts names of their own"

_MAPPINGS = (dict, Mapping)  # the usual one first, since an abstract class is slow to check

# Beside the fields, as a cached property is: copies and pickles keep it, and equality ignores it.
_WRITTEN = "_written"

T = TypeVar("T")

_depth = ContextVar("depth", default=0)


class Value(BaseModel):
    """A frozen part of a model, whose fields are the keys of the model file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    forms: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Sets of keys of which exactly one must be given."""
    misplaced: ClassVar[Mapping[str, str]] = {}
    """For keys that users may well write here, where they belong."""
    other_keys: ClassVar[tuple[str, ...]] = ()
    """Keys that it takes, and holds as no field."""

    def __init__(self, /, *unnamed: Any, **fields: Any) -> None:
        if unnamed:
            names = ", ".join(f"{name}=" for name in type(self).model_fields)
            raise ModelError(f"{type(self).__name__} takes its values by name: {names}")
        self._read(fields)

    def _read(self, fields: dict[str, Any]) -> None:
        if (conversion := units.CONVERSION.get()) is None:
            return self._read_alone(fields)
        count = conversion.count
        self._validate(fields)
        if conversion.count > count and not conversion.is_final:
            numbers = (key for key in fields if _holds_numbers(vars(self).get(key)))
            vars(self)[_WRITTEN] = {key: _copied(fields[key]) for key in numbers}
        return None

    def _read_alone(self, fields: dict[str, Any]) -> None:
        """Outside a system, times with units are in hours until a system takes them in."""
        fields = {k: tuple(one) if isinstance(one, Iterator) else one for k, one in fields.items()}
        try:
            with units.converting(None, is_final=False) as conversion:
                return self._read(fields)
        except ModelError:
            # In hours, every=365 with duration="20 d" is wrong. Its system may count in days.
            for unit in units.SECONDS if conversion.count else ():
                with suppress(ModelError), units.converting(unit, is_final=False):
                    return self._read(fields)
            raise

    def _validate(self, fields: dict[str, Any]) -> None:
        # pydantic builds nested values the same way, so each level adds its keys to the path.
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise ModelError(*_problems(error, type(self))) from None

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        yield from given_fields(self).items()

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        # pydantic's own would skip the checks, and keep the graph of the old system.
        copy = super().model_copy(deep=deep)
        if not update:
            return copy
        return type(self)(**{**given_fields(copy), **vars(copy).get(_WRITTEN, {}), **update})


def in_time_unit(entry: T) -> T:
    """A value that was built with units before its system, read again in the system's unit.

    Whatever takes a value as an instance, and not as a mapping, must pass it through this.
    """
    if not isinstance(entry, Value) or _WRITTEN not in vars(entry):
        return entry
    if (conversion := units.CONVERSION.get()) is None:
        return entry
    if id(entry) not in conversion.read_again:
        fields = {key: vars(entry)[key] for key in entry.model_fields_set} | vars(entry)[_WRITTEN]
        # The entry is kept, so that no other object gets its identity.
        conversion.read_again[id(entry)] = entry, type(entry)(**fields)
    conversion.count += 1
    return cast(T, conversion.read_again[id(entry)][1])


def _holds_numbers(field: object) -> bool:
    if isinstance(field, tuple | dict):
        return all(map(_holds_numbers, field.values() if isinstance(field, dict) else field))
    return isinstance(field, float)


def _copied(entry: Any) -> Any:
    if isinstance(entry, list | tuple):
        return tuple(map(_copied, entry))
    return dict(entry) if isinstance(entry, _MAPPINGS) else entry


def given_fields(value: Value) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    fields = vars(value)
    # Most fields are left out or default to None, and comparing two values is slow.
    return {
        name: field
        for name, usual in defaults(type(value))
        if (field := fields[name]) is not usual and (usual is None or field != usual)
    }


@cache
def defaults(kind: type[Value]) -> tuple[tuple[str, Any], ...]:
    fields = kind.model_fields.items()
    return tuple((name, field.get_default(call_default_factory=True)) for name, field in fields)


V = TypeVar("V", bound=Value)


def check_form(value: V) -> V:
    """A model validator: of the keys in ``forms``, exactly one set is given."""
    given = tuple(key for key in given_fields(value) if any(key in form for form in value.forms))
    if given not in value.forms:
        choices = [" and ".join(form) for form in value.forms]
        raise ValueError(f"give either {(', or ' if value.forms[0][1:] else ' or ').join(choices)}")
    return value


class Keyed(Value):
    """One of a family of values, written in a file as ``{key: body}``."""

    key: ClassVar[str]
    bare_field: ClassVar[str | None] = None
    """The field that is the whole body, as in ``fixed: 12`` or ``series: [..]``."""
    listed_field: ClassVar[str | None] = None
    """The field that may be the whole body, as in ``priority_and: [..]``."""

    def __init__(self, /, *bare: Any, **fields: Any) -> None:
        if len(bare) == 1 and self.bare_field is not None and self.bare_field not in fields:
            fields[self.bare_field], bare = bare[0], ()
        super().__init__(*bare, **fields)


def with_text_keys(entry: Any) -> Any:
    """A mapping whose keys can be passed as keywords, and so be refused as unknown."""
    if not isinstance(entry, _MAPPINGS):
        return in_time_unit(entry)
    return dict(zip(map(str, entry), entry.values(), strict=True))


K = TypeVar("K", bound=Keyed)
Section = Annotated[V, BeforeValidator(with_text_keys)]
"""A value that a file gives as a mapping."""


def read_keyed(entry: object, family: Mapping[str, type[K]], kind: str) -> K:
    """The member of a family that ``{key: body}`` stands for."""
    if not isinstance(entry, _MAPPINGS) or not entry:
        raise ValueError(f"expected a {kind} ({', '.join(family)}), got {describe(entry)}")
    key = _only_key(list(map(str, entry)), family, kind)
    member, body = family[key], next(iter(entry.values()))
    bare_field = member.listed_field if isinstance(body, (list, tuple)) else None
    bare_field = bare_field or member.bare_field
    if bare_field is None and not isinstance(body, _MAPPINGS):
        fields = ", ".join(member.model_fields)
        raise error_at((key,), f"expected a mapping with {fields}, got {describe(body)}")
    # Checked on the way in: mappings from Python can go deeper than the interpreter's stack.
    if _depth.get() > limits.NESTING + limits.LAW_NESTING:
        raise ValueError(TOO_DEEP)
    outer = _depth.set(_depth.get() + 1)
    try:
        if bare_field is not None:
            return member(**{bare_field: body})
        return member(**with_text_keys(body))
    except ModelError as error:
        skipped = 0 if bare_field is None else 1
        raise ModelError(
            *(replace(p, path=(key, *p.path[skipped:])) for p in error.problems)
        ) from None
    finally:
        _depth.reset(outer)


def _only_key(keys: list[str], family: Mapping[str, type[K]], kind: str) -> str:
    key = next(filter(family.__contains__, keys), None)
    if key is None:
        raise ModelError(_unknown_key(keys[0], kind, family))
    if len(keys) > 1:
        extra = keys[1] if keys[0] == key else keys[0]
        cause = f"a {kind} has one key, and '{extra}' stands beside '{key}'"
        if extra in family[key].model_fields and family[key].bare_field is None:
            cause += f". Move it inside '{key}'"
        raise ModelError(Problem(cause, key=extra))
    return key


def _unknown_key(key: str, kind: str, known: Iterable[str]) -> Problem:
    if ":" in key:
        return Problem(f"unknown {kind} '{key}'. Put a space after the colon", key=key)
    return Problem(unknown(kind, key, known), key=key)


def _problems(error: ValidationError, owner: type[Value]) -> Iterator[Problem]:
    details = error.errors()
    misspelt = any(detail["type"] == "extra_forbidden" for detail in details)
    inner = {detail["loc"][:end] for detail in details for end in range(len(detail["loc"]))}
    for detail in details:
        # These follow from another error, and would only hide it.
        if detail["type"] == "missing" and misspelt:
            continue
        if detail["type"] == "too_short" and detail["loc"] in inner:
            continue
        yield from _explain(detail, owner)


def _explain(detail: ErrorDetails, owner: type[Value]) -> list[Problem]:
    path = tuple(key for key in detail["loc"] if key != "[key]")
    context = detail.get("ctx", {})
    match detail["type"], context.get("error"):
        case "value_error", ModelError() as nested:
            return [problem.under(*path) for problem in nested.problems]
        case "value_error", cause:
            return [Problem(str(cause), path)]
        case "extra_forbidden", _ if (key := str(path[-1])).lower() in owner.misplaced:
            return [Problem(f"'{key}' {owner.misplaced[key.lower()]}", key=key)]
        case "extra_forbidden", _:
            return [_unknown_key(str(path[-1]), "key", [*owner.model_fields, *owner.other_keys])]
        case "missing", _ if isinstance(path[-1], str):
            return [Problem(f"missing key '{path[-1]}'", path[:-1])]
        case kind, _ if kind in _CAUSES:
            return [Problem(_CAUSES[kind].format(got=describe(detail["input"]), **context), path)]
    return [Problem(detail["msg"].lower(), path)]


Model = TypeVar("Model")
Result = TypeVar("Result")


class _Cache:
    """The results that are known for one model."""

    __slots__ = ("mappings", "read_mappings", "reference", "results")

    def __init__(self, model: object) -> None:
        kind: type = type(model)
        self.read_mappings = _mappings_of(kind)
        self.mappings = tuple(
            one.copy() if type(one) is dict else one for one in self.read_mappings(model)
        )
        self.reference = weakref.ref(model, partial(_caches.pop, id(model)))
        self.results: dict[object, Any] = {}


_caches: dict[int, _Cache] = {}


def cached(function: Callable[[Model], Result]) -> Callable[[Model], Result]:
    """Keep each result for as long as its system or graph lives. Callers must not change it."""

    @wraps(function)
    def look_up(model: Model) -> Result:
        known = _caches.get(id(model))
        # A system is frozen, but nothing stops ``system.crews["fitters"] = 3``.
        if known is None or known.mappings != known.read_mappings(model):
            known = _caches[id(model)] = _Cache(model)
        if function not in known.results:
            known.results[function] = function(model)
        result: Result = known.results[function]
        return result

    return look_up


@cache
def _mappings_of(kind: type) -> Callable[[Any], tuple[Any, ...]]:
    """A function that gives the fields that can be changed in place."""
    fields = kind.model_fields if issubclass(kind, Value) else {}
    names = [name for name, field in fields.items() if _holds_a_dict(field.annotation)]
    # With a single name, attrgetter would give no tuple.
    return attrgetter("__class__", *names) if names else lambda _: ()


def _holds_a_dict(annotation: object) -> bool:
    return get_origin(annotation) is dict or any(map(_holds_a_dict, get_args(annotation)))
