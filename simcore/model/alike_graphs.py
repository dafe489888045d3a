"""Graphs that differ only in their components, as those of a sweep over laws or prices do."""

import weakref
from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from operator import attrgetter
from typing import TypeVar

from simcore.model.graph import Graph, Part
from simcore.model.value import cached

Result = TypeVar("Result")

_OF_A_PART = attrgetter(*(field.name for field in fields(Part) if field.name != "component"))
_OF_THE_REST = attrgetter(*(field.name for field in fields(Graph) if field.name != "parts"))

_latest: Callable[[], Graph | None] = lambda: None  # noqa: E731 - it becomes a weak reference


def cached_by_structure(function: Callable[[Graph], Result]) -> Callable[[Graph], Result]:
    """As ``cached``, for a function that reads no part's component. Alike graphs share a result."""
    look_up = cached(function)
    return wraps(function)(lambda graph: look_up(_earlier_alike(graph) or graph))


@cached
def _earlier_alike(graph: Graph) -> Graph | None:
    global _latest
    latest = _latest()
    if latest is not None and latest is not graph and _structure(latest) == _structure(graph):
        return latest
    _latest = weakref.ref(graph)
    return None


@cached
def _structure(graph: Graph) -> object:
    return _OF_THE_REST(graph), list(map(_OF_A_PART, graph.parts))
