"""Any life and a fixed outage: the component can only be new at known times."""

import math

import numpy as np

from analytic.convolution import Lifetime
from analytic.effort import OutOfReach, check_time
from analytic.inspection.calendar import SAME_INSTANT, Calendar, Floats, last_reached

MOST_INSPECTIONS = 1_000


class AnyLife:
    """``outage`` runs from the end of the inspection that finds a failure. It may be infinite."""

    def __init__(
        self,
        life: Lifetime,
        outage: float,
        calendar: Calendar,
        failed_at_start: float,
        horizon: float,
    ) -> None:
        if life.atoms()[1].any():
            raise OutOfReach("it is inspected, and its life can take a fixed time")
        self._life, self._calendar, self._failed_at_start = life, calendar, failed_at_start
        self._starts = starts = calendar.starts(horizon, MOST_INSPECTIONS)
        # Life 0 is the first, and life k + 1 follows a failure found at inspection k.
        self._births = np.append(0.0, starts + calendar.duration + outage)
        self._first_met = np.maximum(
            np.searchsorted(starts * SAME_INSTANT, self._births), np.arange(len(self._births))
        )
        self._chances = np.zeros(len(self._births))
        self._chances[:2] = 1 - failed_at_start, failed_at_start
        for number, met in enumerate(self._first_met):
            ages = np.append(0.0, self._age_at(number, np.arange(met, len(starts))))
            self._chances[met + 1 :] += self._chances[number] * self._between(ages[:-1], ages[1:])

    def state(self, times: Floats) -> tuple[Floats, Floats]:
        """The probabilities of being down and up, after all that happens at each time."""
        down, up, _ = self._follow(times)
        return down, up

    def intensity(self, times: Floats) -> Floats:
        return np.asarray(self._follow(times)[2])

    def breakpoints(self) -> Floats:
        corners = self._births[:, None] + np.append(0.0, self._life.breakpoints())
        marks = np.unique([*self._starts, *self._starts + self._calendar.duration, *corners.flat])
        return np.asarray(marks[np.isfinite(marks)])

    def long_run(self) -> tuple[float, float]:
        raise OutOfReach("an inspected component has times that are not exponential")

    def _follow(self, times: Floats) -> Floats:
        """Down, up and the rate of failure, summed over the lives that may be in progress."""
        last = last_reached(self._starts, times)
        resumes = self._starts[last] + self._calendar.duration
        is_stopped = (last >= 0) & (times * SAME_INSTANT < resumes)
        rows = np.zeros((3, len(times)))
        rows[0, last < 0] = self._failed_at_start
        for number, (chance, birth) in enumerate(zip(self._chances, self._births, strict=True)):
            check_time()
            is_born = times * SAME_INSTANT >= birth
            rows[0, (last >= number - 1) & ~is_born] += chance
            if not chance or math.isinf(birth):
                continue
            was_met = last[is_born] >= self._first_met[number]
            seen = np.where(was_met, self._age_at(number, last[is_born]), 0.0)
            age = seen + np.maximum(times[is_born] - np.where(was_met, resumes[is_born], birth), 0)
            works, stopped = np.asarray(self._life.reliability(age)), was_met & is_stopped[is_born]
            rows[:, is_born] += chance * np.array(
                [
                    np.where(stopped, works, self._between(seen, age)),
                    np.where(stopped, 0.0, works),
                    np.where(stopped, 0.0, self._life.density(age)),
                ]
            )
        return rows

    def _age_at(self, number: int, inspections: np.ndarray) -> Floats:
        stops = (inspections - self._first_met[number]) * self._calendar.duration
        return np.asarray(np.maximum(self._starts[inspections] - self._births[number] - stops, 0))

    def _between(self, young: Floats, old: Floats) -> Floats:
        """The chance of failing between two ages, from whichever tail keeps its digits."""
        life, failed = self._life, np.asarray(self._life.unreliability(old))
        late = np.subtract(life.reliability(young), life.reliability(old))
        return np.maximum(np.where(failed < 0.5, failed - life.unreliability(young), late), 0)
