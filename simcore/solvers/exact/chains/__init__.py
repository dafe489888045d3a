"""The Markov chain of a piece whose times are all exponential, built from the rules."""

from simcore.solvers.exact.chains.rates import obstacle
from simcore.solvers.exact.chains.solution import solve_chain, solve_first_failure

__all__ = ["obstacle", "solve_chain", "solve_first_failure"]
