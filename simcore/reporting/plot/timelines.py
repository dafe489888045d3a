"""One history as a timeline: the spans for which the system and each component were down."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simcore.model.errors import ModelError
from simcore.reporting.plot import canvas, scales
from simcore.reporting.plot.canvas import BLUE, INK, RED, YELLOW, Legend
from simcore.reporting.plot.readings import kind_of
from simcore.running.options import read_count

_WAITING, _IN_REPAIR, _PLANNED, _DOWN = "failed", "in repair", "planned work", "system down"

_OPEN = math.inf
_STATE_AFTER = {
    "failed": _WAITING,
    "repair started": _IN_REPAIR,
    "repaired": None,
    "preventive started": _PLANNED,
    "renewed": None,
    "system down": _DOWN,
    "system up": None,
}

# Colour and height, in the order of drawing: brief states stay in sight where they overlap.
_BARS = {_DOWN: (INK, 0.6), _PLANNED: (YELLOW, 0.6), _IN_REPAIR: (BLUE, 0.6), _WAITING: (RED, 0.3)}
_MARKS = {
    "renewed": "d",
    "switched in": "v",
    "switch failed": "x",
    "tank empty": "s",
    "tank full": "o",
}
_OVER_THE_BAR = 0.3
_CROWDED_SPANS = 300
_MOST_SPANS = 10_000


class Span(NamedTuple):
    state: str
    start: float
    end: float


Spans = dict[str | None, list[Span]]
"""By component, in order of first appearance. The system's own are under None."""


def _spans_of(events: pd.DataFrame, mission: float) -> Spans:
    spans: Spans = defaultdict(list, {None: []})
    for time, name, event in zip(*(events[key] for key in ("time", "name", "event")), strict=True):
        if event not in _STATE_AFTER and event not in ("inspection started", "inspected"):
            continue
        if event == "renewed":
            _renew_modes(spans, f"{name}/", time)
        own = spans[None if event.startswith("system") else str(name)]
        state = own[-1].state if own and own[-1].end == _OPEN else None
        after = _state_after(event, state)
        if after != state:
            if state is not None:
                own[-1] = own[-1]._replace(end=time)
            if state == _WAITING and own[-1].start == time:
                own.pop()
            if after is not None:
                own.append(Span(after, time, _OPEN))
    for own in spans.values():
        if own and own[-1].end == _OPEN:
            own[-1] = own[-1]._replace(end=mission)
    return {name: own for name, own in spans.items() if own or name is None}


def _renew_modes(spans: Spans, prefix: str, time: float) -> None:
    """A failed mode has no event of its own when its component is renewed."""
    for name, own in spans.items():
        if name and name.startswith(prefix) and own and own[-1].end == _OPEN:
            own[-1] = own[-1]._replace(end=time)


def _state_after(event: str, state: str | None) -> str | None:
    """An inspection stops a working component, and changes nothing for a failed one."""
    if event == "inspection started":
        return state or _PLANNED
    if event == "inspected":
        return None if state == _PLANNED else state
    return _STATE_AFTER[event]


