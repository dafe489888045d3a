"""A component whose failures stay hidden until the next periodic inspection."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic.arguments import Floats
from analytic.effort import OutOfReach, check_time
from analytic.laws.law import Lifetime, probability_between
from analytic.markov import Chain, Transient, long_run

_SAME_INSTANT = 1 + 1e-12
"""Times closer than this ratio differ only by rounding."""
_MAX_WITH_CONSTANT_RATES = 50_000
_MAX_WITH_ANY_LIFE = 1_000
WORKING, HIDDEN, STOPPED, STOPPED_FAILED, FIRST_STAGE = range(5)


@dataclass(frozen=True)
class Calendar:
    first: float
    every: float
    duration: float
    horizon: float

    def starts(self, limit: int) -> Floats:
        """The times of the inspections up to the horizon, and of at least one more."""
        if self.duration >= self.every:
            raise OutOfReach("its inspections last as long as their interval")
        count = max(self.horizon - self.first, 0) / self.every
        if count > limit:
            raise OutOfReach(f"it is inspected more than {limit:,} times")
        return self.first + self.every * np.arange(int(count) + 2, dtype=float)


def _last_reached(marks: Floats, times: Floats) -> NDArray[np.intp]:
    """For each time, the index of the last mark at or before it, or -1."""
    return np.searchsorted(marks, times * _SAME_INSTANT, side="right") - 1


class ConstantRates:
    """Exponential times: a small Markov chain that runs between inspections, and jumps at them.

    ``outage`` has the rate of each stage from a failure's discovery to the return to work.
    """

    def __init__(
        self,
        failure_rate: float,
        outage: Sequence[float],
        calendar: Calendar,
        failed_at_start: float,
    ) -> None:
        self._failure_rate, self._calendar = failure_rate, calendar
        self._fastest = max([failure_rate, *outage])
        size = FIRST_STAGE + len(outage)
        way_back = [*range(FIRST_STAGE, size), WORKING]
        transitions = [WORKING, *way_back[:-1]], [HIDDEN, *way_back[1:]], [failure_rate, *outage]
        each_state = sparse.csr_array(np.eye(size))
        self._from = [
            Transient(Chain.from_transitions(*transitions, row), each_state) for row in np.eye(size)
        ]
        begin = _jump(size, {WORKING: STOPPED, HIDDEN: STOPPED_FAILED})
        end = _jump(size, {STOPPED: WORKING, STOPPED_FAILED: way_back[0]})
        self._during = self._over(calendar.duration) @ end
        self._period = self._during @ self._over(calendar.every - calendar.duration) @ begin

        starts = calendar.starts(_MAX_WITH_CONSTANT_RATES)
        self._marks = np.append(0.0, np.column_stack([starts, starts + calendar.duration]))
        vectors = [np.pad([1 - failed_at_start, failed_at_start], (0, size - 2))]
        vector = vectors[0] @ self._over(calendar.first) @ begin
        for _ in starts:
            vectors += [vector, vector @ self._during]
            vector = vector @ self._period
        self._vectors = np.array(vectors)

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        """The probabilities of being down and up, after all that happens at each time."""
        last = _last_reached(self._marks, times)
        since = np.maximum(times - self._marks[last], 0)
        vector = sum(
            weights * transient.at(since)
            for weights, transient in zip(self._vectors[last].T, self._from, strict=True)
            if weights.any()
        ) + np.zeros((len(self._from), len(times)))
        return vector[HIDDEN:].sum(axis=0), vector[WORKING]

    def intensity(self, times: Floats) -> Floats:
        return self._failure_rate * self.state(times)[1]

    def breakpoints(self) -> Floats:
        """The jumps, and times soon after them, so that no integral misses a quick repair."""
        ends = self._marks[2::2]
        return np.unique([*self._marks, *(ends[:, None] + self._transient_delays()).ravel()])

    def long_run(self) -> tuple[float, float]:
        """The long-run unavailability and availability."""
        every, duration = self._calendar.every, self._calendar.duration
        sources, targets = np.nonzero(self._period)
        weights = self._period[sources, targets]
        vector = long_run(Chain.from_transitions(sources, targets, weights, self._vectors[1]))
        spent = vector @ self._during @ self._spent(every - duration)
        if duration:
            spent += vector @ self._spent(duration)
        return spent[HIDDEN:].sum() / every, spent[WORKING] / every

    def _transient_delays(self) -> Floats:
        """The delays, growing fourfold, that span the transient of the fastest stage."""
        room = self._calendar.every - self._calendar.duration
        delays = room / 4.0 ** np.arange(1, 12)
        return np.asarray(delays[delays * self._fastest > 2])

    def _over(self, time: float) -> Floats:
        return np.array([transient.at(time) for transient in self._from])

    def _spent(self, time: float) -> Floats:
        return np.array([transient.up_to(time) for transient in self._from])


def _jump(size: int, transitions: dict[int, int]) -> Floats:
    return np.eye(size)[[transitions.get(state, state) for state in range(size)]]


class AnyLife:
    """Any life and a fixed outage, so that the component can only be renewed at known times.

    ``outage`` runs from the end of the inspection that finds a failure. It may be infinite.
    """

    def __init__(
        self, life: Lifetime, outage: float, calendar: Calendar, failed_at_start: float
    ) -> None:
        if life.atoms()[1].any():
            raise OutOfReach("it is inspected, and its life can take a fixed time")
        self._life, self._calendar, self._failed_at_start = life, calendar, failed_at_start
        self._starts = starts = calendar.starts(_MAX_WITH_ANY_LIFE)
        # Life 0 is the first, and life k + 1 follows a failure found at inspection k.
        self._renewals = np.append(0.0, starts + calendar.duration + outage)
        self._first_met = np.maximum(
            np.searchsorted(starts * _SAME_INSTANT, self._renewals), np.arange(len(self._renewals))
        )
        self._weights = np.zeros(len(self._renewals))
        self._weights[:2] = 1 - failed_at_start, failed_at_start
        for number, met in enumerate(self._first_met):
            ages = np.append(0.0, self._age_at(number, np.arange(met, len(starts))))
            self._weights[met + 1 :] += self._weights[number] * self._between(ages[:-1], ages[1:])

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        """The probabilities of being down and up, after all that happens at each time."""
        down, up, _ = self._evaluate(times)
        return down, up

    def intensity(self, times: Floats) -> Floats:
        return np.asarray(self._evaluate(times)[2])

    def breakpoints(self) -> Floats:
        corners = self._renewals[:, None] + np.append(0.0, self._life.breakpoints())
        marks = np.unique([*self._starts, *self._starts + self._calendar.duration, *corners.flat])
        return np.asarray(marks[np.isfinite(marks)])

    def long_run(self) -> tuple[float, float]:
        raise OutOfReach("an inspected component has times that are not exponential")

    def _evaluate(self, times: Floats) -> Floats:
        """Down, up and the rate of failure, summed over the lives that may be in progress."""
        last = _last_reached(self._starts, times)
        resumes = self._starts[last] + self._calendar.duration
        is_stopped = (last >= 0) & (times * _SAME_INSTANT < resumes)
        rows = np.zeros((3, len(times)))
        rows[0, last < 0] = self._failed_at_start
        for number, (weight, renewal) in enumerate(zip(self._weights, self._renewals, strict=True)):
            check_time()
            is_renewed = times * _SAME_INSTANT >= renewal
            rows[0, (last >= number - 1) & ~is_renewed] += weight
            if not weight or math.isinf(renewal):
                continue
            was_met = last[is_renewed] >= self._first_met[number]
            seen = np.where(was_met, self._age_at(number, last[is_renewed]), 0.0)
            running_since = np.where(was_met, resumes[is_renewed], renewal)
            age = seen + np.maximum(times[is_renewed] - running_since, 0)
            works, stopped = self._life.reliability(age), was_met & is_stopped[is_renewed]
            rows[0, is_renewed] += weight * np.where(stopped, works, self._between(seen, age))
            rows[1, is_renewed] += weight * np.where(stopped, 0.0, works)
            rows[2, is_renewed] += weight * np.where(stopped, 0.0, self._life.density(age))
        return rows

    def _age_at(self, number: int, inspections: np.ndarray) -> Floats:
        stops = (inspections - self._first_met[number]) * self._calendar.duration
        return np.asarray(np.maximum(self._starts[inspections] - self._renewals[number] - stops, 0))

    def _between(self, young: Floats, old: Floats) -> Floats:
        return np.maximum(probability_between(self._life, young, old), 0)
