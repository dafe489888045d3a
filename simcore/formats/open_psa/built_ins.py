"""The format's reliability laws, each as a probability at a time and as a component's keys."""

import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Keys = dict[str, Any]

ARGUMENT_COUNTS = {
    "exponential": (2, 4),
    "GLM": (4,),
    "Weibull": (3, 4),
    "periodic-test": (4, 5, 11),
}
_NEGLIGIBLE = 1e-8


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise ValueError(cause)


def _at_rate(rate: float) -> Keys:
    return {"exponential": {"rate": rate}}


def _repaired(rate: float) -> Keys:
    return {"repair": 0 if rate == math.inf else _at_rate(rate)} if rate else {}


def _exponential_cdf(rate: float, time: float) -> float:
    """The probability that something with this rate has happened by then."""
    return 1.0 if rate == math.inf else -math.expm1(-rate * time)


class Glm(NamedTuple):
    """Failed at the start with some probability, and then failing and repaired at fixed rates."""

    at_start: float
    rate: float
    repair_rate: float

    def probability(self, time: float) -> float:
        require(self.at_start <= 1, "the probability of failure on demand is above 1")
        both = self.rate + self.repair_rate
        settled = self.rate / both * _exponential_cdf(both, time) if both else 0.0
        return settled + self.at_start * math.exp(-both * time)

    def time_scaled(self, time_factor: float) -> Self:
        """The law in mission time, if its own clock runs this many times as fast."""
        return self._replace(
            rate=self.rate * time_factor, repair_rate=self.repair_rate * time_factor
        )

    def keys(self) -> Keys:
        life = {"life": _at_rate(self.rate), "failed_at_start": self.at_start}
        return life | _repaired(self.repair_rate)


class Weibull(NamedTuple):
    scale: float
    shape: float
    location: float = 0.0

    def probability(self, time: float) -> float:
        require(min(self.scale, self.shape) > 0, "the scale and the shape must be above 0")
        if time <= self.location:
            return 0.0
        log_hazard = self.shape * math.log((time - self.location) / self.scale)
        return _exponential_cdf(1, math.exp(min(log_hazard, 10)))

    def time_scaled(self, time_factor: float) -> Self:
        return self._replace(scale=self.scale / time_factor, location=self.location / time_factor)

    def keys(self) -> Keys:
        return {"life": {"weibull": self._asdict()}}


class PeriodicTest(NamedTuple):
    rate: float
    rate_in_test: float
    repair_rate: float
    every: float
    first: float
    broken_by_test: float = 0.0
    duration: float = 0.0
    available_in_test: float = 1.0
    detection: float = 1.0
    bad_restart: float = 0.0

    def probability(self, time: float) -> float:
        require(self.every > 0, "the time between tests must be above 0")
        require(self.duration <= self.every, "a test lasts longer than the time between tests")
        probabilities = (self.broken_by_test, self.detection, self.bad_restart)
        require(max(probabilities) <= 1, "a probability is above 1")
        if time <= self.first:
            return _exponential_cdf(self.rate, time)
        periods, rest = divmod(time - self.first, self.every)
        if rest == 0 and self.repair_rate == math.inf:  # the moment before the test
            periods, rest = periods - 1, self.every
        # The probabilities of working, of being failed unnoticed, and of being under repair.
        state = self._waiting(self.first)[0]
        state = state @ np.linalg.matrix_power(self._since_test(self.every), int(periods))
        if rest <= self.duration and not self.available_in_test:
            return float(1 - state[2] * self._waiting(rest)[2, 0])
        return min(float((state @ self._since_test(rest))[1:].sum()), 1.0)

    def _since_test(self, time: float) -> NDArray[np.float64]:
        testing = min(time, self.duration)
        broken = self.broken_by_test + (1 - self.broken_by_test) * _exponential_cdf(
            self.rate_in_test, testing
        )
        found, missed = self.detection, 1 - self.detection
        test = self._waiting(testing)
        test[:2] = [[1 - broken, broken * missed, broken * found], [0, missed, found]]
        return test @ self._waiting(time - testing)

    def _waiting(self, time: float) -> NDArray[np.float64]:
        failed, repaired = (
            _exponential_cdf(self.rate, time),
            _exponential_cdf(self.repair_rate, time),
        )
        slower, faster = sorted((self.rate, self.repair_rate))
        if faster == math.inf:
            back = 1 - failed
        else:
            window = (
                _exponential_cdf(faster - slower, time) / (faster - slower)
                if faster > slower
                else time
            )
            back = self.repair_rate * math.exp(-slower * time) * window
        back *= 1 - self.bad_restart
        again = max(repaired - back, 0.0)
        return np.array([[1 - failed, failed, 0], [0, 1, 0], [back, again, 1 - repaired]])

    def time_scaled(self, time_factor: float) -> Self:
        return self._replace(
            rate=self.rate * time_factor,
            rate_in_test=self.rate_in_test * time_factor,
            repair_rate=self.repair_rate * time_factor,
            every=self.every / time_factor,
            first=self.first / time_factor,
            duration=self.duration / time_factor,
        )

    def keys(self) -> Keys | None:
        """None if a component's inspection cannot say all of it."""
        if self.broken_by_test or self.detection < 1 or self.bad_restart:
            return None
        inspection = {"every": self.every, "first": self.first}
        if self.duration and self._acts_at_its_end():
            inspection["first"] += self.duration
        elif self.duration and (self.available_in_test or self.rate_in_test):
            return None
        else:
            inspection["duration"] = self.duration
        return {"life": _at_rate(self.rate), "inspection": inspection} | _repaired(self.repair_rate)

    def _acts_at_its_end(self) -> bool:
        """Whether it equals an instant test at its end.

        That one would also test what was under repair at the start, which this one does not.
        """
        outlasts = math.exp(-self.repair_rate * (self.every - self.duration))
        untested = outlasts * _exponential_cdf(self.repair_rate, self.duration)
        is_unchanged = self.available_in_test and self.rate_in_test == self.rate
        return bool(is_unchanged and untested * self.rate * self.duration < _NEGLIGIBLE)


BuiltIn = Glm | Weibull | PeriodicTest


def built_in(tag: str, numbers: list[float]) -> BuiltIn:
    """The law with these arguments, of which the time is not one."""
    match tag, numbers:
        case "exponential", [rate]:
            return Glm(0.0, rate, 0.0)
        case "GLM" | "exponential", _:
            return Glm(*numbers)
        case "Weibull", _:
            return Weibull(*numbers)
        case _, [rate, every, first]:
            return PeriodicTest(rate, rate, math.inf, every, first)
        case _, [rate, repair_rate, every, first]:
            return PeriodicTest(rate, rate, repair_rate, every, first)
    return PeriodicTest(*numbers)
