"""Assertions that a kernel and the reference give one history."""

import numpy as np

import simcore
from tests.reference.accounts import estimates
from tests.reference.recording import RecordedHistory
from tests.reference.streams import SharedStreams
from tests.support import value_of

# The kernels read their laws from tables.
TOLERANCE = {"rtol": 1e-6, "atol": 1e-6}


def replay(system, seed, number=0):
    history = RecordedHistory(system, SharedStreams(seed, number))
    history.run(history.mission)
    return history


def assert_same_events(timeline, history):
    """The same rows, with the same state after each.

    A step that is met may be left out, and so may one that comes with a change of phase. Among the
    failures of one event, a block may go on reserve early.
    """
    expected, first = [], 0
    for state in history.states:
        rows, first = history.rows[first : state.rows], state.rows
        may_skip_step = state.up or any(row.event == "phase started" for row in rows)
        expected += [(row, state, may_skip_step) for row in rows]
    found = timeline.to_dict("records")
    for row, state, may_skip_step in expected:
        passed_over = () if row.event == "on reserve" else ("on reserve",)
        lines = (line for line in found if line["event"] not in passed_over)
        line = next(lines, {"time": np.inf, "name": None, "event": None})
        is_now = np.isclose(line["time"], row.time, **TOLERANCE)
        is_next = is_now and line["event"] == row.event
        if row.event == "demand changed" and may_skip_step and not is_next:
            continue
        # The reference has no name for a unit that is a nameless block.
        assert is_next and row.name in (None, line["name"]), f"expected {row}, got {line}"  # noqa: PT018
        columns = {"system_up": state.up}
        if history.has_production:
            columns |= {"demand": state.demand, "output": state.rates[-1]}
            for tank, level in zip(history.plant.tanks, state.levels, strict=True):
                columns[f"{tank.name} level"] = level
        for column, value in columns.items():
            assert np.isclose(line[column], value, **TOLERANCE), f"{column} is {value} at {line}"
        found.remove(line)
    assert not found, f"expected no more, got {found[0]}"


def assert_same_results(system, histories, *, seed, times, period):
    result = simcore.simulate(
        system, histories=len(histories), seed=seed, threads=1, times=times, period=period
    )
    wrong = {}
    for variable, (value, _, _) in estimates(histories, times, period).items():
        found = value_of(result[variable])
        if found.shape != value.shape or not np.allclose(found, value, **TOLERANCE, equal_nan=True):
            wrong[variable] = f"got {found}, expected {value}"
    assert not wrong, wrong
    if histories[0].has_production:
        _assert_same_spread(result, histories, times, period)
    return result


def _assert_same_spread(result, histories, times, period):
    """The outer quantiles of a few histories are their extremes, to a bin of 0.4% of the loss."""
    each = [estimates([one], times, period)["production_availability"].value for one in histories]
    lost = 1 - value_of(result.production_quantile)[[0, -1]]
    np.testing.assert_allclose(lost, [1 - min(each), 1 - max(each)], rtol=0.004, atol=1e-6)
