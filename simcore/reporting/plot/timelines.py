"""One history as a timeline: when the system was down, each component, and the plant's calendar."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simcore.model.errors import ModelError
from simcore.reporting.plot import canvas, scales
from simcore.reporting.plot import spans as states
from simcore.reporting.plot.canvas import BLUE, INK, PALE_BLUE, RED, YELLOW, Legend
from simcore.reporting.plot.readings import kind_of
from simcore.reporting.plot.spans import SYSTEM, Row, Span, Spans, row_of, spans_of
from simcore.running.options import read_count

# Colour and height, in the order of drawing: brief states stay in sight where they overlap.
_BARS = {
    states.PHASE: ("#999999", 0.4),
    states.SHUTDOWN: ("#CCDDAA", 0.9),
    states.OFF_SHIFT: (PALE_BLUE, 0.6),
    states.CALL_OUT: ("#882255", 0.3),
    states.RESTART: ("#117733", 0.6),
    states.DOWN: (INK, 0.6),
    states.PLANNED: (YELLOW, 0.6),
    states.IN_REPAIR: (BLUE, 0.6),
    states.WAITING: (RED, 0.3),
}
_MARKS = {
    "renewed": "d",
    "switched in": "v",
    "switch failed": "x",
    "tank empty": "s",
    "tank full": "o",
    "warning found": "^",
    "on reserve": "+",
    "reserve empty": "*",
    "restart started": "<",
    "shift started": ">",
}
# These need no mark where a bar of one of these states ends, or starts, with them.
_SHOWN_BY = {
    "renewed": (states.PLANNED,),
    "restart started": (states.RESTART,),
    "shift started": (states.OFF_SHIFT,),
}
_CALENDAR_KINDS = ("phase", "shutdown", "crew")
_OVER_THE_BAR = 0.3
_CROWDED_SPANS = 300
_MOST_SPANS = 10_000

Mark = tuple[Row, float]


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

    ``limit`` components get a row each, and the rest share one. Those that set off the most down
    time come first, then those that were down longest. As many phases, shutdowns and crews get one.
    """
    _check(events)
    limit = read_count("limit", limit, least=1, most=canvas.MOST_ROWS)
    # Read back from CSV, a timeline has its attributes as columns, and "'" before "=A".
    if "mission" in events:
        names = [column for column in ("name", "first_phase") if column in events]
        events = events.assign(**{n: events[n].astype(str).str.removeprefix("'") for n in names})
    attrs = next(iter(events.head(1).dropna(axis=1).to_dict("records")), {}) | events.attrs
    mission = attrs.get("mission", max(events["time"], default=0.0))
    start = min(min(events["time"], default=0.0), 0.0)
    spans = spans_of(events, start, mission or 1.0, attrs.get("first_phase"))
    marks = _marks_of(events, spans)
    rows = list(dict.fromkeys([*spans, *(row for own in marks.values() for row, _ in own)]))
    labels, place_of = ["system"], {SYSTEM: 0}
    for kind in _CALENDAR_KINDS:
        own = [row for row in rows if row.kind == kind]
        _add_rows(labels, place_of, own, own[:limit])
    above, own = len(labels), [row for row in rows if not row.kind]
    _add_rows(labels, place_of, own, _most_important(own, events, spans, limit))
    ax = canvas.axes_for(ax, rows=len(labels))
    legend = _draw_spans(ax, spans, place_of, mission - start) + _draw_marks(ax, marks, place_of)
    canvas.name_rows(ax, labels)
    for place in sorted({1, above}):
        ax.axhline(place - 0.5, color="0.6", linewidth=0.8)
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


def _add_rows(
    labels: list[str], place_of: dict[Row, int], rows: list[Row], shown: list[Row]
) -> None:
    """Of these rows of one kind, those that are not shown share a place."""
    place_of |= dict.fromkeys(rows, len(labels) + len(shown))
    place_of |= {row: place for place, row in enumerate(shown, len(labels))}
    labels += [f"{row.name} ({row.kind})" if row.kind else row.name for row in shown]
    if rest := len(rows) - len(shown):
        labels.append(f"{rest:,} other {rows[0].kind}".rstrip() + "s" * (rest > 1))


def _most_important(rows: list[Row], events: pd.DataFrame, spans: Spans, limit: int) -> list[Row]:
    lengths = {span.start: span.end - span.start for span in spans[SYSTEM]}
    failures = events[events["time"].isin(lengths) & (events["event"] == "failed")]
    caused = failures["time"].map(lengths).groupby(failures["name"].astype(str)).sum().to_dict()

    def weight(row: Row) -> tuple[float, float]:
        own = (span for span in spans.get(row, []) if span.state != states.SHUTDOWN)
        return caused.get(row.name, -1.0), sum(span.end - span.start for span in own)

    names = [row.name for row in sorted(rows, key=weight, reverse=True)[:limit]]
    names.sort(key=lambda name: (name.rstrip("0123456789").casefold(), len(name), name))
    return [Row("", name) for name in names]


def _marks_of(events: pd.DataFrame, spans: Spans) -> dict[str, list[Mark]]:
    """What takes no time, or has no known end."""
    marks = {}
    for event in _MARKS:
        own = events[events["event"] == event]
        shown = {
            (row, span.start if span.state == states.RESTART else span.end)
            for row, some in spans.items()
            for span in some
            if span.state in _SHOWN_BY.get(event, ())
        }
        found = zip((row_of(name, event) for name in own["name"]), own["time"], strict=True)
        marks[event] = [mark for mark in found if mark not in shown]
    return marks


def _draw_spans(ax: Axes, spans: Spans, place_of: dict[Row, int], whole: float) -> Legend:
    legend: Legend = []
    for state, (color, height) in _BARS.items():
        rows: dict[int, list[Span]] = {}
        for subject, own in spans.items():
            if found := [span for span in own if span.state == state]:
                rows.setdefault(place_of[subject], []).extend(found)
        for row, own in rows.items():
            own = sorted(set(own)) if state == states.SHUTDOWN else own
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


def _draw_marks(ax: Axes, marks: dict[str, list[Mark]], place_of: dict[Row, int]) -> Legend:
    legend: Legend = []
    for event, marker in _MARKS.items():
        points = [(time, place_of[row] - _OVER_THE_BAR) for row, time in marks[event]]
        if points:
            times, rows = zip(*points, strict=True)
            [line] = ax.plot(times, rows, marker, mec=INK, mfc="white", mew=0.7, ms=4, label=event)
            legend.append((line, event))
    return legend