def _merged(spans: list[Span], gap: float) -> list[Span]:
    """Spans of one state, with those that are nearer than ``gap`` made one."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start - joined[-1].end < gap:
            joined[-1] = joined[-1]._replace(end=max(span.end, joined[-1].end))
        else:
            joined.append(span)
    return joined


def timeline(events: pd.DataFrame, *, limit: int = 20, ax: Axes | None = None) -> Axes:
    """The events of ``simcore.timeline``: when the system was down, and each component.

    ``limit`` components get a row each, and the rest share one. Those that set off an outage
    come first, then those that were down longest.
    """
    _check(events)
    limit = read_count("limit", limit, least=1, most=canvas.MOST_ROWS)
    # Read back from CSV, a timeline has its attributes as columns.
    attrs = next(iter(events.head(1).dropna(axis=1).to_dict("records")), {}) | events.attrs
    mission = attrs.get("mission", max(events["time"], default=0.0))
    spans = _spans_of(events, mission or 1.0)
    marks = events[events["event"].isin(list(_MARKS))].astype({"name": str})
    names = [name for name in dict.fromkeys([*spans, *marks["name"]]) if name is not None]
    shown = _most_important(names, events, spans, limit)
    row_of = {None: 0} | dict.fromkeys(names, len(shown) + 1)
    row_of |= {name: row for row, name in enumerate(shown, 1)}
    rest = len(names) - len(shown)
    labels = ["system", *shown, *([f"{rest:,} other{'s' * (rest > 1)}"] if rest else [])]
    ax = canvas.axes_for(ax, rows=len(labels))
    start = min(min(events["time"], default=0.0), 0.0)
    legend = _draw_spans(ax, spans, row_of, mission - start) + _draw_marks(ax, marks, spans, row_of)
    canvas.name_rows(ax, labels)
    ax.axhline(0.5, color="0.6", linewidth=0.8)
    if start < 0:
        warm_up = ax.axvspan(start, 0, color="0.92", linewidth=0, zorder=0)
        legend += [(warm_up, "warm-up")]
    ax.set_xlim(start, mission or 1.0)
    scales.rule(ax.xaxis)
    x = canvas.with_unit("time", attrs.get("time_unit"))
    if not mission:
        ax.set_xticks([])
        x = "on demand"
    title = (
        f"History {attrs.get('history', 0)}, seed {attrs['seed']}" if "seed" in attrs else "History"
    )
    if not legend:
        title += ": nothing stopped"
    elif max(map(len, spans.values())) > _CROWDED_SPANS:
        title += ": brief stops run together, and look longer than they were"
    return canvas.finish(ax, title=title, x=x, y="", legend=legend)


def _check(events: object) -> None:
    expected = "expected the events of simcore.timeline"
    if not isinstance(events, pd.DataFrame):
        raise ModelError(f"{expected}, got {kind_of(events)}")
    if lost := [column for column in ("time", "name", "event") if column not in events]:
        raise ModelError(f"{expected}: this table has no column '{lost[0]}'")
    times = events["time"]
    if len(times) and not (times.dtype.kind in "if" and times.is_monotonic_increasing):
        raise ModelError(f"{expected}: the times must be numbers, in order")


def _most_important(names: list[str], events: pd.DataFrame, spans: Spans, limit: int) -> list[str]:
    at_outages = events["time"].isin([span.start for span in spans[None]])
    outages_caused = Counter(events["name"][at_outages & (events["event"] == "failed")].astype(str))

    def weight(name: str) -> tuple[int, float]:
        return outages_caused[name], sum(span.end - span.start for span in spans.get(name, []))

    chosen = sorted(names, key=weight, reverse=True)[:limit]
    return sorted(chosen, key=lambda name: (name.rstrip("0123456789").casefold(), len(name), name))


def _draw_spans(ax: Axes, spans: Spans, row_of: dict[str | None, int], whole: float) -> Legend:
    legend: Legend = []
    for state, (color, height) in _BARS.items():
        rows: dict[int, list[Span]] = {}
        for name, own in spans.items():
            if found := [span for span in own if span.state == state]:
                rows.setdefault(row_of[name], []).extend(found)
        for row, own in rows.items():
            own = _merged(own, whole / _MOST_SPANS) if len(own) > _MOST_SPANS else own
            bars = [(span.start, span.end - span.start) for span in own]
            # The edge keeps a span in sight, however short it is.
            drawn = ax.broken_barh(bars, (row - height / 2, height), color=color, lw=0.7)
            # Where a shared row is crowded, its shade shows how many are down at once.
            depth = sum(length for _, length in bars) / (whole or 1.0)
            drawn.set(label=state, alpha=max(0.6 / depth, 0.02) if depth > 1 else None)
        if rows:
            legend.append((Patch(color=color), state))
    return legend


def _draw_marks(
    ax: Axes, marks: pd.DataFrame, spans: Spans, row_of: dict[str | None, int]
) -> Legend:
    """What takes no time. A renewal that has a bar needs no mark."""
    ends = {(name, span.end) for name, own in spans.items() for span in own}
    legend: Legend = []
    for event, marker in _MARKS.items():
        own = marks[marks["event"] == event]
        points = [
            (time, row_of[name] - _OVER_THE_BAR)
            for name, time in zip(own["name"], own["time"], strict=True)
            if event != "renewed" or (name, time) not in ends
        ]
        if points:
            times, rows = zip(*points, strict=True)
            [line] = ax.plot(times, rows, marker, mec=INK, mfc="white", mew=0.7, ms=4, label=event)
            legend.append((line, event))
    return legend
