"""The operations on numbers that expressions can use, and the means of random deviates."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple


class Operation(NamedTuple):
    compute: Callable[..., float]
    counts: tuple[int, ...] = ()
    """The numbers of arguments that it takes. If empty, one or more."""


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise ValueError(cause)


def _folded(step: Callable[[float, float], float]) -> Operation:
    return Operation(lambda *numbers: reduce(step, numbers))


def _uniform(low: float, high: float) -> float:
    require(low <= high, "the lower bound is above the upper")
    return (low + high) / 2


def _normal(mean: float, deviation: float) -> float:
    require(deviation >= 0, "the standard deviation is negative")
    return mean


def _lognormal(first: float, spread: float, level: float | None = None) -> float:
    """From a mean, an error factor and its level, or from mu and sigma of the logarithm."""
    if level is None:
        return math.exp(_normal(first, spread) + spread**2 / 2)
    require(first > 0, "the mean must be above 0")
    require(spread >= 1, "the error factor must be at least 1")
    require(0 < level < 1, "the level must be between 0 and 1")
    return first


def _gamma(shape: float, scale: float) -> float:
    require(min(shape, scale) > 0, "the shape and the scale must be above 0")
    return shape * scale


def _beta(alpha: float, beta: float) -> float:
    require(min(alpha, beta) > 0, "both shapes must be above 0")
    return alpha / (alpha + beta)


def _histogram(low: float, *bins: float) -> float:
    """Each bin is its upper bound and then its weight."""
    middles, weights = [_uniform(*ends) for ends in pairwise((low, *bins[::2]))], bins[1::2]
    require(sum(weights) > 0 and min(weights) >= 0, "needs bins with weights above 0")
    return float(sum(map(operator.mul, middles, weights)) / sum(weights))


_UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}

DEVIATES = {
    "uniform-deviate": Operation(_uniform, (2,)),
    "normal-deviate": Operation(_normal, (2,)),
    "lognormal-deviate": Operation(_lognormal, (2, 3)),
    "gamma-deviate": Operation(_gamma, (2,)),
    "beta-deviate": Operation(_beta, (2,)),
    "histogram": Operation(_histogram),
}
OPERATIONS = {
    **{name: Operation(getattr(math, name), (1,)) for name in _UNARY.split()},
    **{tag: Operation(getattr(operator, name), (2,)) for tag, name in _COMPARISONS.items()},
    "pi": Operation(lambda: math.pi, (0,)),
    "neg": Operation(operator.neg, (1,)),
    "abs": Operation(abs, (1,)),
    "add": _folded(operator.add),
    "sub": _folded(operator.sub),
    "mul": _folded(operator.mul),
    "div": _folded(operator.truediv),
    "min": _folded(min),
    "max": _folded(max),
    "mod": Operation(lambda number, by: math.fmod(int(number), int(by)), (2,)),
    "pow": Operation(math.pow, (2,)),
    "mean": Operation(lambda *numbers: sum(numbers) / len(numbers)),
    "not": Operation(operator.not_, (1,)),
    "and": Operation(lambda *truths: all(truths)),
    "or": Operation(lambda *truths: any(truths)),
}
