"""Continuous-time Markov chains, solved so that small probabilities keep their digits."""

from analytic.markov.chain import Chain
from analytic.markov.stationary import long_run, mean_time_to
from analytic.markov.transient import Transient

__all__ = ["Chain", "Transient", "long_run", "mean_time_to"]
