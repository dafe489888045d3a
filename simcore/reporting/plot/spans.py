"""From the events of a history to the stretches of time that each component spent down."""

import math
from collections import defaultdict
from typing import NamedTuple

import pandas as pd

WAITING, IN_REPAIR, PLANNED, DOWN = "failed", "in repair", "planned work", "system down"

_OPEN = math.inf
_STATE_AFTER = {
    "failed": WAITING,
    "repair started": IN_REPAIR,
    "repaired": None,
    "preventive started": PLANNED,
    "renewed": None,
    "system down": DOWN,
    "system up": None,
}


class Span(NamedTuple):
    state: str
    start: float
    end: float


def spans_of(events: pd.DataFrame, mission: float) -> dict[str | None, list[Span]]:
    """By component, in order of first appearance. The system's own are under None."""
    spans: dict[str | None, list[Span]] = defaultdict(list, {None: []})
    for time, name, event in zip(*(events[key] for key in ("time", "name", "event")), strict=True):
        if event not in _STATE_AFTER and event not in ("inspection started", "inspected"):
            continue
        own = spans[None if event.startswith("system") else str(name)]
        state = own[-1].state if own and own[-1].end == _OPEN else None
        after = _state_after(event, state)
        if after != state:
            if state is not None:
                own[-1] = own[-1]._replace(end=time)
            if state == WAITING and own[-1].start == time:
                own.pop()
            if after is not None:
                own.append(Span(after, time, _OPEN))
    for own in spans.values():
        if own and own[-1].end == _OPEN:
            own[-1] = own[-1]._replace(end=mission)
    return {name: own for name, own in spans.items() if own or name is None}


def _state_after(event: str, state: str | None) -> str | None:
    """An inspection stops a working component, and changes nothing for a failed one."""
    if event == "inspection started":
        return state or PLANNED
    if event == "inspected":
        return None if state == PLANNED else state
    return _STATE_AFTER[event]


def merged(spans: list[Span], gap: float) -> list[Span]:
    """Spans of one state, with those that are nearer than ``gap`` made one."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start - joined[-1].end < gap:
            joined[-1] = joined[-1]._replace(end=max(span.end, joined[-1].end))
        else:
            joined.append(span)
    return joined
