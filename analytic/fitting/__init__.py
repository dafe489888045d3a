"""Laws fitted to observed lives, and processes to the failures of repairable systems."""

from analytic.fitting.families import LAWS
from analytic.fitting.fit import LawFit, fit_law, rank_laws
from analytic.fitting.repairable import Trend, fit_power_law, trend

__all__ = ["LAWS", "LawFit", "Trend", "fit_law", "fit_power_law", "rank_laws", "trend"]
