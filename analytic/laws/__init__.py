"""The laws of lives and durations."""

from analytic.laws.bounded import Empirical, Fixed, Uniform
from analytic.laws.first_of import FirstOf
from analytic.laws.gamma import Gamma
from analytic.laws.law import Law
from analytic.laws.normal import Lognormal, Normal
from analytic.laws.scipy_law import Scipy
from analytic.laws.weibull import Exponential, Weibull

__all__ = [
    "Empirical",
    "Exponential",
    "FirstOf",
    "Fixed",
    "Gamma",
    "Law",
    "Lognormal",
    "Normal",
    "Scipy",
    "Uniform",
    "Weibull",
]
