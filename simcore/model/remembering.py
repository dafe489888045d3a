"""Answers about a system or a graph that are worked out once, however often it is run."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

Model = TypeVar("Model")
Answer = TypeVar("Answer")


def remembered(question: Callable[[Model], Answer]) -> Callable[[Model], Answer]:
    """Keep each answer for as long as its model lives. Callers share it, so it must be frozen."""
    answers: dict[int, tuple[list[dict[str, Any]], Answer]] = {}

    @wraps(question)
    def ask(model: Model) -> Answer:
        key, mappings = id(model), _mappings_of(model)
        known = answers.get(key)
        if known is None or known[0] != mappings:
            answers[key] = [dict(mapping) for mapping in mappings], question(model)
        if known is None:
            weakref.finalize(model, answers.pop, key, None)
        return answers[key][1]

    return ask


def _mappings_of(model: object) -> list[dict[str, Any]]:
    """A system is frozen, but nothing stops ``system.crews["fitters"] = 3``."""
    return [field for field in vars(model).values() if isinstance(field, dict)]
