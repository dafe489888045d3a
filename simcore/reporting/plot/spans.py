"""The events of one history as spans of time and marks, each on the row of its subject."""

import json
import math
from collections import defaultdict
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

WAITING, IN_REPAIR, PLANNED, DOWN = "failed", "in repair", "planned work", "system down"
PHASE, SHUTDOWN, RESTART = "phase", "shutdown", "restart"
OFF_SHIFT, CALL_OUT = "job held off shift", "call-out"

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
# The kind of its subject, and the events that open and close it.
_PAIRS = {
    SHUTDOWN: ("shutdown", "shutdown started", "shutdown ended"),
    OFF_SHIFT: ("crew", "shift ended", "shift started"),
    CALL_OUT: ("crew", "called out", "crew arrived"),
    RESTART: ("", "restart started", "restarted"),
}
_KIND_OF = {event: kind for kind, *events in _PAIRS.values() for event in events}


class Row(NamedTuple):
    """A crew, a shutdown or a phase may have the name of a component, whose kind is empty."""

    kind: str
    name: str


SYSTEM = Row("system", "system")


class Span(NamedTuple):
    state: str
    start: float
    end: float


Spans = dict[Row, list[Span]]
"""In order of first appearance."""


def row_of(name: object, event: str) -> Row:
    return SYSTEM if event.startswith("system") else Row(_KIND_OF.get(event, ""), str(name))


def spans_of(events: pd.DataFrame, start: float, end: float, first_phase: object) -> Spans:
    rows = list(zip(*(events[key] for key in ("time", "name", "event")), strict=True))
    spans = _states(rows)
    for more in (_phases(rows, start, first_phase), _pairs(rows)):
        for row, own in more.items():
            spans.setdefault(row, []).extend(own)
    _add_stops(spans, events)
    return {
        row: [span._replace(end=end) if span.end == _OPEN else span for span in own]
        for row, own in spans.items()
        if own or row == SYSTEM
    }


def _states(rows: list[tuple[Any, ...]]) -> Spans:
    """Those of the system and of components, which are in one at a time."""
    spans: Spans = defaultdict(list, {SYSTEM: []})
    shutdown_end = None
    for time, name, event in rows:
        if event in ("shutdown ended", "preventive started"):
            shutdown_end = time if event == "shutdown ended" else None
        is_by_shutdown = event == "renewed" and time == shutdown_end
        if event not in _STATE_AFTER and event not in ("inspection started", "inspected"):
            continue
        if event == "renewed" and not is_by_shutdown:
            _renew_modes(spans, f"{name}/", time)
        own = spans[row_of(name, event)]
        state = own[-1].state if own and own[-1].end == _OPEN else None
        # Planned work goes on through a shutdown's renewal.
        after = state if is_by_shutdown and state == PLANNED else _state_after(event, state)
        if after != state:
            if state is not None:
                own[-1] = own[-1]._replace(end=time)
            if state == WAITING and own[-1].start == time:
                own.pop()
            if after is not None:
                own.append(Span(after, time, _OPEN))
    return dict(spans)


def _renew_modes(spans: Spans, prefix: str, time: float) -> None:
    """A failed mode has no event of its own when its component is renewed."""
    for row, own in spans.items():
        if row.name.startswith(prefix) and own and own[-1].end == _OPEN:
            own[-1] = own[-1]._replace(end=time)


def _state_after(event: str, state: str | None) -> str | None:
    """An inspection stops a working component, and changes nothing for a failed one."""
    if event == "inspection started":
        return state or PLANNED
    if event == "inspected":
        return None if state == PLANNED else state
    return _STATE_AFTER[event]


def _phases(rows: list[tuple[Any, ...]], start: float, first: object) -> Spans:
    changes = [(start, first)] if first is not None else []
    changes += [(time, name) for time, name, event in rows if event == "phase started"]
    ends = [*(time for time, _ in changes[1:]), _OPEN]
    spans: Spans = defaultdict(list)
    for (time, name), end in zip(changes, ends, strict=False):
        if end > time:
            spans[Row("phase", str(name))].append(Span(PHASE, time, end))
    return spans


def _pairs(rows: list[tuple[Any, ...]]) -> Spans:
    """A restart that starts over has no end, and no span."""
    spans: Spans = defaultdict(list)
    for state, (kind, opening, closing) in _PAIRS.items():
        since: dict[Row, float] = {}
        for time, name, event in rows:
            if event == opening:
                since[Row(kind, str(name))] = time
            elif event == closing and (row := Row(kind, str(name))) in since:
                spans[row].append(Span(state, since.pop(row), time))
        for row, time in since.items():
            spans[row].append(Span(state, time, _OPEN))
    return spans


def _add_stops(spans: Spans, events: pd.DataFrame) -> None:
    """Each shutdown also goes on the rows of what it stops, and of their modes."""
    if "stops" not in events:
        return
    rows_by_name = defaultdict(list)
    for row in (row for row in spans if not row.kind):
        cuts = [at for at, character in enumerate(row.name) if character == "/"]
        for cut in (*cuts, None):
            rows_by_name[row.name[:cut]].append(row)
    starts = events[events["event"] == "shutdown started"].drop_duplicates("name")
    for name, stopped in zip(starts["name"], starts["stops"], strict=True):
        for component in _names_in(stopped):
            for row in rows_by_name.get(component) or [Row("", component)]:
                spans.setdefault(row, []).extend(spans[Row("shutdown", str(name))])


def _names_in(cell: object) -> list[str]:
    """Read back from CSV, they are the text of a JSON list."""
    if isinstance(cell, str):
        with suppress(ValueError):
            cell = json.loads(cell)
    return list(map(str, cell)) if isinstance(cell, list | tuple) else []
