"""The tables of any scipy.stats distribution, whichever of its functions it defines."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import elementwise
from scipy.stats.sampling import NumericalInversePolynomial

from simcore.model.errors import ModelError
from simcore.model.laws import Scipy
from simcore.solvers.sampling import quantile_tables
from simcore.solvers.sampling.quantile_tables import Floats, QuantileTable, Tail


def quantile_table(law: Scipy) -> QuantileTable:
    """The table of a law whose loc and scale are the defaults."""
    try:
        with warnings.catch_warnings():
            # The far tails make many laws warn, and the table handles those values.
            warnings.simplefilter("ignore")
            table = quantile_tables.tabulate(*_tails_of(law.frozen()))
    except Exception as error:
        raise ModelError(f"the quantiles of the law {law.name} cannot be found: {error}") from error
    if np.isnan(table.coefficients[1::8]).any():
        raise ModelError(f"the law {law.name} gives no finite quantiles")
    return table


def ages_at(law: Scipy, hazards: Floats) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _inverse_hazard(law)(hazards)


@lru_cache(maxsize=1)
def _inverse_hazard(law: Scipy) -> Callable[[Floats], Floats]:
    frozen = law.frozen()
    # Many laws find their upper quantiles through 1 - p, which is noise beyond this hazard.
    trusted = 15.0 if frozen.support()[1] == math.inf else math.inf
    return partial(quantile_tables.ages_from_tails, *_tails_of(frozen), frozen.logpdf, trusted)


def _tails_of(frozen: Any) -> tuple[Tail, Tail]:
    # scipy's own fallback solves for one point at a time, which takes minutes for a table.
    if _defines(frozen, "_ppf"):
        return frozen.ppf, frozen.isf
    if _defines(frozen, "_cdf"):
        return _inverse(frozen, frozen.cdf, sign=1), _inverse(frozen, frozen.sf, sign=-1)
    inverse = NumericalInversePolynomial(
        frozen, domain=frozen.support(), center=frozen.median(), u_resolution=1e-12
    )
    return inverse.ppf, lambda p: inverse.ppf(1 - p)


def _defines(frozen: Any, method: str) -> bool:
    return getattr(type(frozen.dist), method) is not getattr(stats.rv_continuous, method)


def _inverse(frozen: Any, tail: Any, sign: int) -> Tail:
    """The inverse of a tail probability, which rises if ``sign`` is 1 and falls if it is -1."""
    low, high = frozen.support()
    steps = 2.0 ** np.arange(-200, 200)
    marks = np.concatenate([low + steps, high - steps, steps, -steps])
    marks = np.unique(marks[(low < marks) & (marks < high)])
    with np.errstate(all="ignore"):
        levels = sign * tail(marks)
    marks, levels = marks[np.isfinite(levels)], np.maximum.accumulate(levels[np.isfinite(levels)])

    def miss(x: Floats, *p: Any, **_: Any) -> Any:
        return tail(x) / p[0] - 1

    def solve(p: Floats) -> Floats:
        above = np.clip(np.searchsorted(levels, sign * p), 1, len(marks) - 1)
        bracket = marks[above - 1], marks[above]
        roots = elementwise.find_root(miss, bracket, args=(p,), tolerances={"fatol": 1e-14}).x
        return np.asarray(np.where(np.isfinite(roots), roots, marks[above]))

    return solve
