"""A system as the mappings, lists and scalars of its model file."""

from decimal import Decimal
from typing import Any

from simcore.formats.emit import OneLine
from simcore.model.component import Component
from simcore.model.errors import ModelError
from simcore.model.fault_tree import FaultTree
from simcore.model.laws import Scipy
from simcore.model.structure import Nested
from simcore.model.system import System
from simcore.model.value import Keyed, Value, given_fields


def as_document(system: System) -> dict[str, Any]:
    document = _fields(system)
    if system.crews:
        document["crews"] = OneLine(system.crews)
    return document


def as_entry(value: Value) -> Any:
    """One part of a system, such as a law."""
    return _plain(value)


def _fields(value: Value) -> dict[str, Any]:
    return _entries(given_fields(value))


def _entries(mapping: dict[str, Any]) -> dict[str, Any]:
    entries, by_identity = {}, {}
    for key, value in mapping.items():
        try:
            # Thousands of names can stand for one component.
            if id(value) not in by_identity:
                by_identity[id(value)] = _plain(value)
            entries[key] = by_identity[id(value)]
        except ModelError as error:
            raise ModelError(*(problem.under(key) for problem in error.problems)) from None
    return entries


def _plain(value: Any) -> Any:
    if isinstance(value, (str, float, int, Decimal)):
        return value
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return _entries(value)
    if isinstance(value, Nested):
        return {value.key: _body(value, on_one_line=value.depth == 1)}
    if isinstance(value, Keyed):
        return OneLine({value.key: _body(value, on_one_line=True)})
    if isinstance(value, Component | FaultTree):
        return _fields(value)
    return OneLine(_fields(value))


def _body(value: Keyed, on_one_line: bool) -> Any:
    if value.bare_field is not None:
        return _plain(getattr(value, value.bare_field))
    if value.listed_field and list(given_fields(value)) == [value.listed_field]:
        return _plain(getattr(value, value.listed_field))
    if isinstance(value, Scipy) and not value.can_be_saved:
        raise ModelError(
            f"{value.name} is your own scipy distribution. It can be simulated but not saved"
        )
    return OneLine(_fields(value)) if on_one_line else _fields(value)
