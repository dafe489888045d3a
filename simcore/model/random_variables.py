"""SciPy's random variables, such as ``Normal(mu=9, sigma=2)``, as frozen distributions.

One that equals a named distribution of scipy.stats becomes that, which a model file can hold.
"""

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from scipy import stats

_PROBES = np.array([1e-4, 0.1, 0.5, 0.9, 1 - 1e-4])
_LAST_HAZARD = 800.0

_Named = tuple[Any, dict[str, float]]


class _Wrapper(stats.rv_continuous):
    """A family with one member. Freezing builds a family anew, so its class holds the variable."""

    variable: ClassVar[Any]

    def _pdf(self, x: Any, *_: Any) -> Any:
        return self.variable.pdf(x)

    def _logpdf(self, x: Any, *_: Any) -> Any:
        return self.variable.logpdf(x)

    def _cdf(self, x: Any, *_: Any) -> Any:
        return self.variable.cdf(x)

    def _sf(self, x: Any, *_: Any) -> Any:
        return self.variable.ccdf(x)

    def _ppf(self, q: Any, *_: Any) -> Any:
        return self.variable.icdf(q)

    def _isf(self, q: Any, *_: Any) -> Any:
        return self.variable.iccdf(q)


def wrapped_variable(frozen: Any) -> Any:
    """The random variable behind a distribution that has no name, or None for any other."""
    return frozen.dist.variable if isinstance(frozen.dist, _Wrapper) else None


@lru_cache(maxsize=1024)  # Components that share a variable then have equal laws.
def as_frozen(variable: Any) -> Any:
    name = _on_one_line(str(variable))
    if any(kind.__name__ == "DiscreteDistribution" for kind in type(variable).__mro__):
        raise ValueError(f"{name} is discrete, and a law must be continuous")
    low, high = variable.support()
    if np.ndim(low):
        raise ValueError(f"{name} has arrays as parameters. Give one law")
    if math.isnan(low):
        raise ValueError(f"{name} is not defined: a parameter is out of its range")
    # How a variable was built is private to SciPy, so a match is used only if it is seen to agree.
    with suppress(AttributeError, OverflowError), np.errstate(all="ignore"):
        if named := _named(variable):
            family, parameters = named
            frozen = family(**parameters)
            if np.allclose(variable.cdf(frozen.ppf(_PROBES)), _PROBES, rtol=1e-6, atol=0):
                return frozen
    return type(name, (_Wrapper,), {"variable": variable})(a=float(low), b=float(high))()


def _on_one_line(text: str) -> str:
    return re.sub(r"(?<=[(\[]) |,? (?=[)\]])", "", " ".join(text.split()))


def _named(variable: Any) -> _Named | None:
    """The family and the parameters of the same law, if there are any."""
    match type(variable).__name__:
        case "Normal" | "StandardNormal":
            return stats.norm, {"loc": float(variable.mu), "scale": float(variable.sigma)}
        case "Uniform":
            return stats.uniform, {
                "loc": float(variable.a),
                "scale": float(variable.b - variable.a),
            }
        case "Logistic":
            return stats.logistic, {}
        case "CustomDistribution":
            return _made_from(variable)
    if (inner := _named(variable._dist)) is None:
        return None
    family, parameters = inner
    loc, scale = parameters.get("loc", 0.0), parameters.get("scale", 1.0)
    match type(variable).__name__:
        case "ShiftedScaledDistribution" if (factor := float(variable.scale)) > 0:
            moved = {"loc": factor * loc + float(variable.loc), "scale": factor * scale}
            return family, parameters | moved
        case "TruncatedDistribution":
            low, high = (float(end - loc) / scale for end in variable.support())
            return _truncated(family, parameters, low, high)
        case "MonotonicTransformedDistribution" if family is stats.norm and variable._g is np.exp:
            return stats.lognorm, {"s": scale, "scale": float(np.exp(loc))}
    return None


def _truncated(family: Any, parameters: dict[str, float], low: float, high: float) -> _Named | None:
    """A file holds no infinity, so an open end goes where no float is left of the tail."""
    if family is stats.norm:
        reach = math.sqrt(2 * _LAST_HAZARD)
        low, high = max(low, min(high, 0) - reach), min(high, max(low, 0) + reach)
        return stats.truncnorm, {"a": low, "b": high} | parameters
    if family is stats.weibull_min:
        shape = parameters["c"]
        high = min(high, (low**shape + _LAST_HAZARD) ** (1 / shape))
        return stats.truncweibull_min, {"a": low, "b": high} | parameters
    return None


def _made_from(variable: Any) -> _Named | None:
    """``make_distribution`` takes a family's own methods as its formulas."""
    owners = (getattr(method, "__self__", None) for method in vars(type(variable)).values())
    for family in owners:
        if isinstance(family, stats.rv_continuous):
            shapes = (family.shapes or "").replace(",", " ").split()
            return family, {shape: float(getattr(variable, shape)) for shape in shapes}
    return None
