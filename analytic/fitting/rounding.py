"""Times of failure that were rounded to a grid, such as the dates of regular checks."""

import numpy as np

from analytic.arguments import Floats
from analytic.indicators.turnbull import tally

# Where a failure's interval starts, in steps from the time written.
ROUNDINGS = {"up": -1.0, "nearest": -0.5, "down": 0.0}

_FEWEST_FAILURES = 10
_SLACK = 0.1  # of a step: months differ in length


def grid_step(low: Floats, high: Floats, count: Floats) -> float | None:
    """The step of a coarse grid on which exact failures are heavily tied, if there is one."""
    exact = (low == high) & (count > 0)
    times, counts = tally(low[exact], count[exact])
    total = counts.sum()
    if times.size < 3 or total < _FEWEST_FAILURES:
        return None
    if counts[counts > 1].sum() < total / 2:
        return None
    # A finer grid moves a fit too little to matter.
    first, median, third = times[
        np.searchsorted(counts.cumsum(), total * np.array([0.25, 0.5, 0.75]))
    ]
    finest = min(median / 25, (third - first) / 6)
    commonest = times[np.argsort(-counts, kind="stable")[:8]]
    for guess in np.unique(np.diff(np.sort(commonest)))[::-1]:
        step = _refined(times - commonest[0], counts, guess)
        if step is not None:
            return float(f"{step:.12g}") if step >= finest else None
    return None


def _refined(offsets: Floats, counts: Floats, step: float) -> float | None:
    """The step near this one that puts nine in ten of the other times on a grid with few holes."""
    origin = 0.0
    for reach in (3, 6, 12, np.inf):  # The nearest times refine the step for the farthest.
        places = np.round((offsets - origin) / step)
        on_grid = np.abs((offsets - origin) / step - places) <= _SLACK
        near = on_grid & (np.abs(places) <= reach)
        if np.unique(places[near]).size > 1:
            step, origin = np.polyfit(places[near], offsets[near], 1)
    taken, others = np.unique(places[on_grid]), counts * (offsets != 0)
    fits = others[on_grid].sum() >= 0.9 * others.sum() and taken.size >= 3
    return step if fits and np.median(np.diff(taken)) < 2 else None


def as_intervals(low: Floats, high: Floats, step: float, rounded: str) -> tuple[Floats, Floats]:
    """Each exact failure becomes the interval of the times that round to it."""
    exact, places = low == high, low / step
    off_grid = np.abs(places - places.round())
    # Neighbours must share an end exactly, or the overlap would draw all their weight.
    slack = off_grid[exact].max()
    places = (
        np.where(off_grid <= slack + 1e-9, places.round(), places) if slack < _SLACK else places
    )
    starts = (places + exact * ROUNDINGS[rounded]).round(9)
    ends = np.where(exact, (starts + 1).round(9) * step, high)
    return np.where(exact | np.isinf(high), starts.clip(0) * step, low), ends
