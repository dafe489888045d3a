"""The Markov chain of a dynamic fault tree, built from the rules."""

from simcore.solvers.exact.dynamic.layout import obstacle
from simcore.solvers.exact.dynamic.solution import solve_chain, solve_first_failure

__all__ = ["obstacle", "solve_chain", "solve_first_failure"]
