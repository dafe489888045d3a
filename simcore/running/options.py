"""The options that studies share, checked once."""

import math
import numbers
import secrets
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.model import limits, units
from simcore.model.errors import ModelError, error_at, unknown
from simcore.model.features import needs_mission
from simcore.model.mission_dependence import follows_mission, for_mission
from simcore.model.scalars import describe, read_number, read_time, read_whole_number
from simcore.model.system import System, mission_of, with_time_unit
from simcore.results.variables import VARIABLES

T = TypeVar("T")

TARGETS = [name for name, one in VARIABLES.items() if one.is_of_system and one.estimator]

_DEFAULT_POINTS = 101
_MOST_SEED = 2**63 - 1
_MOST_YEARS = 100


def read_option(name: str, read: Callable[[object], T], value: object) -> T:
    try:
        return read(value)
    except ValueError as error:
        raise error_at((name,), str(error)) from None


def read_time_option(name: str, value: object, unit: str | None) -> float:
    with units.converting(unit):
        return read_option(name, read_time, value)


def read_system(system: object, mission: object, *other_times: object) -> System:
    """The system as it is for the mission given, or else for its own.

    If that or any of the other options has a unit, so has the system.
    """
    if not isinstance(system, System):
        raise ModelError(
            f"expected a System, got {describe(system)}. Read a file with simcore.load(path)"
        )
    if follows_mission(system):
        system = for_mission(system, read_mission(system, mission))
    given = (time for option in (mission, *other_times) for time in _listed(option))
    return with_time_unit(system) if any(map(units.has_unit, given)) else system


def _listed(times: object) -> NDArray[np.object_]:
    return np.asarray(times, object).ravel()


def read_count(name: str, value: object, *, least: int, most: int) -> int:
    count = read_option(name, read_whole_number, value)
    if not least <= count <= most:
        raise error_at((name,), f"must be from {least} to {most:,}, got {count:,}")
    return count


def read_seed(seed: object) -> int:
    """The seed given, or a fresh one that is short enough to type again."""
    if seed is None:
        return secrets.randbelow(10**9)
    return read_count("seed", seed, least=0, most=_MOST_SEED)


def read_confidence(confidence: object) -> float:
    level = read_option("confidence", read_number, confidence)
    if not 0 < level < 1:
        raise error_at(("confidence",), f"must be between 0 and 1, such as 0.95; got {level:g}")
    return level


def read_precision(precision: object) -> float:
    share = read_option("precision", read_number, precision)
    if not 0 < share < 1:
        hint = f". For {share:g}%, write {share / 100:g}" if 1 <= share < 100 else ""
        raise error_at(
            ("precision",), f"must be a share between 0 and 1, such as 0.01; got {share:g}{hint}"
        )
    return share


def read_target(target: object) -> str:
    if not isinstance(target, str):
        raise error_at(("target",), f"expected the name of a variable, got {describe(target)}")
    if target in TARGETS:
        return target
    if target in VARIABLES:
        cause = f"{target} is not one number of a simulation. Choose from {', '.join(TARGETS)}"
        raise error_at(("target",), cause)
    raise error_at(("target",), unknown("variable", target, TARGETS))


def read_seconds(max_seconds: object) -> float:
    seconds = read_time_option("max_seconds", max_seconds, "s")
    if seconds <= 0:
        raise error_at(("max_seconds",), f"must be above 0, got {seconds:g}")
    return seconds


def read_mission(system: System, mission: object) -> float | None:
    """The mission in force. None is for a model of fixed probabilities, which needs none."""
    if mission is None:
        mission = mission_of(system)
        if mission is None and needs_mission(system):
            raise ModelError(
                "the model has no mission. Give it one, or pass mission= (--mission), as in '20 y'"
            )
    if mission is None:
        return None
    length = read_time_option("mission", mission, system.time_unit)
    if length < 1 / limits.LARGEST_NUMBER:
        raise error_at(("mission",), f"must be above 0, got {length:g}")
    return length


def read_times(
    times: int | ArrayLike | None, mission: float | None, unit: str | None = None
) -> NDArray[np.float64]:
    """The time grid: a number of even points, or listed times, to which both ends are added."""
    if mission is None:
        if times is not None and np.any(np.asarray(times, object) != 0):
            raise error_at(("times",), "a model with no mission has only the time 0")
        return np.zeros(1)
    if times is None or isinstance(times, numbers.Number):
        given = _DEFAULT_POINTS if times is None else times
        return np.linspace(0, mission, read_count("times", given, least=2, most=limits.TIME_POINTS))
    listed = _listed(times)
    if not 0 < len(listed) <= limits.TIME_POINTS:
        raise error_at(("times",), f"takes 1 to {limits.TIME_POINTS:,} times, got {len(listed):,}")
    with units.converting(unit):
        points = np.array([read_option("times", read_time, time) for time in listed])
    if (outside := points[(points < 0) | (points > mission)]).size:
        raise error_at(("times",), f"{outside[0]:g} is outside the mission, 0 to {mission:g}")
    return np.unique(np.abs([0.0, *points, mission]))


def read_period(system: System, period: object, mission: float | None) -> list[float]:
    """The end of each period. By default they are years, if the mission has several."""
    if mission is None:
        if period is not None:
            raise error_at(("period",), "a model with no mission has no periods")
        return []
    if period is None:
        # With no unit, only a whole number of years of hours is taken for that.
        hours = units.hours_in(system.time_unit or ("" if mission % units.HOURS_IN_A_YEAR else "h"))
        length = float(units.HOURS_IN_A_YEAR / hours) if hours else math.inf
        if not 1 < mission / length * (1 - 1e-9) <= _MOST_YEARS:
            return []
    elif (length := read_time_option("period", period, system.time_unit)) <= 0:
        raise error_at(("period",), f"must be above 0, got {length:g}")
    if (count := mission / length * (1 - 1e-9)) > limits.PERIODS:
        cause = f"the mission has {count:,.0f} of them, and the limit is {limits.PERIODS:,}"
        raise error_at(("period",), cause)
    return [*(length * number for number in range(1, math.ceil(count))), mission]
