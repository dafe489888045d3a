"""The Markov chain of a piece whose times are all exponential, built from the rules."""

from simcore.studies.exact.chains.rates import obstacle
from simcore.studies.exact.chains.solution import solve_chain, solve_first_failure

__all__ = ["obstacle", "solve_chain", "solve_first_failure"]
