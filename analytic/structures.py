"""Series, parallel and voting structures of independent parts.

Each formula takes a list of the parts' reliabilities, or one reliability and a ``count`` of equal
parts. With ``unreliability=True``, what goes in and what comes out are probabilities of failure,
so that small ones keep their digits.
"""

from collections.abc import Callable, Iterable
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analytic.arguments import Floats, plain, positive, probability, stacked, whole

Parts = Iterable[ArrayLike] | float


def series(
    parts: Parts, *, count: ArrayLike | None = None, unreliability: bool = False
) -> float | Floats:
    """Every part must work: R = Π Ri.

    Args:
        parts: The reliability of each independent part, as a number or an array.
        count: The number of equal parts. ``parts`` is then the reliability of one.
        unreliability: Take and give probabilities of failure, so that small ones stay accurate.

    Returns:
        The group's reliability, or its probability of failure with ``unreliability=True``.

    Example:
        >>> round(analytic.series([0.9, 0.8]), 6)
        0.72
    """
    return _vote(lambda size: size, parts, count, unreliability)


def parallel(
    parts: Parts, *, count: ArrayLike | None = None, unreliability: bool = False
) -> float | Floats:
    """One part must work: R = 1 - Π (1 - Ri).

    The arguments and the result are those of ``series``.

    Example:
        >>> round(analytic.parallel(0.9, count=3), 6)
        0.999
    """
    return k_of_n(1, parts, count=count, unreliability=unreliability)


def k_of_n(
    need: ArrayLike, parts: Parts, *, count: ArrayLike | None = None, unreliability: bool = False
) -> float | Floats:
    """At least ``need`` parts must work.

    The other arguments and the result are those of ``series``.

    Example:
        Two of three equal parts give 3R² - 2R³:

        >>> round(analytic.k_of_n(2, 0.9, count=3), 6)
        0.972
    """
    return _vote(lambda _: whole("need", need), parts, count, unreliability)


def majority(
    parts: Parts, *, count: ArrayLike | None = None, unreliability: bool = False
) -> float | Floats:
    """More than half of the parts must work."""
    return _vote(lambda size: size // 2 + 1, parts, count, unreliability)


def allocate(
    target: ArrayLike,
    count: ArrayLike,
    *,
    need: ArrayLike | None = None,
    unreliability: bool = False,
) -> float | Floats:
    """What each of ``count`` equal parts must reach, when ``need`` must work (by default, all).

    Args:
        target: The reliability that the group must reach.
        count: The number of parts.
        need: How many of them must work.
        unreliability: Take and give probabilities of failure.

    Returns:
        The reliability that each part needs.

    Example:
        >>> round(analytic.allocate(0.81, count=2), 6)
        0.9
    """
    size = whole("count", count)
    least = _threshold(size if need is None else whole("need", need), size, unreliability)
    return plain(special.betaincinv(least, size - least + 1, probability("target", target)))


def allocate_by_weight(
    target: ArrayLike, weights: Iterable[ArrayLike], *, unreliability: bool = False
) -> Floats:
    """What each part of a series must reach, one to a row: target ** (wi / Σ w).

    A weight is the part's share of the failures, such as its present failure rate.
    """
    given = stacked(positive, "weights", weights)
    shares = given / given.sum(axis=-1, keepdims=True)
    goal = probability("target", target)[..., np.newaxis]
    each = -np.expm1(special.xlog1py(shares, -goal)) if unreliability else goal**shares
    return np.moveaxis(each, -1, 0)


def _vote(
    need_of: Callable[[Floats], Floats], parts: Parts, count: ArrayLike | None, unreliability: bool
) -> float | Floats:
    """``need_of`` gives the number of parts that must work, from the number that there are."""
    if count is not None:
        shared, size = probability("parts", cast(ArrayLike, parts)), whole("count", count)
        least = _threshold(need_of(size), size, unreliability)
        return plain(special.betainc(least, size - least + 1, shared))
    if not isinstance(parts, Iterable):
        raise ValueError("give a list of parts, or one value with count= for equal parts")
    each = stacked(probability, "parts", parts)
    size = np.array(float(each.shape[-1]))
    return plain(_at_least(_threshold(need_of(size), size, unreliability), each))


def _threshold(need: Floats, size: Floats, unreliability: bool) -> Floats:
    """How many parts must work for the group to work, or fail for it to fail."""
    if np.any(need > size):
        raise ValueError("need must not exceed the number of parts")
    return size - need + 1 if unreliability else need


def _at_least(least: Floats, probabilities: Floats) -> Floats:
    """The probability that so many of independent events occur, as a sum of positive terms."""
    size = probabilities.shape[-1]
    if least.ndim == 0 and least == size:
        return np.asarray(probabilities.prod(axis=-1))
    # reached[..., k] is the probability of k or more among the events taken so far.
    reached = np.zeros((*probabilities.shape[:-1], int(least.max(initial=1)) + 1))
    reached[..., 0] = 1.0
    for p in np.moveaxis(probabilities, -1, 0)[..., np.newaxis]:
        reached[..., 1:] = p * reached[..., :-1] + (1 - p) * reached[..., 1:]
    wanted = np.arange(reached.shape[-1]) == least[..., np.newaxis]
    return np.asarray((reached * wanted).sum(axis=-1))
