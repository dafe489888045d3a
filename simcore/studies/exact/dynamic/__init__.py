"""The Markov chain of a dynamic fault tree, built from the rules."""

from simcore.studies.exact.dynamic.layout import obstacle
from simcore.studies.exact.dynamic.solution import solve_chain, solve_first_failure

__all__ = ["obstacle", "solve_chain", "solve_first_failure"]
