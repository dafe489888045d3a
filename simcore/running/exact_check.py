"""The check of a run against exact values, where they are at hand.

The work allowed is counted and not timed, so that a seed fixes the outcome. It is done once for
each system and mission.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from analytic.effort import time_limit, work_limit
from simcore.model.system import System, graph_of
from simcore.model.value import cached
from simcore.results.intervals import Estimate
from simcore.results.trust import ExactAnswers, FailedCheck, check_against_exact

_MOST_PARTS = 200
_STEPS = 2_500
# Steps differ in length. This is for the odd model whose few steps are very long.
_SECONDS = 5.0

_is_on: ContextVar[bool] = ContextVar("exact_check", default=True)


@contextmanager
def without_exact_check() -> Iterator[None]:
    """For callers that compare with exact values themselves, or measure the other checks."""
    token = _is_on.set(False)
    try:
        yield
    finally:
        _is_on.reset(token)


def check_if_exact_is_cheap(
    system: System, mission: float | None, estimates: Mapping[str, Estimate], confidence: float
) -> Iterator[FailedCheck]:
    if not _is_on.get() or len(graph_of(system).parts) > _MOST_PARTS:
        return
    if mission not in (solved := _answers_by_mission(system)):
        solved[mission] = _solve(system, mission)
    yield from check_against_exact(estimates, solved[mission], confidence)


@cached
def _answers_by_mission(system: System) -> dict[float | None, ExactAnswers]:
    return {}


def _solve(system: System, mission: float | None) -> ExactAnswers:
    from simcore.solvers.exact.solver import solve  # Slow to load, and most runs do not need it.

    with work_limit(_STEPS), time_limit(_SECONDS):
        solution = solve(system, mission, np.array([mission or 0.0]))
    return {
        name: (float(found.values.ravel()[-1]), found.tolerance)
        for name, found in solution.found.items()
        if found.values.size
    }
