"""Laws fitted to observed lives."""

from analytic.fitting.families import LAWS
from analytic.fitting.fit import fit_law, rank_laws
from analytic.fitting.laplace import Trend, trend
from analytic.fitting.result import LawFit

__all__ = ["LAWS", "LawFit", "Trend", "fit_law", "rank_laws", "trend"]
