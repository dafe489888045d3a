"""Laws fitted to observed lives."""

from analytic.fitting.families import LAWS
from analytic.fitting.fit import LawFit, fit_law, rank_laws
from analytic.fitting.repairable import Trend, trend

__all__ = ["LAWS", "LawFit", "Trend", "fit_law", "rank_laws", "trend"]
