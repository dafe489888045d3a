"""Fault trees: a structure written as what fails."""

from collections.abc import Iterable
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, Field, PlainValidator, field_validator

from simcore.model import scalars
from simcore.model.scalars import ByName, Count, Flag, Name, Probability
from simcore.model.structure import Nested, gather
from simcore.model.value import Section, Value, read_keyed


def _listed(entry: Any) -> Any:
    return entry if isinstance(entry, list | tuple) else [entry]


class Or(Nested):
    """Fails when any of its inputs has failed."""

    key = "or"
    bare_field = "of"
    of: "Events"


class And(Nested):
    """Fails when all of its inputs have failed."""

    key = "and"
    bare_field = "of"
    of: "Events"


class AtLeast(Nested):
    """Fails when ``failed`` of its inputs have failed."""

    key = "at_least"
    failed: Count
    of: "Events"


class Xor(Nested):
    """Is failed while an odd number of its inputs are: of two, exactly one."""

    key = "xor"
    bare_field = "of"
    of: "Events"


class Not(Nested):
    """Is failed while its one input is not."""

    key = "not"
    bare_field = "of"
    of: "Events"

    @field_validator("of", mode="before")
    @classmethod
    def _as_list(cls, entry: Any) -> Any:
        return _listed(entry)


class PriorityAnd(Nested):
    """Fails when all of its inputs have failed, from left to right."""

    key = "priority_and"
    listed_field = "of"
    of: "Events"
    strict: Flag = False
    """If true, inputs that fail together are out of order."""


class PriorityOr(Nested):
    """Fails when its first input fails before any other."""

    key = "priority_or"
    listed_field = "of"
    of: "Events"
    strict: Flag = False
    """If true, inputs that fail together are out of order."""


class SpareGate(Nested):
    """Uses its first input, then each next one that is free. Fails when none is left."""

    key = "spare_gate"
    bare_field = "of"
    of: "Events"


Gate = Or | And | AtLeast | Xor | Not | PriorityAnd | PriorityOr | SpareGate
GATES: dict[str, type[Gate]] = {gate.key: gate for gate in get_args(Gate)}


def read_event(entry: Any) -> str | Gate:
    if isinstance(entry, Gate):
        return entry
    if isinstance(entry, str) or scalars.is_number(entry):
        return scalars.read_name(entry)
    return read_keyed(entry, GATES, "gate")


Event = Annotated[str | Gate, PlainValidator(read_event)]
Events = Annotated[tuple[Event, ...], Field(min_length=1, fail_fast=True)]


class Dependency(Value):
    """A failure that brings others with it."""

    trigger: Name
    """A component or a gate."""
    fails: Annotated[tuple[Name, ...], Field(min_length=1), BeforeValidator(_listed)]
    """The components that then fail, one at a time."""
    probability: Probability = 1.0
    """The probability that they do, drawn once for them all."""


_Names = Annotated[tuple[Name, ...], Field(min_length=1)]


class FaultTree(Value):
    """Named gates over the components, which are the basic events."""

    top: Name
    """The gate whose failure is the system's."""
    gates: ByName[Event] = Field(default_factory=dict)
    """The gates, by name."""
    dependencies: tuple[Section[Dependency], ...] = ()
    """Failures that bring others with them."""
    sequences: tuple[_Names, ...] = ()
    """Lists of components or gates that can fail only from left to right."""
    exclusions: tuple[_Names, ...] = ()
    """Lists of components or gates of which only one can be failed."""


def or_(*events: Any) -> Or:
    """A gate that fails when any of its inputs has failed."""
    return Or(of=gather(events))


def and_(*events: Any) -> And:
    """A gate that fails when all of its inputs have failed."""
    return And(of=gather(events))


def at_least(*events: Any, failed: int, of: Iterable[Any] | None = None) -> AtLeast:
    """A gate that fails when ``failed`` of its inputs have failed."""
    return AtLeast(failed=failed, of=gather(events, of))


def xor(*events: Any) -> Xor:
    """A gate that is failed while an odd number of its inputs are."""
    return Xor(of=gather(events))


def not_(event: Any) -> Not:
    """A gate that is failed while its input is not."""
    return Not(of=event)


def priority_and(
    *events: Any, of: Iterable[Any] | None = None, strict: bool = False
) -> PriorityAnd:
    """A gate that fails when all of its inputs have failed, from left to right."""
    return PriorityAnd(of=gather(events, of), strict=strict)


def priority_or(*events: Any, of: Iterable[Any] | None = None, strict: bool = False) -> PriorityOr:
    """A gate that fails when its first input fails before any other."""
    return PriorityOr(of=gather(events, of), strict=strict)


def spare_gate(*events: Any) -> SpareGate:
    """A gate that uses its first input, then each next one that is free, until none is left."""
    return SpareGate(of=gather(events))
