"""Exponential times: a small chain that runs between inspections, and jumps at them."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from analytic.inspection.calendar import Calendar, Floats, last_reached
from analytic.markov import Chain, Transient, long_run

MOST_INSPECTIONS = 50_000
WORKING, HIDDEN, STOPPED, STOPPED_FAILED, FIRST_STAGE = range(5)


class ConstantRates:
    """``outage`` has the rate of each stage from a failure's discovery to the return to work."""

    def __init__(
        self,
        failure_rate: float,
        outage: Sequence[float],
        calendar: Calendar,
        failed_at_start: float,
        horizon: float,
    ) -> None:
        self._failure_rate, self._calendar = failure_rate, calendar
        self._fastest = max([failure_rate, *outage])
        size = FIRST_STAGE + len(outage)
        way_back = [*range(FIRST_STAGE, size), WORKING]
        moves = [WORKING, *way_back[:-1]], [HIDDEN, *way_back[1:]], [failure_rate, *outage]
        each_state = sparse.csr_array(np.eye(size))
        self._from = [Transient(Chain.from_moves(*moves, row), each_state) for row in np.eye(size)]
        begin = _jump(size, {WORKING: STOPPED, HIDDEN: STOPPED_FAILED})
        end = _jump(size, {STOPPED: WORKING, STOPPED_FAILED: way_back[0]})
        self._during = self._over(calendar.duration) @ end
        self._period = self._during @ self._over(calendar.every - calendar.duration) @ begin

        starts = calendar.starts(horizon, MOST_INSPECTIONS)
        self._marks = np.append(0.0, np.column_stack([starts, starts + calendar.duration]))
        laws = [np.pad([1 - failed_at_start, failed_at_start], (0, size - 2))]
        law = laws[0] @ self._over(calendar.first) @ begin
        for _ in starts:
            laws += [law, law @ self._during]
            law = law @ self._period
        self._laws = np.array(laws)

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        """The probabilities of being down and up, after all that happens at each time."""
        last = last_reached(self._marks, times)
        since = np.maximum(times - self._marks[last], 0)
        law = sum(
            chances * course.at(since)
            for chances, course in zip(self._laws[last].T, self._from, strict=True)
            if chances.any()
        ) + np.zeros((len(self._from), len(times)))
        return law[HIDDEN:].sum(axis=0), law[WORKING]

    def intensity(self, times: Floats) -> Floats:
        return self._failure_rate * self.state(times)[1]

    def breakpoints(self) -> Floats:
        """The jumps, and times soon after them, which a quick repair would slip between."""
        ends = self._marks[2::2]
        return np.unique([*self._marks, *(ends[:, None] + self._settling()).ravel()])

    def long_run(self) -> tuple[float, float]:
        """The shares of an endless time spent down and up."""
        every, duration = self._calendar.every, self._calendar.duration
        sources, targets = np.nonzero(self._period)
        chances = self._period[sources, targets]
        law = long_run(Chain.from_moves(sources, targets, chances, self._laws[1]))
        spent = law @ self._during @ self._spent(every - duration)
        if duration:
            spent += law @ self._spent(duration)
        return spent[HIDDEN:].sum() / every, spent[WORKING] / every

    def _settling(self) -> Floats:
        """The delays, growing fourfold, over which the fastest stage plays out."""
        room = self._calendar.every - self._calendar.duration
        delays = room / 4.0 ** np.arange(1, 12)
        return np.asarray(delays[delays * self._fastest > 2])

    def _over(self, time: float) -> Floats:
        return np.array([course.at(time) for course in self._from])

    def _spent(self, time: float) -> Floats:
        return np.array([course.up_to(time) for course in self._from])


def _jump(size: int, moves: dict[int, int]) -> Floats:
    return np.eye(size)[[moves.get(state, state) for state in range(size)]]
