"""The laws of lives and durations.

``analytic`` exports each law, and the exact methods find it there by name. This module repeats
only the base class and the families that ``analytic.fitting`` estimates.
"""

from analytic.laws.gamma import Gamma
from analytic.laws.law import Law
from analytic.laws.normal import Lognormal, Normal
from analytic.laws.weibull import Exponential, Weibull

__all__ = ["Exponential", "Gamma", "Law", "Lognormal", "Normal", "Weibull"]
