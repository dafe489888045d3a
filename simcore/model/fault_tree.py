"""Fault trees: a structure written as what fails."""

from collections.abc import Iterable
from typing import Annotated, Any, get_args

from pydantic import Field, PlainValidator, field_validator

from simcore.model.scalars import DISTINCT_NAMES, Count, Name, is_number, read_name
from simcore.model.structure import Nested, gather
from simcore.model.value import Value, read_keyed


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
        return entry if isinstance(entry, list | tuple) else [entry]


Gate = Or | And | AtLeast | Xor | Not
GATES: dict[str, type[Gate]] = {gate.key: gate for gate in get_args(Gate)}


def read_event(entry: Any) -> str | Gate:
    if isinstance(entry, Gate):
        return entry
    if isinstance(entry, str) or is_number(entry):
        return read_name(entry)
    return read_keyed(entry, GATES, "gate")


Event = Annotated[str | Gate, PlainValidator(read_event)]
Events = Annotated[tuple[Event, ...], Field(min_length=1, fail_fast=True)]


class FaultTree(Value):
    """Named gates over the components, which are the basic events."""

    top: Name
    """The gate whose failure is the system's."""
    gates: Annotated[dict[Name, Event], DISTINCT_NAMES] = Field(default_factory=dict)
    """The gates, by name."""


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
